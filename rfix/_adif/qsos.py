"""What an ADIF record says about its QSO."""

from functools import lru_cache

from rfix._adif.read import Record
from rfix._bands import BY_LABEL, BY_NAME, BY_NOMINAL, MHZ, Band, band_of, parse_frequency
from rfix._calls import could_be_call
from rfix._modes import ADIF_MODES
from rfix._problems import quoted
from rfix._qso import Qso
from rfix._times import parse_clock, parse_date


def to_qso(file: str, record: Record) -> Qso | str:
    """The record's QSO, or the reason why it has none."""
    if record.damage:
        return record.damage
    get = record.fields.get
    call = get("CALL", "").upper()
    day = parse_date(get("QSO_DATE", ""))
    clock = parse_clock(get("TIME_ON") or _end_time(record))
    if day is None or clock is None or not could_be_call(call):
        name = "QSO_DATE" if day is None else "TIME_ON" if clock is None else "CALL"
        value = get(name)
        return f"its {name} {quoted(value)} is not valid" if value else f"it has no {name}"
    band, hz, step = _band_and_frequency(get("BAND", ""), get("FREQ", ""))
    mode = (get("SUBMODE") or get("MODE", "")).upper()
    if mode not in ADIF_MODES:
        mode = get("MODE", "").upper()
    sent = get("STX", "")
    serial = int(sent) if sent.isdecimal() and len(sent) < 10 else None
    return Qso(
        file,
        record.line,
        day + clock,
        call,
        band,
        mode,
        hz,
        step,
        serial,
        "",
        "",
        "",
        record.fields,
    )


def _end_time(record: Record) -> str:
    """LogHX writes only TIME_OFF. It will do, unless the QSO ended on another day."""
    get = record.fields.get
    return get("TIME_OFF", "") if get("QSO_DATE_OFF") in (None, "", get("QSO_DATE")) else ""


@lru_cache(maxsize=4096)
def lacks_frequency(freq: str) -> bool:
    """Whether a FREQ value is empty, zero, or only names a band."""
    return not freq.strip("0.,") or parse_frequency(freq, MHZ)[0] in BY_NOMINAL


@lru_cache(maxsize=4096)
def _band_and_frequency(name: str, freq: str) -> tuple[Band | None, int, int]:
    hz, step = parse_frequency(freq, MHZ)
    band = _named_band(name.upper().replace(" ", "")) or BY_NOMINAL.get(hz) or band_of(hz)
    return band, hz if band and hz in band and not lacks_frequency(freq) else 0, step


def _named_band(name: str) -> Band | None:
    """Also reads invalid names whose meaning is plain: POST's 35CM, or 20 for 20m."""
    return BY_NAME.get("33CM" if name == "35CM" else name) or BY_LABEL.get(name.removesuffix("M"))
