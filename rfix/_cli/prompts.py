"""The questions that the three classic commands ask when started bare at a terminal."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from rfix import _options
from rfix._problems import OptionError


def require_terminal(usage: str) -> None:
    """Raise a usage error unless there are no arguments at all, and a person to ask."""
    context = click.get_current_context()
    given = click.core.ParameterSource.COMMANDLINE
    bare = not any(
        context.get_parameter_source(name) is given and value != ()
        for name, value in context.params.items()
    )
    if not (bare and all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr))):
        raise click.UsageError(usage)


def _ask(question: str, default: str | None = "", check: Callable[[str], object] = str) -> str:
    while True:
        # Windows puts quotes round a file that is dragged into the window.
        answer = str(click.prompt(question, default, show_default=bool(default), err=True))
        answer = answer.strip().strip("\"'")
        try:
            if answer:
                check(answer)
        except OptionError as error:
            click.echo(error, err=True)
        else:
            return answer


def _must_exist(name: str) -> None:
    if not os.path.isfile(name):
        raise OptionError("There is no such file.")


def input_file(question: str, usual: str = "") -> str:
    default = next((name for name in sorted(os.listdir()) if name.upper() == usual), None)
    return _ask(question, default, _must_exist)


def output_file(beside: str, ending: str) -> str:
    path = Path(beside)
    while True:
        answer = _ask("File to write", str(path.with_name(path.stem + ending)))
        if not os.path.exists(answer) or click.confirm("It exists. Replace it?", err=True):
            return answer


def defaults(options: dict[str, Any]) -> None:
    options["power"] = _ask("Power in watts (Enter for none)", check=_options.watts) or None
    for name, side in (("rst_sent", "sent"), ("rst_rcvd", "received")):
        question = f"Report {side} where there is none (599, auto, or Enter for none)"
        options[name] = _ask(question, check=partial(_options.report, "This")) or None


def modes(options: dict[str, Any]) -> None:
    check = partial(_options.mode, "This")
    options["phone_mode"] = _ask("Mode of phone QSOs", "SSB", check)
    question = "Mode of digital QSOs (Enter: RTTY for RY)"
    options["digital_mode"] = _ask(question, check=check) or None
