import os
from typing import Any

import click

import rfix
from rfix._cli import options
from rfix._cli.base import define


@define("import", "rfix import in.cbr --to tlf -o contest.log")
@click.argument("cabrillo")
@click.option(
    "--to",
    type=click.Choice(["tlf", "xlog"], case_sensitive=False),
    required=True,
    help="The logger.",
)
@click.option("-o", "--output", metavar="FILE|FOLDER", help="Write here, not to standard output.")
@options.value("--digital-mode", "MODE", "For Xlog, the mode of DG lines.")
@options.reading
@options.cty
@options.messages
def command(cabrillo: str, **given: Any) -> None:
    """Turn a Cabrillo file into a TLF or Xlog log.

    With -o, TLF's QTC files are written beside the log. No existing file is replaced.
    """
    from pathlib import Path

    from rfix._cli.job import Job, as_input
    from rfix._files.save import Output

    job = Job.take(given, cabrillo, replaces=False)
    result = rfix.import_cabrillo(as_input(cabrillo), qtc=bool(job.output), **given)
    qtc_files = []
    if job.output:
        if os.path.isdir(job.output) or job.output.endswith(("/", os.sep)):
            job.output = os.path.join(job.output, result.file_name)
        log = Path(job.output)
        if log.name in result.qtc_files:
            raise click.UsageError(f"{log.name} is the name of a QTC file; choose another.")
        qtc_files = [
            Output(log.with_name(name), data, replace=False)
            for name, data in result.qtc_files.items()
        ]
    job.write(result.data, qtc_files, replace=False)
    job.finish(result.problems, result.summary + (f" (in {job.output})" if job.output else ""))
