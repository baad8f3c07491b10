"""TR4W's binary log, the .TRW file: a header the size of one record, then the records."""

import struct
from typing import NamedTuple

from rfix.files.text import Text
from rfix.model.bands import BY_LABEL, Band, band_of
from rfix.model.calls import could_be_call
from rfix.model.modes import as_report
from rfix.model.problems import RfixError, quoted
from rfix.model.qso import UNSCORED_FIELD, Log, Qso
from rfix.model.times import midnight


class _Layout(NamedTuple):
    size: int
    numbers: int  # where the two serials and the two reports start
    exact_mode: int = 0
    unscored: int = 0


_LAYOUTS = {
    "v1.5": _Layout(256, 156),
    "v1.6": _Layout(300, 200, exact_mode=64),
    "v1.7": _Layout(376, 200, exact_mode=64, unscored=323),
}
_END_OF_WARNING = 60
# The same in all versions: time, band, mode, Hz, deleted, kind, skipped and call.
_START = struct.Struct("<6sBB8xi?2xB?19x14p")
_NUMBERS = struct.Struct("<iihh")

_BAND_LABELS = "160 80 40 20 15 10 30 17 12 6 2 222 432 902 1GH 2GH 3GH 5GH 10G 24G LGT"
_BANDS = dict(enumerate(BY_LABEL[label] for label in _BAND_LABELS.split()))
_FIRST_MOVED_BAND = 6  # for some months of v1.6, the codes from here on meant other bands
_LAST_KIND = 3  # 0 is a QSO; the others are QTCs and notes
_MOST_DECIBELS = 50  # from here on it is a report such as 59
_NO_BAND, _NO_MODE = 22, 4
_MODES = {0: "CW", 1: "DIG", 2: "SSB", 5: "FM"}
_EXACT_MODES = {2: "RTTY", 3: "FT8", 4: "FT4", 5: "JT65", 6: "PSK31", 7: "PSK63", 10: "AM"}
_NO_CERTAIN_BAND = "no certain band"
_WAY_OUT = "export it as ADIF from TR4W and use that file"


def read(text: Text) -> Log:
    data = text.data
    version = text.content[:8].partition("\0")[0]
    if not (layout := _LAYOUTS.get(version)):
        what = f"a TR4W log of version {quoted(version)}; rfix reads {', '.join(_LAYOUTS)}"
        raise RfixError(f"{text.name}: this is {what}, so {_WAY_OUT}")
    damaged = f"{text.name}: this TR4W log is damaged or not laid out as {version}"
    if len(data) < layout.size or any(data[_END_OF_WARNING : layout.size]):
        raise RfixError(f"{damaged}: its header is cut off or has another size; {_WAY_OUT}")
    log = Log(text.name, text.path, "tr4w")
    count, rest = divmod(len(data) - layout.size, layout.size)
    invalid, unplaced = [], 0
    for number in range(1, count + 1):
        record = data[number * layout.size : (number + 1) * layout.size]
        if why := _read_record(log, number, record, layout):
            log.skip(number, f"record {number} of this TR4W log has {why}")
            if why == _NO_CERTAIN_BAND:  # which a sound record may have
                unplaced += 1
            else:
                invalid.append((number, why))
    # A wrong size throws every record but the first out of step, and a chance fit could hide that.
    if invalid:
        number, why = invalid[0]
        are_many = len(invalid) >= (len(log.qsos) + unplaced) / 2
        is_untried_layout = bool(layout.exact_mode)  # known from TR4W's source alone
        if are_many or (is_untried_layout and number == 1):
            raise RfixError(f"{damaged}: record {number} of this TR4W log has {why}; {_WAY_OUT}")
    if rest:
        log.skip(count + 1, "this TR4W log is cut off within its last record")
    return log


def _read_record(log: Log, number: int, record: bytes, layout: _Layout) -> str:
    """Add the record's QSO, if it is one that counts; or return what is wrong with it."""
    time, code, mode_code, hz, deleted, kind, skipped, raw_call = _START.unpack_from(record)
    year, month, day, hour, minute, second = time
    start = midnight(2000 + year, month, day)
    if start is None or year > 99 or hour > 23 or minute > 59 or second > 59:
        return "no valid date"
    if kind > _LAST_KIND:
        return "no valid kind"
    if kind or deleted or skipped or code == _NO_BAND or mode_code == _NO_MODE:
        return ""
    if not could_be_call(call := raw_call.decode("latin-1").upper()):
        return "no valid call"
    if not (band := _band(code, hz, codes_moved=bool(layout.exact_mode))):
        return _NO_CERTAIN_BAND
    mode = _MODES.get(mode_code, "")
    if layout.exact_mode and mode in ("DIG", "SSB"):
        mode = _EXACT_MODES.get(record[layout.exact_mode], mode)
    qso = Qso(log.name, number, start + 60 * hour + minute, call, band, mode, second=second)
    log.tune(qso, hz, step=1)
    received, sent, *reports = _NUMBERS.unpack_from(record, layout.numbers)
    qso.serial = sent if sent > 0 else None
    qso.exchange = str(received) if received > 0 else ""
    qso.rst_sent, qso.rst_rcvd = (_report(value, mode) for value in reports)
    if layout.unscored and record[layout.unscored]:
        qso.fields = {UNSCORED_FIELD: "Y"}
    log.qsos.append(qso)
    return ""


def _band(code: int, hz: int, codes_moved: bool) -> Band | None:
    """The code, unless it may have moved: then the frequency has to tell."""
    if not codes_moved or (code < _FIRST_MOVED_BAND and not band_of(hz)):
        return _BANDS.get(code)
    return band_of(hz)


def _report(value: int, mode: str) -> str:
    is_decibels = mode in ("FT8", "FT4", "JT65") and abs(value) < _MOST_DECIBELS
    return as_report(f"{value:+03}" if is_decibels else str(value))
