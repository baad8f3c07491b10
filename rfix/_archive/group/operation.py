"""An operation: one station's QSOs of a few days, each with all its witnesses."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from rfix._archive.group.duplicates import Twins
from rfix._archive.group.overlap import MANY, Fit
from rfix._archive.source import QsoFile, Role, Slices
from rfix._core.groups import grouped
from rfix._core.qso import Qso
from rfix._match.anchors import in_logged_order
from rfix._match.pairing import Pairing

_AMID = 60  # minutes from one of its QSOs; a later one may be of another contest
_AT_ONCE = 5  # minutes; an operator who is this busy in one log is not keeping another


class PairedLog(NamedTuple):
    name: str
    pairing: Pairing  # with the operation's leads as targets
    fit: Fit


@dataclass(eq=False)
class Operation:
    """A QSO is known by its lead: the first of its witnesses, which stands for all in a pairing."""

    station: str  # empty if no file says
    leads: list[Qso] = field(default_factory=list)
    parts: Slices = field(default_factory=dict)  # the witnesses, file by file
    lead_of: dict[Qso, Qso] = field(default_factory=dict)  # for the witnesses that are no lead
    followers: dict[Qso, list[Qso]] = field(default_factory=dict)  # those same, by lead
    uncertain: set[Qso] = field(default_factory=set)  # may as well be a repeat of their lead
    retimed: set[Qso] = field(default_factory=set)  # no clock explains the gap to their lead
    distrusted: set[Qso] = field(default_factory=set)  # their frequency may be a stock value
    operators: set[str] = field(default_factory=set)
    logs: list[PairedLog] = field(default_factory=list)
    outdone_logs: list[PairedLog] = field(default_factory=list)  # hold its QSOs, and are not used
    host: "Operation | None" = None  # for QSOs that only a log has: the rest of that log's

    def witnesses(self, lead: Qso) -> list[Qso]:
        return [lead, *self.followers.get(lead, ())]

    def with_call(self, call: str) -> list[Qso]:
        """The leads with one station. Ask only once all have been added."""
        return self._by_call[call]

    @cached_property
    def _by_call(self) -> dict[str, list[Qso]]:
        return grouped(self.leads, attrgetter("call"))

    def own_call_at(self, minute: int) -> str:
        """The STATION_CALLSIGN that the QSOs before and after this time agree on, if they do."""
        leads = self._in_time_order
        at = bisect_left(leads, minute, key=attrgetter("minute"))
        around = leads[max(0, at - 1) : at + 1]
        calls = {lead.get("STATION_CALLSIGN").upper() for lead in around}
        is_amid = any(abs(lead.minute - minute) <= _AMID for lead in around)
        return calls.pop() if len(calls) == 1 and is_amid else ""

    @cached_property
    def _in_time_order(self) -> list[Qso]:
        return sorted(self.leads, key=attrgetter("minute"))

    def has(self, role: Role) -> bool:
        return any(file.role is role for file in self.parts)

    def leads_not_in(self, file: QsoFile) -> list[Qso]:
        if file not in self.parts:
            return self.leads
        witnessed = {self.lead_of.get(qso, qso) for qso in self.parts[file]}
        return [lead for lead in self.leads if lead not in witnessed]

    def add_new(self, file: QsoFile, qsos: list[Qso], twins: Twins) -> None:
        if self.leads:
            self.leads = sorted([*in_logged_order(self.leads), *qsos], key=attrgetter("minute"))
        else:
            self.leads = qsos
        self.parts.setdefault(file, []).extend(qsos)
        self.operators |= file.operators
        if twins:
            self.add_witnesses(file, {t: qso for qso in qsos for t in twins.get(qso, ())}, {})

    def add_witnesses(self, file: QsoFile, leads: Mapping[Qso, Qso], twins: Twins) -> None:
        if twins:
            leads = {each: leads[qso] for qso in leads for each in (qso, *twins.get(qso, ()))}
        self.parts.setdefault(file, []).extend(leads)
        self.operators |= file.operators
        self.lead_of.update(leads)
        for qso, lead in leads.items():
            self.followers.setdefault(lead, []).append(qso)

    def is_busy_during(self, qsos: list[Qso]) -> bool:
        """Whether it has QSOs of its own at the very times of most of these."""
        minutes = sorted(lead.minute for lead in self.leads)

        def is_busy(minute: int) -> bool:
            at = bisect_left(minutes, minute - _AT_ONCE)
            return at < len(minutes) and minutes[at] <= minute + _AT_ONCE

        clashes = sum(is_busy(qso.minute) for qso in qsos)
        return min(clashes, len(minutes)) >= MANY and clashes > len(qsos) / 2
