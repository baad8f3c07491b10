"""zLog's binary logs, .ZLOX and .ZLO: a header the size of one record, then the records."""

import re
import struct
from datetime import date
from sys import intern
from typing import NamedTuple

from rfix.files.foreign import AS_ADIF
from rfix.files.text import Text
from rfix.formats.adif.table import Row
from rfix.model.bands import BY_NAME, KHZ, MHZ, Band, parse_frequency
from rfix.model.calls import could_be_call, is_call
from rfix.model.modes import as_report
from rfix.model.problems import RfixError, counted, quoted
from rfix.model.qso import UNSCORED_FIELD, Log, Qso
from rfix.model.times import DAY

_SIZE, _OLD_SIZE = 384, 256  # a record of a .ZLO is the start of one of a .ZLOX
_HEADER = struct.Struct("<4xi76xh")  # the number of QSOs, and the minutes to add to reach UTC
_RECORD = struct.Struct("<d13p31p31pxhh4xBB66x15p65p16x11p14x?102x")
_IS_UTC = 32767
_FURTHEST_ZONE = 14 * 60
_DAY_ZERO = date(1899, 12, 30).toordinal() * DAY
_DAYS = (20_000, 80_000)  # from 1954 to 2119; any other count is damage
_BANDS = "160M 80M 40M 30M 20M 17M 15M 12M 10M 6M 2M 70CM 23CM 13CM 6CM 3CM".split()
_MODES = {0: "CW", 1: "SSB", 2: "FM", 3: "AM", 4: "RTTY", 6: "FT8"}
# This code meant "other" until May 2023, and the file has no version. Only a higher code tells.
_FT4_OR_OTHER = 5
_WEAKEST_USUAL_REPORT = 31  # less is no report on phone, and more is no signal in decibels
_IN_BRACKETS = re.compile(r"\(([^)]*)\)")


class _Record(NamedTuple):
    days: float
    call: bytes
    sent: bytes
    received: bytes
    rst_sent: int
    rst_rcvd: int
    mode: int
    band: int
    operator: bytes
    memo: bytes
    khz: bytes
    is_invalid: bool


def read(text: Text) -> Log:
    data = text.data
    size = _SIZE if data.startswith(b"ZLOX") else _OLD_SIZE
    stated, zone = _HEADER.unpack_from(data) if len(data) >= size else (0, None)
    if zone is None or (zone != _IS_UTC and (abs(zone) > _FURTHEST_ZONE or zone % 15)):
        raise RfixError(f"{text.name}: the header of this zLog log is damaged; {AS_ADIF}")
    log = Log(text.name, text.path, "zlog")
    body = memoryview(data)[size : len(data) - len(data) % size]
    has_new_codes = any(mode > _FT4_OR_OTHER for mode in body[92::size])
    modes = _MODES | {_FT4_OR_OTHER: "FT4"} if has_new_codes else _MODES
    for number, start in enumerate(range(0, len(body), size), 1):
        padded = bytes(body[start : start + size]).ljust(_SIZE, b"\0")
        record = _Record._make(_RECORD.unpack(padded))
        _add(log, number, record, 0 if zone == _IS_UTC else zone, modes.get(record.mode, ""))
    found = len(body) // size
    if len(data) % size or (size == _SIZE and found != stated):
        wanted = f"should have {counted(stated, 'QSO')}" if size == _SIZE else "ends inside a QSO"
        message = f"this log {wanted}, and has {found} whole ones, so it may be cut off"
        log.warn(0, "unreadable-log-line", f"{message}; look for a complete copy")
    return log


def _text(data: bytes) -> str:
    return data.decode("cp932", "replace").strip()


def _add(log: Log, number: int, record: _Record, zone: int, mode: str) -> None:
    call = _text(record.call).upper()
    is_dated = _DAYS[0] < record.days < _DAYS[1]
    if not is_dated or record.band >= len(_BANDS) or not could_be_call(call):
        log.skip(number, f"record {number} of this zLog log has no valid time, call or band")
        return
    # A whole second can be stored a hair too early, so the milliseconds are rounded first.
    minutes, second = divmod(round(record.days * DAY * 60_000) // 1000, 60)
    band = BY_NAME[_BANDS[record.band]]
    qso = Qso(log.name, number, _DAY_ZERO + minutes + zone, intern(call), band, mode, second=second)
    _tune(log, qso, band, _text(record.khz), _text(record.memo))
    qso.rst_sent, qso.rst_rcvd = _report(record.rst_sent, mode), _report(record.rst_rcvd, mode)
    qso.exchange, operator = _text(record.received), _text(record.operator)
    fields = {
        "STX_STRING": _text(record.sent),
        "OPERATOR" if is_call(operator) else "APP_ZLOG_OPERATOR": operator,
        "COMMENT": _text(record.memo),
        UNSCORED_FIELD: "Y" if record.is_invalid else "",
    }
    qso.fields = Row.of({name: intern(value) for name, value in fields.items() if value})
    log.qsos.append(qso)


def _report(number: int, mode: str) -> str:
    """An ADIF import leaves decibels here. A 0 may as well mean no report."""
    is_decibels = mode in ("FT4", "FT8", "") and 0 < number < _WEAKEST_USUAL_REPORT
    return as_report(f"{number:+}" if is_decibels else str(number))


def _tune(log: Log, qso: Qso, band: Band, written: str, memo: str) -> None:
    """zLog's ADIF import leaves MHz in the field for kHz.

    With no such field, zLog writes the kHz into the memo's first brackets. The rest is the user's.
    """
    readings = [parse_frequency(written, KHZ), parse_frequency(written, MHZ)]
    if not written and (match := _IN_BRACKETS.search(memo)):
        readings = [parse_frequency(match[1], KHZ)]
    if inside := [(hz, step) for hz, step in readings if hz in band]:
        log.tune(qso, *inside[0])
    elif written.strip("0."):
        log.outside_band(qso, f"{quoted(written)} kHz")
