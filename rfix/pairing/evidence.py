"""What speaks against taking a target and a logged QSO for one QSO.

Each thing that somebody must have changed for the two to be one has a cost. A pair is worth making
if it costs less than WORTH, and two explanations no more than MARGIN apart are equally good.
"""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from itertools import compress
from operator import attrgetter, lt
from typing import NamedTuple

from rfix.model.calls import one_edit_apart
from rfix.model.modes import ADIF_MODES, cabrillo_code
from rfix.model.qso import Qso
from rfix.pairing import compare
from rfix.pairing.clock import Clock
from rfix.pairing.compare import MOST_SWAPPED, gaps, is_same_call, same_exchange

_SAMPLE = 2000  # neighbouring anchors that are compared, so that a large log costs no more
_AROUND = 3  # anchors to each side that show where a QSO belongs
_FAR_APART = 100  # logged QSOs further apart in a log may come from logs joined end to end

_Rank = Callable[[Qso], tuple[int, ...]]

WORTH = 12
MARGIN = 1

# The rarer a change is in real logs, the more it costs.
CROSSING = 3  # two pairs are in one order in the file, and in the other in the log
_OTHER_SUBMODE = _OTHER_FREQUENCY = _OUT_OF_PLACE = 2
_RARE_OFFSET = 3  # the clock had it, but not just then
_TIME_CHANGED = _CALL_CHANGED = _BAND_OR_MODE_CHANGED = 4
_EXCHANGE_CHANGED = 5
_TIME_RETYPED = _SERIAL_CHANGED = 6
_UNDELETED = 7

_FEW_CORRECTIONS = 2  # so many corrections may be in a file of any size
_MOST_MISCOUNTED = 0.02  # beyond this share, the file's serials were counted afresh
_EXCHANGE_SAMPLE = 300  # anchors; plenty to show how each side writes an exchange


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
        return self._swapped(self.rank, self._steps) <= MOST_SWAPPED * len(self._steps)

    @cached_property
    def holds_within_a_minute(self) -> bool:
        log_qsos, target = self._log_qsos, self._target
        ties = [
            (a, b)
            for a, b in self._steps
            if log_qsos[a].minute == log_qsos[b].minute and target(a).minute == target(b).minute
        ]
        return self._swapped(self.rank, ties) <= MOST_SWAPPED * len(ties)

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


class Link(NamedTuple):
    """A possible pair."""

    target: Qso
    position: int  # of the logged QSO, in its log
    cost: int
    doubt: int  # the part of the cost that can be compared between logs
    gap: int  # the target's time less the logged QSO's
    on_time: bool  # the gap is an offset of the clock
    same_call: bool
    elsewhere: bool  # on another band or mode: it explains the logged QSO, and gives nothing


def link_between(record: Qso, source: Qso, shift: int, of_first: Link | None = None) -> Link:
    """`of_first` is the link that the matcher made for the first record of this QSO."""
    link = of_first or Link(record, 0, 0, 0, 0, on_time=True, same_call=True, elsewhere=False)
    gap, same_call = gaps(record, source, shift)[0], is_same_call(record.call, source.call)
    return link._replace(gap=gap, on_time=not gap or link.on_time, same_call=same_call)


def _is_other_submode(one: str, other: str) -> bool:
    if one in ADIF_MODES and other in ADIF_MODES:
        return ADIF_MODES[one][0] != ADIF_MODES[other][0]
    return {cabrillo_code(one), cabrillo_code(other)} == {"PH", "FM"}


class _Differences(NamedTuple):
    """How a target and a logged QSO differ, apart from their times."""

    call: bool
    band_or_mode: bool
    exchange: bool
    serial: bool
    serial_is_trusted: bool

    @property
    def rule_out_a_pair(self) -> bool:
        if self.serial and self.serial_is_trusted:
            return True
        return self.call and (self.serial or self.exchange)  # then it is another station


class Serials:
    """Where the file's sent serials can be trusted: POST numbers the QSOs afresh for some logs."""

    def __init__(self, log_qsos: Sequence[Qso], anchors: list[Qso | None]) -> None:
        self._positions = [
            at
            for at, target in enumerate(anchors)
            if target and target.serial and log_qsos[at].serial
        ]
        self._wrong = {
            at for at in self._positions if (t := anchors[at]) and t.serial != log_qsos[at].serial
        }

    def are_trusted(self, position: int) -> bool | None:
        """Whether the next anchor on each side has the log's serial; None if there is none."""
        if len(self._wrong) > _FEW_CORRECTIONS + _MOST_MISCOUNTED * len(self._positions):
            return False
        at = bisect_left(self._positions, position)
        after = at + (self._positions[at : at + 1] == [position])
        around = self._positions[max(0, at - 1) : at] + self._positions[after : after + 1]
        return self._wrong.isdisjoint(around) if around else None

    def vetoed(self) -> list[int]:
        return [at for at in self._wrong if self.are_trusted(at)]


class Evidence:
    def __init__(
        self,
        log_qsos: Sequence[Qso],
        anchors: list[Qso | None],
        deleted: Collection[Qso],
        known: tuple[Clock, Order, Serials],
        shift: int,
        slack: int,
    ) -> None:
        self.log_qsos, self._anchors, self._deleted = log_qsos, anchors, deleted
        self.clock, self.order, self._serials = known
        self.shift, self.slack = shift, slack

    @cached_property
    def _exchanges_compare(self) -> bool:
        """Whether the two sides write an exchange alike."""
        step = len(self.log_qsos) // _EXCHANGE_SAMPLE + 1
        sample = zip(self.log_qsos[::step], self._anchors[::step], strict=True)
        verdicts = [same_exchange(target, logged) for logged, target in sample if target]
        return verdicts.count(False) <= _FEW_CORRECTIONS + verdicts.count(True) / 2

    def link(self, target: Qso, position: int) -> Link | None:
        """None if something rules the pair out."""
        differs = self._differences(target, position)
        if not differs or differs.rule_out_a_pair:
            return None
        lateness, gap = self._lateness(target, position)
        if lateness is None:
            if not self._was_retyped(target, position, differs):
                return None
            lateness = _TIME_RETYPED
        elif lateness >= _TIME_CHANGED and not _may_have_another_time(differs):
            return None

        doubt = lateness
        if differs.call:
            doubt += _CALL_CHANGED
        if self.log_qsos[position] in self._deleted:
            doubt += _UNDELETED
        cost = doubt + self._further_cost(target, position, differs)
        if cost > WORTH + MARGIN:
            return None
        on_time = lateness < _TIME_CHANGED
        return Link(
            target, position, cost, doubt, gap, on_time, not differs.call, differs.band_or_mode
        )

    def _differences(self, target: Qso, position: int) -> _Differences | None:
        """None for two calls that cannot be one station's."""
        logged = self.log_qsos[position]
        other_call = not is_same_call(target.call, logged.call)
        elsewhere = not compare.same_band_and_mode(target, logged)
        if other_call and (elsewhere or not one_edit_apart(target.call, logged.call)):
            return None
        trusted = bool(target.serial and logged.serial) and self._serials.are_trusted(position)
        return _Differences(
            call=other_call,
            band_or_mode=elsewhere,
            exchange=same_exchange(target, logged) is False and self._exchanges_compare,
            serial=trusted is not False and target.serial != logged.serial,
            serial_is_trusted=bool(trusted),
        )

    def _was_retyped(self, target: Qso, position: int, differs: _Differences) -> bool:
        """A time far from the clock's needs all else to agree, and a serial or place as proof."""
        if differs.call or differs.band_or_mode or differs.exchange or not self.clock.is_known:
            return False
        return differs.serial_is_trusted or self.order.pins(target, position)

    def _further_cost(self, target: Qso, position: int, differs: _Differences) -> int:
        """What not every log can show, and so cannot be compared between logs."""
        logged, cost = self.log_qsos[position], 0
        if differs.exchange:
            cost += _EXCHANGE_CHANGED
        if differs.serial:
            cost += _SERIAL_CHANGED
        if self.order.is_out_of_place(target, position):
            cost += _OUT_OF_PLACE
        if differs.band_or_mode:
            return cost + _BAND_OR_MODE_CHANGED
        if _is_other_submode(target.mode, logged.mode):
            cost += _OTHER_SUBMODE
        if compare.frequencies_differ(target, logged):
            cost += _OTHER_FREQUENCY
        return cost

    def _lateness(self, target: Qso, position: int) -> tuple[int | None, int]:
        """The cost of the difference in time, None if it is too great; and that difference."""
        differences = gaps(target, self.log_qsos[position], self.shift)
        gap, offsets = differences[0], self.clock.offsets(position)
        if not offsets.isdisjoint(differences):
            return 0, gap
        if not self.clock.offsets(position, wide=True).isdisjoint(differences):
            return _RARE_OFFSET if len(offsets) == 1 else MARGIN, gap
        distance = min(abs(each - offset) for each in differences for offset in offsets)
        if distance <= self.slack or not gap:
            return (_TIME_CHANGED if distance <= 1 else _TIME_CHANGED + 1), gap
        return None, gap


def _may_have_another_time(differs: _Differences) -> bool:
    """A changed time on top of another change is too much, unless a serial vouches for the call."""
    return not differs.band_or_mode and (not differs.call or differs.serial_is_trusted)
