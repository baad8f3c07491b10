"""`rfix COMMAND`. A command's module is loaded only when it is asked for."""

import os
import sys
from importlib import import_module

import click

from rfix._cli.base import SETTINGS, Program, example, version

_COMMANDS = (
    "cbrfrfix",
    "adifrfix",
    "cbr2adif",
    "batch",
    "export",
    "import",
    "check",
    "score",
    "contests",
)


class _Commands(Program, click.Group):
    def as_meant_on_windows(self, args: list[str]) -> list[str]:
        """A double click gives no arguments, and dropping gives only files and folders."""
        if not args:
            return ["batch"] if sys.stdin and sys.stdin.isatty() and sys.stderr.isatty() else args
        was_dropped = args[0] not in _COMMANDS and all(map(os.path.exists, args))
        return ["batch", "--dropped", *args] if was_dropped else args

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = "import_" if cmd_name == "import" else cmd_name
        found: click.Command = import_module(f"rfix._cli.{module}").command
        return found


@click.group(
    "rfix",
    cls=_Commands,
    context_settings=SETTINGS,
    epilog=example("rfix cbrfrfix LOG.DAT in.cbr -o out.cbr"),
)
@version
def command() -> None:
    """Tools for radio amateurs' contest logs. "rfix COMMAND --help" tells more."""
