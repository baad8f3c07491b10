"""wsjtx.log, of WSJT-X and JTDX: a QSO a line, with commas between its fields and no quoting.

2025-06-07,18:00:15,2025-06-07,18:01:30,K1AAA,FN42,14.075500,FT8,-08,-12,100,,,
"""

import re
from sys import intern

from rfix._core.bands import BY_NOMINAL, MHZ, band_of, parse_frequency
from rfix._core.calls import could_be_call
from rfix._core.modes import family
from rfix._core.problems import quoted
from rfix._core.qso import LONGEST_QSO, Log, Qso
from rfix._core.rst import as_report
from rfix._core.times import parse_clock, parse_date, second_of
from rfix._files.text import Text
from rfix._formats.adif.table import Row
from rfix._formats.adif.write import time_fields
from rfix._formats.logs import wsjtx_cells

# A comma typed into the power or the comment shifts what follows, so only ten fields are certain.
_CERTAIN = 10
_REST_FIELD = "APP_WSJTX_REST"
_FIRST_PROPAGATION = 13
# How a line ends, from the newest version to the oldest.
_LAST_FIELDS = (
    ("PROP_MODE", "SAT_NAME", "SAT_MODE", "FREQ_RX"),
    ("PROP_MODE", "SAT_NAME", "FREQ_RX"),
    ("PROP_MODE",),
)
_PROPAGATION_MODES = frozenset(
    "AS AUE AUR BS ECH EME ES F2 FAI GWAVE INTERNET ION IRL LOS MS RPT RS SAT TEP TR".split()
)
_LOCATOR = re.compile(r"(?!RR73)[A-R]{2}\d\d(?:[A-X]{2})?", re.IGNORECASE)


def read(text: Text) -> Log:
    log = Log(text.name, text.path, "wsjtx", holds_many_contests=True)
    for number, line, cells in wsjtx_cells.lines(text):
        if qso := _qso(log.name, number, cells):
            log.qsos.append(qso)
            if not qso.band:
                log.warn(
                    number,
                    "no-band",
                    f"{qso} has a frequency that is in no band, so that is not used",
                )
        elif any(map(str.isdigit, line)):
            log.skip(number, f"cannot read the time, call or frequency of {quoted(line)}")
    return log


def _minute(date: str, time: str) -> int | None:
    day, clock = parse_date(date), parse_clock(time)
    return None if day is None or clock is None else day + clock


def _qso(file: str, number: int, cells: list[str]) -> Qso | None:
    if len(cells) < _CERTAIN:
        return None
    date, time, end_date, end_time, call, grid, mhz, mode, sent, received = map(
        str.strip, cells[:_CERTAIN]
    )
    start, end = _minute(date, time), _minute(end_date, end_time)
    hz, step = parse_frequency(mhz, MHZ)
    band = band_of(hz)
    if start is None or not hz or not could_be_call(call.upper()):
        return None
    qso = Qso(file, number, start, intern(call.upper()), band, intern(mode.upper()))
    qso.second = second_of(time)
    if band and hz not in BY_NOMINAL:
        qso.hz, qso.step = hz, step
    qso.rst_sent, qso.rst_rcvd = _report(sent, qso.mode), _report(received, qso.mode)
    fields = {"GRIDSQUARE": grid} if _LOCATOR.fullmatch(grid) else {}
    if not band:
        fields["FREQ"] = mhz
    if end is not None:
        ending = time_fields(end)
        fields["QSO_DATE_OFF"] = ending["QSO_DATE"]
        fields["TIME_OFF"] = f"{ending['TIME_ON']}{second_of(end_time):02}"
        qso.duration = end - start if 0 <= end - start <= LONGEST_QSO else 0
    if rest := ",".join(cells[_CERTAIN:]).strip().rstrip(", "):
        fields |= {_REST_FIELD: rest} | _propagation([cell.strip() for cell in cells])
    qso.fields = Row.of(fields)
    return qso


def _report(cell: str, mode: str) -> str:
    """A spreadsheet makes 5 of +05 dB, and -8 of -08."""
    is_decibels = re.fullmatch(r"[+-]?\d|[0-4]\d", cell) and family(mode) == "digital"
    return as_report(f"{int(cell):+03}" if is_decibels else cell)


def _propagation(cells: list[str]) -> dict[str, str]:
    """Commas in a comment move these fields to the right, so they are counted from the end."""
    for names in _LAST_FIELDS:
        last = dict(zip(names, cells[-len(names) :], strict=True))
        is_in_place = len(cells) - len(names) >= _FIRST_PROPAGATION
        if is_in_place and last["PROP_MODE"] in _PROPAGATION_MODES:
            if not band_of(parse_frequency(last.get("FREQ_RX", ""), MHZ)[0]):
                last.pop("FREQ_RX", None)
            return {name: value for name, value in last.items() if value}
    return {}
