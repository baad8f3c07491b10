"""What fix_batch returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rfix._core.problems import Problem
from rfix._core.results import QsoOutcome

LOGBOOK, MISSING, REPORT = "logbook.adi", "missing.adi", "report.csv"

# The kinds of note that say what a batch did as a whole. They are shown without being asked for.
OVERVIEW = frozenset(
    """general-logbook stations other-stations stock deleted repeated no-start no-log
    no-radio own-result""".split()
)


@dataclass(frozen=True, kw_only=True)
class BatchFile:
    """What became of one file of a batch. A count is None where it does not apply."""

    file: str
    what: str
    is_entry: bool  # a Cabrillo, EDI or ADIF file
    contest: str
    station: str
    date: str
    partners: tuple[str, ...] = ()  # an entry's logs, or a log's entries
    qsos: int | None
    fixed: int | None = None
    already_right: int | None = None
    left: int | None = None
    new_in_logbook: int | None = None
    missing: int | None = None  # of those, how many are in missing.adi
    remark: str = ""
    output: str = ""  # its repaired copy, among the result's files
    outcomes: tuple[QsoOutcome, ...] = field(default=(), repr=False)  # only if asked for


@dataclass(frozen=True, kw_only=True)
class BatchResult:
    files: Mapping[str, bytes] = field(repr=False)  # by their paths in the output folder
    rows: tuple[BatchFile, ...] = field(repr=False)
    problems: tuple[Problem, ...] = field(repr=False)
    summary: str
