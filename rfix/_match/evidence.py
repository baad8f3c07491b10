"""What speaks against taking a target and a logged QSO for one QSO.

Each thing that somebody must have changed for the two to be one has a cost. A pair is worth making
if it costs less than WORTH, and two explanations no more than MARGIN apart are equally good.
"""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

from rfix._core.calls import one_edit_apart
from rfix._core.modes import ADIF_MODES, cabrillo_code
from rfix._core.qso import Qso
from rfix._match import compare
from rfix._match.clock import Clock
from rfix._match.compare import gaps, is_same_call, same_exchange
from rfix._match.order import Order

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
