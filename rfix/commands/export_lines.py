"""The QSO and QTC lines of an export, with all that the log has of the two exchanges."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from sys import intern

from more_itertools import map_reduce

from rfix.commands.export_logs import is_unclaimed, logged_call
from rfix.contests.exchange.adif import ANY_NUMBER, field_names, read_fields
from rfix.contests.exchange.kinds import KINDS
from rfix.contests.exchange.model import Exchange, Pattern, deal
from rfix.contests.template import SENT_ITEMS, Form, Template
from rfix.files.text import to_ascii
from rfix.formats.cabrillo import write
from rfix.formats.cabrillo.worked_call import PIECES, RECEIVED_ITEMS
from rfix.formats.cabrillo.write import qtc_items
from rfix.formats.logs.tlf import files_beside, read_qtcs
from rfix.model.calls import Sender, sender_of
from rfix.model.modes import VAGUE, cabrillo_code, is_usual
from rfix.model.problems import Level, OptionError, Problem, counted, quoted
from rfix.model.qso import CODE_FIELD, TRANSMITTER_FIELD, Log, Qso, Qtc
from rfix.model.times import DAY

_SAMPLE = 200

_MANY = 10_000
_DIGITS = tuple("0123456789")


def sent_items(form: Form, words: list[str], number: int) -> dict[str, str]:
    """DXLog.net has separate items for the serial, the zone and the rest."""
    items = {"EXC_S": " ".join(words)}
    wanted, rest = set(form.items), list(words)
    if "NR" in wanted:
        items["NR"] = str(number)
        # The serial among the words, unless it is all that the other items could use.
        others = len(wanted & {"MYCQZONE", "EXCHANGE"})
        at = [index for index, word in enumerate(rest) if word.lstrip("0") == str(number)]
        if at and (len(rest) > others or len(rest[at[0]]) > 2):
            del rest[at[0]]
    if "MYCQZONE" in wanted and (zone := next(filter(KINDS["cq"].fits, rest), "")):
        rest.remove(zone)
        items["MYCQZONE"] = zone.zfill(2)
    return items | {"EXCHANGE": " ".join(rest)}


def received_items(form: Form, words: list[str]) -> tuple[dict[str, str], list[str]]:
    """The whole exchange and its pieces; and those pieces for which the form has no column."""
    whole = " ".join(words) or to_ascii(form.empty_exchange)
    pieces = [p.strip() for p in re.split(f"[{re.escape(form.separators)}]", whole) if p.strip()]
    wanted = form.items
    if form.cuts:
        placed = dict(zip(PIECES, pieces, strict=False))
        lost = [p for i, p in enumerate(pieces) if i >= len(PIECES) or PIECES[i] not in wanted]
    else:
        names = [name for name in PIECES if name in wanted]
        placed = dict(zip(names, deal(pieces, len(names)), strict=True))
        lost = [] if names else pieces
    return {"EXCH": whole, **placed}, [] if "EXCH" in wanted else lost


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


@dataclass
class LineWriter:
    template: Template
    form: Form
    patterns: tuple[Pattern, Pattern]  # sent and received
    reader: Reader
    typed_call: str
    problems: list[Problem] = field(default_factory=list)
    lacking: set[Qso] = field(default_factory=set)  # those said to lack a report or an exchange
    counted_serials: bool = False

    def __post_init__(self) -> None:
        self._items = set(self.form.items)
        self.call = self.reader.own_call

    def require_sent(self, qsos: list[Qso]) -> None:
        needs_text = not self._items.isdisjoint(set(SENT_ITEMS) - {"NR"})
        sent = (self.reader.sent(self.patterns[0], qso, 1)[0] for qso in qsos)
        if needs_text and self.reader.typed is None and not any(map(_says_enough, sent)):
            raise OptionError('the log does not hold what you sent; give it as in --sent "# PAT"')

    def qso_line(self, qso: Qso, position: int) -> str:
        """Empty, with an error among the problems, if the QSO cannot be written."""
        mode = self._mode(qso.mode or qso.get(CODE_FIELD).upper())
        if not mode or not qso.band:
            self._say(
                qso, "left-out", f"is left out: its mode {quoted(qso.mode)} is unknown", "error"
            )
            return ""
        values = write.opening(qso.band, qso.hz, mode, qso.minute)
        number = qso.serial or position
        sent, rst_sent = self.reader.sent(self.patterns[0], qso, number)
        received, rst_rcvd = self.reader.received(self.patterns[1], qso)
        values |= self._reports(qso, rst_sent, rst_rcvd)
        values |= self._sent(qso, sent, number) | self._received(qso, received)
        values |= {
            "MYCALL": self.typed_call or logged_call(qso) or self.call,
            "HISCALL": qso.call,
            "TX": transmitter(qso) or "0",
        }
        tag = "X-QSO:" if is_unclaimed(qso) else "QSO:"
        line, cut = write.line(tag, self.form, self.form.qso, values)
        for column in cut:
            what = f"{column.item} {quoted(values[column.item])}"
            self._say(qso, "cut", f"has {what} cut to {column.width} characters; widen that column")
        return line if self.template.form else line.rstrip()

    def _say(self, qso: Qso, kind: str, message: str, level: Level = "warning") -> None:
        if kind.startswith("no-"):
            self.lacking.add(qso)
        # A huge log can have the same fault in every QSO, and then the messages share their text.
        text = f"{qso} {message}" if len(self.problems) < _MANY else intern(f"this QSO {message}")
        self.problems.append(qso.problem(kind, text, level))

    def _mode(self, logged: str) -> str:
        """TRLog's and TLF's DIG is RTTY, unless the contest has only other digital modes."""
        codes, allowed = self.template.mode_codes, self.template.modes
        code = logged if logged in self.template.other_codes else cabrillo_code(logged)
        if logged == "DIG" and ("RY" in allowed or "DG" not in allowed):
            code = "RY"
        # A code that the contest has for one digital mode does not serve for another.
        is_open = code != "DG" or logged in VAGUE or logged == "PSK"
        by_code = (its for mode, its in codes.items() if cabrillo_code(mode) == code and is_open)
        return to_ascii(codes.get(logged) or (code and next(by_code, code)))

    def _reports(self, qso: Qso, sent: str, received: str) -> dict[str, str]:
        reports = {"RST_S": sent, "RST_R": received}
        stand_in = "0" if self.form.cuts else "-"  # TLF writes 0
        if any(item in self._items and not report for item, report in reports.items()):
            self._say(qso, "no-report", f"lacks a report in the log; {quoted(stand_in)} is written")
        return {item: report or stand_in for item, report in reports.items()}

    def _words(self, exchange: Exchange, as_typed: str) -> list[str]:
        """Upper case is Cabrillo's convention, but TLF keeps the case as it was typed."""
        typed = to_ascii(as_typed).split()
        keeps_case = self.template.form and tuple(map(str.upper, typed)) == exchange.words
        words = exchange.to_words()
        return typed if keeps_case and (self.form.cuts or words == [*exchange.words]) else words

    def _sent(self, qso: Qso, exchange: Exchange, number: int) -> dict[str, str]:
        typed = self.reader.typed
        text = qso.get("STX_STRING") if typed is None else typed.replace("#", f"{number:04}")
        words = self._words(exchange, text)
        if typed is None:
            # Xlog keeps the serial only as the first word of what was sent.
            if "NR" in self._items and not qso.serial and words and KINDS["nr"].fits(words[0]):
                return sent_items(self.form, words, int(words[0]))
            if not exchange.words and "EXC_S" in self._items:
                self._say(qso, "no-sent", "has no sent exchange in the log; --sent gives one")
        if not qso.serial and ("NR" in self._items or "#" in (typed or "")):
            self.counted_serials = True
        return sent_items(self.form, words, number)

    def _received(self, qso: Qso, exchange: Exchange) -> dict[str, str]:
        items, lost = received_items(self.form, self._words(exchange, qso.exchange))
        if not qso.exchange.isascii():
            self._say(
                qso, "not-ascii", f"has its exchange written in ASCII: {quoted(items['EXCH'])}"
            )
        if lost:
            self._say(
                qso, "cut", f"loses {quoted(' '.join(lost))}: the format has no column for it"
            )
        elif not items["EXCH"] and not self._items.isdisjoint(RECEIVED_ITEMS):
            self._say(qso, "no-exchange", "has no received exchange in the log; add it by hand")
        return items

    def qtcs_by_qso(self, log: Log) -> dict[str, list[Qtc]]:
        """The QTCs in the files beside a TLF log, under the place of the QSO that each follows."""
        found = []
        files = files_beside(log.path) if log.path and log.format == "tlf" else {}
        first, last = (pick(qso.minute for qso in log.qsos) for pick in (min, max))
        for path, sent in files.items():
            qtcs = read_qtcs(path, sent, self.problems)
            # The files have fixed names, so those of another contest may lie here.
            own = [each for each in qtcs if first - DAY <= each.minute <= last + DAY]
            used = own if self.form.qtc else []
            if len(used) < len(qtcs):
                why = (
                    "the format has no QTC line"
                    if own and not used
                    else "their dates are not the log's"
                )
                message = f"{counted(len(qtcs) - len(used), 'QTC')} not written: {why}"
                level: Level = "warning" if own else "note"
                self.problems.append(Problem(str(path), 0, "qtc", message, level))
            found += used
        found.sort(key=lambda each: each.minute)
        return map_reduce(
            found, lambda each: log.qsos[min(max(each.after, 1), len(log.qsos)) - 1].place
        )

    def qtc_line(self, each: Qtc) -> str:
        values = write.opening(each.band, each.hz, self._mode(each.mode), each.minute)
        line, cut = write.line(
            "QTC:", self.form, self.form.qtc, values | qtc_items(each, self.call)
        )
        for column in cut:
            message = f"QTC {each.series}/{each.size} has {column.item} cut; widen that column"
            self.problems.append(Problem("the result", 0, "cut", message))
        return line


def transmitter(qso: Qso) -> str:
    return digit if (digit := qso.get(TRANSMITTER_FIELD)) in _DIGITS else ""


def _says_enough(sent: Exchange) -> bool:
    """Every log numbers its QSOs, so a serial alone counts only if the contest asks no more."""
    only_serial = [item.kind for item in sent.items if item] == ["nr"]
    if sent.missing:
        return bool(sent.words) and not only_serial
    return bool(sent.words or sent.pattern.fields)
