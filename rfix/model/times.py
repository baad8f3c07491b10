"""Times as whole minutes on one UTC scale, with no part for the locale or the time zone."""

import re
from datetime import date
from functools import lru_cache

DAY = 24 * 60
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MONTH_NUMBERS = {name.upper(): number for number, name in enumerate(MONTHS, 1)}
EPOCH = date(1970, 1, 1).toordinal() * DAY

# Where a program with no date starts, in any time zone; and DOS with a flat battery.
_UNSET_DAYS = {EPOCH // DAY - 1, EPOCH // DAY, date(1980, 1, 1).toordinal()}
END_OF_UNSET_DATES = (max(_UNSET_DAYS) + 1) * DAY
_DATE = re.compile(r"(\d{4})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d))", re.ASCII)
_CLOCK = re.compile(r"([01]\d|2[0-3]|\d(?=[:.]))[:.]?([0-5]\d)(?:[:.]?[0-5]\d)?Z?", re.ASCII)


def midnight(year: int, month: int, day: int) -> int | None:
    """The minute at which a day starts; None for no such day, or one before ADIF's 1930."""
    try:
        return date(year, month, day).toordinal() * DAY if year >= 1930 else None
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def parse_date(text: str) -> int | None:
    """Read 2003-11-29 or 20031129. Dates with the year last are ambiguous, and not read."""
    match = _DATE.fullmatch(text)
    return midnight(*(int(part) for part in match.groups() if part)) if match else None


@lru_cache(maxsize=4096)
def parse_clock(text: str) -> int | None:
    """Read 2350, 235004, 23:50 or 23.50 as minutes after midnight."""
    match = _CLOCK.fullmatch(text)
    return int(match[1]) * 60 + int(match[2]) if match else None


def parse_minute(date: str, time: str) -> int | None:
    day, clock = parse_date(date), parse_clock(time)
    return None if day is None or clock is None else day + clock


@lru_cache(maxsize=4096)
def second_of(clock: str) -> int:
    """The seconds of a time such as 235004 or 23:50:04; 0 if it has none."""
    digits = clock.replace(":", "")
    return int(digits[4:]) % 60 if len(digits) == 6 and digits.isdecimal() else 0


def date_of(minute: int) -> date:
    return date.fromordinal(minute // DAY)


def is_unset_date(minute: int) -> bool:
    return minute // DAY in _UNSET_DAYS


@lru_cache(maxsize=2 * DAY)
def _clock(minute: int, separator: str) -> str:
    return f"{minute // 60:02}{separator}{minute % 60:02}"


def hhmm(minute: int, separator: str = "") -> str:
    return _clock(minute % DAY, separator)


@lru_cache(maxsize=4096)
def iso_date(day: int) -> str:
    return date.fromordinal(day).isoformat()


def timestamp(minute: int) -> str:
    return f"{iso_date(minute // DAY)} {_clock(minute % DAY, ':')}"
