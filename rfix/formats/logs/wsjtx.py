"""wsjtx.log, of WSJT-X and JTDX: a QSO a line, with commas between its fields and no quoting.

2025-06-07,18:00:15,2025-06-07,18:01:30,K1AAA,FN42,14.075500,FT8,-08,-12,100,,,
"""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from sys import intern

from rfix.files.text import Text
from rfix.formats.adif.table import Row
from rfix.formats.adif.write import time_fields
from rfix.model.bands import BY_NOMINAL, MHZ, band_of, parse_frequency
from rfix.model.calls import could_be_call
from rfix.model.modes import as_report, family
from rfix.model.problems import RfixError, quoted
from rfix.model.qso import LONGEST_QSO, Log, Qso
from rfix.model.times import MONTH_NUMBERS, parse_minute, second_of

_TODAYS_START = re.compile(r" *\d{4}-\d\d-\d\d *, *\d\d:\d\d(?::\d\d)? *, *\d{4}-")
_WITH_MONTHS_NAME = re.compile(r"(\d{4})-([A-Za-z]{3})-(\d\d)")  # up to version 1.7.0
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)[-/.](\d\d|\d{4})")
_TIME = re.compile(r"(\d\d?)(:\d\d(?::\d\d)?) *(?:([AP])M)?", re.IGNORECASE)
_DATES, _TIMES, _FREQUENCY = (0, 2), (1, 3), 6  # places in a line
_MONTHS = 12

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


def rows_of_cells(text: Text) -> Iterator[tuple[int, str, list[str]]]:
    """Each line's number, its text and its cells."""
    found = [(number, line, _split(line)) for number, _, line in text.lines()]
    local = [match for *_, cells in found if (match := _YEAR_LAST.fullmatch(cells[0].strip()))]
    is_day_first = _is_day_first(local, text.name) if local else False
    for number, line, cells in found:
        if not _TODAYS_START.match(line):
            cells = _in_todays_form([cell.strip() for cell in cells], is_day_first)
        yield number, line, cells


def _split(line: str) -> list[str]:
    """WSJT-X quotes nothing. A spreadsheet may quote each cell, or the whole line as one."""
    separator = next((mark for mark in line if mark in ",;\t"), ",")
    if separator == "," and not line.startswith('"'):
        return line.split(",")
    try:
        cells = next(csv.reader([line], delimiter=separator))
    except csv.Error:
        return [line]
    return cells if any(cells[1:]) else cells[0].split(",")


def _is_day_first(dates: Sequence[re.Match[str]], file: str) -> bool:
    """A spreadsheet writes 7 June as 7/6 or as 6/7. The order of the QSOs may tell which."""
    if any(date[2] == "." for date in dates):
        return True
    readings = {
        True: [(int(date[4]), int(date[3]), int(date[1])) for date in dates],
        False: [(int(date[4]), int(date[1]), int(date[3])) for date in dates],
    }
    possible = [way for way, days in readings.items() if all(d[1] <= _MONTHS for d in days)]
    if len(possible) > 1 and readings[True] != readings[False]:
        possible = [way for way in possible if all(a <= b for a, b in pairwise(readings[way]))]
        possible = possible if len(possible) == 1 else []
    if not possible:
        raise RfixError(
            f"{file}: a date such as {dates[0][0]} does not show which is the day and which the "
            "month; use the wsjtx_log.adi beside this file, or save the dates as 2025-06-07"
        )
    return possible[0]


def _in_todays_form(cells: list[str], is_day_first: bool) -> list[str]:
    if _WITH_MONTHS_NAME.fullmatch(cells[0]):
        cells = [*cells[:2], "", "", *cells[2:]]  # it has no end time
    if len(cells) <= _FREQUENCY:
        return cells
    for at in _DATES:
        cells[at] = _date(cells[at], is_day_first)
    for at in _TIMES:
        cells[at] = _time(cells[at])
    cells[_FREQUENCY] = _frequency(cells[_FREQUENCY])
    return cells


def _date(cell: str, is_day_first: bool) -> str:
    if match := _WITH_MONTHS_NAME.fullmatch(cell):
        year, month, day = match[1], str(MONTH_NUMBERS.get(match[2].upper(), 0)), match[3]
    elif match := _YEAR_FIRST.fullmatch(cell):
        year, month, day = match.groups()
    elif match := _YEAR_LAST.fullmatch(cell):
        day, month = (match[1], match[3]) if is_day_first else (match[3], match[1])
        year = match[4] if match[4][2:] else f"20{match[4]}"
    else:
        return cell
    return f"{year}-{month.zfill(2)}-{day.zfill(2)}"


def _time(cell: str) -> str:
    if not (match := _TIME.fullmatch(cell)):
        return cell
    hour, half = int(match[1]), (match[3] or "").upper()
    hour = hour % 12 + (12 if half == "P" else 0) if half else hour
    return f"{hour:02}{match[2]}"


def _frequency(cell: str) -> str:
    """Where the point parts thousands, a spreadsheet makes 14075500 or 14.075.500 of 14.075500."""
    if re.fullmatch(r"\d{7,}|\d{1,3}(?:\.\d{3}){2,}", cell):
        digits = cell.replace(".", "")
        return f"{digits[:-6]}.{digits[-6:]}"
    return cell.replace(",", ".")


def read(text: Text) -> Log:
    log = Log(text.name, text.path, "wsjtx", holds_many_contests=True)
    for number, line, cells in rows_of_cells(text):
        if qso := _qso(log.name, number, cells):
            log.qsos.append(qso)
            if not qso.band:
                log.warn(number, "no-band", f"the frequency of {qso} is in no band, and not used")
        elif any(map(str.isdigit, line)):
            log.skip(number, f"cannot read the time, call or frequency of {quoted(line)}")
    return log


def _qso(file: str, number: int, cells: list[str]) -> Qso | None:
    if len(cells) < _CERTAIN:
        return None
    certain = map(str.strip, cells[:_CERTAIN])
    date, time, end_date, end_time, call, grid, mhz, mode, sent, received = certain
    start, end = parse_minute(date, time), parse_minute(end_date, end_time)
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
