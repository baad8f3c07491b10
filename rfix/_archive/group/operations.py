"""The whole of grouping: join the files' records, cut them by time, and pair the logs.

A log is never paired against twenty years at once, only against its own period.
"""

from collections.abc import Sequence
from typing import NamedTuple

from more_itertools import map_reduce

from rfix._archive.group import log_only, own_logs, periods, stock
from rfix._archive.group.gathering import Gathering, Owner, parts_in_order
from rfix._archive.group.operation import Operation
from rfix._archive.source import ByFile, Role, Source
from rfix._core import progress
from rfix._core.qso import Qso
from rfix._match.compare import MANY
from rfix._match.longlog import Merged
from rfix._match.matcher import Matching


class Period(NamedTuple):
    operations: list[Operation]
    logs: Merged
    log_only: log_only.LogOnly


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
        found.append(Period(operations, merged, log_only.LogOnly()))

    # What a log has left over may be in any period, so all must have been paired by now.
    leftovers = log_only.Leftovers(gathering, by_name, [each.operations for each in found])
    for operations, merged, notes in found:
        operations += leftovers.operations(operations, merged, matching.shift, notes)
    only_in_lotw = [op for each in parts.get(True, ()) for op in leftovers.of_a_report(*each)]
    found.append(Period(only_in_lotw, Merged(), log_only.LogOnly()))
    _note_backups(files, gathering)
    known.drop_indexes()
    for file in files:
        file.placed = {qso for qso in file.untimed if len(known.records(qso)) > 1}
    return Grouped(found, gathering.doubts)


def _operations(by_file: ByFile, gathering: Gathering, files: dict[str, Source]) -> list[Operation]:
    by_owner: dict[Owner, list[Qso]] = map_reduce(
        (
            qso
            for file in sorted(by_file, key=lambda f: not f.is_entry)
            if not file.log
            for qso in by_file[file]
        ),
        gathering.owners.__getitem__,
    )
    operations = []
    for owner, firsts in by_owner.items():
        operations.append(
            operation := Operation(
                owner if isinstance(owner, str) else "", gathering.known, gathering.rivals
            )
        )
        operation.add_qsos(firsts, files)
    return operations


def _note_backups(files: Sequence[Source], gathering: Gathering) -> None:
    in_logbook = next((gathering.taken[f] for f in files if f.role is Role.LOGBOOK), set())
    for file in (file for file in files if file.role is Role.EXPORT and file.spans_months):
        common = len(gathering.taken[file] & in_logbook)
        file.is_backup = common >= MANY and common > len(file.qsos) / 2
