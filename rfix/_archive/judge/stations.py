"""Which QSOs are the user's own."""

from collections import Counter
from collections.abc import Mapping, Sequence

from rfix._archive.group.operation import Operation
from rfix._archive.judge.doubts import Cause
from rfix._archive.judge.findings import Finding, Judgement
from rfix._archive.source import Role, Source
from rfix._core.times import DAY
from rfix._match.compare import MANY, station_of


class User:
    """The owner of the general logbook, as far as that shows."""

    def __init__(
        self, judgements: Sequence[Judgement], logbook: Source, files: Mapping[str, Source]
    ) -> None:
        self.logbook, self._files = logbook, files
        operations = [judgement.operation for judgement in judgements]
        in_logbook = [op for op in operations if op.station and logbook in op.by_file]
        self.calls = {operation.station for operation in in_logbook}
        self.main_call = _main_call(in_logbook, logbook)
        if not self.calls and (busiest := _busiest_station(operations)):
            self.calls, self.main_call = {busiest}, busiest
        operators = Counter(qso.get("OPERATOR") for qso in logbook.qsos)
        usual_operator = max(operators, key=operators.__getitem__, default="")
        self._operators = {*self.calls, station_of(usual_operator)}
        self._familiar = {
            record.file
            for judgement in judgements
            for finding in judgement.findings
            if finding.records[0].file == logbook.name
            for record in finding.others()
        }

    def busy_operations(self, operations: Sequence[Operation]) -> list[Operation]:
        own = [op for op in operations if op.station in self.calls or op.has(Role.LOGBOOK)]
        return [operation for operation in own if len(operation.qsos) >= MANY]

    def was_busy_during(self, operation: Operation, busy: Sequence[Operation]) -> bool:
        """True if QSOs with no own call were made while the user was making others."""
        operation = operation.main or operation
        if operation.station or operation.has(Role.LOGBOOK):
            return False
        return any(other.is_busy_during(operation.qsos) for other in busy)

    def doubt_about(self, finding: Finding, operation: Operation) -> Cause | None:
        """Under any call but the user's main one, a team's QSOs may be other people's."""
        if not operation.station:
            files = [self._files[record.file] for record in finding.records]
            if any(file.is_team for file in files):
                return Cause.TEAM
            is_strange = all(f.spans_months and f.name not in self._familiar for f in files)
            return Cause.STRANGE_FILE if is_strange else None
        if operation.station == self.main_call:
            return None
        operators = {station_of(record.get("OPERATOR")) for record in finding.records}
        if named := operators - {"", operation.station}:
            return Cause.TEAM if named.isdisjoint(self._operators) else None
        is_team = any(file.is_team for file in (operation.main or operation).by_file)
        return Cause.TEAM if is_team else None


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
