"""wsjtx.log, of WSJT-X and JTDX: a QSO a line, with commas between its fields and no quoting.

2025-06-07,18:00:15,2025-06-07,18:01:30,K1AAA,FN42,14.075500,FT8,-08,-12,100,,,
"""

import re
from sys import intern

from rfix._core.bands import BY_NOMINAL, MHZ, band_of, parse_frequency
from rfix._core.calls import could_be_call
from rfix._core.problems import quoted
from rfix._core.qso import LONGEST_QSO, Log, Qso
from rfix._core.rst import as_report
from rfix._core.times import parse_clock, parse_date, second_of
from rfix._files.text import Text
from rfix._formats.adif.table import Row
from rfix._formats.adif.write import time_fields

# A comma typed into the power or the comment shifts what follows, so only ten fields are certain.
_CERTAIN = 10
_REST_FIELD = "APP_WSJTX_REST"
_LOCATOR = re.compile(r"(?!RR73)[A-R]{2}\d\d(?:[A-X]{2})?", re.IGNORECASE)


def read(text: Text) -> Log:
    log = Log(text.name, text.path, "wsjtx", holds_many_contests=True)
    for number, _, line in text.lines():
        cells = [cell.strip() for cell in line.split(",", _CERTAIN)]
        if qso := _qso(log.name, number, cells):
            log.qsos.append(qso)
            if not qso.band:
                log.warn(number, "no-band", f"{qso} is in no band, so it repairs nothing")
        elif any(map(str.isdigit, line)):
            log.skip(number, f"cannot read the time, call or frequency of {quoted(line)}")
    return log


def _minute(date: str, time: str) -> int | None:
    day, clock = parse_date(date), parse_clock(time)
    return None if day is None or clock is None else day + clock


def _qso(file: str, number: int, cells: list[str]) -> Qso | None:
    if len(cells) < _CERTAIN:
        return None
    date, time, end_date, end_time, call, grid, mhz, mode, sent, received, *rest = cells
    start, end = _minute(date, time), _minute(end_date, end_time)
    hz, step = parse_frequency(mhz, MHZ)
    band = band_of(hz)
    if start is None or not hz or not could_be_call(call.upper()):
        return None
    qso = Qso(file, number, start, intern(call.upper()), band, intern(mode.upper()))
    qso.second = second_of(time)
    if band and hz not in BY_NOMINAL:
        qso.hz, qso.step = hz, step
    qso.rst_sent, qso.rst_rcvd = as_report(sent), as_report(received)
    fields = {"GRIDSQUARE": grid} if _LOCATOR.fullmatch(grid) else {}
    if not band:
        fields["FREQ"] = mhz
    if end is not None:
        ending = time_fields(end)
        fields["QSO_DATE_OFF"] = ending["QSO_DATE"]
        fields["TIME_OFF"] = f"{ending['TIME_ON']}{second_of(end_time):02}"
        qso.duration = end - start if 0 <= end - start <= LONGEST_QSO else 0
    if rest and rest[0].strip(", "):
        fields[_REST_FIELD] = rest[0].rstrip(", ")
    qso.fields = Row.of(fields)
    return qso
