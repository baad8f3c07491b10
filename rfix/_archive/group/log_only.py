"""The QSOs that the matcher has left of a log.

Some are known QSOs at a time that no clock explains. The others only a log has, and they count
too, unless they were deleted.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from more_itertools import map_reduce

from rfix._archive.align.known import Part, sittings
from rfix._archive.group import duplicates
from rfix._archive.group.gathering import Gathering, Owner, parts_of
from rfix._archive.group.operation import Operation, PairedLog
from rfix._archive.source import Source
from rfix._core.qso import Qso
from rfix._match.compare import may_be_of
from rfix._match.longlog import Merged

_NEAR_THE_LOG = 60  # minutes; what LONGLOG.DAT has further from LOG.DAT's QSOs was never in it

_Use = tuple[Operation, PairedLog]


@dataclass
class LogOnly:
    deleted: list[Qso] = field(default_factory=list)
    repeated: list[Qso] = field(default_factory=list)  # logged twice
    ambiguous: list[tuple[Qso, Qso]] = field(default_factory=list)  # with a QSO that it may be
    contradicted: list[list[Qso]] = field(default_factory=list)  # in LOG.DAT and LONGLOG.DAT


class Leftovers:
    def __init__(
        self, gathering: Gathering, files: Mapping[str, Source], paired: list[list[Operation]]
    ) -> None:
        self._gathering, self._files = gathering, files
        self._homes = {qso: op for some in paired for op in some for qso in op.qsos}

    def operations(
        self, paired: list[Operation], merged: Merged, shift: int, notes: LogOnly
    ) -> list[Operation]:
        """Those of the QSOs that only the logs of one period have. It adds to `notes`."""
        all_uses = [(op, log) for op in paired for log in op.logs + op.worse_logs]
        by_log = map_reduce(all_uses, lambda use: use[1].name)
        found: dict[Owner | Operation, Operation] = {}
        for name, qsos in merged.logs:
            file, uses = self._files[name], by_log.get(name, [])
            if not (rest := _undeleted(_unpaired(qsos, uses, notes), qsos, merged, notes)):
                continue
            notes.contradicted += [merged.conflicts[qso] for qso in rest if qso in merged.conflicts]
            rest = [replace(qso, hz=0) if qso in merged.conflicts else qso for qso in rest]
            rest = [replace(qso, minute=qso.minute + shift) for qso in rest] if shift else rest
            for _, log in uses:
                self._gathering.taken[file].update(log.pairing.pairs, log.pairing.elsewhere)
            best = max(uses, key=lambda use: use[1].overlap.common, default=None)
            main = best[0] if best and best[1] in best[0].logs else None
            repeated = duplicates.alike(rest)
            rest = duplicates.without(rest, repeated)
            if main and (own := [qso for qso in rest if may_be_of(qso, main.station)]):
                self._house(self._join(Part(file, own, main.station), repeated, True), main, found)
            others = [qso for qso in rest if not (main and may_be_of(qso, main.station))]
            for part in parts_of(file, others):
                self._house(self._join(part, repeated, False), None, found)
        return list(found.values())

    def of_a_report(self, part: Part, repeated: duplicates.Duplicates) -> Iterator[Operation]:
        for sitting in sittings(self._join(part, repeated, is_picky=False)):
            found: dict[Owner | Operation, Operation] = {}
            self._house(sitting, None, found)
            yield from found.values()

    def _join(self, part: Part, repeated: duplicates.Duplicates, is_picky: bool) -> list[Qso]:
        """Returns the first records of those QSOs that are in no operation yet."""
        self._gathering.add(part, repeated, is_picky)
        homeless = {}
        for qso in part.qsos:
            if home := self._homes.get(first := self._gathering.known.first(qso)):
                for record in (qso, *repeated.get(qso, ())):
                    home.by_file.setdefault(self._files[record.file], []).append(record)
            else:
                homeless[first] = True
        return list(homeless)

    def _house(
        self, firsts: list[Qso], main: Operation | None, found: dict[Owner | Operation, Operation]
    ) -> None:
        for owner, some in map_reduce(
            firsts, lambda qso: main or self._gathering.owners[qso]
        ).items():
            station = main.station if main else owner if isinstance(owner, str) else ""
            new = Operation(station, self._gathering.known, self._gathering.rivals, main=main)
            found.setdefault(owner, new).add_qsos(some, self._files)
            self._homes.update(dict.fromkeys(some, found[owner]))


def _unpaired(qsos: Sequence[Qso], uses: list[_Use], notes: LogOnly) -> list[Qso]:
    paired: set[Qso] = set()
    possible: dict[Qso, Qso] = {}
    for _, (_, pairing, _) in uses:
        paired.update(pairing.pairs.values(), pairing.elsewhere.values())
        paired.update(pairing.log_qsos[link.position] for link in pairing.links.values())
        for first, links in pairing.unsure.items():
            possible |= {pairing.log_qsos[link.position]: first for link in links}
    notes.ambiguous += [each for each in possible.items() if each[0] not in paired]
    rest = [qso for qso in qsos if qso not in paired and qso not in possible]
    if not rest or not paired:
        return rest
    alike = ([first, *later] for first, later in duplicates.alike(list(qsos)).items())
    known = {qso for some in alike if not paired.isdisjoint(some) for qso in some}
    notes.repeated += [qso for qso in rest if qso in known]
    return [qso for qso in rest if qso not in known]


def _undeleted(rest: list[Qso], log: Sequence[Qso], merged: Merged, notes: LogOnly) -> list[Qso]:
    if merged.deleted.isdisjoint(rest):
        return rest
    kept = [qso.minute for qso in log if qso not in merged.deleted]
    first, last = min(kept) - _NEAR_THE_LOG, max(kept) + _NEAR_THE_LOG
    by_kind = map_reduce(rest, lambda qso: qso in merged.deleted and first <= qso.minute <= last)
    notes.deleted += by_kind.get(True, [])
    return by_kind.get(False, [])
