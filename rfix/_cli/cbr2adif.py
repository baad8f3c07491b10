from typing import Any

import click

import rfix
from rfix._cli import options
from rfix._cli.base import define


@define("cbr2adif", "cbr2adif in.cbr --log LOG.DAT --power 100 -o out.adi")
@click.argument("cabrillo", required=False, metavar="CABRILLO")
@options.output
@options.defaults
@options.modes
@options.value("--comment", "TEXT", "A comment for every record.")
@options.flag("--legacy", help="For older logbooks: VE_PROV for provinces, and no SUBMODE.")
@options.reading
@options.value("--log", "LOG", "Take frequencies and modes from this log too.", multiple=True)
@options.matching
@options.messages
def command(cabrillo: str | None, log: tuple[str, ...], **given: Any) -> None:
    """Turn a Cabrillo or EDI file into ADIF for a logbook.

    The contest's exchange is understood and written to its own ADIF fields. A file named - is
    standard input.
    """
    from rfix._cli.job import Job, as_input, as_inputs

    if cabrillo is None:
        from rfix._cli import prompts

        prompts.require_terminal("Name a Cabrillo file.")
        cabrillo = prompts.input_file("Cabrillo file")
        given["output"] = prompts.output_file(cabrillo, ".adi")
        prompts.defaults(given)
        prompts.modes(given)
    job = Job.take(given, cabrillo, *log)
    result = rfix.cabrillo_to_adif(as_input(cabrillo), logs=as_inputs(log), **given)
    job.write(result.data)
    job.finish(result.problems, result.summary)
