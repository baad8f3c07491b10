"""rfix check: what a sponsor's robot would object to."""

from dataclasses import replace

from rfix import _entry
from rfix._check import general
from rfix._contests.choice import Choice
from rfix._entry import layout
from rfix._files.load import Source, load
from rfix._problems import counted
from rfix._results import CheckResult


def check_cabrillo(
    cabrillo: Source,
    *,
    contest: str | None = None,
    format: str | None = None,
    definition: Source | None = None,
    cty: Source | None = None,
    call_column: int | None = None,
) -> CheckResult:
    """Check a Cabrillo file against its contest's rules; a definition also gives QSO points.

    >>> check_cabrillo("fixtures/trlog/arrldx-cw-norig/post-own.cbr").passed
    False
    """
    choice = replace(Choice.of(contest, format, definition), doubt_header=False)
    file = _entry.open_entry(cabrillo, choice, call_column)
    how = layout.work_out(file, file.template)
    checked = [general.Checked(line, *how.read(line)) for line in file.qso_lines()]
    problems = file.line_problems("correct the line", "error")
    problems += general.header_problems(file)
    problems += general.line_problems(file, checked, judge_received=not choice.definition)
    points = None
    if choice.definition:
        from rfix._check import dxlog
        from rfix._rules import countries

        table = None if cty is None else countries.read(load(cty))
        points = dxlog.apply(choice.definition, file, checked, table, problems)

    lines = len(checked) + len(file.unreadable)
    notes = sum(problem.level == "note" for problem in problems)
    found = f"{counted(len(problems) - notes, 'fault')}, {counted(notes, 'note')}"
    return CheckResult(
        problems=tuple(problems), summary=f"{counted(lines, 'QSO line')}: {found}", points=points
    )
