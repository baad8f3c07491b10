"""What fix_batch returns, the names of its files, and the marks that prove one untouched."""

from codecs import BOM_UTF8
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from hashlib import sha256
from io import BytesIO

from rfix.model.problems import Problem
from rfix.model.results import OUTCOME_COLUMNS

LOGBOOK, MISSING, CHANGED = "logbook.adi", "missing.adi", "changed.adi"
REPORT, CHANGES, MESSAGES, QUESTIONS = "report.csv", "changes.csv", "messages.csv", "questions.csv"
SPARE_REPORT = "report-new.csv"  # written only while another program has the report open
DUPLICATES = "duplicates.csv"
EARLIER = "earlier"  # the folder for results that a later run does not write again
LISTS = (REPORT, CHANGES, MESSAGES, QUESTIONS)
OWN_NAMES = (LOGBOOK, MISSING, CHANGED, *LISTS, DUPLICATES, SPARE_REPORT)


LOGBOOK_TITLE = "Logbook made by rfix batch"
MISSING_TITLE = "Missing QSOs found by rfix batch"
CHANGED_TITLE = "Changed QSOs of a logbook mended by rfix batch"
SQL_TITLE = "-- Made by rfix batch"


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
    kind: str  # logbook, station, add, clock, mode, band or frequency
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


# Every release's report starts with the same columns. Further ones go last.
FIRST_REPORT_COLUMNS = """file what contest station date partners qsos fixed already_right left
    new_in_logbook remark output sha256""".split()
REPORT_COLUMNS = [*FIRST_REPORT_COLUMNS, "missing"]
DUPLICATE_COLUMNS = (
    *OUTCOME_COLUMNS[:5],
    *(f"first_{n}" for n in OUTCOME_COLUMNS[:5]),
    "differences",
)
_COLUMNS = CHANGE_COLUMNS, MESSAGE_COLUMNS, QUESTION_COLUMNS, DUPLICATE_COLUMNS
_CHECK = 16  # digits


def unsealed(title: str) -> BytesIO:
    """A file to write to, whose first line will hold a checksum of all that follows."""
    file = BytesIO()
    file.write(_first_line(title, b"") + b"\n")
    return file


def sealed(title: str, file: BytesIO) -> bytes:
    end = len(_first_line(title, b""))
    with file.getbuffer() as whole, whole[end + 1 :] as rest:
        whole[:end] = _first_line(title, rest)
    return file.getvalue()


def is_untouched(data: bytes) -> bool:
    for title in (LOGBOOK_TITLE, MISSING_TITLE, CHANGED_TITLE, SQL_TITLE):
        if data.startswith(title.encode()):
            first_line, _, rest = data.partition(b"\n")
            return first_line == _first_line(title, rest)
    return False


def is_a_list(data: bytes) -> bool:
    """True for changes.csv and its like, which name QSOs and are no log."""
    heads = data[:200].removeprefix(BOM_UTF8).partition(b"\r\n")[0].decode("latin-1").split(",")
    return any(tuple(heads[: len(each)]) == each for each in _COLUMNS)


def _first_line(title: str, rest: bytes | memoryview) -> bytes:
    return f"{title}, check {sha256(rest).hexdigest()[:_CHECK]}".encode()
