"""The whole of grouping: join the files' records, cut them by time, and pair the logs.

A log is never paired against twenty years at once, only against its own period.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.model import progress
from rfix.model.qso import Qso
from rfix.pairing import duplicates, own_logs, periods, stock
from rfix.pairing.compare import MANY, may_be_of
from rfix.pairing.gathering import Gathering, Owner, parts_in_order, parts_of
from rfix.pairing.known import Part, sittings
from rfix.pairing.longlog import Merged
from rfix.pairing.matcher import Matching
from rfix.pairing.operation import Operation, PairedLog
from rfix.reading.source import ByFile, Role, Source

_NEAR_THE_LOG = 60  # minutes; what LONGLOG.DAT has further from LOG.DAT's QSOs was never in it

_Use = tuple[Operation, PairedLog]


# The QSOs that the matcher has left of a log.
#
# Some are known QSOs at a time that no clock explains. The others only a log has, and they count
# too, unless they were deleted.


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
                self._house(self._join(part, repeated, False), self._usual_home(part), found)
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

    def _usual_home(self, part: Part) -> Operation | None:
        """The operation that has most of its QSOs, for a log that only their order has paired."""
        if part.station:
            return None
        firsts = map(self._gathering.known.first, part.qsos)
        ((home, _),) = Counter(map(self._homes.get, firsts)).most_common(1)
        return home

    def _house(
        self, firsts: list[Qso], main: Operation | None, found: dict[Owner | Operation, Operation]
    ) -> None:
        by_owner = map_reduce(firsts, lambda qso: main or self._gathering.owners[qso])
        for owner, some in by_owner.items():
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


class Period(NamedTuple):
    operations: list[Operation]
    logs: Merged
    log_only: LogOnly


class Grouped(NamedTuple):
    periods: list[Period]
    doubts: list[tuple[Qso, Qso]]  # records that are kept apart, although they may be one QSO


def group(files: Sequence[Source], matching: Matching) -> Grouped:
    """`files` are in the order of preference."""
    for rank, file in enumerate(files):
        file.rank = rank
    stock.set_aside(files)
    gathering, by_name = Gathering(files), {file.name: file for file in files}
    # LoTW's report may have a few QSOs of each contest, too few to show an order. It comes last.
    parts = map_reduce(parts_in_order(files), lambda each: each[0].file.role is Role.LOTW)
    for number, (part, repeated) in enumerate(parts.get(False, ())):
        progress.tell("comparing", number, len(parts[False]))
        gathering.add(part, repeated)
    known, untimed = gathering.known, [qso for file in files for qso in file.untimed]
    unplaced = {qso for qso in untimed if qso not in known.further}
    firsts = map_reduce((qso for qso in known.firsts if qso not in unplaced), lambda qso: qso.file)
    qsos = {file: file.qsos if file.log else firsts.get(file.name, []) for file in files}
    by_period = periods.cut(qsos, matching.shift)
    found = []
    for number, by_file in enumerate(by_period):
        progress.tell("pairing", number, len(by_period))
        operations, merged = _operations(by_file, gathering, by_name), own_logs.merged(by_file)
        own_logs.pair_found_logs(operations, merged, matching)
        found.append(Period(operations, merged, LogOnly()))

    # What a log has left over may be in any period, so all must have been paired by now.
    leftovers = Leftovers(gathering, by_name, [each.operations for each in found])
    for operations, merged, notes in found:
        operations += leftovers.operations(operations, merged, matching.shift, notes)
    only_in_lotw = [op for each in parts.get(True, ()) for op in leftovers.of_a_report(*each)]
    found.append(Period(only_in_lotw, Merged(), LogOnly()))
    _note_backups(files, gathering)
    known.drop_indexes()
    for file in files:
        file.placed = {qso for qso in file.untimed if len(known.records(qso)) > 1}
    return Grouped(found, gathering.doubts)


def _operations(by_file: ByFile, gathering: Gathering, files: dict[str, Source]) -> list[Operation]:
    entries_first = sorted((file for file in by_file if not file.log), key=lambda f: not f.is_entry)
    qsos = (qso for file in entries_first for qso in by_file[file])
    operations = []
    for owner, firsts in map_reduce(qsos, gathering.owners.__getitem__).items():
        station = owner if isinstance(owner, str) else ""
        operations.append(Operation(station, gathering.known, gathering.rivals))
        operations[-1].add_qsos(firsts, files)
    return operations


def _note_backups(files: Sequence[Source], gathering: Gathering) -> None:
    in_logbook = next((gathering.taken[f] for f in files if f.role is Role.LOGBOOK), set())
    for file in (file for file in files if file.role is Role.EXPORT and file.spans_months):
        common = len(gathering.taken[file] & in_logbook)
        file.is_backup = common >= MANY and common > len(file.qsos) / 2
