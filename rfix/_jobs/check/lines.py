"""The checks on each QSO line that need no more than a template."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from statistics import median_low

from rfix._core.bands import Band
from rfix._core.calls import SHORTEST_CUT, is_call, may_be_glued
from rfix._core.modes import cabrillo_code, family
from rfix._core.problems import Level, Problem, quoted
from rfix._core.times import DAY, date_of, timestamp
from rfix._entry.layout import Contact
from rfix._entry.scoring import scoring
from rfix._entry.scoring.dupes import dupe_key
from rfix._formats.cabrillo.lines import DATE, TIME
from rfix._formats.cabrillo.read import Cabrillo, QsoLine
from rfix._jobs.check.exchange import exchange_faults

_CODES = ("CW", "PH", "FM", "RY", "DG")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d{4}", re.ASCII)
_CALL_FORM = re.compile(r"[A-Z\d]+(?:/[A-Z\d]+)*/?", re.ASCII)
_FAR = 7 * DAY

_Finding = tuple[str, str]  # a problem's kind and message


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
        self._call = call if is_call(call := file.headers.get("CALLSIGN", "")) else ""
        self._is_ascii = file.text.content.isascii()
        self._middle = median_low([line.qso.minute for line in file.sample] or [0])
        self._year = file.day.year
        self._period = scoring.period(file)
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
            self._say(
                line,
                [("dupe", f"this is a dupe of line {first}; it may stay, but does not score")],
                "note",
            )
        return first == line.qso.line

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
        qso = line.qso
        for kind, message in findings:
            self._problems.append(
                Problem(qso.file, qso.line, kind, f"{qso.call}: {message}", level)
            )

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
            yield (
                "band",
                f"the band {band.name} is not in this contest ({bands}); mark it X-QSO:",
            )
        if not template.allows(mode, self._year) and (cabrillo_code(mode) or mode in self._codes):
            modes = " ".join(template.modes_in(self._year))
            yield (
                "mode",
                f"the mode {quoted(mode)} is not in this contest ({modes}); mark it X-QSO:",
            )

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
            yield (
                "own-call",
                f"the own call {line.own_call} is not CALLSIGN: {self._call}; correct it",
            )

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
        if qso.band and qso.band.is_hf and not qso.hz:
            yield (
                "band-only",
                f"{line.freq} is band-only; cbrfrfix can put in the exact frequency",
            )
        elif qso.hz % 1000:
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
