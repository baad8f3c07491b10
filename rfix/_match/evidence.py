"""What speaks against taking a target and a logged QSO for one QSO.

Each thing that somebody must have changed for the two to be one has a cost. A pair is worth making
if it costs less than WORTH, and two explanations no more than MARGIN apart are equally good.
"""

import re
from bisect import bisect_left
from collections.abc import Collection, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from rfix._core.bands import KHZ
from rfix._core.calls import CUT_IN_EXPORT, CUT_IN_LOG, one_edit_apart
from rfix._core.modes import ADIF_MODES, cabrillo_code, family
from rfix._core.qso import Qso
from rfix._match.clock import Clock
from rfix._match.order import Order

WORTH = 12
MARGIN = 1

CROSSING = 3
_OTHER_SUBMODE = _OTHER_FREQUENCY = _OUT_OF_PLACE = 2
_RARE_OFFSET = 3
_TIME_CHANGED = _CALL_CHANGED = _BAND_OR_MODE_CHANGED = 4
_EXCHANGE_CHANGED = 5
_TIME_RETYPED = _SERIAL_CHANGED = 6
_UNDELETED = 7

_MOST_MISCOUNTED = 0.02
_TOKEN = re.compile(r"[A-Z]+|[1-9]\d*")
_REPORTS = frozenset({"599", "59"})


class Link(NamedTuple):
    """A possible pair."""

    target: Qso
    position: int  # of the logged QSO, in its log
    cost: int
    doubt: int  # the part of the cost that can be compared between logs
    gap: int  # the target's time less the logged QSO's
    on_time: bool  # the gap is an offset of the clock
    same_call: bool
    elsewhere: (
        bool  # on another band or in another mode: it explains the logged QSO, and gives nothing
    )


@lru_cache(maxsize=4096)
def _tokens(exchange: str) -> frozenset[str]:
    return frozenset(_TOKEN.findall(exchange.upper())) - _REPORTS


def same_exchange(one: Qso, other: Qso) -> bool | None:
    """None if either has none. Loggers add to an exchange, so a part agrees with the whole."""
    a, b = _tokens(one.exchange), _tokens(other.exchange)
    return (a <= b or b <= a) if a and b else None


def gaps(target: Qso, logged: Qso, shift: int) -> list[int]:
    """The differences in time, smallest first. A QSO's end serves as well as its start."""
    gap = target.minute - logged.minute - shift
    return sorted({gap, gap - logged.duration, gap + target.duration}, key=abs)


def is_same_call(target: str, logged: str) -> bool:
    return (
        target == logged
        or (len(logged) in CUT_IN_LOG and target.startswith(logged))
        or (len(target) in CUT_IN_EXPORT and logged.startswith(target))
    )


def _is_other_submode(one: str, other: str) -> bool:
    if one in ADIF_MODES and other in ADIF_MODES:
        return ADIF_MODES[one][0] != ADIF_MODES[other][0]
    return {cabrillo_code(one), cabrillo_code(other)} == {"PH", "FM"}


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
        if len(self._wrong) > 2 + _MOST_MISCOUNTED * len(self._positions):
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
        step = len(self.log_qsos) // 300 + 1
        sample = zip(self.log_qsos[::step], self._anchors[::step], strict=True)
        verdicts = [same_exchange(target, logged) for logged, target in sample if target]
        return verdicts.count(False) <= 2 + verdicts.count(True) / 2

    def link(self, target: Qso, position: int) -> Link | None:
        """None if something rules the pair out."""
        logged = self.log_qsos[position]
        same_call = is_same_call(target.call, logged.call)
        modes = {family(target.mode), family(logged.mode)} - {""}
        elsewhere = target.band not in (None, logged.band) or len(modes) > 1
        if not same_call and (elsewhere or not one_edit_apart(target.call, logged.call)):
            return None
        other_exchange = same_exchange(target, logged) is False and self._exchanges_compare
        trusted = bool(target.serial and logged.serial) and self._serials.are_trusted(position)
        same_serial = target.serial == logged.serial
        other_serial = trusted is not False and not same_serial
        if (other_serial and trusted) or (not same_call and (other_serial or other_exchange)):
            return None

        late, gap = self._lateness(target, position)
        if late is None:
            is_pinned = self.clock.is_known and (trusted or self.order.pins(target, position))
            if not is_pinned or other_exchange or elsewhere or not same_call:
                return None
            late = _TIME_RETYPED
        elif late >= _TIME_CHANGED and (elsewhere or not (same_call or trusted)):
            return None
        doubt = late + _CALL_CHANGED * (not same_call) + _UNDELETED * (logged in self._deleted)
        cost = doubt + _EXCHANGE_CHANGED * other_exchange
        cost += _SERIAL_CHANGED * other_serial
        cost += _OUT_OF_PLACE * self.order.is_out_of_place(target, position)
        if elsewhere:
            cost += _BAND_OR_MODE_CHANGED
        else:
            cost += _OTHER_SUBMODE * _is_other_submode(target.mode, logged.mode)
            if target.hz and logged.hz and abs(target.hz - logged.hz) > KHZ:
                cost += _OTHER_FREQUENCY
        if cost > WORTH + MARGIN:
            return None
        return Link(target, position, cost, doubt, gap, late < _TIME_CHANGED, same_call, elsewhere)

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
            return _TIME_CHANGED + (distance > 1), gap
        return None, gap
