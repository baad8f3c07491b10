"""From the paired periods to logbook.adi and missing.adi."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from rfix._archive.group.operation import Operation
from rfix._archive.group.operations import Period
from rfix._archive.judge import stations
from rfix._archive.judge.findings import Judgement
from rfix._archive.read import marks
from rfix._archive.read.file import File, Reading
from rfix._archive.results import MISSING
from rfix._archive.source import Role, Source
from rfix._archive.write import remarks
from rfix._archive.write.adif_fields import Wishes
from rfix._archive.write.logbook import bad_records, header
from rfix._archive.write.logbook.charset import Charset
from rfix._archive.write.logbook.writer import Writer, Written
from rfix._core import progress
from rfix._core.problems import Problem, counted
from rfix._core.qso import Qso

_in_time_order = itemgetter(0, 1)


@dataclass
class Chapter:
    """One operation's records."""

    operation: Operation
    records: list[Written]
    beside: list[Operation]  # all of its period
    missing: list[Written] = field(default_factory=list)


@dataclass
class Book:
    logbook: bytes
    head: bytes  # its header, less the first line
    qsos: int
    missing: bytes | None  # None where there is no general logbook
    chapters: list[Chapter]
    problems: list[Problem]


def compile_book(
    files: Sequence[File],
    periods: Sequence[tuple[Period, list[Judgement]]],
    reading: Reading,
    wishes: Wishes,
) -> Book:
    """`files` are those that were read, in the order of preference."""
    problems: list[Problem] = []
    charset = Charset(files, problems)
    contents = {file.name: file.contents for file in files if file.contents}
    recorder = Writer(contents, reading, wishes, charset)
    chapters: list[Chapter] = []
    doubts: list[tuple[Qso, Qso]] = []
    for number, (period, judgements) in enumerate(periods):
        progress.tell("writing the logbook", number, len(periods))
        operations = period.operations
        chapters += [Chapter(j.operation, recorder.records(j), operations) for j in judgements]
        doubts += period.doubts
        problems += remarks.on_doubts(period.doubts)
        problems += remarks.on_log_only(period.log_only)
        problems += remarks.on_edits(period.logs.edits)
        for pairs in stations.in_two_operations(operations):
            doubts += pairs
            problems += remarks.on_two_calls(pairs)
    problems += recorder.problems()

    records = _in_order([each for chapter in chapters for each in chapter.records])
    records += bad_records.records(files, charset, problems)
    counts = Counter[str]()
    for chapter in chapters:
        counts[chapter.operation.station] += len(chapter.records)
    problems += stations.overview(counts)
    head = header.header(files, charset)
    missing = None
    if general := next((file for file in contents.values() if file.role is Role.LOGBOOK), None):
        problems += _find_missing(general, chapters, doubts)
        lacking = _in_order([each for chapter in chapters for each in chapter.missing])
        missing = marks.sealed(marks.MISSING_TITLE, [head, *lacking])
    logbook = marks.sealed(marks.LOGBOOK_TITLE, [head, *records])
    return Book(logbook, head, len(records), missing, chapters, problems)


def _in_order(records: list[Written]) -> list[bytes]:
    return [each.data for each in sorted(records, key=_in_time_order)]


def _find_missing(
    general: Source, chapters: list[Chapter], doubts: list[tuple[Qso, Qso]]
) -> Iterator[Problem]:
    """Importing the file must make no duplicate, so a QSO in doubt stays out of it."""
    calls = stations.of_the_user([chapter.operation for chapter in chapters])
    known = {
        record
        for chapter in chapters
        for each in chapter.records
        if each.base is general
        for record in each.finding.records
    }
    in_doubt = {qso for pair in doubts if not known.isdisjoint(pair) for qso in pair} - known
    others, withheld = Counter[str](), 0
    for chapter in chapters:
        lacking = [each for each in chapter.records if each.base is not general]
        if lacking and not stations.is_the_users(chapter.operation, chapter.beside, calls):
            others[chapter.operation.station] += len(lacking)
            continue
        chapter.missing = [each for each in lacking if in_doubt.isdisjoint(each.finding.records)]
        withheld += len(lacking) - len(chapter.missing)
    if others:
        message = f"it leaves out, as not yours, {stations.listed(others)}"
        if "" in others:
            message += " from times at which you were making others"
        yield Problem(MISSING, 0, "other-stations", message, "note")
    if withheld:
        message = f"it leaves out {counted(withheld, 'QSO')} that {general.name} may have already"
        yield Problem(MISSING, 0, "perhaps-there", message)
