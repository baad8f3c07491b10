from typing import Any

import click

import rfix
from rfix._cli import options
from rfix._cli.base import define


@define("adifrfix", "adifrfix LOG.DAT in.adi --power 100 -o out.adi")
@click.argument("files", nargs=-1, metavar="LOG... ADIF")
@options.rewriting
@options.defaults
@options.no_rst
@options.messages
def command(files: tuple[str, ...], **given: Any) -> None:
    """Add frequencies, power and reports to an ADIF file.

    Each LOG is a logger's file, another ADIF file, a Cabrillo file with kHz, or a folder or ZIP
    of old contests. Existing values and every other byte stay. A file named - is standard input.
    """
    from rfix._cli.rewrite import rewrite

    if len(files) < 2:
        from rfix._cli import prompts

        prompts.require_terminal("Name a log and then an ADIF file.", files)
        files = (*prompts.log_files(), prompts.input_file("ADIF file"))
        given["output"] = prompts.output_file(files[-1], "-fixed.adi")
        prompts.defaults(given)
    rewrite(rfix.fix_adif, files, given)
