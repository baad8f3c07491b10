"""Judging every operation, and applying the answers or the defaults to the result."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.batch import absence, disagreements, lookalikes
from rfix.batch.absence import User
from rfix.batch.answers import Answers, Asked, Asking
from rfix.batch.corrections import Correction, corrections
from rfix.batch.disagreements import frequency_cases_of, has_doubtful_time
from rfix.batch.doubts import CORRECT, KEEP, NO, YES, Case, Doubt, doubts_of
from rfix.batch.lookalikes import Lookalike
from rfix.model import progress
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.pairing import duplicates
from rfix.pairing.findings import Cause, Finding, Judgement, Usage
from rfix.pairing.grouping import Grouped
from rfix.pairing.judging import Judge
from rfix.pairing.matcher import Kind, Match, Matching
from rfix.pairing.operation import Operation
from rfix.reading.source import Role, Source

# A QSO comes to a later one of these questions only once it has passed the earlier ones.
_STAGES = (
    (Cause.UNKNOWN_CALL,),
    (Cause.TEAM, Cause.SAME_TIME, Cause.STRANGE_FILE),
    (Cause.PERHAPS_THERE, Cause.TRIAL, Cause.ABSENT),
)


class Judged(NamedTuple):
    """Judgements for both answers to each question, so that an answer causes no new pairing."""

    files: Mapping[str, Source]
    judgements: dict[Operation, Judgement]  # under the options
    # Where files disagree: whether they are taken to have the same QSOs, and the judgement then.
    by_answer: dict[Operation, dict[bool, Judgement]]
    disagreements: list[Doubt]
    lookalikes: dict[Qso, lookalikes.Lookalike]  # by first record
    absence_doubts: list[Doubt]
    duplicates: dict[Qso, Qso]  # the logbook's second copies, each with the first


def judge(
    grouped: Grouped, sources: Sequence[Source], matching: Matching, overwrite: bool
) -> Judged:
    files, judging = {file.name: file for file in sources}, Judge(sources, overwrite)
    judgements, by_answer = {}, {}
    cases: list[Case] = []
    yes, no = replace(matching, answer=True, any_mode=True), replace(matching, answer=False)
    for number, period in enumerate(grouped.periods):
        progress.tell("comparing", number, len(grouped.periods))
        for operation in period.operations:
            judgement = partial(judging.judgement, operation, period.logs)
            own = judgements[operation] = judgement(matching)
            if found := list(disagreements.cases(own, files, matching)):
                cases += found
                refused = judgement(no) if matching.follows else own
                by_answer[operation] = {True: judgement(yes), False: refused}

    on_clocks = [case for case in cases if case.cause is Cause.CLOCK]
    beside = list(disagreements.beside_them(on_clocks, list(judgements.values()), files))
    shifts = {case.finding.first: case.shift for case in beside}
    alike = lookalikes.find(list(judgements.values()), grouped.doubts, shifts, files)
    absent: list[Case] = []
    twice = {}
    if logbook := next((file for file in sources if file.role is Role.LOGBOOK), None):
        twice = _duplicates(logbook, judgements.values())
        user = User(list(judgements.values()), logbook, files)
        absent += absence.cases(grouped.periods, judgements, alike, shifts, user)
    else:
        absent += absence.under_other_calls(list(judgements.values()))
    asked = list(filter(disagreements.is_worth_asking, doubts_of(cases + beside, files)))
    return Judged(files, judgements, by_answer, asked, alike, doubts_of(absent, files), twice)


def _duplicates(logbook: Source, judgements: Iterable[Judgement]) -> dict[Qso, Qso]:
    """The first is the one whose time another file has; or else the earlier one."""
    found: dict[Qso, Qso] = {}
    for finding in (finding for judgement in judgements for finding in judgement.findings):
        if len(finding.records) > 1 and finding.records[1].file == logbook.name:
            minutes = {each.minute for each in finding.others() if each.file != logbook.name}
            own = [record for record in finding.records if record.file == logbook.name]
            first, *later = sorted(own, key=lambda qso: (qso.minute not in minutes, qso.line))
            found |= dict.fromkeys(later, first)
    rest = [qso for qso in logbook.qsos if qso not in found and qso not in logbook.timeless]
    return found | {later: first for first, later in duplicates.at_other_times(rest)}


def _with_frequency(case: Case, choice: str) -> Finding:
    if choice == KEEP:
        return _kept(case)
    if case.cause is Cause.OTHER_CALL:
        return case.finding  # it has this source's frequency already
    source = next(other for other in case.others if other.file == choice)
    source = replace(source, hz=source.stock, stock=0) if source.stock else source
    finding = case.finding
    matches = [
        Match(Kind.CHOSEN, source) if _takes(record, match, case) else match
        for record, match in zip(finding.records, finding.matches, strict=True)
    ]
    return finding._replace(matches=tuple(matches), frequency=source)


def _takes(record: Qso, match: Match, case: Case) -> bool:
    """The file that was asked about does, and so does any other that still has no frequency."""
    if record.file == case.record.file:
        return True
    has_one = record.hz or record.stock or (match.source and match.source.hz)
    is_in_doubt = match.kind in (Kind.TOO_FAR, Kind.AMBIGUOUS)
    return record.band is case.record.band and not has_one and not is_in_doubt


def _kept(case: Case) -> Finding:
    finding, base = case.finding, case.record
    if case.cause is Cause.STOCK:
        return finding
    matches = [
        _unused(match, case.cause) if record.call == base.call and record.hz == base.hz else match
        for record, match in zip(finding.records, finding.matches, strict=True)
    ]
    frequency = finding.frequency if case.cause is Cause.CONFLICT else base if base.hz else None
    return finding._replace(matches=tuple(matches), frequency=frequency)


def _unused(match: Match, cause: Cause) -> Match:
    """A source with another call may be another QSO, so it gives no reports either."""
    return Match(Kind.KEPT) if cause is Cause.OTHER_CALL else match._replace(kind=Kind.KEPT)


class Decision(NamedTuple):
    """Each QSO is known by its first record."""

    judgements: Sequence[Judgement] = ()
    asked: Sequence[Asked] = ()
    missing: Set[Qso] = frozenset()  # these go into missing.adi
    lookalikes: Mapping[Qso, Lookalike] = {}
    left_out: Set[Qso] = frozenset()  # of logbook.adi: only a log has them, and they may be known
    under_other_calls: Set[Qso] = frozenset()  # with no logbook, these are left out too
    confirmed: Set[Qso] = frozenset()  # all their records count, whatever their times or modes
    moved: Mapping[Qso, int] = {}  # minutes to add, where only a file with another clock has it
    corrections: Mapping[Qso, Correction] = {}  # by the logbook's record
    problems: Sequence[Problem] = ()


def decide(judged: Judged, answers: Answers, merge: bool, overwrite: bool) -> Decision:
    asking, files = Asking(answers), judged.files
    on_sameness = list(asking.ask(judged.disagreements))
    answered = [(case, asked) for asked in on_sameness for case in asked.doubt.cases]
    differing = [(case, asked.choice) for case, asked in answered if case.cause is not Cause.BAND]
    allowed = [case for case, choice in differing if choice != NO]
    refused = [case for case, choice in differing if choice == NO]
    is_same = {case.finding.first: True for case in allowed}
    is_same |= {case.finding.first: False for case in refused}
    judgements = dict(judged.judgements)
    for op in {case.operation for case in allowed + refused}.intersection(judged.by_answer):
        judgements[op] = _as_answered(judgements[op], judged.by_answer[op], is_same)

    in_doubt = (c for j in judgements.values() for c in frequency_cases_of(j, files, overwrite))
    on_frequencies = list(asking.ask(doubts_of(in_doubt, files)))
    for asked in (asked for asked in on_frequencies if asked.chosen):
        for operation, cases in map_reduce(asked.doubt.cases, lambda case: case.operation).items():
            changed = {case.finding.first: _with_frequency(case, asked.chosen) for case in cases}
            judgements[operation] = _with(judgements[operation], changed, asked.chosen)
    has_logbook = any(file.role is Role.LOGBOOK for file in files.values())
    if not has_logbook:
        for operation, cases in map_reduce(refused, lambda case: case.operation).items():
            judgements[operation] = _with_own_times(judgements[operation], cases, judged)

    moved = {c.finding.first: c.shift for c, choice in differing if c.like and choice == YES}
    held = {c.finding.first for c in refused if has_logbook and has_doubtful_time(c, files)}
    additions = list(_additions(judged, asking, held, moved)) if has_logbook or not merge else []
    passed = {case.finding.first for asked in additions for case in asked.doubt.cases} - held
    missing, alike = passed if has_logbook else set(), judged.lookalikes
    denied = {c.record for c, asked in answered if asked.chosen == NO and c.cause is not Cause.BAND}
    wanted = (c for c, asked in answered if asked.chosen == CORRECT and c.record not in denied)
    own = (case for case in wanted if files[case.record.file].role is Role.LOGBOOK)
    corrected, problems = corrections(own, files)
    return Decision(
        judgements=list(judgements.values()),
        asked=[*on_sameness, *on_frequencies, *additions],
        missing=missing,
        lookalikes=alike,
        left_out={qso for qso in alike if alike[qso].is_close and files[qso.file].log} - missing,
        under_other_calls=set() if has_logbook else held,
        confirmed={qso for qso in is_same if is_same[qso]},
        moved=moved,
        corrections=corrected,
        problems=problems,
    )


def _as_answered(
    usual: Judgement, by_answer: Mapping[bool, Judgement], is_same: Mapping[Qso, bool]
) -> Judgement:
    """Each QSO has the finding for its own answer."""
    firsts = usual.operation.qsos
    chosen = [by_answer[is_same[first]] if first in is_same else usual for first in firsts]
    if all(judgement is usual for judgement in chosen):
        return usual
    widest = by_answer[any(is_same.get(first) for first in firsts)]
    return widest._replace(findings=[each.findings[at] for at, each in enumerate(chosen)])


def _with_own_times(judgement: Judgement, cases: list[Case], judged: Judged) -> Judgement:
    """An entry's time beats an export's. But where that was asked, it takes a yes."""
    asked = {
        case.finding.first
        for case in cases
        if case.cause is Cause.CLOCK and case.record not in judged.files[case.record.file].timeless
    }
    findings = [
        f._replace(identity=f.records[0]) if f.first in asked else f for f in judgement.findings
    ]
    return judgement._replace(findings=findings)


def _with(judgement: Judgement, changed: dict[Qso, Finding], choice: str) -> Judgement:
    findings = [changed.get(finding.first, finding) for finding in judgement.findings]
    usage = dict(judgement.usage)
    served = {record.file for finding in changed.values() for record in finding.records}
    for name in served.intersection(usage) - {choice} if choice != KEEP else ():
        own: Usage = usage[name]
        usage[name] = replace(own, sources=own.sources | {choice})
    return judgement._replace(findings=findings, usage=usage)


def _additions(
    judged: Judged, asking: Asking, held: set[Qso], moved: Mapping[Qso, int]
) -> Iterator[Asked]:
    """The questions on adding QSOs. It adds to `held` those that do not get a yes."""
    for causes in _STAGES:
        doubts = []
        for doubt in (doubt for doubt in judged.absence_doubts if doubt.cause in causes):
            cases = [case for case in doubt.cases if case.finding.first not in held]
            cases = [case._replace(shift=moved.get(case.finding.first, 0)) for case in cases]
            doubts += [doubt._replace(cases=cases)] if cases else []
        for asked in asking.ask(doubts):
            if asked.choice != YES:
                held.update(case.finding.first for case in asked.doubt.cases)
            yield asked
