"""Gathering the records of one period into operations, a station at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rfix._archive.group import duplicates, versions
from rfix._archive.group.likeness import Lookalikes, own_call
from rfix._archive.group.operation import Operation
from rfix._archive.source import ByFile, Role, Source
from rfix._core.groups import grouped
from rfix._core.qso import Qso


class Part(NamedTuple):
    """The QSOs that one file has of one station."""

    file: Source
    qsos: list[Qso]
    duplicates: duplicates.Duplicates
    station: str = ""
    by_operator: bool = True  # the records have no STATION_CALLSIGN


@dataclass
class Gathering:
    operations: list[Operation] = field(default_factory=list)
    # Pairs of QSOs that are kept apart, although they may be one QSO.
    doubts: list[tuple[Qso, Qso]] = field(default_factory=list)

    def add(self, part: Part) -> None:
        """Its QSOs join those that are known. The rest go where most of them went."""
        own = next((op for op in self.operations if op.station == part.station != ""), None)
        rest, home, most, is_version = part.qsos, own, 0, False
        for operation in self._candidates(part, own):
            found = versions.find(operation, part.file, rest, is_its_station=operation is own)
            if not found.first_of:
                continue
            operation.add_records(part.file, found.first_of, part.duplicates)
            operation.uncertain |= found.uncertain
            operation.retimed |= found.retimed
            rest = [qso for qso in rest if qso not in found.first_of]
            if len(found.first_of) > most:
                home, most, is_version = operation, len(found.first_of), found.is_version
        if not rest:
            return
        if home is None:
            self.operations.append(home := Operation(part.station))
        elif known := home.qsos_not_in(part.file):
            lookalikes = Lookalikes(known, is_version)
            self.doubts += [(qso, other) for qso in rest if (other := lookalikes.find(qso))]
        home.add_qsos(part.file, rest, part.duplicates)

    def _candidates(self, part: Part, own: Operation | None) -> list[Operation]:
        """The operations that its QSOs may belong to, the likeliest first."""
        if part.station:
            of_its_team = [
                op for op in self.operations if part.by_operator and part.station in op.operators
            ]
            return list(dict.fromkeys([own, *of_its_team] if own else of_its_team))
        if len(self.operations) < 2:
            return self.operations
        moments = {(qso.true_minute, qso.call) for qso in part.qsos}
        calls = {qso.call for qso in part.qsos}
        sharing = [op for op in self.operations if any(first.call in calls for first in op.qsos)]
        return sorted(
            sharing, key=lambda op: -sum((q.true_minute, q.call) in moments for q in op.qsos)
        )


def gather(by_file: ByFile) -> Gathering:
    """The files that name their station go first, so that the others can find theirs.

    Of those an entry goes first. Its serials and exchanges give a log the most to be paired by.
    """
    parts = [
        part for file in by_file if file.role is not Role.LOG for part in _parts(file, by_file)
    ]
    parts.sort(key=lambda p: (not p.station, p.by_operator, p.file.role is not Role.ENTRY))
    gathering = Gathering()
    for part in parts:
        gathering.add(part)
    return gathering


def _parts(file: Source, by_file: ByFile) -> Iterator[Part]:
    own_duplicates = duplicates.find(
        by_file[file], (by_file[other] for other in by_file if other is not file)
    )
    qsos = duplicates.without(by_file[file], own_duplicates)
    for (station, by_operator), some in grouped(qsos, own_call).items():
        yield Part(file, some, own_duplicates, station, by_operator)
