"""Pairing a set of files, period by period. Each file's `matches` hold the result."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rfix._archive.group import duplicates, own_logs, periods, stock
from rfix._archive.group.operation import Operation
from rfix._archive.judge import matches
from rfix._archive.source import QsoFile, Role, Slices
from rfix._core import progress
from rfix._core.qso import Qso
from rfix._match import longlog
from rfix._match.matcher import Matching


class Period(NamedTuple):
    slices: Slices
    operations: list[Operation]
    doubts: list[tuple[Qso, Qso]]
    logs: longlog.Merged


def pair_with_named(
    target: QsoFile, logs: Sequence[QsoFile], matching: Matching, may_have_twins: bool
) -> None:
    """One file against the logs that the user has named for it."""
    files = _prepared([target, *logs])
    progress.tell("matching")
    # For a single contest there is nothing to cut: the matcher finds its days in any log.
    is_one_contest = len(periods.own_periods(target.qsos)) == 1
    whole = [{file: file.qsos for file in files}]
    for slices in whole if is_one_contest else periods.cut(files, matching.shift):
        if target not in slices:
            continue
        if len(slices) == 1:
            target.matches.uncovered.update(slices[target])
            continue
        operation, merged = _alone(target, slices, may_have_twins), _merged_logs(slices)
        own_logs.pair_named_logs(operation, merged, matching, is_one_contest)
        matches.from_logs(operation, merged, matching)


def _alone(target: QsoFile, slices: Slices, may_have_twins: bool) -> Operation:
    qsos = slices[target]
    logs = (slices[file] for file in slices if file is not target)
    own_twins = duplicates.find(qsos, logs) if may_have_twins else {}
    operation = Operation(station="")
    operation.add_new(target, duplicates.without(qsos, own_twins), own_twins)
    return operation


def pair_all(
    files: Sequence[QsoFile], matching: Matching, only_for: QsoFile | None = None
) -> Iterator[Period]:
    """Files that were found together, given in the order of preference."""
    from rfix._archive.group.gathering import gather

    all_slices = periods.cut(_prepared(files), matching.shift)
    for number, slices in enumerate(all_slices):
        if only_for and only_for not in slices:
            continue
        progress.tell("pairing", number, len(all_slices))
        gathering, merged = gather(slices), _merged_logs(slices)
        own_logs.pair_found_logs(gathering.operations, merged, matching)
        for operation in gathering.operations:
            matches.from_logs(operation, merged, matching)
            matches.from_witnesses(operation, matching)
            _mark_uncovered(operation)
        yield Period(slices, gathering.operations, gathering.doubts, merged)


def _prepared(files: Sequence[QsoFile]) -> Sequence[QsoFile]:
    for rank, file in enumerate(files):
        file.rank = rank
        if file.log is None or file.log.may_have_stock:
            stock.set_aside(file.qsos)
    return files


def _merged_logs(slices: Slices) -> longlog.Merged:
    return longlog.merged([file.log.with_qsos(qsos) for file, qsos in slices.items() if file.log])


def _mark_uncovered(operation: Operation) -> None:
    """No log can be expected to have a logbook's everyday QSOs, or those of a contest with none."""
    of_contests = {file.name for file in operation.parts if file.role in (Role.ENTRY, Role.EXPORT)}
    for file, qsos in operation.parts.items():
        file.matches.trusts_own = True
        unmatched = [qso for qso in qsos if qso not in file.matches.logged]
        for qso in unmatched:
            witnesses = operation.witnesses(operation.lead_of.get(qso, qso))
            if not operation.logs or of_contests.isdisjoint(each.file for each in witnesses):
                file.matches.uncovered.add(qso)
