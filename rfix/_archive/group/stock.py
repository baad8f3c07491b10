"""Stock frequencies: one round value that an import made up, or a logger with no radio wrote.

Such a value may also be a real run on one frequency, so it is only set aside: it repairs no other
file unasked, and stays in its own until a measured one replaces it.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from more_itertools import map_reduce

from rfix._archive.group import outings
from rfix._archive.group.outings import Slot, slot_of
from rfix._archive.group.periods import own_periods
from rfix._archive.source import Role, Source
from rfix._core.bands import KHZ
from rfix._core.modes import cabrillo_code
from rfix._core.qso import RADIO_FIELD, Qso

_ROUND = 5 * KHZ  # 14025 and 28450 are; 14037 is a run
_HANDFUL = 5  # fewer QSOs on one frequency are nothing unusual
_NEARLY_ALL = 0.8  # leaves room for a value typed here and there
_HALF = 0.5  # will do where the file is known to have had stock values

_Value = tuple[Slot, int]


def set_aside(files: Sequence[Source]) -> None:
    """Move the stock values from `hz` to `stock`."""
    tuned = {
        file: _tuned(file.qsos + file.untimed)
        for file in files
        if file.log is None or file.log.may_have_stock
    }
    real = outings.with_real_frequencies(
        tuned, entries=[file for file in files if file.role is Role.ENTRY]
    )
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
