"""One Cabrillo line as one ADIF record. What is not certain is left out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from rfix._contests.exchange.adif import received_fields, sent_fields
from rfix._contests.exchange.model import Exchange
from rfix._contests.exchange.places import CANADA
from rfix._contests.exchange.words import Words, read_words
from rfix._core.bands import Band, format_mhz
from rfix._core.calls import (
    SHORTEST_CUT,
    Sender,
    is_call,
    is_plain_call,
    lotw_accepts,
    may_be_glued,
    sender_of,
)
from rfix._core.modes import ADIF_MODES, VAGUE, family
from rfix._core.problems import Level, Problem, quoted
from rfix._core.qso import CODE_FIELD, TRANSMITTER_FIELD, UNSCORED_FIELD
from rfix._core.rst import default_report
from rfix._core.times import DAY, date_of, hhmm
from rfix._entry.layout import Layout
from rfix._files.encoding import to_ascii
from rfix._formats.adif.write import field as tag
from rfix._formats.adif.write import fields
from rfix._formats.cabrillo.read import QsoLine

_Flaw = tuple[str, str, Level]  # a problem's kind, message and level
# Some fields of a record, what to say about them, and which of the fixed fields they supply.
_Part = tuple[str, tuple[_Flaw, ...], tuple[str, ...]]


@dataclass(frozen=True)
class Settings:
    power: str
    rst_sent: str
    rst_rcvd: str
    legacy: bool
    fixed: Mapping[str, str]  # for every record that has no value of its own


@dataclass
class Recorder:
    """Most parts of a record repeat from line to line, so each is worked out once."""

    layout: Layout
    settings: Settings
    modes: Mapping[str, str]  # what the vague codes stand for
    header_call: str
    from_header: dict[str, str]
    code_page: str
    problems: list[Problem]
    without_mode: int = 0  # digital QSOs
    kept: set[str] = field(default_factory=set)  # fixed fields for which some record had its own

    def __post_init__(self) -> None:
        remembered: Callable[..., Callable[..., _Part]] = lru_cache(maxsize=8192)
        self._own_part = remembered(self._own)
        self._received_part = remembered(self._received)
        self._mode_part = remembered(self._mode)
        self._fixed = lru_cache(self._fixed_fields)
        self._every_record, _, self._in_header = self._part(self.from_header)

    def record(self, line: QsoLine, band: Band) -> str:
        qso = line.qso
        call = qso.call if is_plain_call(qso.call) else self._odd_call(line)
        mode = self.modes.get(qso.mode, qso.mode)
        mode_fields, mode_flaws, in_mode = self._mode_part(mode, qso.mode)
        if not mode and qso.mode in VAGUE:
            self.without_mode += 1
        sent, received, transmitter = self.layout.split(line)
        report_mode = mode if mode in ADIF_MODES else qso.mode
        own, own_flaws, in_own = self._own_part(line.own_call, sent, report_mode)
        theirs, flaws, in_theirs = self._received_part(received, sender_of(call), report_mode)
        for flaw in mode_flaws + own_flaws + flaws:
            self.problems.append(Problem(qso.file, qso.line, *flaw))
        marks = self._fixed(in_mode + in_own + in_theirs) if self.settings.fixed else ""
        if transmitter:
            marks += f"{tag(TRANSMITTER_FIELD, transmitter)} "
        if line.unscored:
            marks += f"{tag(UNSCORED_FIELD, 'Y')} "
        return (
            f"{tag('CALL', call)} {_time_fields(qso.minute)}{_band_fields(band, qso.hz, qso.step)}"
            f"{mode_fields}{theirs}{own}{self._every_record}{marks}<EOR>\n"
        )

    def _part(self, values: dict[str, str], *flaws: _Flaw) -> _Part:
        fixed = self.settings.fixed
        supplied = tuple(name for name in fixed if values.get(name))
        self.kept.update(name for name in supplied if values[name].upper() != fixed[name].upper())
        if values.get("MODE") and "SUBMODE" in fixed and "SUBMODE" not in supplied:
            supplied += ("SUBMODE",) * (ADIF_MODES[fixed["SUBMODE"].upper()][0] != values["MODE"])
        return fields(values), flaws, supplied

    def _fixed_fields(self, supplied: tuple[str, ...]) -> str:
        taken = (*supplied, *self._in_header, TRANSMITTER_FIELD, UNSCORED_FIELD)
        return fields({n: value for n, value in self.settings.fixed.items() if n not in taken})

    def _odd_call(self, line: QsoLine) -> str:
        qso = line.qso
        call, message = qso.call, ""
        if not lotw_accepts(call) and lotw_accepts(call.strip("/")):
            call = call.strip("/")
            message = f"{qso.call} looks cut short, and is written as {call}; complete it by hand"
        elif not lotw_accepts(call):
            message = f"LoTW will not accept the call {call}; check it"
        elif may_be_glued(call):
            message = f"{call} may be an exchange and a call with no blank between them; check it"
        if message:
            self.problems.append(Problem(qso.file, qso.line, "call", message))
        return call

    def _mode(self, name: str, written: str) -> _Part:
        """A name that ADIF lacks is written only if the user typed it."""
        mode, submode = ADIF_MODES.get(name, (name if name != written else "", ""))
        if not mode and written not in VAGUE:
            message = (
                f"the mode {quoted(written)} is unknown, so there is no MODE; correct the line"
            )
            return self._part({}, ("unknown-mode", message, "warning"))
        if not mode:
            return self._part({CODE_FIELD: written})
        legacy = self.settings.legacy
        return self._part(
            {"MODE": submode or mode} if legacy else {"MODE": mode, "SUBMODE": submode}
        )

    def _own(self, call: str, words: Words, mode: str) -> _Part:
        was_cut = len(call) >= SHORTEST_CUT and self.header_call.startswith(call)
        if was_cut or not is_call(call):
            call = self.header_call or (call if lotw_accepts(call) else "")
        words, flaws = self._plain(words)
        sent = read_words(self.layout.sent, words, sender_of(call), family(mode))
        values = {
            "STATION_CALLSIGN": call.rstrip("/"),
            "RST_SENT": sent.report or default_report(self.settings.rst_sent, mode),
            "STX_STRING": sent.text,
            "TX_PWR": self.settings.power,
        }
        return self._part(values | sent_fields(sent), *flaws, *_untyped(sent, "sent", "STX_STRING"))

    def _received(self, words: Words, sender: Sender, mode: str) -> _Part:
        words, flaws = self._plain(words)
        received = read_words(self.layout.received, words, sender, family(mode))
        values = {
            "RST_RCVD": received.report or default_report(self.settings.rst_rcvd, mode),
            "SRX_STRING": received.text,
            **received_fields(received),
        }
        if self.settings.legacy and values.get("DXCC") == CANADA:
            values["VE_PROV"] = values.pop("STATE", "")
        return self._part(values, *flaws, *_untyped(received, "received", "SRX_STRING"))

    def _plain(self, words: Words) -> tuple[Words, list[_Flaw]]:
        text = " ".join(words)
        plain = to_ascii(text).upper()
        if plain == text:
            return words, []
        message = f"ADIF has only ASCII, so {quoted(text)}{self.code_page} becomes {quoted(plain)}"
        return tuple(plain.split()), [("not-ascii", message, "warning")]


def _untyped(exchange: Exchange, side: str, name: str) -> list[_Flaw]:
    if exchange.strays:
        what = f"{quoted(' '.join(exchange.strays))} fits no field of the {side} exchange"
        return [("exchange", f"{what}; kept in {name} only", "warning")]
    has_place = exchange.sender.country in ("US", "CA") and not exchange.sender.is_overseas
    return [
        ("place", f"{quoted(item.word)} is no one place that rfix knows; kept in {name}", "note")
        for item in exchange.items
        if has_place and item and item.values is None and item.kind in ("loc", "sp", "sec")
        if item.word not in ("DX", "CWA")
    ]


@lru_cache(maxsize=DAY)
def _time_fields(minute: int) -> str:
    return fields(
        {"QSO_DATE": date_of(minute).isoformat().replace("-", ""), "TIME_ON": hhmm(minute)}
    )


@lru_cache(maxsize=4096)
def _band_fields(band: Band, hz: int, step: int) -> str:
    return fields({"BAND": band.name, "FREQ": format_mhz(hz, step) if hz else ""})
