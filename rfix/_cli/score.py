from typing import Any

import click

import rfix
from rfix._cli import options
from rfix._cli.base import define


@define("score", "rfix score N0CALL.cbr --cty cty.dat")
@click.argument("cabrillo")
@options.output
@options.cty
@options.reading
@options.flag("--json", "as_json", help="Give everything as JSON, with what each QSO scored.")
@options.messages
def command(cabrillo: str, as_json: bool, **given: Any) -> None:
    """Work out an entry's claimed score, band by band.

    The last line is "Score: N". With -v, the QSOs that scored nothing are listed, and why.
    """
    from rfix._cli.job import Job, as_input
    from rfix._jobs.score import text

    job = Job.take(given, cabrillo)
    result = rfix.score_cabrillo(as_input(cabrillo), **given)
    job.tell(result.problems, result.summary)
    job.write((text.as_json(result) if as_json else text.table(result)).encode())
    job.exit_for(result.problems)
