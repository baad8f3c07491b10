"""The checks on each QSO line that need no more than a template."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import median_low

from rfix.contests.exchange import places
from rfix.contests.exchange.kinds import KINDS
from rfix.contests.exchange.model import Exchange, Field, Pattern, expects_place
from rfix.contests.exchange.words import understand
from rfix.contests.template import Template
from rfix.formats.cabrillo.lines import DATE, TIME
from rfix.formats.cabrillo.read import Cabrillo, QsoLine
from rfix.model.bands import Band
from rfix.model.calls import SHORTEST_CUT, Sender, is_call, may_be_glued
from rfix.model.modes import cabrillo_code, family
from rfix.model.problems import Level, Problem, quoted
from rfix.model.qso import Qso
from rfix.model.times import DAY, date_of, timestamp
from rfix.reading.layout import Contact
from rfix.scoring.entry import period_of_entry
from rfix.scoring.rules import dupe_key

_NO_STATE = ("DX", "CWA")  # sent in place of one

_CODES = ("CW", "PH", "FM", "RY", "DG")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d{4}", re.ASCII)
_CALL_FORM = re.compile(r"[A-Z\d]+(?:/[A-Z\d]+)*/?", re.ASCII)
_UNSCORE = "mark it X-QSO:"
_FAR = 7 * DAY

_Finding = tuple[str, str]  # a problem's kind and message


def exchange_faults(
    contact: Contact, template: Template, judge_received: bool
) -> list[tuple[str, str]]:
    """Each fault's kind, which is the side, and its message."""
    faults = [("sent", fault) for fault in _faults("sent", contact.sent, template.sent)]
    if judge_received:
        found = _faults("received", contact.received, template.received)
        faults += [("received", fault) for fault in found]
    elif template.received[0].report and not contact.received.report:
        faults.append(("received", "the received exchange is missing the report; add it"))
    if template.received[0].has("sec"):
        faults += _ended_sections(contact)
    return faults


def _ended_sections(contact: Contact) -> Iterator[tuple[str, str]]:
    for side, exchange in (("sent", contact.sent), ("received", contact.received)):
        word = exchange.word_of("sec")
        section = places.find_place(word, exchange.sender.country, "section")
        if section and section.has_ended_by(date_of(contact.line.qso.minute)):
            message = f"{quoted(word)} in the {side} exchange has not been a section since"
            yield side, f"{message} {section.ended}; check it"


def _faults(side: str, exchange: Exchange, patterns: tuple[Pattern, ...]) -> Iterator[str]:
    missing = [what for what in exchange.missing if what != "report"]
    if not exchange.report and all(pattern.report for pattern in patterns):
        missing.insert(0, "report")
    if not exchange.report and not exchange.text:
        yield f"the {side} exchange is missing; add it"
    elif exchange.strays:
        expected = f"expected: {', '.join(missing)}" if missing else "that is one word too many"
        strays = quoted(" ".join(exchange.strays))
        yield f"{strays} in the {side} exchange has the wrong form ({expected}); correct it"
    elif missing:
        yield f"the {side} exchange is missing the {' and '.join(missing)}; add it"
    elif not exchange.in_order or (exchange.joined and exchange.pattern.has("sp")):
        wanted = quoted(" ".join(exchange.to_words()))
        flaw = "has two items in one word" if exchange.in_order else "is in the wrong order"
        yield f"the {side} exchange {quoted(exchange.text)} {flaw}; write {wanted}"
    for wanted_field, item in zip(exchange.pattern.fields, exchange.items, strict=True):
        if item and item.values is None and _is_no_place(wanted_field, item.word, exchange.sender):
            what = KINDS[wanted_field.kinds[0]].what
            yield f"{quoted(item.word)} in the {side} exchange is no {what}; check it"


@lru_cache(maxsize=1024)
def _is_no_place(field: Field, word: str, sender: Sender) -> bool:
    """A US or Canadian call may well be abroad, in the other country or in a territory."""
    if not expects_place(field, sender) or word in _NO_STATE or sender.is_overseas:
        return False
    items = (understand(Pattern(False), field, word, Sender(where)) for where in ("US", "CA"))
    return word != "KG4" and all(item is None or item.values is None for item in items)


@dataclass
class Tally:
    """What the checks on the whole entry need to know of its lines."""

    lines: int = 0
    first_line: int = 0
    last_line: int = 0
    bands: set[Band | None] = field(default_factory=set)
    reports: int = 0
    without_transmitter: int = 0  # the first such line


class LineChecker:
    def __init__(
        self,
        file: Cabrillo,
        problems: list[Problem],
        judge_received: bool,
        excused: Callable[[int], bool] | None,
    ) -> None:
        self.tally = Tally()
        self._file, self._template, self._problems = file, file.template, problems
        self._judge_received = judge_received or not file.template.form
        self._excused = excused
        self._codes = {*_CODES, *file.template.mode_codes.values(), *file.template.other_codes}
        self._dupe_key = dupe_key(file.template)
        self._first_lines: dict[Hashable, int] = {}
        self._call = file.station
        self._is_ascii = file.text.content.isascii()
        self._middle = median_low([line.qso.minute for line in file.sample] or [0])
        self._year = file.day.year
        self._period = period_of_entry(file)
        self._on_hf: dict[Band, list[Qso]] = {}
        self._previous = 0  # the minute of the last line that was not far from the rest

    def check(self, contact: Contact) -> bool:
        """Add a line's findings, and return whether the QSO scores."""
        line, template = contact.line, self._template
        self._count(contact)
        outside = list(self._outside_contest(line))
        is_excused = self._excused is not None and self._excused(line.qso.line)
        unfit = [] if is_excused else exchange_faults(contact, template, self._judge_received)
        # An X-QSO is the entrant's own way of saying that a QSO is not to count.
        level: Level = "note" if line.unscored else "error"
        self._say(line, self._form_faults(line), level)
        if outside or unfit:
            is_doubtful = template.is_thin and all(kind != "frequency" for kind, _ in outside)
            self._say(line, outside, "note" if is_doubtful else level)
            self._say(line, unfit, "note" if template.is_thin else level)
        if self._excused is not None:
            return False
        self._say(line, self._notes(contact), "note")
        if outside or line.unscored or self._is_outside_period(line):
            return False
        first = self._first_lines.setdefault(self._dupe_key(contact), line.qso.line)
        if first != line.qso.line and template.dupes is None:
            message = f"this repeats line {first}; rfix does not know if the contest allows that"
            self._say(line, [("repeat", message)], "note")
        elif first != line.qso.line:
            message = f"this is a dupe of line {first}; it may stay, but does not score"
            self._say(line, [("dupe", message)], "note")
        return first == line.qso.line

    def band_only_notes(self) -> Iterator[Problem]:
        """A lone band edge among exact frequencies is a real one: 7000.1 kHz is written as 7000."""
        edges = [[qso for qso in qsos if not qso.hz] for qsos in self._on_hf.values()]
        has_exact = sum(map(len, edges)) < sum(map(len, self._on_hf.values())) / 2
        for qso in (qso for some in edges if len(some) > 1 or not has_exact for qso in some):
            message = f"{qso.written.FREQ} is band-only; cbrfrfix can put in the exact frequency"
            yield qso.problem("band-only", f"{qso.call}: {message}", "note")

    def _is_outside_period(self, line: QsoLine) -> bool:
        """Where the period is not certain, only the first such QSO gets a note, and all count."""
        period, minute = self._period, line.qso.minute
        if not period or period.holds(minute):
            return False
        if period.is_certain:
            message = (
                f"{timestamp(minute)} is outside the contest period, {period.near(minute)}, "
                "so this QSO does not score; check its date and time"
            )
        else:
            message = (
                f"{timestamp(minute)} is outside the likely contest period, {period.near(minute)}; "
                "check the times of this QSO and the others against that year's rules"
            )
            self._period = None
        self._say(line, [("period", message)], "note")
        return period.is_certain

    def _say(self, line: QsoLine, findings: Iterable[_Finding], level: Level) -> None:
        for kind, message in findings:
            self._problems.append(line.qso.problem(kind, f"{line.qso.call}: {message}", level))

    def _count(self, contact: Contact) -> None:
        tally, qso = self.tally, contact.line.qso
        tally.lines += 1
        tally.first_line, tally.last_line = tally.first_line or qso.line, qso.line
        tally.bands.add(qso.band)
        tally.reports += bool(contact.received.report)
        if not contact.transmitter and not tally.without_transmitter:
            tally.without_transmitter = qso.line

    def _outside_contest(self, line: QsoLine) -> Iterator[_Finding]:
        band, mode, template = line.qso.band, line.qso.mode, self._template
        if not band and not line.freq:
            yield "frequency", "the frequency is missing; add it"
        elif not band:
            yield "frequency", f"the frequency {line.freq} is outside any band; correct it"
        elif template.bands and band not in template.bands:
            bands = " ".join(each.name for each in template.bands)
            yield "band", f"the band {band.name} is not in this contest ({bands}); {_UNSCORE}"
        if not template.allows(mode, self._year) and (cabrillo_code(mode) or mode in self._codes):
            modes = " ".join(template.modes_in(self._year))
            yield "mode", f"the mode {quoted(mode)} is not in this contest ({modes}); {_UNSCORE}"

    def _form_faults(self, line: QsoLine) -> Iterator[_Finding]:
        """What rfix can read, and a robot cannot."""
        qso, words, content = line.qso, line.words, self._file.text.content
        if not content.startswith(words[0], line.start):
            opening = content[line.start : line.start + 20].upper().lstrip(" \t\ufeff")
            if not opening.startswith(words[0]):
                yield "tag", f"the line does not start with {words[0]}; correct it"
        if qso.mode not in self._codes:
            advice = (
                f"write {code}" if (code := cabrillo_code(qso.mode)) else "use CW, PH, FM, RY or DG"
            )
            yield "mode", f"Cabrillo has no mode {quoted(qso.mode)}; {advice}"
        if not _MOMENT.fullmatch(moment := f"{words[DATE]} {words[TIME]}"):
            yield "time", f"{quoted(moment)} is not in Cabrillo's form, yyyy-mm-dd hhmm; correct it"
        if not _CALL_FORM.fullmatch(qso.call) or not (self._is_ascii or self._is_as_read(line)):
            yield "call", "a call has only the letters A to Z, digits and /; correct it"
        if self._call and line.own_call != self._call and not self._is_own_call(line.own_call):
            what = f"the own call {line.own_call} is not CALLSIGN: {self._call}"
            yield "own-call", f"{what}; correct it"

    def _is_as_read(self, line: QsoLine) -> bool:
        """False if a slashed zero had to be made plain."""
        written = self._file.text.content[line.start : line.start + 400].splitlines()[0].upper()
        return line.qso.call in written and line.own_call in written

    def _is_own_call(self, call: str) -> bool:
        """POST cuts it, and a mobile adds where it is."""
        was_cut = len(call) >= SHORTEST_CUT and self._call.startswith(call)
        return was_cut or self._call in call.split("/") or call in self._call.split("/")

    def _notes(self, contact: Contact) -> Iterator[_Finding]:
        line, qso, usual = contact.line, contact.line.qso, self._template.usual_modes
        if (not is_call(qso.call) and _CALL_FORM.fullmatch(qso.call)) or may_be_glued(qso.call):
            yield "call", "this does not look like a call; check it"
        if qso.band and qso.band.is_hf:
            self._on_hf.setdefault(qso.band, []).append(qso)
        if qso.hz % 1000:
            yield "frequency", f"Cabrillo has whole kHz, and the sponsor may refuse {line.freq}"
        mode = family(qso.mode)
        if usual and mode and mode not in map(family, usual):
            yield "mode", f"this contest is not known to have the mode {qso.mode}"
        for report in dict.fromkeys((contact.sent.report, contact.received.report)):
            if report.isdigit() and (len(report), mode) in ((2, "CW"), (3, "phone")):
                yield "report", f"the report {report} does not suit {qso.mode}; check it"
        if min(abs(qso.minute - self._middle), abs(qso.minute - self._previous)) > _FAR:
            yield "date", f"{date_of(qso.minute)} is far from the other QSOs' dates; check it"
            return
        if qso.minute < self._previous:
            yield "order", "this QSO is earlier than the one above it; sponsors want time order"
        self._previous = qso.minute
