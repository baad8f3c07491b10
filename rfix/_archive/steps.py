"""Pairing a set of files, period by period. Each file's `matches` hold the result."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rfix._archive.group import duplicates, own_logs, periods, stock
from rfix._archive.group.operation import Operation
from rfix._archive.judge import matches
from rfix._archive.source import ByFile, Role, Source
from rfix._core import progress
from rfix._core.qso import Qso
from rfix._match import longlog
from rfix._match.matcher import Matching


class Period(NamedTuple):
    by_file: ByFile
    operations: list[Operation]
    doubts: list[tuple[Qso, Qso]]
    logs: longlog.Merged


def pair_with_named(
    target: Source, logs: Sequence[Source], matching: Matching, may_have_duplicates: bool
) -> None:
    """One file against the logs that the user has named for it."""
    files = _prepared([target, *logs])
    progress.tell("matching")
    # For a single contest there is nothing to cut: the matcher finds its days in any log.
    is_one_contest = len(periods.own_periods(target.qsos)) == 1
    whole = [{file: file.qsos for file in files}]
    for by_file in whole if is_one_contest else periods.cut(files, matching.shift):
        if target not in by_file:
            continue
        if len(by_file) == 1:
            target.matches.uncovered.update(by_file[target])
            continue
        operation, merged = _alone(target, by_file, may_have_duplicates), _merged_logs(by_file)
        own_logs.pair_named_logs(operation, merged, matching, is_one_contest)
        matches.from_logs(operation, merged, matching)


def _alone(target: Source, by_file: ByFile, may_have_duplicates: bool) -> Operation:
    qsos = by_file[target]
    logs = (by_file[file] for file in by_file if file is not target)
    own_duplicates = duplicates.find(qsos, logs) if may_have_duplicates else {}
    operation = Operation(station="")
    operation.add_qsos(target, duplicates.without(qsos, own_duplicates), own_duplicates)
    return operation


def pair_all(
    files: Sequence[Source], matching: Matching, only_for: Source | None = None
) -> Iterator[Period]:
    """Files that were found together, given in the order of preference."""
    from rfix._archive.group.gathering import gather

    all_periods = periods.cut(_prepared(files), matching.shift)
    for number, by_file in enumerate(all_periods):
        if only_for and only_for not in by_file:
            continue
        progress.tell("pairing", number, len(all_periods))
        gathering, merged = gather(by_file), _merged_logs(by_file)
        own_logs.pair_found_logs(gathering.operations, merged, matching)
        for operation in gathering.operations:
            matches.from_logs(operation, merged, matching)
            matches.from_other_files(operation, matching)
            _mark_uncovered(operation)
        yield Period(by_file, gathering.operations, gathering.doubts, merged)


def _prepared(files: Sequence[Source]) -> Sequence[Source]:
    for rank, file in enumerate(files):
        file.rank = rank
        if file.log is None or file.log.may_have_stock:
            stock.set_aside(file.qsos)
    return files


def _merged_logs(by_file: ByFile) -> longlog.Merged:
    return longlog.merged([file.log.with_qsos(qsos) for file, qsos in by_file.items() if file.log])


def _mark_uncovered(operation: Operation) -> None:
    """No log can be expected to have a logbook's everyday QSOs, or those of a contest with none."""
    of_contests = {
        file.name for file in operation.by_file if file.role in (Role.ENTRY, Role.EXPORT)
    }
    for file, qsos in operation.by_file.items():
        file.matches.trusts_own = True
        unmatched = [qso for qso in qsos if qso not in file.matches.logged]
        for qso in unmatched:
            records = operation.records(qso)
            if not operation.logs or of_contests.isdisjoint(each.file for each in records):
                file.matches.uncovered.add(qso)
