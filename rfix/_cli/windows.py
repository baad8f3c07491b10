"""What a shell does on Linux, and Windows leaves to the program."""

import io
import os
import sys
from collections.abc import Sequence
from glob import glob

import click

_OUTPUT_OPTIONS = ("-o", "--output", "--report")
_TEXT_OPTIONS = ("--comment", "--set", "--sent", "--header")  # their values name no file
_LONG_PATH = "\\\\?\\"


def use_utf8_in_files() -> None:
    """Redirected messages would be in the computer's code page, beside a table in UTF-8."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def arguments(given: Sequence[str]) -> list[str]:
    """With wildcards expanded. Raises a usage error for what cannot have been meant."""
    found: list[str] = []
    for number, argument in enumerate(given, 1):
        option, _, value = argument.partition("=") if argument[:2] == "--" else ("", "", argument)
        option = option or (found[-1] if found else "")
        if option in _TEXT_OPTIONS:
            found.append(argument)
            continue
        argument = _without_quote(argument, is_last=number == len(given))
        if argument == "/?":
            found.append("--help")
        elif option in _OUTPUT_OPTIONS and _has_wildcard(value):
            raise click.UsageError(f"{option} {value}: write the whole name, with no * or ?.")
        else:
            found += _expanded(argument)
    return found


def _without_quote(argument: str, is_last: bool) -> str:
    r"""Windows reads the end of "old logs\" as a quote inside the name, and then reads on."""
    name, quote, rest = argument.partition('"')
    if quote and (rest.strip() or not is_last):
        raise click.UsageError(
            f'Windows misreads a backslash before a quote. Write "{name}", with no backslash at '
            "its end."
        )
    return name


def _has_wildcard(name: str) -> bool:
    return not {"*", "?"}.isdisjoint(name.removeprefix(_LONG_PATH))


def _expanded(argument: str) -> list[str]:
    """Click's own expansion would read log[1].cbr as log1.cbr."""
    name = os.path.expandvars(os.path.expanduser(argument))
    if os.path.lexists(argument) or not _has_wildcard(name):
        return [argument if os.path.lexists(argument) else name]
    return sorted(glob(name.replace("[", "[[]"), recursive=True)) or [name]
