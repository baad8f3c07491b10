"""From the decision to logbook.adi and missing.adi."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from rfix._archive.decide.decision import Decision
from rfix._archive.group.operation import Operation
from rfix._archive.judge.findings import Finding
from rfix._archive.read import marks
from rfix._archive.read.file import File, Reading
from rfix._archive.results import LOGBOOK
from rfix._archive.source import Role
from rfix._archive.write.adif_fields import Wishes
from rfix._archive.write.logbook import bad_records, header
from rfix._archive.write.logbook.charset import Charset
from rfix._archive.write.logbook.writer import Writer, Written
from rfix._archive.write.remarks import by_station
from rfix._core import progress
from rfix._core.problems import Problem
from rfix._core.times import DAY

_order = itemgetter(0)


class Book(NamedTuple):
    logbook: bytes
    missing: bytes | None  # None where there is no general logbook
    qsos: int  # in logbook.adi
    # How many records of logbook.adi, and of missing.adi, each file is the base of.
    bases: Counter[str]
    offered: Counter[str]
    problems: list[Problem]


def write(files: Sequence[File], decision: Decision, reading: Reading, wishes: Wishes) -> Book:
    """`files` are those that were read, in the order of preference."""
    problems: list[Problem] = []
    charset = Charset(files, problems)
    sources = {file.name: file.contents for file in files if file.contents}
    writer = Writer(sources, reading, wishes, charset, decision.moved)
    head = header.header(files, charset)
    logbook, missing = marks.Sealed(marks.LOGBOOK_TITLE), marks.Sealed(marks.MISSING_TITLE)
    logbook.write([head])
    missing.write([head])
    bases, offered, stations = Counter[str](), Counter[str](), Counter[str]()
    for records in _in_time_order(decision, writer, stations):
        lacking = [each for each in records if each.finding.first in decision.missing]
        for file, counts, some in ((logbook, bases, records), (missing, offered, lacking)):
            file.write([each.data for each in some])
            counts.update([each.finding.records[0].file for each in some])
    problems += writer.problems()
    bad = bad_records.records(files, charset, problems)
    logbook.write(bad)
    if set(stations) - {""}:
        message = f"this file has {by_station(stations)}"
        problems.append(Problem(LOGBOOK, 0, "stations", message, "note"))

    has_logbook = any(source.role is Role.LOGBOOK for source in sources.values())
    return Book(
        logbook.finish(),
        missing.finish() if has_logbook else None,
        bases.total() + len(bad),
        bases,
        offered,
        problems,
    )


def only_missing(
    files: Sequence[File], decision: Decision, reading: Reading, wishes: Wishes
) -> bytes:
    """missing.adi just as `write` makes it, in a fraction of the time."""
    with_some = [
        judgement
        for judgement in decision.judgements
        if any(finding.first in decision.missing for finding in judgement.findings)
    ]
    return write(files, decision._replace(judgements=with_some), reading, wishes).missing or b""


def extract(
    files: Sequence[File],
    qsos: Iterable[tuple[Operation, Finding]],
    reading: Reading,
    wishes: Wishes,
) -> bytes:
    """A file of just these QSOs."""
    charset = Charset(files, [])
    sources = {file.name: file.contents for file in files if file.contents}
    writer = Writer(sources, reading, wishes, charset, {})
    records = (each.data for op, finding in qsos for each in writer.records(op, [finding]))
    return b"".join([b"Made by rfix\n", header.header(files, charset), *dict.fromkeys(records)])


def _in_time_order(
    decision: Decision, writer: Writer, stations: Counter[str]
) -> Iterator[list[Written]]:
    """A few days' records at a time, so that the logbook is not in memory twice."""
    wanted: list[tuple[int, Operation, list[Finding]]] = []
    left_out, moved = decision.left_out, decision.moved
    for operation, findings, _ in decision.judgements:
        if some := [finding for finding in findings if finding.first not in left_out]:
            wanted.append(
                (min([f.identity.minute + moved.get(f.first, 0) for f in some]), operation, some)
            )
    wanted.sort(key=itemgetter(0))
    waiting: list[Written] = []
    for number, (first_minute, operation, findings) in enumerate(wanted):
        progress.tell("writing the logbook", number, len(wanted))
        # A record may get an earlier time than its identity has, such as the start for the end.
        ready = bisect_left(waiting, (first_minute - DAY,), key=_order)
        yield waiting[:ready]
        written = writer.records(operation, findings)
        stations[operation.station] += len(written)
        waiting = sorted(waiting[ready:] + written, key=itemgetter(0, 1))
    yield waiting
