"""Taking one contest out of a log that holds many, such as N1MM's database."""

from collections.abc import Sequence
from typing import NamedTuple

from more_itertools import map_reduce

from rfix._archive.group.periods import own_periods
from rfix._archive.write.file_messages import dates
from rfix._contests import catalog
from rfix._contests.template import Template
from rfix._core.problems import OptionError, Problem, RfixError, counted
from rfix._core.qso import Log, Qso
from rfix._core.times import date_of
from rfix._jobs.export.logs import may_be

_SHOWN = 8


class _Session(NamedTuple):
    contest: str  # empty if the log does not say
    qsos: list[Qso]

    def __str__(self) -> str:
        return f"{self.contest or counted(len(self.qsos), 'QSO')} of {dates(self.qsos)}"

    def is_on(self, date: str) -> bool:
        return any(
            str(date_of(minute)).startswith(date) for minute in {q.minute for q in self.qsos}
        )


def one_contest(
    logs: Sequence[Log], wanted: Template, date: str, problems: list[Problem]
) -> list[Log]:
    """`date` is a year, a month or a day on which the contest had QSOs; it may be empty."""
    chosen = []
    for log in logs:
        if log.holds_many_contests or date:
            chosen.append(log.with_qsos(_chosen(log, wanted, date, problems)))
            continue
        chosen.append(log)
        if log.format == "adif" and len(periods := own_periods(log.qsos)) > 1:
            listed = _listed([_Session("", qsos) for qsos in periods])
            message = f"all QSOs of this file are exported: {listed}; --date picks one contest"
            problems.append(Problem(log.name, 0, "selection", message, "note"))
    return chosen


def _chosen(log: Log, wanted: Template, date: str, problems: list[Problem]) -> list[Qso]:
    by_name = map_reduce(log.qsos, lambda qso: qso.get("CONTEST_ID") or qso.get("APP_RFIX_CONTEST"))
    sessions = [_Session(name, qsos) for name, own in by_name.items() for qsos in own_periods(own)]
    dated = [session for session in sessions if session.is_on(date)]
    if not dated:
        raise RfixError(f"{log.name}: this log has no QSOs of {date}, only {_listed(sessions)}")
    fitting = [session for session in dated if _is_of(session.contest, wanted)] or dated
    if fitting[1:]:
        raise OptionError(
            f"{log.name} holds several contests: {_listed(fitting)}; "
            "pick one with --format, or with --date and its year, month or day"
        )
    if left_out := len(log.qsos) - len(fitting[0].qsos):
        message = f"{fitting[0]} is exported, and not the log's {counted(left_out, 'other QSO')}"
        problems.append(Problem(log.name, 0, "selection", message, "note"))
    return fitting[0].qsos


def _is_of(name: str, wanted: Template) -> bool:
    named = catalog.find(name, catalog.Clues()) if name else None
    return bool(named and wanted.name and may_be(named, wanted))


def _listed(sessions: list[_Session]) -> str:
    newest = sorted(sessions, key=lambda session: -session.qsos[0].minute)
    more = f", and {len(newest) - _SHOWN} older" if newest[_SHOWN:] else ""
    return ", ".join(map(str, newest[:_SHOWN])) + more
