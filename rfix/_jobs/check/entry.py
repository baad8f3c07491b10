"""rfix check: what a sponsor's robot would object to."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from rfix._contests.choice import Choice
from rfix._core.problems import Problem, counted
from rfix._core.results import CheckResult
from rfix._entry import layout, reading
from rfix._entry.scoring import countries, scoring
from rfix._entry.scoring.cautions import caution
from rfix._files.load import Input, load
from rfix._formats.cabrillo.read import Cabrillo
from rfix._jobs.check import header, robot
from rfix._jobs.check.lines import LineChecker

_CLAIM_TOLERANCE = 0.02


def check_cabrillo(
    cabrillo: Input,
    *,
    contest: str | None = None,
    format: str | None = None,
    definition: Input | None = None,
    cty: Input | None = None,
    call_column: int | None = None,
) -> CheckResult:
    """Check a Cabrillo file against its contest's rules; a definition also gives QSO points.

    >>> check_cabrillo("fixtures/trlog/arrldx-cw-norig/post-own.cbr").passed
    False
    """
    choice = replace(Choice.of(contest, format, definition), doubt_header=False)
    file = reading.open_entry(cabrillo, choice, call_column)
    table = None if cty is None else countries.read(load(cty))
    problems: list[Problem] = []
    lines, points = check(file, choice, table, problems)
    problems += robot.problems(file)
    problems += _claim_problems(file, choice, table)
    notes = sum(problem.level == "note" for problem in problems)
    found = f"{counted(len(problems) - notes, 'fault')}, {counted(notes, 'note')}"
    return CheckResult(
        problems=tuple(problems), summary=f"{counted(lines, 'QSO line')}: {found}", points=points
    )


def _claim_problems(
    file: Cabrillo, choice: Choice, table: countries.Countries | None
) -> Iterator[Problem]:
    claim = scoring.claimed(file)
    scored = scoring.if_possible(file, choice, table) if claim else None
    if not claim or not scored:
        return
    sheet, score = scored
    if abs(claim - score) > _CLAIM_TOLERANCE * score and not sheet.predates_rules:
        message = f'CLAIMED-SCORE: is {claim}, and rfix counts {score}; "rfix score" shows how'
        if causes := caution(sheet, claim):
            message += f" ({causes})"
        yield Problem(file.name, 0, "claim", message, "note")


def check(
    file: Cabrillo,
    choice: Choice,
    table: countries.Countries | None,
    problems: list[Problem],
    excused: Callable[[int], bool] | None = None,
) -> tuple[int, int | None]:
    """Add the findings to `problems`. Returns the number of QSO lines, and their points.

    Export gives `excused`, true of a line whose exchange it has spoken of, and gets no notes.
    """
    definition = choice.definition
    how = layout.work_out(file, file.template)
    checker = LineChecker(file, problems, not definition, excused)
    points = None
    if definition:
        from rfix._jobs.check.dxlog import DefinitionChecker

        rules = DefinitionChecker(definition, file, table, problems)
        rules.prepare(map(how.read, file.qso_lines()))
        for contact in map(how.read, file.qso_lines()):
            rules.check(contact, scores=checker.check(contact))
        points = rules.points
    else:
        for contact in map(how.read, file.qso_lines()):
            checker.check(contact)
    problems += file.line_problems("correct the line", "error")
    problems += header.problems(file, how, checker.tally)
    return checker.tally.lines + len(file.unreadable), points
