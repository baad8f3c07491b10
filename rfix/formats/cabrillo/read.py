"""The Cabrillo reader that every command uses. No header fault stops it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import chain, islice
from sys import intern

from rfix.contests import catalog
from rfix.contests.choice import Choice
from rfix.contests.template import Template
from rfix.files.text import Text
from rfix.formats.cabrillo import worked_call
from rfix.formats.cabrillo.lines import (
    DAMAGED,
    DATE,
    EXCHANGE,
    FREQ,
    LEFT_OVER,
    MODE,
    OWN_CALL,
    QSO,
    QTC,
    TIME,
    UNSCORED,
    Line,
    parse_freq_field,
    tagged_lines,
)
from rfix.formats.cabrillo.worked_call import rearrange
from rfix.model.calls import is_call, is_surely_call
from rfix.model.modes import cabrillo_code
from rfix.model.problems import Level, OptionError, Problem, RfixError, quoted
from rfix.model.qso import Qso
from rfix.model.times import DAY, date_of, parse_clock, parse_date

# A file's layout is worked out from this many QSO lines. Later ones are still checked one by one.
_SAMPLE_SIZE = 300

_BY_HEADER = Choice()


class NoQsoLinesError(RfixError):
    """Those who know the other formats may have more to say about such a file."""


@dataclass(slots=True)
class QsoLine:
    qso: Qso
    start: int  # the line's offset in the file
    words: list[str]
    call_index: int

    @property
    def freq(self) -> str:
        return self.words[FREQ]

    @property
    def own_call(self) -> str:
        return self.words[OWN_CALL]

    @property
    def sent(self) -> tuple[str, ...]:
        return tuple(self.words[EXCHANGE : self.call_index])

    @property
    def received(self) -> tuple[str, ...]:
        return tuple(self.words[self.call_index + 1 :])

    @property
    def unscored(self) -> bool:
        return self.words[0] == UNSCORED


@dataclass
class Cabrillo:
    """An open file. The lists fill as qso_lines() is walked, so that a big one needs no room."""

    text: Text
    headers: dict[str, str]
    template: Template
    habit: worked_call.Habit
    call_column: int | None
    joins_contests: bool
    sample: list[QsoLine] = field(default_factory=list)
    qtcs: list[Line] = field(default_factory=list)
    unreadable: list[tuple[int, str]] = field(default_factory=list)  # line number, and why
    left_over: list[Line] = field(default_factory=list)  # untagged lines directly below a QSO
    tags: list[tuple[str, int]] = field(default_factory=list)  # the other lines' tags and numbers
    cut_off_at: int = 0  # the last line, if that is a QSO with no line end
    _rest: Iterator[Line] | None = None  # after the sample, until the first walk

    @property
    def name(self) -> str:
        return self.text.name

    @property
    def day(self) -> date:
        """The middle QSO's, which a mistyped date does not move."""
        minutes = sorted(line.qso.minute for line in self.sample if line.qso.minute >= DAY)
        return date_of(minutes[len(minutes) // 2]) if minutes else date.max

    @property
    def by_post(self) -> bool:
        return "TR LOG POST" in self.headers.get("CREATED-BY", "")

    @property
    def station(self) -> str:
        return call if is_call(call := self.headers.get("CALLSIGN", "")) else ""

    def first_lines(self) -> list[QsoLine]:
        return list(islice(self.qso_lines(), _SAMPLE_SIZE))

    def qso_lines(self) -> Iterator[QsoLine]:
        if rest := self._rest:
            self._rest = None
            return chain(self.sample, self._parse(rest))
        self.qtcs, self.unreadable, self.left_over, self.tags = [], [], [], []
        return self._parse(tagged_lines(self.text))

    def line_problems(self, consequence: str, level: Level) -> list[Problem]:
        """What the walk could not read, with what that means for the job at hand."""
        problems = [
            Problem(self.name, number, "unreadable", f"{why}; {consequence}", level)
            for number, why in self.unreadable
        ]
        for number, _, text, _ in self.left_over:
            message = (
                f"{quoted(text)} has no tag and is not read; if it is the end of the QSO above, "
                "as when a mail program wraps lines, join the two"
            )
            problems.append(Problem(self.name, number, "wrapped", message))
        if self.cut_off_at:
            message = "the file ends within this line, so it may be cut off; check the last QSO"
            problems.append(Problem(self.name, self.cut_off_at, "cut-off", message))
        return problems

    def _parse(self, lines: Iterable[Line]) -> Iterator[QsoLine]:
        name, form = self.name, self.template.form
        usual_index = self.habit.word
        usual_length = -1 if form or self.call_column or self.habit.glued else self.habit.length
        last_date, time, minute = "", "", 0
        for number, start, line, words in lines:
            if words[0] != QSO and words[0] != UNSCORED:
                self._set_aside((number, start, line, words))
                continue
            index: int | None = usual_index
            if len(words) != usual_length or not is_surely_call(words[usual_index]):
                words, index = self._find_call(line, words)
            if line[-1] not in "\r\n":
                self.cut_off_at = number
            if index is None:
                self.unreadable.append((number, f"{_why_no_call(words)} in {quoted(line)}"))
                continue
            if words[TIME] != time or words[DATE] != last_date:
                day, clock = parse_date(words[DATE]), parse_clock(words[TIME])
                if day is None or clock is None:
                    what = "date (yyyy-mm-dd)" if day is None else "time (hhmm)"
                    self.unreadable.append((number, f"no valid {what} in {quoted(line)}"))
                    continue
                last_date, time, minute = words[DATE], words[TIME], day + clock
            band, hz, step, written = parse_freq_field(words[FREQ])
            call, mode = intern(words[index]), intern(words[MODE])
            qso = Qso(name, number, minute, call, band, mode, hz, step, None, 0, written)
            yield QsoLine(qso, start, words, index)

    def _set_aside(self, line: Line) -> None:
        number, _, text, words = line
        if words[0] == QTC:
            self.qtcs.append(line)
        elif words[0] == LEFT_OVER:
            self.left_over.append(line)
        elif words[0] == DAMAGED:
            self.unreadable.append((number, f"no QSO: tag at the start of {quoted(text)}"))
        else:
            self.tags.append((words[0][:-1], number))
            self.headers.setdefault(words[0][:-1], " ".join(words[1:]))

    def _find_call(self, line: str, words: list[str]) -> tuple[list[str], int | None]:
        if _has_second_qso(words):
            return words, None
        if self.call_column:
            return words, worked_call.at_column(self.call_column, line, words)
        if self.template.form and (found := rearrange(self.template.form, line, words)):
            return found
        words = worked_call.unglued(self.habit, line, words)
        return words, worked_call.locate(self.habit, line, words)


def _has_second_qso(words: list[str]) -> bool:
    return any(QSO in word for word in words[1:])


def _why_no_call(words: list[str]) -> str:
    return "two QSOs on one line" if _has_second_qso(words) else "no worked call"


def read(text: Text, choose: Choice = _BY_HEADER, call_column: int | None = None) -> Cabrillo:
    """Read the header and work out the layout. A file with no QSO line is an error."""
    if call_column is not None and call_column < 1:
        raise OptionError("--call-column counts from 1")
    lines, start, sample = tagged_lines(text), list[Line](), list[Line]()
    for line in lines:
        start.append(line)
        if line[3][0] in (QSO, UNSCORED):
            sample.append(line)
            if len(sample) == _SAMPLE_SIZE:
                break
    if not sample:
        why = "no QSOs found (no line starts with QSO:); check the file"
        raise NoQsoLinesError(f"{text.name}: {why}")
    headers = _headers(start, first_qso=sample[0][0])
    if several := _joins_contests(text):  # no one header speaks for all the lines
        headers |= {"CONTEST": "", "OPERATORS": ""}
    template = choose(headers.get("CONTEST", ""), _clues(sample)) or Template()
    habit = worked_call.learn(sample, template)
    cabrillo = Cabrillo(text, headers, template, habit, call_column, several, _rest=lines)
    cabrillo.sample = list(cabrillo._parse(start))
    return cabrillo


def _headers(lines: list[Line], first_qso: int) -> dict[str, str]:
    """Before the first QSO the last value of a tag counts, since a title may look like one."""
    headers: dict[str, str] = {}
    for number, _, _, words in lines:
        if words[0] in (QSO, UNSCORED, QTC, DAMAGED, LEFT_OVER):
            continue
        name, value = words[0][:-1], " ".join(words[1:])
        if name == "OPERATORS":
            headers[name] = f"{headers.get(name, '')} {value}".strip()
        elif not headers.get(name) or (value and number < first_qso):
            headers[name] = value
    return headers


def _joins_contests(text: Text) -> bool:
    """Whether this is the files of several contests, one after the other."""
    if text.content.count("START-OF-LOG") < 2:
        return False
    return len({tuple(words) for *_, words in tagged_lines(text) if words[0] == "CONTEST:"}) > 1


def _clues(sample: list[Line]) -> catalog.Clues:
    openings = [words for *_, words in sample if len(words) > DATE]
    modes = {cabrillo_code(words[MODE]) for words in openings}
    days = (day for words in openings if (day := parse_date(words[DATE])))
    return catalog.Clues.of(modes, days)
