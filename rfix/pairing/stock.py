"""Stock frequencies: one round value that an import made up, or a logger with no radio wrote.

Such a value may also be a real run on one frequency, so it is only set aside: it repairs no other
file unasked, and stays in its own until a measured one replaces it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.model.bands import KHZ, Band
from rfix.model.modes import cabrillo_code, family
from rfix.model.qso import RADIO_FIELD, Qso
from rfix.model.times import DAY
from rfix.pairing.periods import own_periods
from rfix.reading.source import Role, Source

Slot = tuple[Band | None, str]  # a band and a family of modes

_PLACE_FIELDS = ("MY_SOTA_REF", "MY_POTA_REF", "MY_WWFF_REF", "MY_SIG_INFO")
_CONTEST_FIELDS = ("CONTEST_ID", "STX", "SRX", "STX_STRING", "SRX_STRING")
# What programs are known to make up: 14.025 and 14.200 and their like on any band, and 28.450.
_USUAL_DEFAULTS = {family("CW"): (25 * KHZ,), family("SSB"): (200 * KHZ, 450 * KHZ)}
_MOST_QSOS = 100  # a day with more, and with no summit or park named, is probably a contest
_DIFFERENT_VALUES = 3  # on one band and mode, to show change; a new program may bring a second
_NEARLY_ALL = 0.8  # of the outings on one band and mode
_EVERY_TIME = 5  # outings; an operator who does change may still have one favourite frequency

_ROUND = 5 * KHZ  # 14025 and 28450 are; 14037 is a run
_HANDFUL = 5  # fewer QSOs on one frequency are nothing unusual
_HALF = 0.5  # will do where the file is known to have had stock values

_Value = tuple[Slot, int]


# Outings to a summit or a park, on which an operator really stays on one round frequency.
#
# An outing is no contest, and its frequency changes from one outing to the next. The value that an
# import makes up does not change.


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


def set_aside(files: Sequence[Source]) -> None:
    """Move the stock values from `hz` to `stock`."""
    tuned = {
        file: _tuned(file.qsos + file.untimed)
        for file in files
        if file.log is None or file.log.may_have_stock
    }
    real = with_real_frequencies(tuned, entries=[file for file in files if file.role is Role.ENTRY])
    for file, qsos in tuned.items():
        file.on_outings = {qso for qso in qsos if qso in real} if real else set()
        _set_aside([qso for qso in qsos if qso not in file.on_outings])


def _tuned(qsos: list[Qso]) -> list[Qso]:
    """Those whose frequency has to be judged. One that N1MM got from no radio is set aside here."""
    tuned = []
    for qso in (qso for qso in qsos if qso.hz):
        had_a_radio = qso.get(RADIO_FIELD)
        if had_a_radio == "0":
            qso.stock, qso.hz = qso.hz, 0
        elif had_a_radio != "1" and not _is_on_a_channel(qso):
            tuned.append(qso)
    return tuned


def _set_aside(tuned: list[Qso]) -> None:
    values: set[_Value] = set()
    if any(map(is_round, tuned)):
        for period in own_periods(tuned):
            values |= _stock_values(period)
    # What an import made up for one contest, it also made up for the few QSOs of another.
    places = Counter(_place_in_band(*value) for value in values)
    habits = {place for place, bands in places.items() if bands > 1}
    for qso in tuned if values else ():
        value = slot_of(qso), qso.hz
        if value in values or (habits and _place_in_band(*value) in habits):
            qso.stock, qso.hz = qso.hz, 0


def is_round(qso: Qso) -> bool:
    return qso.hz % _ROUND == 0


def remains(unconfirmed: Iterable[Qso]) -> set[Qso]:
    """Those that look like what is left of stock values, in a file that was partly mended."""
    tuned = [qso for qso in unconfirmed if not _is_on_a_channel(qso)]
    usual = _usual_round_values(tuned, _HALF)
    return {qso for qso in tuned if (slot_of(qso), qso.hz) in usual}


def _is_on_a_channel(qso: Qso) -> bool:
    """FM, FT8, PSK31 and the like really are worked on one frequency. RTTY is not."""
    return cabrillo_code(qso.mode) in ("DG", "FM")


def _usual_round_values(qsos: list[Qso], share: float) -> dict[_Value, int]:
    """The round values that have this share of their band and mode, with their counts."""
    usual = {}
    for slot, some in map_reduce(qsos, slot_of).items():
        for hz, count in Counter(qso.hz for qso in some).items():
            if hz % _ROUND == 0 and count >= share * len(some):
                usual[slot, hz] = count
    return usual


def _stock_values(qsos: list[Qso]) -> set[_Value]:
    """Once one band shows the habit, another needs only a repeat, or the same place in it."""
    usual = _usual_round_values(qsos, _NEARLY_ALL)
    places = {_place_in_band(*value) for value, count in usual.items() if count >= _HANDFUL}
    if not places:
        return set()
    return {
        value for value, count in usual.items() if count > 1 or _place_in_band(*value) in places
    }


def _place_in_band(slot: Slot, hz: int) -> tuple[str, int]:
    band, mode = slot
    return mode, hz - (band.low if band else 0)
