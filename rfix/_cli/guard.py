"""Keeping an output from taking the place of something that cannot be made again."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from rfix._core.problems import OptionError, RfixError
from rfix._files.identity import real_path, same_file, same_status

STANDARD = "-"


def _is_behind(stream: TextIO, path: str) -> bool:
    """Whether the shell has tied this file to the stream."""
    with suppress(OSError, ValueError, AttributeError):
        return os.path.isfile(path) and same_status(os.stat(path), os.fstat(stream.fileno()))
    return False


def check_output(option: str, path: str | None, inputs: Sequence[str]) -> None:
    if path == "":
        raise OptionError(f"{option} needs a file name")
    if path and any(
        _is_behind(sys.stdin, path) if name == STANDARD else same_file(path, name)
        for name in inputs
    ):
        raise OptionError(f"{option} {path} names an input, which would be lost; choose another")


def check_not_a_log(option: str, path: str | None, entries_too: bool = False) -> None:
    """`entries_too` guards Cabrillo and ADIF files, for an output that is neither."""
    if path and os.path.isfile(path):
        from rfix._formats.registry import what_is_at

        what, is_log = what_is_at(path)
        if is_log or (what and entries_too):
            raise OptionError(f"{option} {path} is {what}, which would be lost; choose another")


def check_not_in_folders(path: str, inputs: Sequence[str], data: bytes) -> None:
    """An entry or a logbook in a folder that was given as LOG has been an input too."""
    folders = [real_path(name) for name in inputs if os.path.isdir(name)]
    if os.path.isfile(path) and any(map(real_path(path).is_relative_to, folders)):
        from rfix._formats.registry import what_is_at

        if what_is_at(path)[0] and Path(path).read_bytes() != data:
            raise OptionError(f"-o {path} is among the logs, and would be lost; choose another")


def check_redirection(inputs: Sequence[str]) -> None:
    for name in inputs:
        if name != STANDARD and _is_behind(sys.stdout, name):
            harm = "would add to it" if os.path.getsize(name) else "emptied it before rfix started"
            raise RfixError(
                f"{name}: with > {name}, the shell {harm}. Take it from a copy if need be, "
                "and next time use -o with another name, or --in-place"
            )
