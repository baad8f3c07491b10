"""How far a log's clock was from the file's, as the pairs that need no clock show.

An offset is the minutes to add to the log's time. One point of a log can have several: a drifting
clock wavers between two, and a merged log has one for each computer.
"""

from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, compress, pairwise, repeat
from operator import attrgetter, gt, lt
from typing import NamedTuple

from more_itertools import consecutive_groups, map_reduce

from rfix.model.bands import Band
from rfix.model.modes import FAMILY_OF
from rfix.model.qso import Qso
from rfix.model.times import DAY

# Numbers of anchors to each side.
_NEXT_DOOR = 3
_NEARBY = 12
_WIDE = 40
_QUORUM = 3  # anchors that must agree on an offset
_ONE_IN = 3  # of so many anchors one must agree; by chance far fewer do
_TELLING = 8  # with this many anchors, scattered offsets show that the log is somebody else's

_duration = attrgetter("duration")

_NEAR_DAYS = 2  # local time and a date one off stay within this
_FAR_EVIDENCE = 5  # QSOs in step, to believe a clock that is further off
_WELL_APART = 10  # minutes between two QSOs that no correction will swap

_DIRECTION_SAMPLE = 50
_CLEAR_MAJORITY = 3  # steps one way for each the other, which a clock put back does not upset


class _Lane(NamedTuple):
    """The anchors of one computer."""

    positions: Sequence[int]
    offsets: list[int]


def agreeing(offsets: list[int], at: int, reach: int = _NEXT_DOOR) -> bool:
    """Whether an anchor's neighbours bear out its offset, give or take a minute."""
    around, own = offsets[max(0, at - reach) : at + reach + 1], offsets[at]
    return around.count(own) + around.count(own - 1) + around.count(own + 1) >= _QUORUM


class Clock:
    def __init__(
        self, log_qsos: Sequence[Qso], anchors: list[Qso | None], shift: int, slack: int, size: int
    ) -> None:
        """`shift` is taken off every offset, and `size` is the number of targets."""
        self._log_qsos = log_qsos
        positions = array("l", compress(range(len(anchors)), anchors))
        whole = _Lane(positions, _offsets(log_qsos, anchors, shift))
        lanes = _by_computer(whole, log_qsos)
        unsteady = {name: _unsteady(lane.offsets) for name, lane in lanes.items()}
        loners = sum(
            not agreeing(lanes[name].offsets, at) for name in lanes for at in unsteady[name]
        )
        count, agreed = len(positions), len(positions) - loners
        self._is_whole_file = _is_one_offset_for_most(whole.offsets, size)
        self.is_known = agreed >= max(_QUORUM, count / _ONE_IN) or self._is_whole_file
        self.is_foreign = not self.is_known and _are_scattered(whole.offsets, slack)

        self.doubtful: set[int] = set()  # anchors that must be weighed like any other pair
        self._lanes: dict[str, _Lane] = {}
        for name, lane in lanes.items():
            doubtful, strays = self._judge(lane.offsets, unsteady[name], slack)
            self.doubtful.update(lane.positions[at] for at in doubtful)
            self._lanes[name] = _without(lane, strays)
        self._is_right = not any(whole.offsets)
        self._fullest = max(self._lanes.values(), key=lambda lane: len(lane.positions))

    def _judge(
        self, offsets: list[int], unsteady: Sequence[int], slack: int
    ) -> tuple[Sequence[int], set[int]]:
        """The anchors in doubt, and those of them that say nothing about the clock."""
        if not self.is_known:
            every = range(len(offsets))
            return every, {at for at in every if abs(offsets[at]) > slack}
        doubtful = [at for at in unsteady if not _recurs(offsets, at)]
        if self._is_whole_file:
            return doubtful, set()
        return doubtful, {at for at in doubtful if _strays(offsets, at)}

    def offsets(self, position: int, wide: bool = False) -> set[int]:
        """Those of the other anchors round a logged QSO; with none, the clock is taken as right."""
        if self._is_right:
            return {0}
        lane = self._lanes.get(self._log_qsos[position].computer)
        positions, offsets = lane if lane and len(lane.positions) > 1 else self._fullest
        reach = _WIDE if wide else _NEARBY
        at = bisect_left(positions, position)
        after = at + (position in positions[at : at + 1] and not self._is_whole_file)
        return {*offsets[max(0, at - reach) : at], *offsets[after : after + reach]} or {0}


def _is_one_offset_for_most(offsets: list[int], targets: int) -> bool:
    """This lets a file too small for a quorum have a clock. One anchor will do only for one QSO."""
    is_most = targets <= 1 if len(offsets) == 1 else 2 * len(offsets) >= targets
    return is_most and len(set(offsets)) == 1


def _are_scattered(offsets: list[int], slack: int) -> bool:
    on_time = sum(abs(offset) <= slack for offset in offsets)
    return len(offsets) >= _TELLING and on_time < len(offsets) / _ONE_IN


def _offsets(log_qsos: Sequence[Qso], anchors: list[Qso | None], shift: int) -> list[int]:
    """By the QSOs' start times, or by one side's end times if those agree better."""
    offsets = [t.minute - e.minute - shift for e, t in zip(log_qsos, anchors, strict=True) if t]
    if any(offsets) and any(map(_duration, chain(log_qsos, filter(None, anchors)))):
        lengths = [(t.duration, -e.duration) for e, t in zip(log_qsos, anchors, strict=True) if t]
        ways = [offsets] + [
            [offset + length for offset, length in zip(offsets, side, strict=True)]
            for side in zip(*lengths, strict=True)
            if any(side)
        ]
        if ways[1:]:
            return max(ways, key=lambda way: (Counter(way).most_common(1)[0][1], way.count(0)))
    return offsets


def _by_computer(whole: _Lane, log_qsos: Sequence[Qso]) -> dict[str, _Lane]:
    if len(computers := {logged.computer for logged in log_qsos}) < 2 or not whole.positions:
        return {min(computers, default=""): whole}
    names = [log_qsos[position].computer for position in whole.positions]
    return {
        name: _Lane([whole.positions[at] for at in own], [whole.offsets[at] for at in own])
        for name, own in map_reduce(range(len(names)), names.__getitem__).items()
    }


def _unsteady(offsets: list[int]) -> Sequence[int]:
    """The anchors whose offset is not that of both their neighbours."""
    if len(offsets) < _QUORUM:
        return range(len(offsets))
    if len(set(offsets)) == 1:
        return []
    triples = zip([offsets[2], *offsets], offsets, [*offsets[1:], offsets[-3]], strict=False)
    return [at for at, (before, own, after) in enumerate(triples) if not before == own == after]


def _recurs(offsets: list[int], at: int) -> bool:
    return offsets[max(0, at - _NEARBY) : at + _NEARBY + 1].count(offsets[at]) >= _QUORUM


def _strays(offsets: list[int], at: int) -> bool:
    has_twin = offsets[max(0, at - 1) : at + 2].count(offsets[at]) > 1
    return not has_twin and not agreeing(offsets, at, _WIDE)


def _without(lane: _Lane, strays: set[int]) -> _Lane:
    if not strays:
        return lane
    return _Lane(*([value for at, value in enumerate(side) if at not in strays] for side in lane))


# Anchors: the pairs that need no clock, because their station occurs just once on each side.


def _stations(qsos: Sequence[Qso]) -> Iterator[tuple[str, Band | None, str]]:
    families = map(FAMILY_OF.get, map(attrgetter("mode"), qsos), repeat(""))
    return zip(map(attrgetter("call"), qsos), map(attrgetter("band"), qsos), families, strict=True)


class Stations:
    """The targets by call, band and mode."""

    def __init__(self, targets: Sequence[Qso]) -> None:
        self._first: dict[tuple[str, Band | None, str], Qso] = {}
        self._repeats: dict[Qso, list[Qso]] = {}  # all of a station's targets, under the first
        firsts = map(self._first.setdefault, _stations(targets), targets)
        for first, target in zip(firsts, targets, strict=True):
            if first is not target:
                self._repeats.setdefault(first, [first]).append(target)

    def look_up(self, log_qsos: Sequence[Qso]) -> list[Qso | None]:
        """For each logged QSO, the one target that stands for its station, if there is any."""
        return list(map(self._first.get, _stations(log_qsos)))

    def anchors(self, log_qsos: Sequence[Qso]) -> list[Qso | None]:
        """For each logged QSO, the target with which it is an anchor, or None."""
        found = self.look_up(log_qsos)
        counts = Counter(found)
        repeated = {target for target, count in counts.items() if count > 1}
        repeated.update(self._repeats)
        repeated.discard(None)
        places: dict[Qso, list[int]] = {}
        for at in compress(range(len(found)), map(repeated.__contains__, found)):
            if target := found[at]:
                places.setdefault(target, []).append(at)
                found[at] = None
        for first, positions in places.items():
            targets = sorted(self._repeats.get(first, [first]), key=attrgetter("minute"))
            if _in_step(targets, [log_qsos[at] for at in positions]):
                for at, target in zip(positions, targets, strict=True):
                    found[at] = target
        return found


def _in_step(targets: list[Qso], log_qsos: list[Qso]) -> bool:
    """A station's repeats are as good as single QSOs if both sides space them alike, and widely."""
    return (
        len(targets) == len(log_qsos)
        and len({t.minute - e.minute for t, e in zip(targets, log_qsos, strict=True)}) == 1
        and all(b.minute - a.minute > _WELL_APART for a, b in pairwise(targets))
    )


def direction(qsos: Sequence[Qso], bias: int = 0) -> int:
    """1 for oldest first, -1 for newest first, 0 for neither. `bias` steps back count as none."""
    times = [60 * qso.minute + qso.second for qso in qsos[:: len(qsos) // _DIRECTION_SAMPLE + 1]]
    rises, falls = sum(map(lt, times, times[1:])), sum(map(gt, times, times[1:])) - bias
    if rises >= _CLEAR_MAJORITY * falls:
        return 1
    return -1 if falls >= _CLEAR_MAJORITY * rises else 0


def in_logged_order(log_qsos: Sequence[Qso]) -> Sequence[Qso]:
    """A log that runs forwards keeps its order, which outlasts a clock that was put back."""
    if (way := direction(log_qsos)) == 1:
        return log_qsos
    return sorted(log_qsos[:: way or 1], key=attrgetter("minute", "second"))


def of_this_contest(
    log_qsos: Sequence[Qso], targets: Sequence[Qso], stations: Stations, shift: int
) -> Sequence[Qso]:
    """The logged QSOs from about the targets' days, and from any spell with a wrong date."""
    days = {(minute - shift) // DAY for minute in {target.minute for target in targets}}
    days = {day + step for day in days for step in range(-_NEAR_DAYS, _NEAR_DAYS + 1)}
    if days.issuperset(minute // DAY for minute in {logged.minute for logged in log_qsos}):
        return log_qsos
    near = [logged for logged in log_qsos if logged.minute // DAY in days]
    explained = set(stations.look_up(near))
    far = map_reduce(
        (e for e in log_qsos if e.minute // DAY not in days), lambda e: e.minute // DAY
    )
    for run in map(list, consecutive_groups(sorted(far))):
        spell = [logged for day in run for logged in far[day]]
        offsets = [
            target.minute - logged.minute
            for logged, target in zip(spell, stations.anchors(spell), strict=True)
            if target and target not in explained
        ]
        in_step = sum(agreeing(offsets, at) for at in range(len(offsets)))
        if in_step >= max(_FAR_EVIDENCE, len(spell) / 2):
            days.update(logged.minute // DAY for logged in spell)
    return [logged for logged in log_qsos if logged.minute // DAY in days]
