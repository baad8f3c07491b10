"""From one or more logs to the QSOs of one entry, even if a log holds many contests."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.commands.sources import with_companions
from rfix.contests import catalog
from rfix.contests.template import Template
from rfix.files.text import to_ascii
from rfix.model.bands import format_khz
from rfix.model.problems import OptionError, Problem, RfixError, counted
from rfix.model.qso import UNSCORED_FIELD, Log, Qso
from rfix.model.times import DAY, date_of
from rfix.pairing import longlog, stock
from rfix.pairing.clock import direction
from rfix.pairing.compare import MANY, frequencies_differ
from rfix.pairing.gathering import Gathering
from rfix.pairing.known import Part
from rfix.pairing.periods import own_periods
from rfix.reading.source import Source
from rfix.repair.messages import dates

_ONE_STATION = "the entrant"  # the user has named these logs for one entry
# The marks by which loggers keep a QSO out of the score.
_UNCLAIMED = {
    UNSCORED_FIELD: ("Y",),
    "APP_DXLOG_XQSO": ("Y", "YES", "TRUE", "1"),
    "APP_N1MM_CLAIMEDQSO": ("0", "FALSE"),
    "APP_TR4W_CLAIMEDQSO": ("0", "FALSE"),
}

_SHOWN = 8


def is_unclaimed(qso: Qso) -> bool:
    return bool(qso.fields) and any(qso.get(n).upper() in marks for n, marks in _UNCLAIMED.items())


def logged_call(qso: Qso) -> str:
    return "".join(to_ascii(qso.get("STATION_CALLSIGN") or qso.get("OPERATOR")).split()).upper()


def main_call(qsos: Sequence[Qso]) -> str:
    if calls := Counter(filter(None, map(logged_call, qsos))):
        return calls.most_common(1)[0][0]
    raise OptionError("the log does not hold your own call; give it with --call")


def with_their_companions(named: list[Log]) -> list[Log]:
    """A LONGLOG.DAT that only lies beside the log may hold other contests too."""
    found = with_companions(named)
    days = {qso.minute // DAY for log in found if not log.keeps_deleted for qso in log.qsos}
    for log in found[len(named) :]:
        log.qsos = [qso for qso in log.qsos if qso.minute // DAY in days]
    return found


def each_once(logs: Sequence[Log], problems: list[Problem]) -> list[Qso]:
    """The logs' QSOs in time order. A copy only fills in what the first of them lacks."""
    files = {log.name: Source.of_log(log) for log in logs}
    if len(logs) > 1:
        stock.set_aside([Source.of_log(log) for log in logs])
    merged, gathering = longlog.merged(logs), Gathering(list(files.values()))
    qsos: list[Qso] = []
    for name, own in merged.logs:
        more = [qso for qso in own[:: direction(own) or 1] if qso not in merged.deleted]
        gathering.taken[files[name]].clear()  # two logs that were given as bytes have one name
        qsos += gathering.add(Part(files[name], more, _ONE_STATION), {}) if logs[1:] else more
    are_versions = len(gathering.known.first_of) >= MANY  # else another minute is a dupe's
    for at, first in enumerate(list(qsos)):
        for copy in gathering.known.further.get(first, ()):
            if are_versions or copy.minute == first.minute:
                qsos[at] = _completed(qsos[at], copy, problems)
            else:
                qsos.append(copy)
    for qso in qsos:
        qso.hz = qso.hz or qso.stock
    for qso in sorted(merged.deleted, key=attrgetter("file", "line")):
        message = (
            f"{qso} is left out: LOG.DAT lacks this QSO, so it was deleted; if not, add LOG.TMP"
        )
        problems.append(qso.problem("deleted", message))
    return sorted(qsos, key=attrgetter("minute"))


def _completed(first: Qso, copy: Qso, problems: list[Problem]) -> Qso:
    if frequencies_differ(first, copy):
        message = f"{copy} has {format_khz(first.hz)} kHz in {first.place}, which is used; check it"
        problems.append(copy.problem("conflict", message))
    return replace(
        first,
        hz=first.hz or copy.hz,
        serial=first.serial or copy.serial,
        rst_sent=first.rst_sent or copy.rst_sent,
        rst_rcvd=first.rst_rcvd or copy.rst_rcvd,
        exchange=first.exchange or copy.exchange,
        fields={**(copy.fields or {}), **(first.fields or {})},
    )


def strangers(qsos: Sequence[Qso], call: str, template: Template) -> Iterator[Problem]:
    """The QSOs that the log says are another station's, or another contest's."""
    stations = Counter(filter(None, (qso.get("STATION_CALLSIGN").upper() for qso in qsos)))
    own = call if call in stations or not stations else stations.most_common(1)[0][0]
    contests = lru_cache(lambda name: catalog.find(name, catalog.Clues()))
    for qso in qsos if any(qso.fields for qso in qsos) else ():
        if (station := qso.get("STATION_CALLSIGN").upper()) and station != own:
            message = f"{qso} was made by {station}, not {own}; remove it unless it belongs here"
            yield qso.problem("other-station", message)
        named = contests(qso.get("CONTEST_ID")) if template.name and qso.get("CONTEST_ID") else None
        if named and template.title and not may_be(named, template):
            message = (
                f"{qso} is of {named.name}, not {template.name}; remove it unless it belongs here"
            )
            yield qso.problem("other-contest", message)


def may_be(one: Template, other: Template) -> bool:
    """A name with no edition in it may be any edition."""
    return one.name in (other.name, other.family) or other.name == one.family


def merge_note(read: int, kept: int) -> str:
    return f" ({read - kept} more were copies, or deleted)" if read > kept else ""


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
