"""The whole of judging: the findings of every operation, and all that they leave open."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rfix._archive.group.operation import Operation
from rfix._archive.group.operations import Grouped, Period
from rfix._archive.judge import absence, disagreements, frequency_doubts, lookalikes
from rfix._archive.judge.doubts import Case, Cause, Doubt, doubts_of
from rfix._archive.judge.findings import Judgement
from rfix._archive.judge.operation import Judge
from rfix._archive.judge.stations import User
from rfix._archive.source import Role, Source
from rfix._core import progress
from rfix._core.qso import Qso
from rfix._match.matcher import Matching


class Verdict(NamedTuple):
    judgement: Judgement
    frequency_cases: list[Case]


class Judged(NamedTuple):
    """Verdicts for both answers to each question, so that an answer causes no new pairing."""

    files: Mapping[str, Source]
    verdicts: dict[Operation, Verdict]  # under the options
    # Where files disagree: whether they are taken to have the same QSOs, and the verdict then.
    by_answer: dict[Operation, dict[bool, Verdict]]
    disagreements: list[Doubt]
    lookalikes: dict[Qso, lookalikes.Lookalike]  # by first record
    absence_doubts: list[Doubt]


def judge(
    grouped: Grouped, sources: Sequence[Source], matching: Matching, overwrite: bool
) -> Judged:
    files, judging = {file.name: file for file in sources}, Judge(sources, overwrite)

    def verdict(operation: Operation, period: Period, matching: Matching) -> Verdict:
        judgement = judging.judgement(operation, period.logs, matching)
        return Verdict(judgement, list(frequency_doubts.cases(judgement, files, overwrite)))

    verdicts, by_answer = {}, {}
    cases: list[Case] = []
    yes, no = replace(matching, answer=True, any_mode=True), replace(matching, answer=False)
    for number, period in enumerate(grouped.periods):
        progress.tell("comparing", number, len(grouped.periods))
        for operation in period.operations:
            own = verdicts[operation] = verdict(operation, period, matching)
            if found := list(disagreements.cases(own.judgement, files, matching)):
                cases += found
                by_answer[operation] = {
                    True: verdict(operation, period, yes),
                    False: verdict(operation, period, no) if matching.follows else own,
                }

    judgements = {operation: each.judgement for operation, each in verdicts.items()}
    on_clocks = [case for case in cases if case.cause is Cause.CLOCK]
    beside = list(disagreements.beside_them(on_clocks, list(judgements.values()), files))
    shifts = {case.finding.first: case.shift for case in beside}
    alike = lookalikes.find(list(judgements.values()), grouped.doubts, shifts, files)
    absent: list[Case] = []
    if logbook := next((file for file in sources if file.role is Role.LOGBOOK), None):
        user = User(list(judgements.values()), logbook, files)
        absent += absence.cases(grouped.periods, judgements, alike, shifts, user)
    else:
        absent += absence.under_other_calls(list(judgements.values()))
    asked = list(filter(disagreements.is_worth_asking, doubts_of(cases + beside, files)))
    return Judged(files, verdicts, by_answer, asked, alike, doubts_of(absent, files))
