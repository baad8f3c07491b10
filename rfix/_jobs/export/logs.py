"""From one or more logs to the QSOs of one entry."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from operator import attrgetter

from rfix._archive.align.known import Part
from rfix._archive.group import stock
from rfix._archive.group.gathering import Gathering
from rfix._archive.source import Source
from rfix._contests import catalog
from rfix._contests.template import Template
from rfix._core.bands import format_khz
from rfix._core.problems import OptionError, Problem
from rfix._core.qso import UNSCORED_FIELD, Log, Qso
from rfix._files.encoding import to_ascii
from rfix._match import longlog
from rfix._match.anchors import direction
from rfix._match.compare import MANY, frequencies_differ

_ONE_STATION = "the entrant"  # the user has named these logs for one entry
# The marks by which loggers keep a QSO out of the score.
_UNCLAIMED = {
    UNSCORED_FIELD: ("Y",),
    "APP_DXLOG_XQSO": ("Y", "YES", "TRUE", "1"),
    "APP_N1MM_CLAIMEDQSO": ("0", "FALSE"),
    "APP_TR4W_CLAIMEDQSO": ("0", "FALSE"),
}


def is_unclaimed(qso: Qso) -> bool:
    return bool(qso.fields) and any(qso.get(n).upper() in marks for n, marks in _UNCLAIMED.items())


def logged_call(qso: Qso) -> str:
    return "".join(to_ascii(qso.get("STATION_CALLSIGN") or qso.get("OPERATOR")).split()).upper()


def main_call(qsos: Sequence[Qso]) -> str:
    if calls := Counter(filter(None, map(logged_call, qsos))):
        return calls.most_common(1)[0][0]
    raise OptionError("the log does not hold your own call; give it with --call")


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
        problems.append(Problem(qso.file, qso.line, "deleted", message))
    return sorted(qsos, key=attrgetter("minute"))


def _completed(first: Qso, copy: Qso, problems: list[Problem]) -> Qso:
    if frequencies_differ(first, copy):
        message = f"{copy} has {format_khz(first.hz)} kHz in {first.place}, which is used; check it"
        problems.append(Problem(copy.file, copy.line, "conflict", message))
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
            yield Problem(qso.file, qso.line, "other-station", message)
        named = contests(qso.get("CONTEST_ID")) if template.name and qso.get("CONTEST_ID") else None
        if named and template.title and not may_be(named, template):
            message = (
                f"{qso} is of {named.name}, not {template.name}; remove it unless it belongs here"
            )
            yield Problem(qso.file, qso.line, "other-contest", message)


def may_be(one: Template, other: Template) -> bool:
    """A name with no edition in it may be any edition."""
    return one.name in (other.name, other.family) or other.name == one.family


def merge_note(read: int, kept: int) -> str:
    return f" ({read - kept} more were copies, or deleted)" if read > kept else ""
