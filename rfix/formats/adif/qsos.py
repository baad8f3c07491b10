"""What an ADIF record says about its QSO."""

from collections.abc import Collection
from functools import lru_cache
from itertools import repeat
from sys import intern
from typing import NamedTuple

from rfix.formats.adif.table import Table
from rfix.model.bands import BY_LABEL, BY_NAME, BY_NOMINAL, KHZ, MHZ, Band, band_of, parse_frequency
from rfix.model.calls import could_be_call, plain_call
from rfix.model.modes import ADIF_MODES
from rfix.model.problems import quoted
from rfix.model.qso import LONGEST_QSO, WRITTEN_FIELDS, Qso, Written
from rfix.model.times import DAY, parse_clock, parse_date, second_of

_UNITS = {"MHz": MHZ, "kHz": KHZ, "Hz": 1}


class InOtherUnit(NamedTuple):
    hz: int
    step: int
    unit: str


def read_table(
    file: str, table: Table, others: Collection[str]
) -> tuple[list[Qso], dict[int, str]]:
    """A QSO for each record; and why those at some indexes have no meaning."""
    column, texts = table.column, table.texts
    interpreted = map(_interpret, zip(*map(column, WRITTEN_FIELDS), strict=True))
    written, bands, modes, hz, steps = zip(*interpreted, strict=True)
    if others:
        rows = zip(*([(name, value) for value in column(name)] for name in others), strict=True)
        written = tuple(each._replace(others=row) for each, row in zip(written, rows, strict=True))
    minutes, seconds = _starts(table)
    calls = list(map(intern, map(str.upper, texts("CALL"))))
    if not all(map(could_be_call, set(calls))):
        calls = [call if could_be_call(call) else "" for call in map(plain_call, calls)]
    serials = map(_serial, stated) if any(stated := texts("STX")) else repeat(None)
    which = repeat(file), table.lines, minutes, calls, bands, modes
    qsos = list(map(Qso, *which, hz, steps, serials, seconds, written))
    more = texts("TIME_OFF"), texts("SRX_STRING"), texts("SRX")
    for qso, end, exchange, serial in zip(qsos, *more, strict=True) if any(map(any, more)) else ():
        qso.exchange = exchange or serial
        if qso.minute and (clock := parse_clock(end)) is not None:
            duration = (clock - qso.minute) % DAY
            qso.duration = duration if duration <= LONGEST_QSO else 0

    faults = {at: record.damage for at, record in enumerate(table.records) if record.damage}
    if not (all(minutes) and all(calls)):
        values = {name: texts(name) for name in ("QSO_DATE", "TIME_ON", "CALL")}
        for at in (at for at, qso in enumerate(qsos) if not (qso.minute and qso.call)):
            has_a_date = parse_date(values["QSO_DATE"][at])
            name = "CALL" if minutes[at] else "TIME_ON" if has_a_date else "QSO_DATE"
            value = values[name][at]
            why = f"has {quoted(value)}, which is not valid" if value else "is missing"
            faults.setdefault(at, f"the field {name} {why}")
    return qsos, faults


def _starts(table: Table) -> tuple[list[int], list[int]]:
    """The minutes, 0 for a record with no valid date or time; and the seconds."""
    dates, starts = table.texts("QSO_DATE"), table.texts("TIME_ON")
    if not all(starts):  # LogHX has only TIME_OFF. It will do, unless that is on another day.
        times = zip(dates, starts, *map(table.texts, ("QSO_DATE_OFF", "TIME_OFF")), strict=True)
        starts = [start or (end if last in ("", date) else "") for date, start, last, end in times]
    return list(map(_minute, dates, starts)), list(map(second_of, starts))


@lru_cache(maxsize=4096)  # so the QSOs of one minute share its number, which saves memory
def _minute(date: str, time: str) -> int:
    day, clock = parse_date(date), parse_clock(time)
    return day + clock if day and clock is not None else 0


@lru_cache(maxsize=20_000)
def _serial(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 10 else None


@lru_cache(maxsize=4096)
def lacks_frequency(freq: str | None) -> bool:
    """Whether a FREQ value is absent, empty or zero, or only names a band."""
    return not freq or not freq.strip("0.,") or parse_frequency(freq, MHZ)[0] in BY_NOMINAL


@lru_cache(maxsize=4096)
def is_same_frequency(freq_rx: str | None, freq: str | None) -> bool:
    """Whether FREQ_RX only repeats FREQ, as many programs have it do."""
    return parse_frequency(freq_rx or "", MHZ)[0] == parse_frequency(freq or "", MHZ)[0] != 0


def in_other_unit(freq: str, band: Band) -> InOtherUnit | None:
    """The reading of a FREQ that is not in MHz, if just one unit puts it inside the band."""
    readings = [InOtherUnit(*parse_frequency(freq, size), unit) for unit, size in _UNITS.items()]
    inside = [each for each in readings if each.hz in band or BY_NOMINAL.get(each.hz) is band]
    return inside[0] if len(inside) == 1 and inside[0].unit != "MHz" else None


@lru_cache(maxsize=20_000)
def _interpret(values: tuple[str | None, ...]) -> tuple[Written, Band | None, str, int, int]:
    written = Written._make((*values, ()))
    hz, step = parse_frequency(written.FREQ or "", MHZ)
    band = named_band((written.BAND or "").upper()) or BY_NOMINAL.get(hz) or band_of(hz)
    if not band or hz not in band or hz in BY_NOMINAL:
        hz = 0
    submode = (written.SUBMODE or "").upper()
    mode = submode if submode in ADIF_MODES else (written.MODE or "").upper()
    return written, band, mode, hz, step


def named_band(name: str) -> Band | None:
    """Also reads invalid names whose meaning is plain: POST's 35CM, or 20 for 20m."""
    name = name.replace(" ", "")
    return BY_NAME.get("33CM" if name == "35CM" else name) or BY_LABEL.get(name.removesuffix("M"))
