"""Whether a QSO that the logbook seems to lack may be there in another version.

Importing a QSO twice does harm, and asking about it does little. So this is the last check before
a QSO is offered, and it looks through the whole logbook, not only through the same days.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from rfix._archive.group.likeness import (
    LOTW_WINDOW,
    SLACK,
    Difference,
    difference,
    frequencies_differ,
    may_be_corrected,
    reports_differ,
    same_band_and_mode,
    serials_differ,
)
from rfix._archive.judge.findings import Finding
from rfix._archive.source import Role, Source
from rfix._core.calls import home_call
from rfix._core.qso import Qso
from rfix._core.times import DAY
from rfix._match.evidence import gaps, same_exchange


class Known(NamedTuple):
    """A QSO that the logbook has, or will have after the import."""

    finding: Finding
    station: str


class KnownQsos:
    def __init__(self, files: Mapping[str, Source]) -> None:
        self._files = files
        self._by_minute: dict[int, list[Known]] = {}
        self._by_call: dict[str, dict[int, list[Known]]] = {}  # and then by day

    def add(self, finding: Finding, station: str) -> None:
        known, qso = Known(finding, station), finding.identity
        minute = qso.true_minute
        self._by_minute.setdefault(minute, []).append(known)
        days = self._by_call.setdefault(home_call(qso.call), {})
        days.setdefault(minute // DAY, []).append(known)

    def other_version_of(self, finding: Finding, station: str, is_exception: bool) -> Qso | None:
        """`is_exception`: its file has few such QSOs on those days, so this may well be an edit."""
        lacking = Known(finding, station)
        found = self._with_its_call(lacking, is_exception), self._at_its_time(lacking, is_exception)
        return next(found[0], None) or next(found[1], None)

    def _with_its_call(self, lacking: Known, is_exception: bool) -> Iterator[Qso]:
        qso = lacking.finding.identity
        by_day, day = self._by_call.get(home_call(qso.call), {}), qso.true_minute // DAY
        days = by_day if is_exception else by_day.keys() & {day - 1, day, day + 1}
        for known in (each for day in sorted(days) for each in by_day[day]):
            other = known.finding.identity
            gap = abs(qso.true_minute - other.true_minute)
            if gap > DAY and gap % DAY:
                continue
            gap = abs(gaps(qso, other, other.shift - qso.shift)[0])
            is_alike = same_band_and_mode(qso, other)
            if not _may_be_one_station(lacking, known):
                is_version = is_alike and gap <= 1
            elif self._one_file_has_both(lacking.finding, known.finding):
                is_version = self._in_logbook(known) and gap <= SLACK and _is_repeat(qso, other)
            elif gap <= SLACK:
                is_version = is_alike or is_exception
            elif not is_alike or reports_differ(qso, other):
                is_version = False
            else:
                may_be_retyped = is_exception and self._has_unchecked_time(known)
                is_version = gap <= LOTW_WINDOW or (
                    may_be_retyped and not frequencies_differ(qso, other)
                )
            if is_version:
                yield other

    def _at_its_time(self, lacking: Known, is_exception: bool) -> Iterator[Qso]:
        """A call may have been corrected into one that looks nothing like it."""
        qso = lacking.finding.identity
        for gap in range(-SLACK, SLACK + 1):
            for known in self._by_minute.get(qso.true_minute + gap, ()):
                other = known.finding.identity
                if (
                    not (is_exception or self._in_logbook(known))
                    or not _may_be_one_station(lacking, known)
                    or self._one_file_has_both(lacking.finding, known.finding)
                ):
                    continue
                takes_its_place = (
                    not gap
                    and same_band_and_mode(qso, other)
                    and not (frequencies_differ(qso, other) or serials_differ(qso, other))
                    and not self._is_confirmed_in_lotw(lacking.finding)
                )
                if takes_its_place or may_be_corrected(qso, other):
                    yield other

    def _role(self, record: Qso) -> Role:
        return self._files[record.file].role

    def _in_logbook(self, known: Known) -> bool:
        return self._role(known.finding.records[0]) is Role.LOGBOOK

    def _has_unchecked_time(self, known: Known) -> bool:
        """True if the logbook has the QSO, and no entry or log shows that its time is right."""
        roles = set(map(self._role, known.finding.records))
        return Role.LOGBOOK in roles and roles.isdisjoint((Role.ENTRY, Role.LOG))

    def _is_confirmed_in_lotw(self, finding: Finding) -> bool:
        """Then the other station logged it too, so the call was right."""
        in_lotw = (record for record in finding.records if self._role(record) is Role.LOTW)
        return any(record.get("QSL_RCVD").upper() == "Y" for record in in_lotw)

    def _one_file_has_both(self, one: Finding, other: Finding) -> bool:
        """Then they are two QSOs. Only LoTW keeps a QSO both before and after its correction."""
        others = [record for match in other.matches for record in match.others]
        files = {record.file for record in (*other.records, *others)}
        return any(each.file in files and self._role(each) is not Role.LOTW for each in one.records)


def _may_be_one_station(one: Known, other: Known) -> bool:
    return one.station == other.station or not (one.station and other.station)


def _is_repeat(qso: Qso, other: Qso) -> bool:
    """True if this looks like one QSO that was logged a second time."""
    return (
        same_band_and_mode(qso, other)
        and difference(qso, other) is Difference.NONE
        and not serials_differ(qso, other)
        and same_exchange(qso, other) is not False
    )
