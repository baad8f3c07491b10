"""When a contest was held, from periods.tsv."""

import csv
from calendar import SATURDAY, monthrange
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from rfix.contests.template import data_file
from rfix.model.times import DAY, date_of, timestamp

_DAYS_FROM_SATURDAY = {"Wed": -3, "Thu": -2, "Fri": -1, "Sat": 0, "Sun": 1}
_NOT_FIXED, _EVERY_WEEK, _LAST = "?", "every", "last"
_WEEK = 7  # days
_POSSIBLE_DAYS = range(date(1900, 1, 1).toordinal(), date(2200, 1, 1).toordinal())

_Row = dict[str, str]


class ContestPeriod(NamedTuple):
    sessions: tuple[range, ...]  # minutes; a weekly contest has several
    is_certain: bool  # if not, a QSO outside it still counts, and gets only a caution

    def holds(self, minute: int) -> bool:
        return minute in self.sessions[0] or any(minute in each for each in self.sessions)

    def near(self, minute: int) -> str:
        """The session that is nearest to this time, in words."""
        session = min(self.sessions, key=lambda each: _distance(each, minute))
        return f"{timestamp(session[0])} to {timestamp(session[-1])}"


def period_of(contest: str, minutes: Sequence[int]) -> ContestPeriod | None:
    """That of the edition which these QSOs are from. None for a contest that has no row."""
    rows = _rows().get(contest)
    minutes = sorted(minute for minute in minutes if minute // DAY in _POSSIBLE_DAYS)
    if not rows or not minutes:
        return None
    middle = minutes[len(minutes) // 2]
    day = date_of(middle)
    found = [(session, row) for row in rows for session in _sessions(row, day)]
    session, row = min(found, key=lambda each: _distance(each[0], middle))
    sessions = {session}
    if row["saturday"] == _EVERY_WEEK:
        days = set(map(date_of, set(minutes)))
        sessions = {each for near in days for weekly in rows for each in _sessions(weekly, near)}
    period = ContestPeriod(tuple(sorted(sessions, key=lambda each: each.start)), False)
    # If most QSOs lie outside, then the log's clock, the contest's name or our table is wrong.
    fits = 2 * sum(map(period.holds, minutes)) >= len(minutes)
    is_known = day.year >= int(row["since"]) and row["saturday"] != _NOT_FIXED
    # After a New Year's Day on a Saturday, the January NAQP was not always on the same weekend.
    varies = contest.startswith("NAQP") and day.month == 1 and _saturday_from(day).day % _WEEK == 1
    return period._replace(is_certain=fits and is_known and not varies)


def _distance(session: range, minute: int) -> int:
    return max(session[0] - minute, minute - session[-1], 0)


def _sessions(row: _Row, near: date) -> Iterator[range]:
    weekday, time = row["start"].split()
    offset = _DAYS_FROM_SATURDAY[weekday] * DAY + int(time[:2]) * 60 + int(time[2:])
    for saturday in _saturdays(row, near):
        start = saturday.toordinal() * DAY + offset
        yield range(start, start + int(row["hours"]) * 60)


def _saturdays(row: _Row, near: date) -> list[date]:
    rule, month = row["saturday"], int(row["month"])
    if rule in (_NOT_FIXED, _EVERY_WEEK):
        return [_saturday_from(near) + timedelta(weeks=weeks) for weeks in (-1, 0, 1)]
    years = (near.year - 1, near.year, near.year + 1)
    days = (
        monthrange(year, month)[1] - _WEEK + 1 if rule == _LAST else int(rule) for year in years
    )
    return [_saturday_from(date(year, month, day)) for year, day in zip(years, days, strict=True)]


def _saturday_from(day: date) -> date:
    return day + timedelta((SATURDAY - day.weekday()) % _WEEK)


@cache
def _rows() -> dict[str, list[_Row]]:
    lines = data_file("periods.tsv").read_text("ascii").splitlines()
    by_contest: dict[str, list[_Row]] = {}
    for row in csv.DictReader((line for line in lines if line[0] != "#"), delimiter="\t"):
        by_contest.setdefault(row["contest"], []).append(row)
    return by_contest
