"""An operation: one station's QSOs of a few days, each with all its records."""

from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from more_itertools import map_reduce

from rfix._archive.align.known import Known, by_minute
from rfix._archive.group.overlap import Overlap
from rfix._archive.source import ByFile, Role, Source
from rfix._core.qso import Qso
from rfix._match.compare import MANY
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
    known: Known  # these two are of all operations
    rivals: Mapping[Qso, list[Qso]]  # for a record that may as well be one of these
    qsos: list[Qso] = field(default_factory=list)
    by_file: ByFile = field(default_factory=dict)  # all the records
    logs: list[PairedLog] = field(default_factory=list)
    worse_logs: list[PairedLog] = field(default_factory=list)  # they contradict a better one
    refusals: dict[str, str] = field(default_factory=dict)  # why a log with its QSOs is not used
    main: "Operation | None" = None  # for QSOs that only a log has: where its others are

    def add_qsos(self, firsts: list[Qso], files: Mapping[str, Source]) -> None:
        """Those of one file keep its order, which outlasts a clock that was put back."""
        is_one_file = firsts[0].file == firsts[-1].file
        self.qsos += firsts if is_one_file else sorted(firsts, key=by_minute)
        further = self.known.further
        records = firsts + [record for first in firsts for record in further.get(first, ())]
        for name, own in map_reduce(records, lambda record: record.file).items():
            self.by_file.setdefault(files[name], []).extend(own)

    def own_call_at(self, minute: int) -> str:
        """The STATION_CALLSIGN that the QSOs before and after this time agree on, if they do."""
        qsos = self._in_time_order
        at = bisect_left(qsos, minute, key=by_minute)
        around = qsos[max(0, at - 1) : at + 1]
        calls = {qso.get("STATION_CALLSIGN").upper() for qso in around}
        is_amid = any(abs(qso.minute - minute) <= _AMID for qso in around)
        return calls.pop() if len(calls) == 1 and is_amid else ""

    @cached_property
    def _in_time_order(self) -> list[Qso]:
        return sorted(self.qsos, key=by_minute)

    def has(self, role: Role) -> bool:
        return any(file.role is role for file in self.by_file)

    def is_busy_during(self, qsos: list[Qso]) -> bool:
        """True if this station was making other QSOs at the same times as most of these."""
        own = self._in_time_order

        def is_busy(minute: int) -> bool:
            at = bisect_left(own, minute - _AT_ONCE, key=by_minute)
            return at < len(own) and own[at].minute <= minute + _AT_ONCE

        clashes = sum(is_busy(qso.minute) for qso in qsos)
        return min(clashes, len(own)) >= MANY and clashes > len(qsos) / 2
