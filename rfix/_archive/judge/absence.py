"""The QSOs that the general logbook lacks, each with the reasons not to offer it unasked."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from rfix._archive.group.operation import Operation
from rfix._archive.group.operations import Period
from rfix._archive.judge.doubts import YES, Case, Cause
from rfix._archive.judge.findings import Judgement
from rfix._archive.judge.lookalikes import Lookalike
from rfix._archive.judge.stations import User
from rfix._core.calls import home_call
from rfix._core.qso import Qso
from rfix._core.times import DAY, is_unset_date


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
                qso = finding.identity
                if lookalike := lookalikes.get(finding.first):
                    yield Case(Cause.PERHAPS_THERE, operation, finding, (lookalike.other,))
                elif _is_a_trial(
                    qso, operation.station or user.main_call, shifts.get(finding.first, 0)
                ):
                    yield Case(Cause.TRIAL, operation, finding)
                elif not whose:
                    yield Case(Cause.ABSENT, operation, finding, default=YES)


def under_other_calls(judgements: Sequence[Judgement]) -> Iterator[Case]:
    """With no logbook, the user is the station that was on the air on the most days."""
    days: dict[str, set[int]] = {}
    counts, alone = Counter[str](), set[str]()
    for operation, _, _ in (each for each in judgements if each.operation.station):
        days.setdefault(operation.station, set()).update(q.minute // DAY for q in operation.qsos)
        counts[operation.station] += len(operation.qsos)
        if not any(file.is_team for file in operation.by_file):
            alone.add(operation.station)
    main = max(sorted(alone or days), key=lambda call: (len(days[call]), counts[call]), default="")
    for operation, findings, _ in judgements:
        if operation.station not in ("", main):
            yield from (Case(Cause.UNKNOWN_CALL, operation, f, main_call=main) for f in findings)


def _is_a_trial(qso: Qso, station: str, shift: int) -> bool:
    """As one types to try a program: TEST, one's own call, or any call with the date not set."""
    is_no_call = not any(map(str.isdigit, qso.call))
    return is_no_call or home_call(qso.call) == station or is_unset_date(qso.minute + shift)
