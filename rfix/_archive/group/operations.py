"""The whole of grouping: cut the files by time, join their records, and pair the logs.

Nothing is ever paired against twenty years at once, only against its own period.
"""

from collections.abc import Sequence
from typing import NamedTuple

from rfix._archive.group import log_only, own_logs, periods, shifts, stock, wrong_dates
from rfix._archive.group.gathering import gather
from rfix._archive.group.operation import Operation
from rfix._archive.source import Source
from rfix._core import progress
from rfix._core.qso import Qso
from rfix._match.longlog import Merged
from rfix._match.matcher import Matching


class Period(NamedTuple):
    operations: list[Operation]
    doubts: list[tuple[Qso, Qso]]  # QSOs that are kept apart, although they may be one
    logs: Merged
    log_only: log_only.LogOnly


def group(
    files: Sequence[Source], matching: Matching, only_for: Source | None = None
) -> list[Period]:
    """`files` are in the order of preference. `only_for` skips all that is nothing to that file."""
    for rank, file in enumerate(files):
        file.rank = rank
    stock.set_aside(files)
    wrong_dates.mark(files, with_logs=not matching.shift)
    all_periods = periods.cut(files, matching.shift)
    found = []
    for number, by_file in enumerate(all_periods):
        if only_for and only_for not in by_file:
            continue
        progress.tell("pairing", number, len(all_periods))
        gathering, merged = gather(by_file), own_logs.merged(by_file)
        operations = gathering.operations
        for operation in operations:
            shifts.mark_records(operation)
        own_logs.pair_found_logs(operations, merged, matching)
        rest = log_only.LogOnly()
        if not only_for:
            rest = log_only.find(by_file, operations, merged, matching.shift)
        doubts = gathering.doubts + rest.doubts
        found.append(Period(operations + rest.operations, doubts, merged, rest))
    return found
