"""Putting the QSOs that only a file with a wrong clock has on the clock of the others."""

from bisect import bisect_left
from collections.abc import Iterable

from rfix._archive.group.likeness import SLACK
from rfix._archive.group.operation import Operation, PairedLog
from rfix._archive.group.wrong_dates import LONGEST_REST
from rfix._archive.source import Role, Source
from rfix._core.qso import Qso
from rfix._match.evidence import gaps

# Whose clock counts. An entry was checked before it was sent, and an export was not.
_BY_CLOCK = (Role.LOGBOOK, Role.ENTRY, Role.EXPORT, Role.LOTW, Role.LOG)
_ENOUGH = 3  # QSOs with another time; one or two were corrected by hand

_Offsets = list[tuple[int, int]]  # a file's own time, and the minutes to add to it, in order


def mark_records(operation: Operation) -> None:
    """Set the `shift` of each record whose QSO the file with the best clock lacks."""
    if all(record.minute == first.minute for record, first in operation.first_of.items()):
        return
    best = _file_with_best_clock(operation)
    in_best = _by_first(operation, operation.by_file[best])
    for file, records in operation.by_file.items():
        own = _by_first(operation, records)
        pairs = [(own[first], in_best[first]) for first in own if first in in_best]
        offsets = _offsets(pair for pair in pairs if operation.retimed.isdisjoint(pair))
        if file is best or sum(abs(offset) > SLACK for _, offset in offsets) < _ENOUGH:
            continue
        for record in records:
            if operation.first_of.get(record, record) not in in_best:
                minute, offset = _nearest(offsets, record.minute)
                if abs(minute - record.minute) <= LONGEST_REST:
                    record.shift = offset if abs(offset) > SLACK else 0


def mark_logged(rest: list[Qso], log: PairedLog, operation: Operation) -> None:
    """The same for QSOs that only a log has, which may have run on local time."""
    if not rest:
        return
    links = log.pairing.links
    in_best = _by_first(operation, operation.by_file[_file_with_best_clock(operation)])
    pairs = [
        (logged, in_best.get(first, first))
        for first, logged in log.pairing.pairs.items()
        if first not in links or links[first].on_time
    ]
    offsets = _offsets(pairs) or [(0, log.overlap.offset)]
    for qso in rest:
        _, offset = _nearest(offsets, qso.minute)
        qso.shift = offset if abs(offset) > SLACK else 0


def _file_with_best_clock(operation: Operation) -> Source:
    return min(operation.by_file, key=lambda file: (_BY_CLOCK.index(file.role), file.rank))


def _by_first(operation: Operation, records: list[Qso]) -> dict[Qso, Qso]:
    return {operation.first_of.get(record, record): record for record in records}


def _offsets(pairs: Iterable[tuple[Qso, Qso]]) -> _Offsets:
    """One file may have a QSO's end where the other has its start. That is no offset."""
    return sorted((own.minute, gaps(right, own, -right.shift)[0]) for own, right in pairs)


def _nearest(offsets: _Offsets, minute: int) -> tuple[int, int]:
    at = bisect_left(offsets, (minute,))
    return min(offsets[max(0, at - 1) : at + 1], key=lambda each: abs(each[0] - minute))
