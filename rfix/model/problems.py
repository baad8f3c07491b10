"""Errors that stop a job, problems that are reported, and the advice that goes with them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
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


# Messages that end in a remedy. The commands, the batch and the page each offer their own.


class Remedy(Enum):
    FOLLOW_CLOCK = auto()
    MATCH_EXACTLY = auto()
    OVERWRITE = auto()
    LIST_ALL = auto()
    NAME_CONTEST = auto()
    NAME_DIGITAL_MODE = auto()
    NAME_LOGBOOK = auto()
    GIVE_COUNTRY_FILE = auto()


class Advice(str):
    """A message in the commands' words that still knows its two halves."""

    cause: str
    remedy: Remedy


def advice(cause: str, remedy: Remedy, words: str) -> Advice:
    """`words` say how to apply the remedy with a command's options."""
    message = Advice(f"{cause}; {words}" if words else cause)
    message.cause, message.remedy = cause, remedy
    return message


def reworded(message: str, wordings: Mapping[Remedy, str]) -> str:
    """The message with other words for its remedy, if `wordings` has any. They may be empty.

    >>> said = advice("no template is known", Remedy.NAME_CONTEST, "--contest names one")
    >>> print(reworded(said, {Remedy.NAME_CONTEST: "correct the header"}))
    no template is known; correct the header
    """
    if isinstance(message, Advice) and message.remedy in wordings:
        return advice(message.cause, message.remedy, wordings[message.remedy])
    return message


# Checks on option values. Each value ends up in a file, so none may carry syntax into it.


def checked_option(option: str, value: object, pattern: str, expected: str) -> str:
    """The value in upper case if it has the given shape; empty if it was not given."""
    if value is None:
        return ""
    text = str(value).strip().upper()
    if not re.fullmatch(pattern, text, re.ASCII):
        raise OptionError(f"{option} takes {expected}, not {quoted(str(value))}")
    return text


def checked_watts(value: float | str | None) -> str:
    number = r"(?=.*[1-9])(\d{1,7}(\.\d{1,9})?|\.\d{1,9}) ?W?"
    text = checked_option("--power", value, number, "watts, such as 100 or 0.5").rstrip(" W")
    return text.removesuffix(".0")


def checked_report(option: str, value: str | None) -> str:
    pattern = r"AUTO|[1-5][1-9][1-9]?[A-Z]?|5NN|[+-]\d\d?"
    return checked_option(option, value, pattern, "a report such as 599, or auto")


def checked_mode(option: str, value: str | None) -> str:
    return checked_option(option, value, r"[A-Z\d][A-Z\d /_-]{0,29}", "a mode such as AM or PSK31")
