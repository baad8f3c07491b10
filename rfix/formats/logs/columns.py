"""What TRLog's and TLF's lines share. TLF took over TRLog's layout, and added to it:

20CW  29-Nov-03 23:51 .031A K1CCC          599  579  05            K 05     0
20CW  23-Nov-24 00:01 0001  K1XYZ          599  599  05            K    05  3  14025.9
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from rfix.files.text import Text
from rfix.model.bands import BY_LABEL, Band
from rfix.model.problems import quoted
from rfix.model.qso import Log
from rfix.model.times import MONTH_NUMBERS, MONTHS, date_of, hhmm, midnight

# Offsets in a line.
DATE = 7
TIME = 17
NUMBER = 23
CALL = 29
MULTIPLIERS = 68

_BAND_AND_MODE = r"([\dA-Z?]{1,3}?) *(CW|SSB|FM|DIG)"
_DATE = r"(\d\d?)-([A-Z]{3})-(\d\d(?:\d\d)?)"
# Two groups: band, mode and date in one, since they seldom change; and the time.
OPENING = r" *([\dA-Z?]{1,3} *(?:CW|SSB|FM|DIG) +\d\d?-[A-Z]{3}-\d{2,4}) +(\d\d?:\d\d) +"
_OPENINGS = re.compile(f"^{OPENING}", re.MULTILINE)

# Its start; or its date, time and two more words; or its opening after junk, such as a printer's
# control codes. A note starts with a semicolon.
_LOOKS_LIKE_QSO = re.compile(
    r" *\d[\dGH]{0,2} *(?:CW|SSB|FM|DIG) +\S{1,4}(?:[-/.]|\s*$)"
    r"|(?! *;) *(?:\S{1,7} +){0,2}\d{1,4}[-/.]\w{1,4}[-/.]\d{2,4} +\S{4,5} +\S+ +\S"
    rf"|[^;]{{0,80}}(?:CW|SSB|FM|DIG) +{_DATE} +\d\d?:\d\d "
)


@lru_cache(maxsize=1)  # TLF and TRLog ask of the same text in turn
def count_openings(head: str) -> int:
    return len(_OPENINGS.findall(head))


def plain_lines(text: Text) -> Iterator[tuple[int, int, str]]:
    if "\t" not in text.content:
        return text.lines()
    return ((number, start, _without_tabs(line)) for number, start, line in text.lines())


def _without_tabs(line: str) -> str:
    """Restore the columns if some tab width does that; else keep just the words apart."""
    for width in (8, 4, 2):
        wide = line.expandtabs(width)
        if _in_columns(wide):
            return wide
    return line.replace("\t", "  ")


_in_columns = re.compile(rf".{{{DATE}}}\d\d-.{{7}}\d\d:\d\d .{{6}}\S.{{12}}  ? ?\S").match


@lru_cache(maxsize=1024)
def parse_opening(text: str, first_year: int) -> tuple[Band, str, int] | None:
    """Band, mode and start of the day. A two-digit year lies in the century from `first_year`."""
    match = re.fullmatch(f"{_BAND_AND_MODE} +{_DATE}", text)
    if not match:
        return None
    label, mode, day, month, digits = match.groups()
    year = int(digits) if len(digits) == 4 else first_year + (int(digits) - first_year) % 100
    start = midnight(year, MONTH_NUMBERS.get(month, 0), int(day))
    band = BY_LABEL.get(label)
    return (band, mode, start) if band and start else None


def format_time(minute: int) -> str:
    day = date_of(minute)
    return f"{day.day:02}-{MONTHS[day.month - 1]}-{day.year % 100:02} {hhmm(minute, ':')}"


def report_if_qso(log: Log, number: int, line: str) -> None:
    """Titles, headings, totals and notes pass in silence; a damaged QSO line does not."""
    if _LOOKS_LIKE_QSO.match(line):
        report_unreadable(log, number, line)


def report_unreadable(log: Log, number: int, line: str) -> None:
    log.skip(number, f"cannot read the band, date, time or call of {quoted(line)}")
