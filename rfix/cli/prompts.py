"""The questions that a command asks when it is started bare at a terminal."""

import os
import re
import shlex
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import unquote, urlparse

import click

from rfix.cli.job import proposed_output
from rfix.model import problems
from rfix.model.problems import OptionError, checked_mode, checked_report, checked_watts


def require_terminal(usage: str, files: Sequence[str] = ()) -> None:
    """Raise a usage error unless there are no arguments at all, and a person to ask."""
    context = click.get_current_context()
    given = click.core.ParameterSource.COMMANDLINE
    bare = not any(
        context.get_parameter_source(name) is given and value not in ((), [])
        for name, value in context.params.items()
    )
    if not (bare and has_a_person()):
        is_folder = any(map(os.path.isdir, files))
        raise click.UsageError(f"{usage} {problems.ABOUT_FOLDERS}." if is_folder else usage)
    keep_the_window_open()


def has_a_person() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr))


def keep_the_window_open() -> None:
    if has_a_person() and (sys.platform == "win32" or os.name == "nt"):
        click.get_current_context().call_on_close(_wait)


def _wait() -> None:
    """A window opened by a double click closes with the program, and its messages with it."""
    with suppress(click.Abort):
        click.prompt("Press Enter to close", "", show_default=False, prompt_suffix=" ", err=True)


def _as_path(answer: str) -> str:
    """Undo what Windows adds to a pasted path, and a terminal to a dropped one."""
    unquoted = answer.removeprefix("& ").strip("\"'")
    readings = [answer, unquoted]
    if unquoted.startswith("file://"):
        readings.append(re.sub(r"^/(?=[A-Za-z]:)", "", unquote(urlparse(unquoted).path)))
    with suppress(ValueError):
        if len(words := shlex.split(answer)) == 1:
            readings += words
    as_typed, *undone = map(os.path.expanduser, readings)
    for reading in (as_typed, *undone):
        if os.path.exists(reading):
            return reading
    in_a_folder = (reading for reading in undone if os.path.isdir(os.path.dirname(reading)))
    return next(in_a_folder, undone[0])


def _ask(question: str, default: str | None = "", check: Callable[[str], object] = str) -> str:
    while True:
        answer = str(click.prompt(question, default, show_default=bool(default), err=True))
        answer = answer.strip()
        try:
            if answer:
                check(answer)
        except OptionError as error:
            click.echo(error, err=True)
        else:
            return answer


def _must_exist(name: str) -> None:
    if not os.path.isfile(_as_path(name)):
        raise OptionError("There is no such file.")


def _must_be_there(name: str) -> None:
    if not os.path.exists(_as_path(name)):
        raise OptionError("There is no such file or folder.")


def batch(given: dict[str, Any]) -> tuple[str, ...]:
    """The paths for a batch. The other answers go into `given`."""
    paths = [_as_path(_ask("Folder or ZIP with your old contests", None, _must_be_there))]
    question = "Your logbook, as ADIF or as a database (Enter if it is in that folder)"
    if logbook := _ask(question, check=_must_exist):
        given["logbook"] = _as_path(logbook)
    given["output"] = _as_path(_ask("Folder for the results", usual_output(paths)))
    given["power"] = _ask("Power in watts (Enter for none)", check=checked_watts) or None
    return tuple(paths)


def usual_output(paths: Sequence[str]) -> str:
    """Beside the old contests."""
    contests = next(filter(os.path.isdir, paths), paths[0])
    return os.path.join(os.path.dirname(os.path.abspath(contests)), "repaired")


def agrees(question: str) -> bool:
    try:
        return click.confirm(question, err=True)
    except click.Abort:
        return False  # the results are written, so this is no failure


def input_file(question: str, usual: str = "") -> str:
    default = next((name for name in sorted(os.listdir()) if name.upper() == usual), None)
    return _as_path(_ask(question, default, _must_exist))


def output_file(name: str, ending: str) -> str:
    while True:
        answer = _as_path(_ask("File to write", proposed_output(name, ending)))
        if not os.path.exists(answer) or click.confirm("It exists. Replace it?", err=True):
            return answer


def defaults(given: dict[str, Any]) -> None:
    given["power"] = _ask("Power in watts (Enter for none)", check=checked_watts) or None
    for name, side in (("rst_sent", "sent"), ("rst_rcvd", "received")):
        question = f"Report {side} where there is none (599, auto, or Enter for none)"
        given[name] = _ask(question, check=partial(checked_report, "This")) or None


def modes(given: dict[str, Any]) -> None:
    check = partial(checked_mode, "This")
    given["phone_mode"] = _ask("Mode of phone QSOs", "SSB", check)
    question = "Mode of digital QSOs (Enter: RTTY for RY)"
    given["digital_mode"] = _ask(question, check=check) or None
