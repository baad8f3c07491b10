from typing import Any

import click

import rfix
from rfix._cli import options
from rfix._cli.base import PROBLEMS, define, unless_closed


@define("check", "rfix check N0CALL.cbr --definition SA10MC.txt --cty CTY.DAT")
@click.argument("cabrillo")
@options.reading
@options.cty
@click.option("-o", "--output", metavar="FILE", help="Also save all the findings here.")
@options.messages
def command(cabrillo: str, **given: Any) -> None:
    """Find what a sponsor's robot would object to.

    Faults give exit status 3; notes do not. With --definition the QSO points are counted too.
    """
    from rfix._cli.job import Job, as_input, write_all
    from rfix._cli.messages import render

    job = Job.take(given, cabrillo)
    result = rfix.check_cabrillo(as_input(cabrillo), **given)
    points = "unknown" if result.points is None else result.points
    score = f"QSO points: {points}\n" if given["definition"] else ""
    if job.output:
        findings = [*render(result.problems, verbose=True), result.summary, score]
        job.write("\n".join(findings).encode())
    with unless_closed():  # the verdict stands even if nobody reads the findings
        job.tell(result.problems, result.summary)
        write_all([], score.encode())
    if not result.passed:
        raise click.exceptions.Exit(PROBLEMS)
