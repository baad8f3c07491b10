"""The QSOs that the logbook lacks, each with the reasons not to offer it unasked."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from rfix.batch.doubts import YES, Case
from rfix.batch.lookalikes import Lookalike
from rfix.model.calls import home_call
from rfix.model.qso import Qso
from rfix.model.times import DAY, is_unset_date
from rfix.pairing.compare import MANY, station_of
from rfix.pairing.findings import Cause, Finding, Judgement
from rfix.pairing.grouping import Period
from rfix.pairing.operation import Operation
from rfix.reading.source import Role, Source


class User:
    """The owner of the general logbook, as far as that shows."""

    def __init__(
        self, judgements: Sequence[Judgement], logbook: Source, files: Mapping[str, Source]
    ) -> None:
        self.logbook, self._files, self._judgements = logbook, files, judgements
        operations = [judgement.operation for judgement in judgements]
        in_logbook = [op for op in operations if op.station and logbook in op.by_file]
        self.calls = {operation.station for operation in in_logbook}
        self.main_call = _main_call(in_logbook, logbook)
        if not self.calls and (busiest := _busiest_station(operations)):
            self.calls, self.main_call = {busiest}, busiest

    @cached_property
    def _operators(self) -> set[str]:
        """His calls, and the logbook's usual operator."""
        operators = Counter(qso.get("OPERATOR") for qso in self.logbook.qsos)
        return {*self.calls, *(station_of(call) for call, _ in operators.most_common(1))}

    @cached_property
    def _familiar(self) -> set[str]:
        """The files that have a QSO in common with the logbook."""
        findings = (finding for judgement in self._judgements for finding in judgement.findings)
        own = (finding for finding in findings if finding.records[0].file == self.logbook.name)
        return {record.file for finding in own for record in finding.others()}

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


def _busiest_station(operations: Sequence[Operation], teams_too: bool = False) -> str:
    """The one that was on the air on the most days, and then with the most QSOs."""
    days: dict[str, set[int]] = {}
    counts = Counter[str]()
    for op in operations:
        if op.station and (teams_too or not any(file.is_team for file in op.by_file)):
            days.setdefault(op.station, set()).update(qso.minute // DAY for qso in op.qsos)
            counts[op.station] += len(op.qsos)
    return max(sorted(days), key=lambda call: (len(days[call]), counts[call]), default="")


def cases(
    periods: Sequence[Period],
    judgements: Mapping[Operation, Judgement],
    lookalikes: Mapping[Qso, Lookalike],
    shifts: Mapping[Qso, int],
    user: User,
) -> Iterator[Case]:
    """Each such QSO has one or more. It is added only if the answer to all of them is yes."""
    for period in periods:
        busy = user.busy_operations(period.operations)
        for operation in period.operations:
            findings = judgements[operation].findings
            lacking = [each for each in findings if each.records[0].file != user.logbook.name]
            was_busy = bool(lacking) and user.was_busy_during(operation, busy)
            for finding in lacking:
                if operation.station and operation.station not in user.calls:
                    yield Case(Cause.UNKNOWN_CALL, operation, finding)
                whose = Cause.SAME_TIME if was_busy else user.doubt_about(finding, operation)
                if whose:
                    yield Case(whose, operation, finding)
                station, shift = operation.station or user.main_call, shifts.get(finding.first, 0)
                if lookalike := lookalikes.get(finding.first):
                    yield Case(Cause.PERHAPS_THERE, operation, finding, (lookalike.other,))
                elif _is_a_trial(finding.identity, station, shift):
                    yield Case(Cause.TRIAL, operation, finding)
                elif not whose:
                    yield Case(Cause.ABSENT, operation, finding, default=YES)


def under_other_calls(judgements: Sequence[Judgement]) -> Iterator[Case]:
    """With no logbook, the user is taken to be the busiest station."""
    operations = [judgement.operation for judgement in judgements]
    main = _busiest_station(operations) or _busiest_station(operations, teams_too=True)
    for operation, findings, _ in judgements:
        if operation.station not in ("", main):
            yield from (Case(Cause.UNKNOWN_CALL, operation, f, main_call=main) for f in findings)


def _is_a_trial(qso: Qso, station: str, shift: int) -> bool:
    """As one types to try a program: TEST, one's own call, or any call with the date not set."""
    is_no_call = not any(map(str.isdigit, qso.call))
    return is_no_call or home_call(qso.call) == station or is_unset_date(qso.minute + shift)
