from typing import Any

import click

import rfix
from rfix._cli import options
from rfix._cli.base import define


@define("cbrfrfix", "cbrfrfix LOG.DAT in.cbr -o out.cbr")
@click.argument("files", nargs=-1, metavar="LOG... CABRILLO")
@options.rewriting
@options.call_column
@options.messages
def command(files: tuple[str, ...], **given: Any) -> None:
    """Put exact frequencies into a Cabrillo file.

    Each LOG is a logger's file, an ADIF file, or a folder or ZIP of old contests. Band values on
    HF lines become kHz, and every other byte stays. A file named - is standard input.
    """
    from rfix._cli.rewrite import rewrite

    if len(files) < 2:
        from rfix._cli import prompts

        prompts.require_terminal("Name a log and then a Cabrillo file.", files)
        files = (*prompts.log_files(), prompts.input_file("Cabrillo file"))
        given["output"] = prompts.output_file(files[-1], "-fixed.cbr")
    rewrite(rfix.fix_cabrillo, files, given)
