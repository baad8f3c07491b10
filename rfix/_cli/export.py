from typing import Any

import click

import rfix
from rfix._cli import options
from rfix._cli.base import define


@define("export", 'rfix export cwo.log --format CW-OPEN --call N0CALL --sent "# PAT" -o N0CALL.cbr')
@click.argument("log")
@options.output
@options.line_format
@options.value("--call", "CALL", "Your call. An ADIF file may supply it.")
@options.value("--sent", "TEXT", "The exchange you sent, less the report; # is the QSO number.")
@options.value("--header", "TAG=VALUE", "A header line to add; may be repeated.", multiple=True)
@click.option(
    "--cabrillo-version",
    type=click.Choice(["2", "3", "2.0", "3.0"]),
    metavar="[2|3]",
    default="3",
    help="The version to write.  [default: 3]",
)
@options.messages
def command(log: str, header: tuple[str, ...], cabrillo_version: str, **given: Any) -> None:
    """Write a log as Cabrillo, with exact frequencies.

    LOG is a TRLog, TLF or Xlog log, or an ADIF file.
    """
    from rfix._cli.job import Job, source

    if not all("=" in line for line in header):
        raise click.UsageError("--header takes TAG=VALUE, such as CATEGORY-POWER=LOW.")
    headers = [(tag, value) for tag, _, value in (line.partition("=") for line in header)]
    job = Job.take(given, log)
    version = int(cabrillo_version[0])
    result = rfix.export_cabrillo(source(log), headers=headers, cabrillo_version=version, **given)
    job.write(result.data)
    job.finish(result.problems, result.summary)
