"""What an ADIF record says about its QSO."""

from functools import lru_cache
from sys import intern
from typing import NamedTuple

from rfix._adif.read import Record
from rfix._bands import BY_LABEL, BY_NAME, BY_NOMINAL, KHZ, MHZ, Band, band_of, parse_frequency
from rfix._calls import could_be_call
from rfix._modes import ADIF_MODES
from rfix._problems import quoted
from rfix._qso import Qso
from rfix._times import DAY, parse_clock, parse_date

_UNITS = {"MHz": MHZ, "kHz": KHZ, "Hz": 1}
_LONGEST_QSO = 120  # minutes; a later end was filled in long after the QSO


class Radio(NamedTuple):
    """The fields of a record that a repair may set; None for one that is absent.

    Many records have the same, so they share one of these and all that is derived from it.
    """

    BAND: str | None
    FREQ: str | None
    MODE: str | None
    SUBMODE: str | None
    RST_SENT: str | None
    RST_RCVD: str | None
    TX_PWR: str | None


def read_record(file: str, record: Record) -> tuple[Qso | str, Radio]:
    """The record's QSO, or the reason why it has none; and its radio fields."""
    get = record.fields.get
    radio, band, mode, hz, step = _interpret(*map(get, Radio._fields))
    if record.damage:
        return record.damage, radio
    call = intern(get("CALL", "").upper())
    time = get("TIME_ON") or _end_time(record)
    day, clock = parse_date(get("QSO_DATE", "")), parse_clock(time)
    if day is None or clock is None or not could_be_call(call):
        name = "QSO_DATE" if day is None else "TIME_ON" if clock is None else "CALL"
        value = get(name)
        return f"its {name} {quoted(value)} is not valid" if value else f"it has no {name}", radio
    qso = Qso(file, record.line, day + clock, call, band, mode, hz, step)
    if len(time) == 6 and time.isdecimal():
        qso.second = int(time[4:])
    if (serial := get("STX")) and serial.isdecimal() and len(serial) < 10:
        qso.serial = int(serial)
    qso.exchange = get("SRX_STRING") or get("SRX") or ""
    if (end := get("TIME_OFF")) and (end_clock := parse_clock(end)) is not None:
        minutes = (end_clock - clock) % DAY
        qso.duration = minutes if minutes <= _LONGEST_QSO else 0
    return qso, radio


def _end_time(record: Record) -> str:
    """LogHX writes only TIME_OFF. It will do, unless the QSO ended on another day."""
    get = record.fields.get
    return get("TIME_OFF", "") if get("QSO_DATE_OFF") in (None, "", get("QSO_DATE")) else ""


@lru_cache(maxsize=4096)
def lacks_frequency(freq: str | None) -> bool:
    """Whether a FREQ value is absent, empty or zero, or only names a band."""
    return not freq or not freq.strip("0.,") or parse_frequency(freq, MHZ)[0] in BY_NOMINAL


def in_other_unit(freq: str, band: Band) -> tuple[int, int, str] | None:
    """Hz, step and unit of a FREQ that is not in MHz, if just one unit puts it inside the band."""
    readings = [(*parse_frequency(freq, size), unit) for unit, size in _UNITS.items()]
    inside = [
        reading for reading in readings if reading[0] in band or BY_NOMINAL.get(reading[0]) is band
    ]
    return inside[0] if len(inside) == 1 and inside[0][2] != "MHz" else None


@lru_cache(maxsize=4096)
def _interpret(*values: str | None) -> tuple[Radio, Band | None, str, int, int]:
    radio = Radio(*values)
    hz, step = parse_frequency(radio.FREQ or "", MHZ)
    band = _named_band((radio.BAND or "").upper()) or BY_NOMINAL.get(hz) or band_of(hz)
    if not band or hz not in band or hz in BY_NOMINAL:
        hz = 0
    submode = (radio.SUBMODE or "").upper()
    return radio, band, submode if submode in ADIF_MODES else (radio.MODE or "").upper(), hz, step


def _named_band(name: str) -> Band | None:
    """Also reads invalid names whose meaning is plain: POST's 35CM, or 20 for 20m."""
    name = name.replace(" ", "")
    return BY_NAME.get("33CM" if name == "35CM" else name) or BY_LABEL.get(name.removesuffix("M"))
