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
    column = table.column
    interpreted = map(_interpret, zip(*map(column, WRITTEN_FIELDS), strict=True))
    written, bands, modes, hz, steps = zip(*interpreted, strict=True)
    if others:
        rows = zip(*([(name, value) for value in column(name)] for name in others), strict=True)
        written = tuple(each._replace(others=row) for each, row in zip(written, rows, strict=True))
    times = zip(*map(column, ("QSO_DATE", "TIME_ON", "QSO_DATE_OFF", "TIME_OFF")), strict=True)
    minutes, seconds, durations, bad_times = zip(*map(_time, times), strict=True)
    calls = [intern(call.upper()) if call else "" for call in column("CALL")]
    if not all(map(could_be_call, calls)):
        calls = [call if could_be_call(call) else "" for call in map(plain_call, calls)]
    serials = map(_serial, column("STX")) if any(column("STX")) else repeat(None)
    which = repeat(file), table.lines, minutes, calls, bands, modes
    qsos = list(map(Qso, *which, hz, steps, serials, seconds, written))
    if any(durations) or any(column("SRX_STRING")) or any(column("SRX")):
        more = zip(qsos, durations, column("SRX_STRING"), column("SRX"), strict=True)
        for qso, duration, exchange, serial in more:
            qso.duration, qso.exchange = duration, exchange or serial or ""

    faults = {at: record.damage for at, record in enumerate(table.records) if record.damage}
    if any(bad_times) or not all(calls):
        for at, (bad_time, call) in enumerate(zip(bad_times, calls, strict=True)):
            if name := bad_time or ("" if call else "CALL"):
                value = column(name)[at]
                why = f"has {quoted(value)}, which is not valid" if value else "is missing"
                faults.setdefault(at, f"the field {name} {why}")
    return qsos, faults


@lru_cache(maxsize=4096)
def _time(fields: tuple[str | None, ...]) -> tuple[int, int, int, str]:
    """Minute, second and duration; and the name of a field that is at fault."""
    date, start, end_date, end = fields
    # LogHX writes only TIME_OFF. It will do, unless the QSO ended on another day.
    time = start or (end if end_date in (None, "", date) else None) or ""
    day, clock = parse_date(date or ""), parse_clock(time)
    if day is None or clock is None:
        return 0, 0, 0, "QSO_DATE" if day is None else "TIME_ON"
    second = second_of(time)
    end_clock = parse_clock(end) if end else None
    duration = 0 if end_clock is None else (end_clock - clock) % DAY
    return day + clock, second, duration if duration <= LONGEST_QSO else 0, ""


@lru_cache(maxsize=20_000)
def _serial(text: str | None) -> int | None:
    return int(text) if text and text.isdecimal() and len(text) < 10 else None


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
