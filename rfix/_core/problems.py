"""What can go wrong: errors that stop a job, and problems that are reported beside its result."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Level = Literal["error", "warning", "note"]

# Kinds of note that something else sums up, so that only -v shows them.
NOT_IN_ENTRY, NO_SCORE = "not-in-entry", "no-score"
DETAILS = NOT_IN_ENTRY, NO_SCORE
_LONGEST_QUOTE = 120  # a whole QSO line fits

ABOUT_FOLDERS = '"rfix batch FOLDER -o repaired" takes a whole folder'
ABOUT_OUTPUT = "the file to write is named with -o FILE"


class RfixError(Exception):
    """A job could not be done. The message is one line that names the cause."""


class OptionError(RfixError):
    """An option has a value that cannot be used, or a needed one is missing."""


@dataclass(frozen=True, slots=True)
class Problem:
    """Something the user should know. `line` is 0 when it concerns the whole file.

    >>> print(Problem("in.cbr", 12, "not-in-log", "K1AAA is not in the log"))
    in.cbr:12: K1AAA is not in the log
    """

    file: str
    line: int
    kind: str
    message: str
    level: Level = "warning"

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        label = "note: " if self.level == "note" else ""
        return printable(f"{place}: {label}{self.message}")


def printable(text: str) -> str:
    """Spell out control characters, so that text from a log cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(text: str) -> str:
    """Quote text from a file, short enough for a one-line message."""
    words = " ".join(text.split())
    if len(words) > _LONGEST_QUOTE:
        words = words[: _LONGEST_QUOTE - len("...")] + "..."
    return f'"{words}"'


def without_file(message: str, file: str) -> str:
    """An error's message, to be shown where its file is named already.

    >>> without_file("in.cbr:7: no valid date", "in.cbr")
    'line 7: no valid date'
    """
    if message.startswith(f"{file}: "):
        return message.removeprefix(f"{file}: ")
    if message.startswith(f"{file}:"):
        return "line " + message.removeprefix(f"{file}:")
    return message


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {plural or noun + 's'}"


def in_and_out(read: int, what_in: str, written: int, what_out: str) -> str:
    """A conversion's summary, whose counts add up."""
    lost = f", {read - written} left out" if read > written else ""
    return f"{counted(read, what_in)} in, {counted(written, what_out)} out{lost}"


def no_qsos(file: str, problems: Sequence[Problem]) -> RfixError:
    """The error for a file that gave no QSO, with the first reason if there is one."""
    first = next((problem for problem in problems if problem.line), None)
    if first is None:
        return RfixError(f"{file}: no QSOs found; check that it is the right file")
    return RfixError(f"{file}:{first.line}: no QSOs can be used; here: {first.message}")
