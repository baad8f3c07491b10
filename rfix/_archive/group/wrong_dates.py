"""Finding QSOs that two files have under different dates or hours, before the files are cut.

The sign is that the same calls follow each other at the same minutes. Such records get a `shift`,
so that they come to lie in one period with the other file's.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from operator import attrgetter

from rfix._archive.group.likeness import (
    SLACK,
    frequencies_differ,
    own_call,
    same_band_and_mode,
    serials_differ,
)
from rfix._archive.group.overlap import MANY
from rfix._archive.source import Role, Source
from rfix._core.bands import Band
from rfix._core.groups import grouped
from rfix._core.qso import LONGEST_QSO, Qso
from rfix._core.times import DAY
from rfix._match.evidence import gaps

LONGEST_REST = 36 * 60  # minutes; after a longer pause the clock may have been put right

_ENOUGH = 3  # QSOs at different minutes; one or two stations are met again by chance
_SAMPLE = 40  # QSOs that are looked up; they show an offset as well as thousands would
_AROUND = 60  # minutes from the QSOs that show an offset, within which others have it too

_minute = attrgetter("minute")
_moment = attrgetter("minute", "call")


def mark(files: Sequence[Source], with_logs: bool) -> None:
    """Compare all files with the general logbook; and what that lacks of exports, with entries."""
    logbook = _Reference([qso for f in files if f.role is Role.LOGBOOK for qso in f.qsos])
    exported: dict[Source, list[Qso]] = {}
    for file in files:
        if file.role is Role.LOGBOOK or (file.role is Role.LOG and not with_logs):
            continue
        absent = logbook.lacking(file.qsos)
        in_common = len(file.qsos) - len(absent)
        file.is_like_logbook = in_common >= MANY and in_common > len(absent)
        _mark_file(file, absent, logbook)
        if file.role is Role.EXPORT and (rest := [qso for qso in absent if not qso.shift]):
            exported[file] = rest
    if exported:
        entries = _Reference([qso for f in files if f.role is Role.ENTRY for qso in f.qsos])
        for file, rest in exported.items():
            _mark_file(file, entries.lacking(rest), entries)


class _Reference:
    """The records whose times are taken to be right."""

    def __init__(self, qsos: list[Qso]) -> None:
        self._qsos = sorted(qsos, key=_minute)
        self._minutes = list(map(_minute, self._qsos))

    @cached_property
    def by_station(self) -> dict[tuple[str, Band | None], list[Qso]]:
        return grouped(self._qsos, attrgetter("call", "band"))

    @cached_property
    def _own_calls(self) -> set[str]:
        return {own_call(qso)[0] for qso in self._qsos} - {""}

    def between(self, first: int, last: int) -> list[Qso]:
        return self._qsos[bisect_left(self._minutes, first) : bisect_right(self._minutes, last)]

    def lacking(self, qsos: list[Qso]) -> list[Qso]:
        """Those that are not here at about the same time."""
        minutes = list(map(_minute, qsos))
        around = (
            self.between(min(minutes) - LONGEST_QSO, max(minutes) + LONGEST_QSO) if qsos else []
        )
        moments = set(map(_moment, around))
        unsure = [qso for qso in qsos if (qso.minute, qso.call) not in moments]
        by_call = grouped(around if unsure else (), attrgetter("call"))
        return [qso for qso in unsure if not _is_near(qso, by_call.get(qso.call, []))]

    def may_be_one_station(self, qso: Qso, other: Qso) -> bool:
        station, other_station = own_call(qso)[0], own_call(other)[0]
        if station and other_station:
            return station == other_station
        return not station or not self._own_calls or station in self._own_calls


def _is_near(qso: Qso, others: list[Qso]) -> bool:
    """`others` are in time order."""
    at = bisect_left(others, qso.minute, key=_minute)
    return any(abs(gaps(qso, other, 0)[0]) <= SLACK for other in others[max(0, at - 1) : at + 1])


def _mark_file(file: Source, absent: list[Qso], reference: _Reference) -> None:
    if not absent:
        return
    own_moments = set(map(_moment, file.qsos))
    too_few: dict[int, list[list[Qso]]] = {}  # sittings that need each other as proof, by offset
    for sitting in _sittings(absent):
        sample = sitting[:: len(sitting) // _SAMPLE + 1]
        votes = _votes(sample, reference, own_moments)
        if offset := _proven_offset(sitting, sample, votes, reference):
            # In a logbook or its like, a wrong date was typed for one outing only.
            is_whole = not file.spans_months or file.role is Role.LOG
            agreeing = _agreeing(_votes(sitting, reference, own_moments), offset)
            first, last = agreeing[0].minute - _AROUND, agreeing[-1].minute + _AROUND
            _shift([qso for qso in sitting if is_whole or first <= qso.minute <= last], offset)
            continue
        for offset, voters in votes.items():
            if len(voters) >= len(sample) / 2:
                too_few.setdefault(offset, []).append(sitting)
    for offset, sittings in too_few.items():
        qsos = [qso for sitting in sittings for qso in sitting]
        is_likely = abs(offset) <= DAY or len(qsos) > len(absent) / 2
        if len(sittings) >= _ENOUGH and is_likely:
            _shift(qsos, offset)


def _shift(qsos: list[Qso], minutes: int) -> None:
    for qso in qsos:
        qso.shift = minutes


def _sittings(qsos: list[Qso]) -> Iterator[list[Qso]]:
    """Cut at long pauses; and after a few days in any case, for a file with QSOs on every day."""
    qsos = sorted(qsos, key=_minute)
    start = 0
    for at, (earlier, later) in enumerate(pairwise(qsos), 1):
        is_long = later.minute - qsos[start].minute > 2 * LONGEST_REST
        if is_long or later.minute - earlier.minute > LONGEST_REST:
            yield qsos[start:at]
            start = at
    yield qsos[start:]


def _votes(
    sample: list[Qso], reference: _Reference, own_moments: set[tuple[int, str]]
) -> dict[int, list[Qso]]:
    """For each offset, the QSOs that the reference has just so much later."""
    votes: dict[int, list[Qso]] = {}
    for qso in sample:
        offsets = {
            other.minute - qso.minute
            for other in reference.by_station.get((qso.call, qso.band), ())
            if (other.minute, other.call) not in own_moments
            and same_band_and_mode(qso, other)
            and not (frequencies_differ(qso, other) or serials_differ(qso, other))
            and reference.may_be_one_station(qso, other)
        }
        for offset in offsets:
            votes.setdefault(offset, []).append(qso)
    return votes


def _agreeing(votes: dict[int, list[Qso]], offset: int) -> list[Qso]:
    """One file may round the seconds that the other cuts off."""
    voters = {qso for near in (offset - 1, offset, offset + 1) for qso in votes.get(near, ())}
    return sorted(voters, key=_minute)


def _proven_offset(
    sitting: list[Qso], sample: list[Qso], votes: dict[int, list[Qso]], reference: _Reference
) -> int:
    """The one offset that explains most QSOs of the side that has fewer; 0 if there is none.

    Where several do, the same stations meet at the same times again and again, as in a net.
    """
    proven: list[int] = []
    counts = Counter({offset: len(voters) for offset, voters in votes.items() if voters[1:]})
    for offset, exact in counts.most_common(_ENOUGH + 1):
        agreeing = _agreeing(votes, offset)
        if len(set(map(_minute, agreeing))) < _ENOUGH or any(abs(offset - p) <= 2 for p in proven):
            continue
        theirs = reference.between(sitting[0].minute + offset - 1, sitting[-1].minute + offset + 1)
        fewer = min(len(sample), len(theirs) * len(sample) / len(sitting))
        if len(agreeing) > fewer / 2 and (len(agreeing) >= MANY or exact >= _ENOUGH):
            proven.append(offset)
    return proven[0] if len(proven) == 1 else 0
