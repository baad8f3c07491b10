"""From the decision to logbook.adi and missing.adi."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from rfix.batch.remarks import by_station
from rfix.batch.state import Batch
from rfix.merge.record import Charset
from rfix.merge.writer import Merged, Writer, bad_records_of, header_for
from rfix.model import progress
from rfix.model.batch_files import LOGBOOK, LOGBOOK_TITLE, MISSING_TITLE, sealed, unsealed
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.model.times import DAY
from rfix.pairing.findings import Finding
from rfix.pairing.operation import Operation
from rfix.reading.file import File

_order = itemgetter(0)
_Wanted = list[tuple[Operation, list[Finding]]]


class Book(NamedTuple):
    data: bytes
    qsos: int
    bases: Counter[str]  # how many of its records each file is the base of
    problems: list[Problem]


def logbook(batch: Batch) -> Book:
    """Every QSO once, and the records that name none as they are."""
    left_out = batch.decision.left_out | batch.decision.under_other_calls
    wanted = _chosen(batch, lambda qso: qso not in left_out)
    book = _write(LOGBOOK_TITLE, wanted, batch.preferred, batch, with_bad=batch.preferred)
    stations = Counter[str]()
    for operation, findings in wanted:
        stations[operation.station] += len(findings)
    if set(stations) - {""}:
        message = f"this file has {by_station(stations)}"
        book.problems.append(Problem(LOGBOOK, 0, "stations", message, "note"))
    for file in (file for file in batch.files if file.is_logbook_database and file.contents):
        message = (
            f"rfix reads only the main fields of this database, so {LOGBOOK} is no full export "
            "of it; do not use that file in place of your logbook"
        )
        book.problems.append(Problem(file.name, 0, "main-fields", message, "note"))
    return book


def missing(batch: Batch) -> Book:
    """The QSOs that are to be added to the user's logbook."""
    wanted = _chosen(batch, batch.decision.missing.__contains__)
    names = {qso.file for _, findings in wanted for each in findings for qso in each.records}
    # The logbook's encoding is the one that its program can read.
    files = [f for f in batch.preferred if f.name in names or f is batch.logbook]
    return _write(MISSING_TITLE, wanted, files, batch, with_bad=[])


def extract(batch: Batch, qsos: Collection[Qso]) -> bytes:
    """A file of just these QSOs."""
    wanted = _chosen(batch, qsos.__contains__)
    return _write("Made by rfix", wanted, batch.preferred, batch, with_bad=[]).data


def _chosen(batch: Batch, is_wanted: Callable[[Qso], bool]) -> _Wanted:
    return [
        (operation, some)
        for operation, findings, _ in batch.decision.judgements
        if (some := [finding for finding in findings if is_wanted(finding.first)])
    ]


def _write(
    title: str, wanted: _Wanted, files: Sequence[File], batch: Batch, with_bad: Sequence[File]
) -> Book:
    """`with_bad` are the files whose records are wanted even if they name no QSO."""
    settings, moved, charset = batch.settings, batch.decision.moved, Charset(files)
    corrected = {qso: each.with_frequency(qso) for qso, each in batch.decision.corrections.items()}
    writer = Writer(files, settings.reading, charset, moved, corrected)
    file, bases, bad = unsealed(title), Counter[str](), bad_records_of(with_bad, charset)
    file.write(header_for(files, charset))
    for records in _in_time_order(wanted, moved, writer):
        file.writelines([each.data for each in records])
        bases.update([each.finding.records[0].file for each in records])
    file.writelines(bad)
    problems = [*charset.problems, *writer.problems()]
    problems += (problem for each in files for problem in each.conversion_problems)
    return Book(sealed(title, file), bases.total() + len(bad), bases, problems)


def _in_time_order(
    wanted: _Wanted, moved: Mapping[Qso, int], writer: Writer
) -> Iterator[list[Merged]]:
    """A few days' records at a time, so that the logbook is not in memory twice."""
    starts = [min(f.identity.minute + moved.get(f.first, 0) for f in some) for _, some in wanted]
    by_start = sorted(zip(starts, wanted, strict=True), key=_order)
    waiting: list[Merged] = []
    for number, (start, (operation, findings)) in enumerate(by_start):
        # A record may get an earlier time than its identity has, such as the start for the end.
        ready = bisect_left(waiting, (start - DAY,), key=_order)
        yield waiting[:ready]
        with progress.step("writing the logbook", number, len(wanted)):
            written = writer.records(operation, findings)
        waiting = sorted(waiting[ready:] + written, key=itemgetter(0, 1))
    yield waiting
