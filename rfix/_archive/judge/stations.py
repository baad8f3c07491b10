"""Which QSOs are the user's own."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from rfix._archive.group.likeness import station_of
from rfix._archive.group.operation import Operation
from rfix._archive.judge.doubts import Cause
from rfix._archive.judge.findings import Finding
from rfix._archive.source import Role, Source
from rfix._core.groups import grouped
from rfix._core.qso import Qso
from rfix._core.times import DAY


class User:
    """The owner of the general logbook, as far as that shows."""

    def __init__(
        self, operations: Sequence[Operation], logbook: Source, files: Mapping[str, Source]
    ) -> None:
        self._files = files
        in_logbook = [op for op in operations if op.station and logbook in op.by_file]
        self.calls = {operation.station for operation in in_logbook}
        self._main_call = _main_call(in_logbook, logbook)
        if not self.calls and (busiest := _busiest_station(operations)):
            self.calls, self._main_call = {busiest}, busiest
        operators = Counter(qso.get("OPERATOR") for qso in logbook.qsos)
        usual_operator, _ = operators.most_common(1)[0]
        self._operators = {*self.calls, station_of(usual_operator)}

    def was_busy_during(self, operation: Operation, of_its_period: Sequence[Operation]) -> bool:
        """True if QSOs with no own call were made while the user was making others."""
        operation = operation.main or operation
        if operation.station or operation.has(Role.LOGBOOK):
            return False
        own = [op for op in of_its_period if op.station in self.calls or op.has(Role.LOGBOOK)]
        return any(other.is_busy_during(operation.qsos) for other in own)

    def doubt_about(self, finding: Finding, operation: Operation) -> Cause | None:
        """Under any call but the user's main one, a team's QSOs may be other people's."""
        if operation.station in ("", self._main_call):
            return None
        operators = {station_of(record.get("OPERATOR")) for record in finding.records}
        if named := operators - {"", operation.station}:
            return Cause.TEAM if named.isdisjoint(self._operators) else None
        files = (operation.main or operation).by_file
        return Cause.TEAM if any(file.is_team for file in files) else None


def _main_call(operations: Sequence[Operation], logbook: Source) -> str:
    """The one used on the most days. One weekend at a club's station may bring more QSOs."""
    days: dict[str, set[int]] = {}
    for operation in operations:
        is_team = any(file.is_team for file in operation.by_file)
        own = operation.by_file[logbook]
        days.setdefault(operation.station, set()).update(
            qso.minute // DAY for qso in own if not is_team or qso.get("STATION_CALLSIGN")
        )
    used = [call for call in days if days[call]]
    return min(used, key=lambda call: (-len(days[call]), call), default="")


def _busiest_station(operations: Sequence[Operation]) -> str:
    counts = Counter[str]()
    for operation in operations:
        if operation.station and not any(file.is_team for file in operation.by_file):
            counts[operation.station] += len(operation.qsos)
    return min(counts, key=lambda call: (-counts[call], call), default="")


def in_two_operations(operations: Sequence[Operation]) -> Iterator[list[tuple[Qso, Qso]]]:
    """For each two operations that are mostly the same QSOs under two calls, those QSOs."""
    operations = [operation for operation in operations if not operation.may_be]
    if len(operations) < 2:
        return
    first_seen: dict[tuple[object, ...], tuple[Operation, Qso]] = {}
    pairs: list[tuple[Operation, Operation, Qso, Qso]] = []
    for operation in operations:
        for qso in operation.qsos:
            rounded = ((qso.true_minute + step, qso.call, qso.band) for step in (0, -1, 1))
            seen = next((first_seen[moment] for moment in rounded if moment in first_seen), None)
            if seen and seen[0] is not operation:
                pairs.append((operation, seen[0], qso, seen[1]))
            else:
                first_seen[qso.true_minute, qso.call, qso.band] = operation, qso
    for (one, other), some in grouped(pairs, lambda pair: pair[:2]).items():
        is_most = len(some) > min(len(one.qsos), len(other.qsos)) / 2
        may_be_one_station = not (one.station and other.station)
        if is_most or (may_be_one_station and not one.is_busy_during(other.qsos)):
            yield [(qso, earlier) for _, _, qso, earlier in some]
