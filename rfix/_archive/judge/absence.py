"""The QSOs that the general logbook lacks, each with the reasons not to offer it unasked."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rfix._archive.group.operation import Operation
from rfix._archive.group.operations import Period
from rfix._archive.group.overlap import MANY
from rfix._archive.judge.doubts import NO, YES, Case, Cause
from rfix._archive.judge.findings import Finding, Judgement
from rfix._archive.judge.other_versions import KnownQsos
from rfix._archive.judge.stations import User
from rfix._archive.source import Role, Source
from rfix._core.calls import home_call
from rfix._core.qso import Qso
from rfix._core.times import DAY, parse_date

# Of two versions of a QSO, the one from the first of these is offered.
_MOST_CORRECT_FIRST = (Role.ENTRY, Role.EXPORT, Role.LOG, Role.LOTW)
_FEW = 0.1  # of a file's QSOs; corrections touch fewer, and an import that broke off more


class _Lacking(NamedTuple):
    finding: Finding
    operation: Operation
    whose: Cause | None  # why it may be someone else's
    is_exception: bool


def cases(
    periods: Sequence[Period],
    judgements: Mapping[Operation, Judgement],
    logbook: Source,
    files: Mapping[str, Source],
) -> Iterator[Case]:
    """Each such QSO has one or more. It is added only if the answer to all of them is yes."""
    user = User(list(judgements), logbook, files)
    lacking = [
        each
        for period in periods
        for operation in period.operations
        for each in _lacking_in(judgements[operation], period, logbook, user)
    ]
    if not lacking:
        return
    known = KnownQsos(files)
    # Most of a logbook is from other days and with other stations, and need not be looked at.
    qsos = [each.finding.identity for each in lacking]
    days = {day + step for day in {q.true_minute // DAY for q in qsos} for step in (-1, 0, 1)}
    calls = {home_call(each.finding.identity.call) for each in lacking if each.is_exception}
    in_logbook: dict[Qso, Qso] = {}  # the logbook's record of each QSO, by its first record
    for operation, judgement in judgements.items():
        for finding in judgement.findings if logbook in operation.by_file else ():
            if (base := finding.records[0]).file == logbook.name:
                in_logbook[finding.first] = base
                if base.minute // DAY in days or home_call(base.call) in calls:
                    known.add(finding, operation.station)
    pairs = [pair for period in periods for pair in period.doubts]
    pairs += [(other, one) for one, other in pairs]
    similar = {one: in_logbook[other] for one, other in pairs if other in in_logbook}

    def surest_first(each: _Lacking) -> tuple[object, ...]:
        file = files[each.finding.identity.file]
        is_others = each.whose is not None or each.operation.station not in {"", *user.calls}
        return is_others, _MOST_CORRECT_FIRST.index(file.role), file.rank

    for finding, operation, whose, is_exception in sorted(lacking, key=surest_first):
        if operation.station and operation.station not in user.calls:
            yield Case(Cause.UNKNOWN_CALL, operation, finding)
        if whose:
            yield Case(whose, operation, finding)
        other = (
            operation.may_be.get(finding.first)
            or similar.get(finding.first)
            or known.other_version_of(finding, operation.station, is_exception)
        )
        if other or _may_be_unreadable_in(logbook, finding.identity):
            others = (in_logbook.get(other, other),) if other else ()
            yield Case(Cause.PERHAPS_THERE, operation, finding, others, default=NO)
            continue
        known.add(finding, operation.station)
        if not whose:
            yield Case(Cause.ABSENT, operation, finding, default=YES)


def _lacking_in(
    judgement: Judgement, period: Period, logbook: Source, user: User
) -> Iterator[_Lacking]:
    operation = judgement.operation
    findings = [each for each in judgement.findings if each.records[0].file != logbook.name]
    if not findings:
        return
    was_busy = user.was_busy_during(operation, period.operations)
    sizes = {file.name: len(records) for file, records in operation.by_file.items()}
    counts = Counter(finding.identity.file for finding in findings)
    for finding in findings:
        whose = Cause.SAME_TIME if was_busy else user.doubt_about(finding, operation)
        name = finding.identity.file
        is_exception = counts[name] < MANY or counts[name] <= _FEW * sizes.get(name, 0)
        yield _Lacking(finding, operation, whose, is_exception)


def _may_be_unreadable_in(logbook: Source, qso: Qso) -> bool:
    """A record with no valid time is paired with nothing, and is in the logbook all the same."""
    dates = logbook.unreadable.get(qso.call, ())
    return any(parse_date(date) in (None, qso.true_minute // DAY * DAY) for date in dates)
