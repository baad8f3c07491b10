"""Outings to a summit or a park, on which an operator really stays on one round frequency.

An outing is no contest, and its frequency changes from one outing to the next. The value that an
import makes up does not change.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from more_itertools import map_reduce

from rfix._archive.source import Role, Source
from rfix._core.bands import KHZ, Band
from rfix._core.modes import family
from rfix._core.qso import Qso
from rfix._core.times import DAY

Slot = tuple[Band | None, str]  # a band and a family of modes

_PLACE_FIELDS = ("MY_SOTA_REF", "MY_POTA_REF", "MY_WWFF_REF", "MY_SIG_INFO")
_CONTEST_FIELDS = ("CONTEST_ID", "STX", "SRX", "STX_STRING", "SRX_STRING")
# What programs are known to make up: 14.025 and 14.200 and their like on any band, and 28.450.
_USUAL_DEFAULTS = {family("CW"): (25 * KHZ,), family("SSB"): (200 * KHZ, 450 * KHZ)}
_MOST_QSOS = 100  # a day with more, and with no summit or park named, is probably a contest
_DIFFERENT_VALUES = 3  # on one band and mode, to show change; a new program may bring a second
_NEARLY_ALL = 0.8  # of the outings on one band and mode
_EVERY_TIME = 5  # outings; an operator who does change may still have one favourite frequency


class _Run(NamedTuple):
    """The QSOs of one outing on one band and mode."""

    slot: Slot
    hz: int  # the most common frequency
    qsos: list[Qso]
    day: int


def slot_of(qso: Qso) -> Slot:
    return qso.band, family(qso.mode)


def place_of(qso: Qso) -> str:
    """The summit or park from which the QSO was made, if its record says."""
    if not qso.fields or qso.fields.keys().isdisjoint(_PLACE_FIELDS):
        return ""
    return next(filter(None, map(qso.get, _PLACE_FIELDS)), "").upper()


def with_real_frequencies(tuned: Mapping[Source, list[Qso]], entries: Iterable[Source]) -> set[Qso]:
    """The QSOs of those outings whose frequency can be believed even if it is round."""
    contest_days = {qso.minute // DAY for entry in entries for qso in entry.qsos}
    # Outings are compared within a file. Files with only a few, often one each, count as one.
    groups: dict[tuple[Source | None, bool], list[_Run]] = {}
    for file, qsos in tuned.items():
        if file.role is Role.ENTRY:
            continue
        for names_a_place, runs in map_reduce(_runs(qsos, contest_days), _names_a_place).items():
            has_many = len({run.day for run in runs}) >= _DIFFERENT_VALUES
            groups.setdefault((file if has_many else None, names_a_place), []).extend(runs)
    return {
        qso
        for (_, names_a_place), runs in groups.items()
        for run in _believed(runs, names_a_place)
        for qso in run.qsos
    }


def _names_a_place(run: _Run) -> bool:
    return bool(place_of(run.qsos[0]))


def _runs(qsos: list[Qso], contest_days: set[int]) -> Iterator[_Run]:
    days = map_reduce(qsos, lambda qso: (qso.minute // DAY, place_of(qso)))
    for (day, place), of_the_day in days.items():
        if place:
            is_contest = bool(of_the_day[0].get("CONTEST_ID"))
        else:
            has_exchange = any(map(of_the_day[0].get, _CONTEST_FIELDS))
            is_contest = has_exchange or day in contest_days or len(of_the_day) > _MOST_QSOS
        for slot, some in {} if is_contest else map_reduce(of_the_day, slot_of).items():
            hz, count = Counter(qso.hz for qso in some).most_common(1)[0]
            if place or count >= max(_DIFFERENT_VALUES, _NEARLY_ALL * len(some)):
                yield _Run(slot, hz, some, day)


def _believed(runs: list[_Run], names_a_place: bool) -> Iterator[_Run]:
    """With no summit or park named, only the change itself shows that these are outings."""
    by_slot = map_reduce(runs, lambda run: run.slot)
    # Two files of one outing count once.
    values = {s: Counter(hz for _, hz in {(r.day, r.hz) for r in by_slot[s]}) for s in by_slot}
    ever_changes = any(len(counts) >= _DIFFERENT_VALUES for counts in values.values())
    for run in runs:
        counts = values[run.slot]
        times, share = counts[run.hz], counts[run.hz] / counts.total()
        if _is_usual_default(run):
            continue
        if not names_a_place:
            is_believed = len(counts) >= _DIFFERENT_VALUES and share <= 1 / _DIFFERENT_VALUES
        elif ever_changes:
            is_believed = share < 1 or times < _EVERY_TIME
        else:
            is_believed = share < _NEARLY_ALL or times == 1
        if is_believed:
            yield run


def _is_usual_default(run: _Run) -> bool:
    band, mode = run.slot
    return band is not None and run.hz - band.low in _USUAL_DEFAULTS.get(mode, ())
