"""What the order of the file's QSOs says, as far as the anchors show that it says anything."""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import compress
from operator import attrgetter, lt

from rfix._core.qso import Qso

_SAMPLE = 2000  # neighbouring anchors that are compared, so that a large log costs no more
_MOST_SWAPPED = 0.03  # corrections swap a few; sorting by band or call swaps far more
_AROUND = 3  # anchors to each side that show where a QSO belongs
_FAR_APART = 100  # logged QSOs further apart in a log may come from logs joined end to end

_Rank = Callable[[Qso], tuple[int, ...]]


class Order:
    def __init__(
        self,
        targets: Sequence[Qso],
        backwards: bool,
        log_qsos: Sequence[Qso],
        anchors: list[Qso | None],
    ) -> None:
        self._log_qsos, self._anchors = log_qsos, anchors
        self._positions = positions = array("l", compress(range(len(anchors)), anchors))
        stride = len(positions) // _SAMPLE + 1
        self._steps = list(zip(positions[::stride], positions[1::stride], strict=False))
        self._targets, self._way = targets, -1 if backwards else 1

    @cached_property
    def rank(self) -> _Rank:
        """A sort key for the targets, in whichever way follows the log best."""
        place: Callable[[Qso], int] = attrgetter("line")
        if not all(map(lt, map(place, self._targets), map(place, self._targets[1:]))):
            place = {target: at for at, target in enumerate(self._targets)}.__getitem__
        way = self._way
        ranks: list[_Rank] = [
            lambda qso: (qso.minute, qso.second, way * place(qso)),
            lambda qso: (qso.minute, qso.second, -way * place(qso)),
            lambda qso: (way * place(qso),),
            lambda qso: (-way * place(qso),),
        ]
        if not self._swapped(ranks[0], self._steps):
            return ranks[0]
        return min(ranks, key=lambda rank: self._swapped(rank, self._steps))

    @cached_property
    def _ranked(self) -> list[Qso]:
        return sorted(self._targets, key=self.rank)

    def _swapped(self, rank: _Rank, steps: Sequence[tuple[int, int]]) -> int:
        return sum(rank(self._target(a)) > rank(self._target(b)) for a, b in steps)

    def _target(self, position: int) -> Qso:
        target = self._anchors[position]
        assert target
        return target

    @cached_property
    def holds(self) -> bool:
        return self._swapped(self.rank, self._steps) <= _MOST_SWAPPED * len(self._steps)

    @cached_property
    def holds_within_a_minute(self) -> bool:
        log_qsos, target = self._log_qsos, self._target
        ties = [
            (a, b)
            for a, b in self._steps
            if log_qsos[a].minute == log_qsos[b].minute and target(a).minute == target(b).minute
        ]
        return self._swapped(self.rank, ties) <= _MOST_SWAPPED * len(ties)

    def _neighbours(self, position: int) -> tuple[list[int], list[int]]:
        positions = self._positions
        at = bisect_left(positions, position)
        after = at + (position in positions[at : at + 1])
        return [*positions[max(0, at - _AROUND) : at]], [*positions[after : after + _AROUND]]

    def is_out_of_place(self, target: Qso, position: int) -> bool:
        """Whether the target is outside the anchors round the position, where those keep order."""
        if not (self.holds and self.holds_within_a_minute):
            return False
        before, after = (
            [self.rank(anchor) for at in side if (anchor := self._target(at)) is not target]
            for side in self._neighbours(position)
        )
        ranks = before + after
        if len(ranks) < _AROUND or ranks != sorted(ranks):
            return False
        return bisect_left(ranks, self.rank(target)) != len(before)

    def pins(self, target: Qso, position: int) -> bool:
        """Whether both sides have these QSOs directly between the same two others."""
        before, after = self._neighbours(position)
        if before[-1:] + after[:1] != [position - 1, position + 1]:
            return False
        at = bisect_left(self._ranked, self.rank(target), key=self.rank)
        wanted = [self._target(position - 1), target, self._target(position + 1)]
        return self._ranked[max(0, at - 1) : at + 2] == wanted

    def forbids(self, one: tuple[Qso, int], other: tuple[Qso, int], on_time: bool) -> bool:
        """Whether two pairs cross, although one computer logged them one after the other."""
        (early, first), (late, second) = sorted((one, other), key=lambda pair: pair[1])
        if self.rank(early) < self.rank(late) or second - first > _FAR_APART:
            return False
        if early.band and late.band and early.band != late.band:  # as from two radios
            return False
        a, b = self._log_qsos[first], self._log_qsos[second]
        if (a.computer, a.band) != (b.computer, b.band) or a.minute > b.minute:
            return False
        if (early.minute, early.second, a.minute) == (late.minute, late.second, b.minute):
            return self.holds_within_a_minute
        return self.holds or not on_time
