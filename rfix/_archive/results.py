"""What fix_batch returns, and the names of the files in it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields

from rfix._core.problems import Problem
from rfix._core.results import OUTCOME_COLUMNS

LOGBOOK, MISSING, CHANGED = "logbook.adi", "missing.adi", "changed.adi"
REPORT, CHANGES, MESSAGES, QUESTIONS = "report.csv", "changes.csv", "messages.csv", "questions.csv"
SPARE_REPORT = "report-new.csv"  # written only while another program has the report open
EARLIER = "earlier"  # the folder for results that a later run does not write again
LISTS = (REPORT, CHANGES, MESSAGES, QUESTIONS)
OWN_NAMES = (LOGBOOK, MISSING, CHANGED, *LISTS, SPARE_REPORT)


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
    new_in_logbook: int | None = None  # the records of logbook.adi whose base it is
    missing: int | None = None  # and those of missing.adi
    remark: str = ""
    output: str = ""  # its repaired copy, among the result's files


@dataclass(frozen=True, kw_only=True)
class Question:
    """Something that the files cannot decide. Without an `answer`, the `default` holds."""

    id: str
    kind: str  # logbook, station, add, clock, mode or frequency
    date: str  # of its first QSO
    contest: str
    station: str
    qsos: int
    question: str
    choices: tuple[str, ...]
    default: str
    answer: str


@dataclass(frozen=True, kw_only=True)
class BatchResult:
    files: Mapping[str, bytes] = field(repr=False)  # by their paths in the output folder
    rows: tuple[BatchFile, ...] = field(repr=False)
    problems: tuple[Problem, ...] = field(repr=False)
    summary: str
    questions: tuple[Question, ...] = field(default=(), repr=False)  # the weightiest first


QUESTION_COLUMNS = tuple(each.name for each in fields(Question))
NOTE, KEY = "note", "key"  # further columns of questions.csv
CHANGE_COLUMNS = (*OUTCOME_COLUMNS, "file")
MESSAGE_COLUMNS = tuple(each.name for each in fields(Problem))
