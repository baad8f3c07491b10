"""Whether calls that recur at another time are the same QSOs, or the same stations worked again."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import pairwise

from rfix._archive.align.known import HOUR, Known, by_minute, stem
from rfix._archive.source import Role, Source
from rfix._core.bands import KHZ
from rfix._core.qso import Qso
from rfix._core.times import DAY
from rfix._match.compare import BAND, SERIAL, SLACK, differences

NEARLY_ALL = 0.9
LONG = 20  # QSOs; so many stations are not met again by chance

_LARGEST_NET = 100  # stations
_A_HABIT = 3  # days; a QSO may have its true date and a wrong one
_WEEK = 7 * DAY
_AUDIO = 5 * KHZ  # one program logs the dial, and another the tone above it

Pairs = Sequence[tuple[Qso, Qso]]  # each of ours with a known record


def is_steady(pairs: Pairs) -> bool:
    """Whether nearly all have one shift. One file may round the seconds that the other cuts off."""
    shifts = Counter(ours.minute - theirs.minute for ours, theirs in pairs)
    return max(count + shifts[shift + 1] for shift, count in shifts.items()) >= NEARLY_ALL * len(
        pairs
    )


def _most(pairs: Pairs, holds: Callable[[Qso, Qso], bool]) -> bool:
    return sum(holds(*pair) for pair in pairs) > len(pairs) / 2


def _contradict(one: Qso, other: Qso) -> bool:
    is_elsewhere = bool(one.hz and other.hz) and abs(one.hz - other.hz) > _AUDIO
    return is_elsewhere or not differences(one, other).isdisjoint((BAND, SERIAL))


class Belief:
    """It sees all the files, also those that are not among the known QSOs yet."""

    def __init__(self, files: Sequence[Source], known: Known) -> None:
        self.files, self._known = {file.name: file for file in files}, known

    def is_timeless(self, qso: Qso) -> bool:
        return qso in self.files[qso.file].timeless

    def are_worked_again(self, pairs: Pairs) -> bool:
        """True if these are other QSOs, however well their calls agree."""
        is_small = len({ours.call for ours, _ in pairs}) <= _LARGEST_NET
        if is_small and self._is_a_habit(pairs):
            return True
        if _most(pairs, lambda *pair: any(map(self.is_timeless, pair))):
            return False
        shifts = sorted(abs(ours.minute - theirs.minute) for ours, theirs in pairs)
        shift = shifts[len(shifts) // 2]
        contradict = _most(pairs, _contradict)
        if _most(pairs, self._one_file_has_both):
            # A contest was imported twice. Only LoTW keeps an upload whose date was wrong.
            is_near = shift < DAY - HOUR or self.files[pairs[0][0].file].role is Role.LOTW
            return contradict or not (is_near and is_steady(pairs))
        if _most(pairs, lambda *pair: all(map(self._has_its_own_log, pair))):
            is_weekly = is_small and shift > DAY and (shift + SLACK) % _WEEK <= 2 * SLACK
            return contradict or is_weekly or not is_steady(pairs)
        return contradict and len(pairs) < LONG

    def _one_file_has_both(self, ours: Qso, theirs: Qso) -> bool:
        return any(record.file == ours.file for record in self._known.records(theirs))

    def _has_its_own_log(self, qso: Qso) -> bool:
        return (stem(qso.call), qso.minute) in self._logged

    @cached_property
    def _logged(self) -> set[tuple[str, int]]:
        """A logbook's backups and LoTW's report have its faults too, so they prove nothing."""
        return {
            (stem(qso.call), qso.minute)
            for file in self.files.values()
            if file.role in (Role.ENTRY, Role.LOG)
            or (file.role is Role.EXPORT and not file.spans_months)
            for qso in file.qsos
        }

    def _is_a_habit(self, pairs: Pairs) -> bool:
        """True if most of these calls follow each other on several days, as in a net."""
        side = 1 if self.is_timeless(pairs[0][0]) else 0
        qsos = sorted((pair[side] for pair in pairs), key=by_minute)
        turns = list(pairwise(stem(qso.call) for qso in qsos))
        return sum(map(self._habits.__contains__, turns)) > len(turns) / 2

    @cached_property
    def _habits(self) -> set[tuple[str, str]]:
        """The calls of which one follows the other on several days."""
        turns: set[tuple[str, str, int]] = set()
        for file in self.files.values():
            qsos = sorted((qso for qso in file.qsos if qso not in file.timeless), key=by_minute)
            calls = [stem(qso.call) for qso in qsos]
            turns.update(zip(calls, calls[1:], (qso.minute // DAY for qso in qsos), strict=False))
        days = Counter(turn[:2] for turn in turns)
        return {turn for turn, count in days.items() if count >= _A_HABIT}
