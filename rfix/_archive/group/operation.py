"""An operation: one station's QSOs of a few days, each with all its records."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from rfix._archive.group.duplicates import Duplicates
from rfix._archive.group.overlap import MANY, Overlap
from rfix._archive.source import ByFile, Role, Source
from rfix._core.groups import grouped
from rfix._core.qso import Qso
from rfix._match.anchors import in_logged_order
from rfix._match.pairing import Pairing

_AMID = 60  # minutes from one of its QSOs; a later one may be of another contest
_AT_ONCE = 5  # minutes; an operator who is this busy in one log is not keeping another


class PairedLog(NamedTuple):
    name: str
    pairing: Pairing  # with the operation's QSOs as targets
    overlap: Overlap


@dataclass(eq=False)
class Operation:
    """Each QSO is known by the first record that was found of it. Logs are paired with those."""

    station: str  # empty if no file says
    qsos: list[Qso] = field(default_factory=list)
    by_file: ByFile = field(default_factory=dict)  # all the records
    first_of: dict[Qso, Qso] = field(default_factory=dict)  # for each further record
    further: dict[Qso, list[Qso]] = field(default_factory=dict)  # the same, the other way round
    uncertain: set[Qso] = field(default_factory=set)  # may as well belong to a repeat of that QSO
    retimed: set[Qso] = field(default_factory=set)  # no clock explains why their time differs
    operators: set[str] = field(default_factory=set)
    logs: list[PairedLog] = field(default_factory=list)
    worse_logs: list[PairedLog] = field(default_factory=list)  # they contradict a better one
    refusals: dict[str, str] = field(default_factory=dict)  # why a log with its QSOs is not used
    main: "Operation | None" = None  # for QSOs that only a log has: where its others are
    may_be: dict[Qso, Qso] = field(default_factory=dict)  # and the known QSO that each may be

    def records(self, qso: Qso) -> list[Qso]:
        """All the records of a QSO, given any one of them."""
        first = self.first_of.get(qso, qso)
        return [first, *self.further.get(first, ())]

    def with_call(self, call: str) -> list[Qso]:
        """The QSOs with one station. Ask only once all have been added."""
        return self._by_call[call]

    @cached_property
    def _by_call(self) -> dict[str, list[Qso]]:
        return grouped(self.qsos, attrgetter("call"))

    def own_call_at(self, minute: int) -> str:
        """The STATION_CALLSIGN that the QSOs before and after this time agree on, if they do."""
        qsos = self._in_time_order
        at = bisect_left(qsos, minute, key=attrgetter("true_minute"))
        around = qsos[max(0, at - 1) : at + 1]
        calls = {qso.get("STATION_CALLSIGN").upper() for qso in around}
        is_amid = any(abs(qso.true_minute - minute) <= _AMID for qso in around)
        return calls.pop() if len(calls) == 1 and is_amid else ""

    @cached_property
    def _in_time_order(self) -> list[Qso]:
        return sorted(self.qsos, key=attrgetter("true_minute"))

    def has(self, role: Role) -> bool:
        return any(file.role is role for file in self.by_file)

    def qsos_not_in(self, file: Source) -> list[Qso]:
        if file not in self.by_file:
            return self.qsos
        in_file = {self.first_of.get(record, record) for record in self.by_file[file]}
        return [qso for qso in self.qsos if qso not in in_file]

    def add_qsos(self, file: Source, qsos: list[Qso], duplicates: Duplicates) -> None:
        if self.qsos:
            self.qsos = sorted([*in_logged_order(self.qsos), *qsos], key=attrgetter("minute"))
        else:
            self.qsos = qsos
        self.by_file.setdefault(file, []).extend(qsos)
        self.operators |= file.operators
        if duplicates:
            first_of = {each: qso for qso in qsos for each in duplicates.get(qso, ())}
            self.add_records(file, first_of, {})

    def add_records(
        self, file: Source, first_of: Mapping[Qso, Qso], duplicates: Duplicates
    ) -> None:
        """Add further records of QSOs that the operation has already."""
        if duplicates:
            first_of = {
                each: first
                for record, first in first_of.items()
                for each in (record, *duplicates.get(record, ()))
            }
        self.by_file.setdefault(file, []).extend(first_of)
        self.operators |= file.operators
        self.first_of.update(first_of)
        for record, first in first_of.items():
            self.further.setdefault(first, []).append(record)

    def is_busy_during(self, qsos: list[Qso]) -> bool:
        """True if this station was making other QSOs at the same times as most of these."""
        minutes = sorted(qso.true_minute for qso in self.qsos)

        def is_busy(minute: int) -> bool:
            at = bisect_left(minutes, minute - _AT_ONCE)
            return at < len(minutes) and minutes[at] <= minute + _AT_ONCE

        clashes = sum(is_busy(qso.true_minute) for qso in qsos)
        return min(clashes, len(minutes)) >= MANY and clashes > len(qsos) / 2
