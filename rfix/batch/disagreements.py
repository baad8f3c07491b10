"""The QSOs whose files disagree on the frequency, the time, the mode or the own call."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter

from rfix.batch.doubts import KEEP, NO, YES, Case, Doubt
from rfix.model.qso import Qso
from rfix.model.times import is_unset_date
from rfix.pairing import stock
from rfix.pairing.compare import SLACK, frequencies_differ, gaps, is_misread_by_post, is_same_call
from rfix.pairing.findings import Cause, Finding, Judgement, obstacle
from rfix.pairing.known import HOUR, LONGEST_REST
from rfix.pairing.matcher import Kind, Matching
from rfix.reading.source import Role, Source

_A_PATTERN = 3  # QSOs; one or two were only corrected by hand
_NEIGHBOURS = 20  # to each side, which show whether a clock was steady
_NEARLY_ALL = 0.9


def frequency_cases_of(
    judgement: Judgement, files: Mapping[str, Source], overwrite: bool
) -> Iterator[Case]:
    """Only a QSO's best record is asked about. The answer then serves its other records too."""
    operation = judgement.operation

    def case(cause: Cause, finding: Finding, others: Sequence[Qso], takes_it: bool = False) -> Case:
        names = list(dict.fromkeys(other.file for other in others))
        default = names[0] if takes_it else KEEP
        return Case(cause, operation, finding, tuple(others), (KEEP, *sorted(names)), default)

    for finding in judgement.findings:
        base, (kind, source, others) = finding.records[0], finding.matches[0]
        if base.hz:
            if files[base.file].role is Role.LOGBOOK and (rivals := _rivals(finding, files)):
                is_replaced = overwrite and source is not None and source is rivals[0]
                yield case(Cause.OTHER_VALUE, finding, rivals, is_replaced)
        elif kind is Kind.CONFLICT:
            yield case(Cause.CONFLICT, finding, [other for other in others if other.hz])
        elif source and source.hz:
            if kind is Kind.NEAR and not is_same_call(base.call, source.call):
                yield case(Cause.OTHER_CALL, finding, [source], takes_it=True)
        elif not base.stock and not finding.frequency and kind is not Kind.AMBIGUOUS:
            certain = [each for each in finding.records if each not in operation.rivals]
            suspects = [each for each in certain if each.band is base.band and _may_be_stock(each)]
            if suspects and base in certain:
                yield case(Cause.STOCK, finding, suspects)


def _rivals(finding: Finding, files: Mapping[str, Source]) -> list[Qso]:
    """The sources with another value than the logbook's. Its own older copies do not count."""
    base, logged = finding.records[0], finding.matches[0].source
    if logged and logged.hz:
        is_rival = frequencies_differ(base, logged) and not is_misread_by_post(base, logged)
        return [logged] if is_rival else []
    return [
        record
        for record in finding.records[1:]
        if frequencies_differ(base, record)
        and record.band is base.band
        and not is_misread_by_post(record, base)
        and not files[record.file].is_copy_of_a_logbook
    ]


def _may_be_stock(record: Qso) -> bool:
    """For a record whose frequency was not used."""
    return bool(record.stock) or (bool(record.hz) and stock.is_round(record))


def cases(judgement: Judgement, files: Mapping[str, Source], matching: Matching) -> Iterator[Case]:
    operation, follow = judgement.operation, YES if matching.follows else NO
    for finding in judgement.findings:
        base, others = finding.records[0], finding.others()
        apart = [o for o in others if o.minute != base.minute and _are_apart(base, o, matching)]
        if apart:
            # LoTW keeps an upload beside its correction. The logbook's own second copy does count.
            on_time = {other.file for other in others if other not in apart}
            if apart := [o for o in apart if o.file not in on_time or o.file == base.file]:
                yield Case(Cause.CLOCK, operation, finding, tuple(apart), default=follow)
        for other in others:
            if cause := obstacle(base, other, operation, files):
                yield Case(cause, operation, finding, (other,))
                break


def _are_apart(one: Qso, other: Qso, matching: Matching) -> bool:
    """An offset that the user has given may be between these two, either way round, or not."""
    shifts = {0, matching.shift, -matching.shift}
    return all(abs(gaps(one, other, shift)[0]) > matching.tolerance for shift in shifts)


def is_worth_asking(doubt: Doubt) -> bool:
    """A single QSO that differs is no question, unless the answer brings a frequency."""
    return len(doubt.cases) >= _A_PATTERN or any(
        len({bool(record.hz) for record in (*case.finding.records, *case.others)}) > 1
        for case in doubt.cases
    )


def beside_them(
    on_clocks: Sequence[Case], judgements: Sequence[Judgement], files: Mapping[str, Source]
) -> Iterator[Case]:
    """The QSOs that only the file with the other clock has, where that shows a steady shift."""
    case_of = {case.finding.first: case for case in on_clocks}
    operations = {case.operation for case in on_clocks}
    clocks: dict[str, list[tuple[int, int, Finding]]] = {}  # a file's time, and the shift there
    for finding in (f for j in judgements if j.operation in operations for f in j.findings):
        right = finding.identity
        for other in (finding.records[0], *finding.others()):
            if other.file != right.file:
                shift = gaps(right, other)[0]
                clocks.setdefault(other.file, []).append((other.minute, shift, finding))
    for clock in clocks.values():
        clock.sort(key=itemgetter(0))
    for operation, findings, _ in judgements if clocks else ():
        for finding in (each for each in findings if each.identity.file in clocks):
            qso, file = finding.identity, files[finding.identity.file]
            if file.role is Role.LOGBOOK or finding.first in case_of:
                continue
            shift, nearest = _steady_shift(qso, file, clocks[qso.file])
            if nearest and abs(shift) > SLACK and (like := case_of.get(nearest.first)):
                right = nearest.identity
                if right not in files[right.file].timeless:
                    yield Case(
                        Cause.CLOCK, operation, finding, (), like.choices, like.default, like, shift
                    )


def _steady_shift(
    qso: Qso, file: Source, clock: list[tuple[int, int, Finding]]
) -> tuple[int, Finding | None]:
    """The shift on which the QSOs before and after this one agree, and the nearest of them."""
    at = bisect_left(clock, qso.minute, key=itemgetter(0))
    # In a logbook or its like, a wrong date was typed for one outing only.
    reach = HOUR if file.spans_months and file.role is not Role.LOG else LONGEST_REST
    next_door = [
        each for each in clock[max(0, at - 1) : at + 1] if abs(each[0] - qso.minute) <= reach
    ]
    if not next_door or abs(next_door[0][1] - next_door[-1][1]) > 1:
        return 0, None
    _, shift, nearest = min(next_door, key=lambda each: abs(each[0] - qso.minute))
    around = clock[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS]
    shifts = [each for minute, each, _ in around if abs(minute - qso.minute) <= LONGEST_REST]
    others = [each for each in shifts if abs(each - shift) > 1]
    # There may be one more, as when summer time began.
    second = max(Counter(others).values(), default=0)
    agreeing = len(shifts) - len(others)
    is_steady = agreeing >= _A_PATTERN and agreeing + second >= _NEARLY_ALL * len(shifts)
    return shift, nearest if is_steady and shifts.count(shift) >= agreeing / 2 else None


def has_doubtful_time(case: Case, files: Mapping[str, Source]) -> bool:
    """For a QSO that only the file with the other clock has.

    A contest logger's time is believed, unless it is impossible or an entry has the logbook's.
    """
    qso = case.finding.identity
    if not case.like:
        return False
    right, records = case.like.finding.identity, case.like.finding.records
    is_outvoted = any(files[r.file].is_entry and r.minute == right.minute for r in records)
    is_of_a_contest = any(files[record.file].is_for_contests for record in case.finding.records)
    return is_outvoted or not is_of_a_contest or is_unset_date(qso.minute)
