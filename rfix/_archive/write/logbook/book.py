"""From the decision to logbook.adi and missing.adi."""

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple

from rfix._archive.decide.decision import Decision
from rfix._archive.group.operation import Operation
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


class Book(NamedTuple):
    logbook: bytes
    missing: bytes | None  # None where there is no general logbook
    head: bytes  # their header, less the first line
    qsos: int  # in logbook.adi
    records: dict[Operation, list[Written]]
    offered: list[Written]  # those in missing.adi
    problems: list[Problem]


def write(files: Sequence[File], decision: Decision, reading: Reading, wishes: Wishes) -> Book:
    """`files` are those that were read, in the order of preference."""
    problems: list[Problem] = []
    charset = Charset(files, problems)
    sources = {file.name: file.contents for file in files if file.contents}
    writer = Writer(sources, reading, wishes, charset)
    by_operation, counts = {}, Counter[str]()
    for number, (operation, findings, _) in enumerate(decision.judgements):
        progress.tell("writing the logbook", number, len(decision.judgements))
        wanted = [finding for finding in findings if finding.first not in decision.left_out]
        if wanted:
            by_operation[operation] = writer.records(operation, wanted)
            counts[operation.station] += len(by_operation[operation])
    problems += writer.problems()

    written = [each for some in by_operation.values() for each in some]
    offered = [each for each in written if each.finding.first in decision.missing]
    records = _in_order(written) + bad_records.records(files, charset, problems)
    if set(counts) - {""}:
        problems.append(
            Problem(LOGBOOK, 0, "stations", f"this file has {by_station(counts)}", "note")
        )
    head, missing = header.header(files, charset), None
    if any(source.role is Role.LOGBOOK for source in sources.values()):
        missing = marks.sealed(marks.MISSING_TITLE, [head, *_in_order(offered)])
    logbook = marks.sealed(marks.LOGBOOK_TITLE, [head, *records])
    return Book(logbook, missing, head, len(records), by_operation, offered, problems)


def _in_order(records: Iterable[Written]) -> list[bytes]:
    return [each.data for each in sorted(records, key=itemgetter(0, 1))]
