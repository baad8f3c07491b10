"""Applying the answers, and the defaults where there are none."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from more_itertools import map_reduce

from rfix._archive.decide import frequencies
from rfix._archive.decide.answers import Asked, Asking
from rfix._archive.decide.coverage import Answers
from rfix._archive.judge.archive import Judged, Verdict
from rfix._archive.judge.disagreements import has_doubtful_time
from rfix._archive.judge.doubts import KEEP, YES, Case, Cause, doubts_of
from rfix._archive.judge.findings import Finding, Judgement, Usage
from rfix._archive.judge.lookalikes import Lookalike
from rfix._archive.source import Role
from rfix._core.qso import Qso

# A QSO comes to a later one of these questions only once it has passed the earlier ones.
_STAGES = (
    (Cause.UNKNOWN_CALL,),
    (Cause.TEAM, Cause.SAME_TIME, Cause.STRANGE_FILE),
    (Cause.PERHAPS_THERE, Cause.TRIAL, Cause.ABSENT),
)


class Decision(NamedTuple):
    """Each QSO is known by its first record."""

    judgements: list[Judgement]
    asked: list[Asked]
    missing: set[Qso]  # these go into missing.adi
    lookalikes: Mapping[Qso, Lookalike]
    left_out: set[
        Qso
    ]  # of logbook.adi: only a log has them, and they may be known; or a stranger's
    confirmed: set[Qso]  # all their records count, however their times and modes differ
    moved: dict[Qso, int]  # minutes to add, for those that only a file with another clock has


def decide(judged: Judged, answers: Answers, merge: bool = False) -> Decision:
    asking, files = Asking(answers), judged.files
    on_sameness = list(asking.ask(judged.disagreements))
    allowed = [case for asked in on_sameness if asked.choice == YES for case in asked.doubt.cases]
    refused = [case for asked in on_sameness if asked.choice != YES for case in asked.doubt.cases]
    is_same = {case.finding.first: True for case in allowed}
    is_same |= {case.finding.first: False for case in refused}
    verdicts = dict(judged.verdicts)
    for operation in {case.operation for case in allowed + refused}.intersection(judged.by_answer):
        verdicts[operation] = _as_answered(
            verdicts[operation], judged.by_answer[operation], is_same
        )

    in_doubt = (case for verdict in verdicts.values() for case in verdict.frequency_cases)
    on_frequencies = list(asking.ask(doubts_of(in_doubt, files)))
    judgements = {operation: verdict.judgement for operation, verdict in verdicts.items()}
    for asked in (asked for asked in on_frequencies if asked.chosen):
        for operation, cases in map_reduce(asked.doubt.cases, lambda case: case.operation).items():
            changed = {
                case.finding.first: frequencies.decided(case, asked.chosen) for case in cases
            }
            judgements[operation] = _with(judgements[operation], changed, asked.chosen)
    has_logbook = any(file.role is Role.LOGBOOK for file in files.values())
    if not has_logbook:
        for operation, cases in map_reduce(refused, lambda case: case.operation).items():
            judgements[operation] = _with_own_times(judgements[operation], cases, judged)

    moved = {case.finding.first: case.shift for case in allowed if case.like}
    held = {c.finding.first for c in refused if has_logbook and has_doubtful_time(c, files)}
    additions = list(_additions(judged, asking, held, moved)) if has_logbook or not merge else []
    passed = {case.finding.first for asked in additions for case in asked.doubt.cases} - held
    missing, alike = passed if has_logbook else set(), judged.lookalikes
    left_out = {qso for qso in alike if alike[qso].is_close and files[qso.file].log} - missing
    if not has_logbook:
        left_out |= held
    all_asked = [*on_sameness, *on_frequencies, *additions]
    confirmed = {qso for qso in is_same if is_same[qso]}
    return Decision(
        list(judgements.values()), all_asked, missing, alike, left_out, confirmed, moved
    )


def _as_answered(
    usual: Verdict, by_answer: Mapping[bool, Verdict], is_same: Mapping[Qso, bool]
) -> Verdict:
    """Each QSO has the verdict for its own answer."""

    def verdict_for(first: Qso) -> Verdict:
        return by_answer[is_same[first]] if first in is_same else usual

    firsts = usual.judgement.operation.qsos
    chosen = [verdict_for(first) for first in firsts]
    if all(verdict is usual for verdict in chosen):
        return usual
    findings = [verdict.judgement.findings[at] for at, verdict in enumerate(chosen)]
    used = {id(verdict): verdict for verdict in chosen}.values()
    cases = [c for v in used for c in v.frequency_cases if verdict_for(c.finding.first) is v]
    widest = by_answer[any(is_same.get(first) for first in firsts)]
    return Verdict(widest.judgement._replace(findings=findings), cases)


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
