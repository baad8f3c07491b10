"""The short way through the steps, for one file and the logs that the user has named for it."""

from collections.abc import Sequence

from rfix._archive.group import duplicates, own_logs, periods, stock
from rfix._archive.group.operation import Operation
from rfix._archive.judge import logs
from rfix._archive.judge.findings import Usage
from rfix._archive.source import ByFile, Source
from rfix._core import progress
from rfix._core.qso import Qso
from rfix._match.matcher import NO_LOG, Match, Matching


def match(
    target: Source, named: Sequence[Source], matching: Matching, may_have_duplicates: bool
) -> tuple[dict[Qso, Match], Usage]:
    files = [target, *named]
    stock.set_aside(files)
    progress.tell("matching")
    # For a single contest there is nothing to cut: the matcher finds its days in any log.
    is_one_contest = len(periods.own_periods(target.qsos)) == 1
    whole = [{file: file.qsos for file in files}]
    matches: dict[Qso, Match] = {}
    total = Usage()
    for by_file in whole if is_one_contest else periods.cut(files, matching.shift):
        if target not in by_file:
            continue
        if len(by_file) == 1:
            matches.update(dict.fromkeys(by_file[target], NO_LOG))
            continue
        operation, merged = _alone(target, by_file, may_have_duplicates), own_logs.merged(by_file)
        own_logs.pair_named_logs(operation, merged, matching, is_one_contest)
        found, usage = logs.matches(operation.by_file[target], operation, merged, matching)
        if is_one_contest:
            return found, usage
        matches |= found
        total.add(usage)
    return matches, total


def _alone(target: Source, by_file: ByFile, may_have_duplicates: bool) -> Operation:
    qsos = by_file[target]
    logged = (by_file[file] for file in by_file if file is not target)
    own_duplicates = duplicates.find(qsos, logged) if may_have_duplicates else {}
    operation = Operation(station="")
    operation.add_qsos(target, duplicates.without(qsos, own_duplicates), own_duplicates)
    return operation
