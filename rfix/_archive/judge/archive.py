"""The whole of judging: the findings of every operation, and all that they leave open."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rfix._archive.group.operation import Operation
from rfix._archive.group.operations import Period
from rfix._archive.judge import absence, clock_doubts, frequency_doubts
from rfix._archive.judge.doubts import Case, Doubt, doubts_of
from rfix._archive.judge.findings import Judgement
from rfix._archive.judge.operation import Judge
from rfix._archive.source import Role, Source
from rfix._core import progress
from rfix._core.qso import Qso
from rfix._match.matcher import Matching


class Verdict(NamedTuple):
    judgement: Judgement
    frequency_cases: list[Case]


class Judged(NamedTuple):
    """It holds all that any answers can need, so that they cause no new pairing."""

    files: Mapping[str, Source]
    verdicts: dict[Operation, Verdict]  # under the options
    with_other_clock: dict[Operation, Verdict]  # if a clock question is answered against them
    clock_doubts: list[Doubt]
    with_doubtful_time: set[Qso]  # by their first records
    absence_doubts: list[Doubt]


def judge(
    periods: Sequence[Period], sources: Sequence[Source], matching: Matching, overwrite: bool
) -> Judged:
    files, judging = {file.name: file for file in sources}, Judge(sources, overwrite)
    other_clock = replace(matching, answer=not matching.follows)

    def verdict(operation: Operation, period: Period, matching: Matching) -> Verdict:
        judgement = judging.judgement(operation, period.logs, matching)
        return Verdict(judgement, list(frequency_doubts.cases(judgement, files, overwrite)))

    verdicts, with_other_clock = {}, {}
    clock_cases: list[Case] = []
    for number, period in enumerate(periods):
        progress.tell("comparing", number, len(periods))
        for operation in period.operations:
            verdicts[operation] = verdict(operation, period, matching)
            if cases := list(clock_doubts.cases(verdicts[operation].judgement, matching)):
                with_other_clock[operation] = verdict(operation, period, other_clock)
                clock_cases += cases

    absence_cases: list[Case] = []
    if logbook := next((file for file in sources if file.role is Role.LOGBOOK), None):
        judgements = {operation: each.judgement for operation, each in verdicts.items()}
        absence_cases += absence.cases(periods, judgements, logbook, files)
    findings = (case.finding for case in clock_cases)
    return Judged(
        files,
        verdicts,
        with_other_clock,
        list(filter(clock_doubts.is_worth_asking, doubts_of(clock_cases, files))),
        {each.first for each in findings if clock_doubts.has_doubtful_time(each, matching)},
        doubts_of(absence_cases, files),
    )
