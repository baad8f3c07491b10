"""Whose QSOs the logbook holds, and which of them are the user's."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rfix._archive.group.operation import Operation
from rfix._archive.results import LOGBOOK
from rfix._archive.source import Role
from rfix._core.groups import grouped
from rfix._core.problems import Problem, counted
from rfix._core.qso import Qso


def listed(counts: Counter[str]) -> str:
    """Such as "8 QSOs of N0CALL and 1 QSO with no own call"."""
    ordered = sorted(counts, key=lambda station: (not station, -counts[station], station))
    *others, last = (
        counted(counts[station], "QSO") + (f" of {station}" if station else " with no own call")
        for station in ordered
    )
    return f"{', '.join(others)} and {last}" if others else last


def overview(counts: Counter[str]) -> Iterator[Problem]:
    if set(counts) - {""}:
        yield Problem(LOGBOOK, 0, "stations", f"it holds {listed(counts)}", "note")


def of_the_user(operations: Sequence[Operation]) -> set[str]:
    """The calls under which the general logbook has QSOs; if it shows none, the busiest station."""
    known = {op.station for op in operations if op.has(Role.LOGBOOK)} - {""}
    counts = Counter[str]()
    for operation in operations:
        counts[operation.station] += len(operation.qsos)
    busiest = min(set(counts) - {""}, key=lambda call: (-counts[call], call), default="")
    return known or {busiest} - {""}


def is_the_users(operation: Operation, beside: Sequence[Operation], calls: set[str]) -> bool:
    """QSOs with no own call are, unless the user was busy making others at those very times."""
    operation = operation.main or operation
    if operation.station or operation.has(Role.LOGBOOK):
        return operation.station in calls or operation.has(Role.LOGBOOK)
    users = [op for op in beside if op.station in calls or op.has(Role.LOGBOOK)]
    return not any(other.is_busy_during(operation.qsos) for other in users)


def in_two_operations(operations: Sequence[Operation]) -> Iterator[list[tuple[Qso, Qso]]]:
    """For each two operations that are mostly the same QSOs under two calls, those QSOs."""
    if len(operations) < 2:
        return
    first_seen: dict[tuple[object, ...], tuple[Operation, Qso]] = {}
    pairs: list[tuple[Operation, Operation, Qso, Qso]] = []
    for operation in operations:
        for first in operation.qsos:
            rounded = ((first.minute + step, first.call, first.band) for step in (0, -1, 1))
            seen = next((first_seen[moment] for moment in rounded if moment in first_seen), None)
            if seen and seen[0] is not operation:
                pairs.append((operation, seen[0], first, seen[1]))
            else:
                first_seen[first.minute, first.call, first.band] = operation, first
    for (one, other), some in grouped(pairs, lambda pair: pair[:2]).items():
        is_most = len(some) > min(len(one.qsos), len(other.qsos)) / 2
        may_be_one_station = not (one.station and other.station)
        if is_most or (may_be_one_station and not one.is_busy_during(other.qsos)):
            yield [(first, earlier) for _, _, first, earlier in some]
