"""`rfix COMMAND`, and the start of rfix.exe."""

import os
import sys
from pathlib import Path

import click

from rfix.cli import batch
from rfix.cli.base import SETTINGS, Guarded, example, version
from rfix.cli.classic import adifrfix, cbr2adif, cbrfrfix
from rfix.cli.entries import check, contests, export, import_, score

_CLASSIC = {"cbrfrfix": cbrfrfix, "adifrfix": adifrfix, "cbr2adif": cbr2adif}


class _Commands(Guarded, click.Group):
    def as_meant_on_windows(self, args: list[str]) -> list[str]:
        """A double click gives no arguments, and dropping gives only files and folders."""
        if not args:
            return ["batch"] if sys.stdin and sys.stdin.isatty() and sys.stderr.isatty() else args
        was_dropped = args[0] not in self.commands and all(map(os.path.exists, args))
        return ["batch", "--dropped", *args] if was_dropped else args

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    "rfix",
    cls=_Commands,
    commands=[*_CLASSIC.values(), batch.command, export, import_, check, score, contests],
    context_settings=SETTINGS,
    epilog=example("rfix cbrfrfix LOG.DAT in.cbr -o out.cbr"),
)
@version
def command() -> None:
    """Tools for radio amateurs' contest logs. "rfix COMMAND --help" tells more."""


def start_exe() -> None:
    """A copy of rfix.exe under one of the classic commands' names is that command."""
    name = Path(sys.executable).stem.lower()
    _CLASSIC.get(name, command)(prog_name=name if name in _CLASSIC else "rfix")
