"""The three commands that replace the DOS programs."""

from typing import Any

import click

import rfix
from rfix.cli import options
from rfix.cli.base import define


@define("cbrfrfix", "cbrfrfix LOG.DAT in.cbr -o out.cbr")
@click.argument("files", nargs=-1, metavar="LOG... CABRILLO")
@options.rewriting
@options.call_column
@options.messages
def cbrfrfix(files: tuple[str, ...], **given: Any) -> None:
    """Put exact frequencies into a Cabrillo file.

    Each LOG is a logger's file, an ADIF file, or a folder or ZIP of old contests. Band values on
    HF lines become kHz, and every other byte stays. A file named - is standard input.
    """
    from rfix.cli.rewrite import rewrite

    if len(files) < 2:
        from rfix.cli import prompts

        prompts.require_terminal("Name a log and then a Cabrillo file.", files)
        files = (prompts.input_file("Log file", "LOG.DAT"), prompts.input_file("Cabrillo file"))
        given["output"] = prompts.output_file(files[-1], "-fixed.cbr")
    rewrite(rfix.fix_cabrillo, files, given, "-fixed.cbr")


@define("adifrfix", "adifrfix LOG.DAT in.adi --power 100 -o out.adi")
@click.argument("files", nargs=-1, metavar="LOG... ADIF")
@options.rewriting
@options.defaults
@options.no_rst
@options.messages
def adifrfix(files: tuple[str, ...], **given: Any) -> None:
    """Add frequencies, power and reports to an ADIF file.

    Each LOG is a logger's file, another ADIF file, a Cabrillo file with kHz, or a folder or ZIP
    of old contests. Existing values and every other byte stay. A file named - is standard input.
    """
    from rfix.cli.rewrite import rewrite

    if len(files) < 2:
        from rfix.cli import prompts

        prompts.require_terminal("Name a log and then an ADIF file.", files)
        files = (prompts.input_file("Log file", "LOG.DAT"), prompts.input_file("ADIF file"))
        given["output"] = prompts.output_file(files[-1], "-fixed.adi")
        prompts.defaults(given)
    rewrite(rfix.fix_adif, files, given, "-fixed.adi")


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
def cbr2adif(cabrillo: str | None, log: tuple[str, ...], **given: Any) -> None:
    """Turn a Cabrillo or EDI file into ADIF for a logbook.

    The contest's exchange is understood and written to its own ADIF fields. A file named - is
    standard input.
    """
    from rfix.cli.job import Job, as_input, as_inputs, save_at_a_terminal, tell_next

    if cabrillo is None:
        from rfix.cli import prompts

        prompts.require_terminal("Name a Cabrillo file.")
        cabrillo = prompts.input_file("Cabrillo file")
        given["output"] = prompts.output_file(cabrillo, ".adi")
        prompts.defaults(given)
        prompts.modes(given)
    is_saved = save_at_a_terminal(given, cabrillo, ".adi")
    job = Job.take(given, cabrillo, *log)
    result = rfix.cabrillo_to_adif(as_input(cabrillo), logs=as_inputs(log), **given)
    job.write(result.data)
    job.tell(result.problems, result.summary)
    if is_saved:
        tell_next(job, "Import it into your logbook program, once.")
    job.exit_for(result.problems)
