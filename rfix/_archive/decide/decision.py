"""Applying the answers, and the defaults where there are none."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from rfix._archive.decide import frequencies
from rfix._archive.decide.answers import Answers, Asked, ask
from rfix._archive.judge.archive import Judged
from rfix._archive.judge.doubts import KEEP, YES, Cause, doubts_of
from rfix._archive.judge.findings import Finding, Judgement, Usage
from rfix._core.qso import Qso

# A QSO comes to a later one of these questions only once it has passed the earlier ones.
_STAGES = (
    (Cause.UNKNOWN_CALL,),
    (Cause.TEAM, Cause.SAME_TIME),
    (Cause.PERHAPS_THERE, Cause.ABSENT),
)


class Decision(NamedTuple):
    """The sets know each QSO by its first record."""

    judgements: list[Judgement]
    asked: list[Asked]
    missing: set[Qso]  # these go into missing.adi
    left_out: set[Qso]  # of logbook.adi: only a log has them, and they may be known QSOs
    clock_followed: set[Qso]  # their records count, however far apart their times are


def decide(judged: Judged, answers: Answers) -> Decision:
    clocks = [ask(doubt, answers) for doubt in judged.clock_doubts]
    verdicts = dict(judged.verdicts)
    held: set[Qso] = set()
    followed: set[Qso] = set()
    for asked in clocks:
        cases = asked.doubt.cases
        if asked.choice != asked.doubt.default:
            verdicts |= {case.operation: judged.with_other_clock[case.operation] for case in cases}
        if asked.choice == YES:
            followed.update(case.finding.first for case in cases)
        else:
            held |= judged.with_doubtful_time.intersection(case.finding.first for case in cases)

    in_doubt = (case for verdict in verdicts.values() for case in verdict.frequency_cases)
    on_frequencies = [ask(doubt, answers) for doubt in doubts_of(in_doubt, judged.files)]
    judgements = {operation: verdict.judgement for operation, verdict in verdicts.items()}
    for asked in on_frequencies:
        changed = {
            case.finding.first: frequencies.decided(case, asked.chosen)
            for case in (asked.doubt.cases if asked.chosen else ())
        }
        for operation in {case.operation for case in asked.doubt.cases if changed}:
            judgements[operation] = _with(judgements[operation], changed, asked.chosen)

    additions = list(_additions(judged, answers, held))
    missing = {case.finding.first for asked in additions for case in asked.doubt.cases} - held
    left_out = {qso for operation in verdicts for qso in operation.may_be} - missing
    all_asked = [*clocks, *on_frequencies, *additions]
    return Decision(list(judgements.values()), all_asked, missing, left_out, followed)


def _with(judgement: Judgement, changed: dict[Qso, Finding], choice: str) -> Judgement:
    findings = [changed.get(finding.first, finding) for finding in judgement.findings]
    usage = dict(judgement.usage)
    served = {record.file for finding in changed.values() for record in finding.records}
    for name in served.intersection(usage) - {choice} if choice != KEEP else ():
        own: Usage = usage[name]
        usage[name] = replace(own, sources=own.sources | {choice})
    return judgement._replace(findings=findings, usage=usage)


def _additions(judged: Judged, answers: Answers, held: set[Qso]) -> Iterator[Asked]:
    """The questions on adding QSOs. It adds to `held` those that do not get a yes."""
    for causes in _STAGES:
        for doubt in (doubt for doubt in judged.absence_doubts if doubt.cause in causes):
            if cases := [case for case in doubt.cases if case.finding.first not in held]:
                asked = ask(doubt._replace(cases=cases), answers)
                if asked.choice != YES:
                    held.update(case.finding.first for case in cases)
                yield asked
