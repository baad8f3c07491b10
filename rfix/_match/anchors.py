"""Anchors: the pairs that need no clock, because their station occurs just once on each side."""

from collections import Counter
from collections.abc import Sequence
from itertools import compress, pairwise
from operator import attrgetter, gt, lt

from more_itertools import consecutive_groups, map_reduce

from rfix._core.bands import Band
from rfix._core.modes import FAMILY_OF
from rfix._core.qso import Qso
from rfix._core.times import DAY
from rfix._match.clock import agreeing

_NEAR_DAYS = 2  # local time and a date one off stay within this
_FAR_EVIDENCE = 5  # QSOs in step, to believe a clock that is further off
_WELL_APART = 10  # minutes between two QSOs that no correction will swap

_DIRECTION_SAMPLE = 50
_CLEAR_MAJORITY = 3  # steps one way for each the other, which a clock put back does not upset

_Station = tuple[str, Band | None, str]


def _stations(qsos: Sequence[Qso]) -> list[_Station]:
    family = FAMILY_OF.get
    return [(qso.call, qso.band, family(qso.mode, "")) for qso in qsos]


class Stations:
    """The targets by call, band and mode."""

    def __init__(self, targets: Sequence[Qso]) -> None:
        keys = _stations(targets)
        self._last = dict(zip(keys, targets, strict=True))
        self._repeats: dict[Qso, list[Qso]] = {}  # all of a station's targets, under the last
        if len(self._last) < len(targets):
            for last, target in zip(map(self._last.__getitem__, keys), targets, strict=True):
                if last is not target:
                    self._repeats.setdefault(last, []).append(target)
            for last, earlier in self._repeats.items():
                earlier.append(last)

    def look_up(self, log_qsos: Sequence[Qso]) -> list[Qso | None]:
        """For each logged QSO, the one target that stands for its station, if there is any."""
        find, family = self._last.get, FAMILY_OF.get
        return [find((logged.call, logged.band, family(logged.mode, ""))) for logged in log_qsos]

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
        for last, positions in places.items():
            targets = sorted(self._repeats.get(last, [last]), key=attrgetter("minute"))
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
