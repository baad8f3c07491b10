from typing import Any

import click

import rfix
from rfix._cli import options
from rfix._cli.base import define


@define("export", 'rfix export cwo.log --format CW-OPEN --call N0CALL --sent "# PAT" -o N0CALL.cbr')
@click.argument("logs", nargs=-1, required=True, metavar="LOG...")
@options.output
@options.line_format
@options.value("--date", "DATE", "The contest's year, month or day, in a log that holds several.")
@options.value("--call", "CALL", "Your call. An ADIF file may supply it.")
@options.value("--sent", "TEXT", "The exchange you sent, less the report; # is the QSO number.")
@options.pairs("--header", "headers", "TAG=VALUE", "A header line to add", "CATEGORY-POWER=LOW")
@click.option(
    "--cabrillo-version",
    type=click.Choice(["2", "3"]),
    default="3",
    help="The version to write.  [default: 3]",
)
@options.flag("--score", help="Work out the score, and write it as CLAIMED-SCORE.")
@options.cty
@options.messages
def command(logs: tuple[str, ...], cabrillo_version: str, **given: Any) -> None:
    """Write a log as Cabrillo, with exact frequencies.

    Each LOG is a logger's own file or an ADIF file. A QSO that is in several is
    written once. The result is checked as "rfix check" would.
    """
    from rfix._cli.job import Job, as_inputs

    job = Job.take(given, *logs)
    version = int(cabrillo_version)
    result = rfix.export_cabrillo(as_inputs(logs), cabrillo_version=version, **given)
    job.write(result.data)
    job.finish(result.problems, result.summary)
