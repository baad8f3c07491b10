"""What the public functions return."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from rfix._problems import Problem


@dataclass(frozen=True, kw_only=True)
class Result:
    """A finished file, what to tell its user, and a one-line summary."""

    data: bytes = field(repr=False)
    problems: tuple[Problem, ...] = field(repr=False)
    summary: str


@dataclass(frozen=True, kw_only=True, slots=True)
class QsoOutcome:
    """What became of one QSO. Frequencies are text in the file's own unit, as written."""

    line: int
    utc: str = ""
    call: str = ""
    band: str = ""
    mode: str = ""
    outcome: str
    old_frequency: str = ""
    new_frequency: str = ""
    source_file: str = ""
    source_line: int | None = None
    other_changes: str = ""


@dataclass(frozen=True, kw_only=True)
class RepairResult(Result):
    """A rewritten file. `counts` gives the number of QSOs with each outcome."""

    counts: Mapping[str, int]
    _outcomes: Callable[[], Iterator[QsoOutcome]] = field(repr=False, compare=False)

    def outcomes(self) -> list[QsoOutcome]:
        """Every QSO of the file, in order."""
        return sorted(self._outcomes(), key=lambda outcome: outcome.line)


@dataclass(frozen=True, kw_only=True)
class ImportResult(Result):
    """A logger's own log, a name for it, and the QTC files that belong beside it."""

    file_name: str
    qtc_files: Mapping[str, bytes] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """The findings of a check. `points` is None unless every QSO could be scored."""

    problems: tuple[Problem, ...] = field(repr=False)
    summary: str
    points: int | None

    @property
    def passed(self) -> bool:
        return all(problem.level == "note" for problem in self.problems)


@dataclass(frozen=True, kw_only=True)
class ScoreRow:
    """One band's share of a score, or the total. `mode` is empty unless modes count apart."""

    band: str
    mode: str
    qsos: int
    dupes: int
    qtcs: int
    points: int
    multipliers: Mapping[str, int]  # by heading


@dataclass(frozen=True, kw_only=True, slots=True)
class QsoScore:
    line: int
    utc: str
    call: str
    band: str
    mode: str
    points: int
    new_multipliers: tuple[tuple[str, str], ...]  # each one's heading and value
    why_nothing: str  # empty if it has points


@dataclass(frozen=True, kw_only=True)
class ScoreResult:
    """`claimed` is the header's score, if any. `unchecked` is a caution about the rules, if any."""

    score: int
    claimed: int | None
    contest: str
    call: str
    country_file: str
    unchecked: str
    factor: float
    rows: tuple[ScoreRow, ...] = field(repr=False)
    total: ScoreRow
    problems: tuple[Problem, ...] = field(repr=False)
    summary: str
    _qsos: Callable[[], Iterator[QsoScore]] = field(repr=False, compare=False)

    def qsos(self) -> list[QsoScore]:
        """Every readable QSO of the file, in order."""
        return list(self._qsos())


@dataclass(frozen=True, kw_only=True)
class BatchFile:
    """What became of one file of a batch. A count is None where it does not apply."""

    file: str
    what: str
    is_entry: bool  # a Cabrillo or ADIF file
    contest: str
    station: str
    date: str
    partners: tuple[str, ...] = ()  # an entry's logs, or a log's entries
    qsos: int | None
    fixed: int | None = None
    already_right: int | None = None
    left: int | None = None
    new_in_logbook: int | None = None
    remark: str = ""
    output: str = ""  # its repaired copy, among the result's files
    outcomes: tuple[QsoOutcome, ...] = field(default=(), repr=False)  # only if asked for


@dataclass(frozen=True, kw_only=True)
class BatchResult:
    files: Mapping[str, bytes] = field(repr=False)  # by their paths in the output folder
    rows: tuple[BatchFile, ...] = field(repr=False)
    problems: tuple[Problem, ...] = field(repr=False)
    summary: str
