"""The lines of a wsjtx.log in today's form, whichever version or spreadsheet has written them."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from rfix._core.problems import RfixError
from rfix._core.times import MONTH_NUMBERS
from rfix._files.text import Text

_TODAYS_START = re.compile(r" *\d{4}-\d\d-\d\d *, *\d\d:\d\d(?::\d\d)? *, *\d{4}-")
_WITH_MONTHS_NAME = re.compile(r"(\d{4})-([A-Za-z]{3})-(\d\d)")  # up to version 1.7.0
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)[-/.](\d\d|\d{4})")
_TIME = re.compile(r"(\d\d?)(:\d\d(?::\d\d)?) *(?:([AP])M)?", re.IGNORECASE)
_DATES, _TIMES, _FREQUENCY = (0, 2), (1, 3), 6  # places in a line
_MONTHS = 12


def lines(text: Text) -> Iterator[tuple[int, str, list[str]]]:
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
