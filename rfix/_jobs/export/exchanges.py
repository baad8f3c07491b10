"""The two exchanges of a logged QSO, from all that its source has of them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from rfix._contests.exchange.adif import ANY_NUMBER, field_names, read_fields
from rfix._contests.exchange.model import Exchange
from rfix._contests.exchange.pattern import Pattern
from rfix._core.calls import Sender, sender_of
from rfix._core.qso import Qso
from rfix._core.rst import is_usual
from rfix._files.encoding import to_ascii

_SAMPLE = 200


@dataclass
class Reader:
    own_call: str
    typed: str | None  # what --sent says was sent
    from_trlog: Collection[str]  # file names
    sends_serials: bool  # else the log's STX is some other number, as in Xlog's ADIF

    def best(self, patterns: tuple[Pattern, ...], qsos: Sequence[Qso]) -> Pattern:
        """The contest's usual pattern, unless the log fits another better."""
        sample = qsos[:: len(qsos) // _SAMPLE + 1] if patterns[1:] else ()

        def faults(pattern: Pattern) -> int:
            sides = (
                s
                for qso in sample
                for s in (self.sent(pattern, qso, 1), self.received(pattern, qso))
            )
            return sum(exchange.faults for exchange, _ in sides)

        return min(patterns, key=faults)

    def sent(self, pattern: Pattern, qso: Qso, number: int) -> tuple[Exchange, str]:
        """The exchange and the report. `number` is the QSO's, for # in --sent."""
        fields = _fields(pattern, qso, own=True)
        serial = str(qso.serial or "")
        fields["SRX"] = "" if "#" in (self.typed or "") else serial
        if serial and not self.sends_serials and not pattern.has("nr"):
            fields[ANY_NUMBER] = serial
        text = (
            qso.get("STX_STRING") if self.typed is None else self.typed.replace("#", f"{number:04}")
        )
        return _read(pattern, text, qso.rst_sent, qso.mode, fields, sender_of(self.own_call))

    def received(self, pattern: Pattern, qso: Qso) -> tuple[Exchange, str]:
        fields, sender = _fields(pattern, qso, own=False), sender_of(qso.call)
        text = qso.exchange
        if qso.fields and "SRX" in qso.fields:  # which stands in for a string that is lacking
            text = qso.get("SRX_STRING")
            if not pattern.has("nr") and fields.get("SRX", "").strip("0"):
                fields[ANY_NUMBER] = fields["SRX"]
        found = _read(pattern, text, qso.rst_rcvd, qso.mode, fields, sender)
        # After the exchange of a DX station, TRLog logs its country as if it were a place.
        if found[0].strays and qso.file in self.from_trlog:
            shorter = _read(
                pattern, text.rsplit(None, 1)[0], qso.rst_rcvd, qso.mode, fields, sender
            )
            return found if shorter[0].faults else shorter
        return found


def _fields(pattern: Pattern, qso: Qso, own: bool) -> dict[str, str]:
    if qso.fields is None:
        return {}
    names = field_names(pattern, own).items()
    return {name: to_ascii(value).upper() for field, name in names if (value := qso.get(field))}


def _read(
    pattern: Pattern, text: str, report: str, mode: str, fields: dict[str, str], sender: Sender
) -> tuple[Exchange, str]:
    words = tuple(to_ascii(text).upper().split())
    whole = read_fields(pattern, words, fields, sender)
    # Some loggers start the string with the report, or have nothing else there.
    if words and (words[0] == report or (not report and is_usual(words[0], mode))):
        rest = read_fields(pattern, words[1:], fields, sender)
        is_serial = words[0].lstrip("0") == fields.get("SRX", "").lstrip("0") and not whole.faults
        if rest.words and rest.faults <= whole.faults and not is_serial:
            return rest, words[0]
    return whole, report
