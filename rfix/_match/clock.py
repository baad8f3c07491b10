"""How far a log's clock was from the file's, at each point of the log.

An offset is the minutes to add to the log's time. One point can have several: a drifting clock
wavers between two, and a merged log has one for each computer.
"""

from array import array
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import chain, compress
from operator import attrgetter
from typing import NamedTuple

from more_itertools import map_reduce

from rfix._core.qso import Qso

# Numbers of anchors to each side.
_NEXT_DOOR = 3
_NEARBY = 12
_WIDE = 40
_QUORUM = 3  # anchors that must agree on an offset
_ONE_IN = 3  # of so many anchors one must agree; by chance far fewer do
_TELLING = 8  # with this many anchors, scattered offsets show that the log is somebody else's

_duration = attrgetter("duration")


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
