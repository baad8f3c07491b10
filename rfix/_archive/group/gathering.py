"""Gathering the witnesses of one period into operations, a station at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rfix._archive.group import duplicates, versions
from rfix._archive.group.likeness import Lookalikes, own_call
from rfix._archive.group.operation import Operation
from rfix._archive.source import QsoFile, Role, Slices
from rfix._core.groups import grouped
from rfix._core.qso import Qso


class Part(NamedTuple):
    """The QSOs that one file has of one station."""

    file: QsoFile
    qsos: list[Qso]
    twins: duplicates.Twins
    station: str = ""
    by_operator: bool = True  # the records have no STATION_CALLSIGN


@dataclass
class Gathering:
    operations: list[Operation] = field(default_factory=list)
    # Pairs of leads that are kept apart, although they may be one QSO.
    doubts: list[tuple[Qso, Qso]] = field(default_factory=list)

    def add(self, part: Part) -> None:
        """Its QSOs join those that are known. The rest go where most of them went."""
        own = next((op for op in self.operations if op.station == part.station != ""), None)
        rest, home, most, is_version = part.qsos, own, 0, False
        for operation in self._candidates(part, own):
            known = operation.leads_not_in(part.file)
            found = versions.find(operation, known, rest, is_its_station=operation is own)
            if not found.leads:
                continue
            operation.add_witnesses(part.file, found.leads, part.twins)
            operation.uncertain |= found.uncertain
            operation.retimed |= found.retimed
            rest = [qso for qso in rest if qso not in found.leads]
            if len(found.leads) > most:
                home, most, is_version = operation, len(found.leads), found.is_version
        if not rest:
            return
        if home is None:
            self.operations.append(home := Operation(part.station))
        elif known := home.leads_not_in(part.file):
            lookalikes = Lookalikes(known, is_version)
            self.doubts += [(qso, other) for qso in rest if (other := lookalikes.find(qso))]
        home.add_new(part.file, rest, part.twins)

    def _candidates(self, part: Part, own: Operation | None) -> list[Operation]:
        """The operations that its QSOs may belong to, the likeliest first."""
        if part.station:
            hosts = [
                op for op in self.operations if part.by_operator and part.station in op.operators
            ]
            return list(dict.fromkeys([own, *hosts] if own else hosts))
        if len(self.operations) < 2:
            return self.operations
        moments = {(qso.minute, qso.call) for qso in part.qsos}
        calls = {qso.call for qso in part.qsos}
        sharing = [op for op in self.operations if any(lead.call in calls for lead in op.leads)]
        return sorted(sharing, key=lambda op: -sum((q.minute, q.call) in moments for q in op.leads))


def gather(slices: Slices) -> Gathering:
    """The files that name their station go first, so that the others can find theirs.

    Of those an entry goes first. Its serials and exchanges make the best leads.
    """
    parts = [part for file in slices if file.role is not Role.LOG for part in _parts(file, slices)]
    parts.sort(key=lambda p: (not p.station, p.by_operator, p.file.role is not Role.ENTRY))
    gathering = Gathering()
    for part in parts:
        gathering.add(part)
    return gathering


def _parts(file: QsoFile, slices: Slices) -> Iterator[Part]:
    own_twins = duplicates.find(
        slices[file], (slices[other] for other in slices if other is not file)
    )
    qsos = duplicates.without(slices[file], own_twins)
    for (station, by_operator), some in grouped(qsos, own_call).items():
        yield Part(file, some, own_twins, station, by_operator)
