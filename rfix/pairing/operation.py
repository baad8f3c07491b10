"""An operation: one station's QSOs of a few days, each with all its records."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.model.qso import Qso, by_minute
from rfix.pairing.compare import AROUND, MANY, REPORTS, SLACK, differences
from rfix.pairing.known import Known
from rfix.pairing.one_log import Pairing
from rfix.reading.source import ByFile, Role, Source

_MOST = 0.5  # two stations in one contest share far fewer QSOs than half
_SAMPLE = 500  # pairs that give the usual offset
_MOST_OFFSETS = 8  # of a clock that drifts or jumps; times of typing have ever new ones
_NEARLY_ALL = 0.8

_AMID = 60  # minutes from one of its QSOs; a later one may be of another contest
_AT_ONCE = 5  # minutes; an operator who is this busy in one log is not keeping another


# How well two files hold each other. Few QSOs in common among many mean two stations.


class Overlap(NamedTuple):
    """The two sides are counted only where their times overlap."""

    common: int
    targets: int
    logged: int
    offset: int  # the usual difference between the targets' times and the log's
    has_a_clock: bool = True  # a few offsets explain most pairs

    @property
    def fewer(self) -> int:
        return max(1, self.common, min(self.targets, self.logged))

    @property
    def share(self) -> float:
        """Of the side that has fewer. One computer's log may hold only a part of an entry."""
        return self.common / self.fewer

    @property
    def likeness(self) -> float:
        """The share of all that either side has."""
        return self.common / max(1, self.common, self.targets + self.logged - self.common)

    @property
    def is_good(self) -> bool:
        return self.share > _MOST

    def is_chance(self, shift: int) -> bool:
        """A few stations worked again at another time are no sign of a wrong clock."""
        is_off = abs(self.offset - shift) > SLACK
        return is_off and self.common < MANY and self.likeness <= _MOST


def drop_second_qsos(pairing: Pairing) -> None:
    """The same station at a time that no clock explains, and with other reports, is another QSO."""
    for target, link in list(pairing.links.items()):
        logged = pairing.log_qsos[link.position]
        if not link.on_time and abs(link.gap) > SLACK and REPORTS in differences(target, logged):
            del pairing.pairs[target], pairing.links[target]
            pairing.spare.append(logged)


def overlap_of(targets: Sequence[Qso], pairing: Pairing) -> Overlap:
    pairs, log = pairing.pairs, pairing.log_qsos
    offsets = [target.minute - logged.minute for target, logged in islice(pairs.items(), _SAMPLE)]
    offsets += [t.minute - log[links[0].position].minute for t, links in pairing.unsure.items()]
    offsets += [target.minute - logged.minute for target, logged in pairing.elsewhere.items()]
    if not offsets:
        return Overlap(0, len(targets), len(log), 0)
    offset = sorted(offsets)[(len(offsets) - 1) // 2]  # the median; `statistics` is slow to load
    usual = sum(count for _, count in Counter(offsets).most_common(_MOST_OFFSETS))
    has_a_clock = usual >= _NEARLY_ALL * len(offsets)
    common = len(pairs) + len(pairing.unsure) + len(pairing.elsewhere)
    if common == len(targets) == len(log):
        return Overlap(common, common, common, offset, has_a_clock)
    during = _during(targets, log, offset), _during(log, targets, -offset)
    return Overlap(common, *during, offset, has_a_clock)


def _during(qsos: Sequence[Qso], others: Sequence[Qso], offset: int) -> int:
    minutes = {other.minute for other in others}
    first, last = min(minutes) + offset - AROUND, max(minutes) + offset + AROUND
    return len([qso for qso in qsos if first <= qso.minute <= last])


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
