"""The commands' messages as the page shows them, with the remedies that it can offer."""

from collections.abc import Iterable
from typing import Any, TypedDict

from rfix.model.problems import Problem, Remedy, printable, reworded

Json = dict[str, Any]

_MOST_MESSAGES = 200
_WORDINGS = {
    Remedy.FOLLOW_CLOCK: "answer the question about that",
    Remedy.MATCH_EXACTLY: "check this QSO",
    Remedy.OVERWRITE: "",
    Remedy.LIST_ALL: "",
    Remedy.NAME_CONTEST: "",
    Remedy.NAME_DIGITAL_MODE: "set it in your logbook program",
    Remedy.NAME_LOGBOOK: "",
    Remedy.GIVE_COUNTRY_FILE: "add cty.dat, from country-files.com, to the files",
}


class Message(TypedDict):
    place: str
    text: str
    isNote: bool


def plain(message: str) -> str:
    return printable(reworded(message, _WORDINGS))


def many(number: int, noun: str, plural: str = "") -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {plural or noun + 's'}"


def messages(problems: Iterable[Problem], with_file: bool = True) -> list[Message]:
    ordered = sorted(problems, key=lambda each: (each.level == "note", each.file, each.line))
    shown = [
        Message(
            place=_place(each, with_file), text=plain(each.message), isNote=each.level == "note"
        )
        for each in ordered[:_MOST_MESSAGES]
    ]
    if rest := ordered[_MOST_MESSAGES:]:
        shown.append(Message(place="", text=f"and {len(rest):,} more", isNote=True))
    return shown


def _place(problem: Problem, with_file: bool) -> str:
    parts = [problem.file] if with_file else []
    if problem.line:
        parts.append(f"line {problem.line}")
    return printable(", ".join(parts))
