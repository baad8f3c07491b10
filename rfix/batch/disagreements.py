"""The QSOs whose files disagree on the frequency, the time, the mode or the own call."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter

from rfix.batch.doubts import CORRECT, KEEP, NO, YES, Case, Doubt
from rfix.model.modes import ADIF_MODES
from rfix.model.qso import Qso
from rfix.model.times import is_unset_date
from rfix.pairing import compare, stock
from rfix.pairing.compare import SLACK, difference_in_mode, frequencies_differ, gaps
from rfix.pairing.findings import Cause, Finding, Judgement, obstacle
from rfix.pairing.known import HOUR, LONGEST_REST
from rfix.pairing.matcher import Kind, Matching
from rfix.pairing.operation import Operation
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
            if measured := [other for other in others if other.hz]:
                yield case(Cause.CONFLICT, finding, measured)
        elif source and source.hz:
            if kind is Kind.NEAR and not compare.is_same_call(base.call, source.call):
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
        is_rival = frequencies_differ(base, logged) and not compare.is_misread_by_post(base, logged)
        return [logged] if is_rival else []
    return [
        record
        for record in finding.records[1:]
        if frequencies_differ(base, record)
        and record.band is base.band
        and not compare.is_misread_by_post(record, base)
        and not files[record.file].is_copy_of_a_logbook
    ]


def _may_be_stock(record: Qso) -> bool:
    """For a record whose frequency was not used."""
    return bool(record.stock) or (bool(record.hz) and stock.is_round(record))


def cases(judgement: Judgement, files: Mapping[str, Source], matching: Matching) -> Iterator[Case]:
    operation, follow = judgement.operation, YES if matching.follows else NO
    for finding in judgement.findings:
        base, others = finding.records[0], finding.others()
        if not others:
            continue
        apart = [o for o in others if o.minute != base.minute and _are_apart(base, o, matching)]
        if apart:
            # LoTW keeps an upload beside its correction. The logbook's own second copy does count.
            on_time = {other.file for other in others if other not in apart}
            apart = [o for o in apart if o.file not in on_time or o.file == base.file]
            timed = [w for w in _witnesses(finding, files) if w not in files[w.file].timeless]
            if timed and timed[0] not in apart:  # then a backup only has the older time
                apart = [other for other in apart if not files[other.file].is_backup]
            if apart:
                apart.sort(key=lambda other: other not in timed[:1])
                case = Case(Cause.CLOCK, operation, finding, tuple(apart), default=follow)
                is_wrong = timed and all(_are_apart(r, timed[0], matching) for r in _own(finding))
                yield _with_truth(case, timed[0]) if is_wrong and not matching.shift else case
        modes_differ = any(difference_in_mode(base.mode, other.mode) for other in others)
        if modes_differ or operation.known.under_other_call:
            yield from _on_modes(finding, operation, files)
        if any(other.band is not base.band for other in others):
            yield from _on_bands(finding, operation, files)


def _own(finding: Finding) -> list[Qso]:
    """The base, and its second copies in the same file."""
    return [record for record in finding.records if record.file == finding.records[0].file]


def _witnesses(finding: Finding, files: Mapping[str, Source]) -> list[Qso]:
    """The records that may know better than the logbook's, the most correct first."""
    if files[finding.records[0].file].role is not Role.LOGBOOK:
        return []
    others = [(files[other.file], other) for other in finding.others()]
    return [
        other
        for role in (Role.ENTRY, Role.LOG, Role.EXPORT, Role.LOTW)
        for file, other in others
        if file.role is role and not file.is_backup
    ]


def _with_truth(case: Case, truth: Qso) -> Case:
    """A record that could as well be another QSO is never corrected."""
    rivals = case.operation.rivals
    return case if case.record in rivals or truth in rivals else case._replace(truth=truth)


def _on_modes(
    finding: Finding, operation: Operation, files: Mapping[str, Source]
) -> Iterator[Case]:
    base = finding.records[0]
    causes = {other: obstacle(base, other, operation, files) for other in finding.others()}
    if not any(causes.values()):
        return
    witnesses = _witnesses(finding, files)
    # Contest loggers call any phone QSO SSB, and an entry has only codes.
    exact = [
        w for w in witnesses if w.mode in ADIF_MODES and not (files[w.file].log and w.mode == "SSB")
    ]
    named = exact + [w for w in witnesses if w.mode in ("PH", "RY", "SSB")]
    others = [other for other, cause in causes.items() if cause]
    if named and not any(causes[w] is None for w in exact):
        is_wrong = all(obstacle(r, named[0], operation, files) is Cause.MODE for r in _own(finding))
        if is_wrong:
            yield _with_truth(Case(Cause.MODE, operation, finding, (named[0],)), named[0])
            return
    if witnesses and not any(map(causes.get, witnesses)):  # then a backup only has the older mode
        others = [other for other in others if not files[other.file].is_backup]
    if others and (cause := causes[others[0]]):
        yield Case(cause, operation, finding, (others[0],))


def _on_bands(
    finding: Finding, operation: Operation, files: Mapping[str, Source]
) -> Iterator[Case]:
    """All the other files must agree. A mere band does not overrule a frequency."""
    base, witnesses = finding.records[0], _witnesses(finding, files)
    bands = {witness.band for witness in witnesses} - {None}
    if base.band and len(bands) == 1 and bands.isdisjoint(own.band for own in _own(finding)):
        truth = max(witnesses, key=lambda witness: (bool(witness.hz), bool(witness.band)))
        if truth.hz or not base.hz:
            yield _with_truth(Case(Cause.BAND, operation, finding, (truth,), (CORRECT, NO)), truth)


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
                    case = Case(Cause.CLOCK, operation, finding, default=like.default)
                    yield case._replace(like=like, shift=shift)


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
