"""From the decision to logbook.adi and missing.adi."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from rfix.batch.decision import Material
from rfix.batch.remarks import by_station
from rfix.merge.record import Charset
from rfix.merge.writer import Writer, Written, bad_records_of, header_for
from rfix.model import progress
from rfix.model.batch_files import LOGBOOK, LOGBOOK_TITLE, MISSING_TITLE, Sealed
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.model.times import DAY
from rfix.pairing.findings import Finding
from rfix.pairing.operation import Operation
from rfix.reading.file import File, Reading
from rfix.repair.adif_fields import Wishes

_order = itemgetter(0)
_Wanted = list[tuple[Operation, list[Finding]]]


class Book(NamedTuple):
    data: bytes
    qsos: int
    bases: Counter[str]  # how many of its records each file is the base of
    problems: list[Problem]


def logbook(material: Material) -> Book:
    """Every QSO once, and the records that name none as they are."""
    left_out = material.decision.left_out | material.decision.under_other_calls
    wanted = _chosen(material, lambda qso: qso not in left_out)
    book = _write(LOGBOOK_TITLE, wanted, material.preferred_files(), material)
    stations = Counter[str]()
    for operation, findings in wanted:
        stations[operation.station] += len(findings)
    if set(stations) - {""}:
        message = f"this file has {by_station(stations)}"
        book.problems.append(Problem(LOGBOOK, 0, "stations", message, "note"))
    for file in (file for file in material.files if file.is_logbook_database and file.contents):
        message = (
            f"rfix reads only the main fields of this database, so {LOGBOOK} is no full export "
            "of it; do not use that file in place of your logbook"
        )
        book.problems.append(Problem(file.name, 0, "main-fields", message, "note"))
    return book


def missing(material: Material) -> Book:
    """The QSOs that are to be added to the user's logbook."""
    wanted = _chosen(material, material.decision.missing.__contains__)
    names = {qso.file for _, findings in wanted for each in findings for qso in each.records}
    # The logbook's encoding is the one that its program can read.
    files = [f for f in material.preferred_files() if f.name in names or f is material.logbook]
    return _write(MISSING_TITLE, wanted, files, material)


def extract(
    files: Sequence[File],
    qsos: Iterable[tuple[Operation, Finding]],
    reading: Reading,
    wishes: Wishes,
) -> bytes:
    """A file of just these QSOs."""
    charset = Charset(files)
    writer = Writer(files, reading, wishes, charset, {})
    records = (each.data for op, finding in qsos for each in writer.records(op, [finding]))
    return b"".join([b"Made by rfix\n", header_for(files, charset), *dict.fromkeys(records)])


def _chosen(material: Material, is_wanted: Callable[[Qso], bool]) -> _Wanted:
    return [
        (operation, some)
        for operation, findings, _ in material.decision.judgements
        if (some := [finding for finding in findings if is_wanted(finding.first)])
    ]


def _write(title: str, wanted: _Wanted, files: Sequence[File], material: Material) -> Book:
    settings, moved, charset = material.settings, material.decision.moved, Charset(files)
    writer = Writer(files, settings.reading, settings.wishes, charset, moved)
    sealed, bases = Sealed(title), Counter[str]()
    sealed.write([header_for(files, charset)])
    for records in _in_time_order(wanted, moved, writer):
        sealed.write([each.data for each in records])
        bases.update([each.finding.records[0].file for each in records])
    bad = bad_records_of(files, charset) if title == LOGBOOK_TITLE else []
    sealed.write(bad)
    problems = [*charset.problems, *writer.problems()]
    problems += (problem for file in files for problem in file.conversion_problems)
    return Book(sealed.finish(), bases.total() + len(bad), bases, problems)


def _in_time_order(
    wanted: _Wanted, moved: dict[Qso, int], writer: Writer
) -> Iterator[list[Written]]:
    """A few days' records at a time, so that the logbook is not in memory twice."""
    starts = [min(f.identity.minute + moved.get(f.first, 0) for f in some) for _, some in wanted]
    by_start = sorted(zip(starts, wanted, strict=True), key=_order)
    waiting: list[Written] = []
    for number, (start, (operation, findings)) in enumerate(by_start):
        # A record may get an earlier time than its identity has, such as the start for the end.
        ready = bisect_left(waiting, (start - DAY,), key=_order)
        yield waiting[:ready]
        with progress.step("writing the logbook", number, len(wanted)):
            written = writer.records(operation, findings)
        waiting = sorted(waiting[ready:] + written, key=itemgetter(0, 1))
    yield waiting
