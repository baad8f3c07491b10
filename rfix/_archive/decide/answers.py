"""The user's answers, and which choice each of them means."""

from collections.abc import Mapping
from typing import NamedTuple

from rfix._archive.judge.doubts import Doubt
from rfix._core.problems import OptionError, RfixError, printable, quoted

_KINDS_THAT_NAME_A_FILE = ("logbook", "frequency")


class Answer(NamedTuple):
    text: str
    place: str = ""  # in questions.csv; empty for one that a program has given
    choices: tuple[str, ...] = ()  # those that its row had


Answers = Mapping[str, Answer]  # by id


class Asked(NamedTuple):
    doubt: Doubt
    chosen: str = ""  # empty while the question waits
    gone: str = ""  # the file that the answer names, if that is no choice any more

    @property
    def choice(self) -> str:
        return self.chosen or self.doubt.default


def ask(doubt: Doubt, answers: Answers) -> Asked:
    answer = answers.get(doubt.id)
    if not answer or not answer.text:
        return Asked(doubt)
    if chosen := _among(answer.text, doubt.choices):
        return Asked(doubt, chosen)
    if doubt.cause.kind in _KINDS_THAT_NAME_A_FILE and _named_a_file(answer):
        return Asked(doubt, gone=answer.text)
    message = (
        f"the answer {quoted(answer.text)} to the question {doubt.id} is none of its choices; "
        f"write {' or '.join(doubt.choices)}, or leave the answer empty"
    )
    raise RfixError(f"{answer.place}: {message}") if answer.place else OptionError(message)


def _among(text: str, choices: tuple[str, ...]) -> str:
    """Letter case matters only where two files differ in nothing else."""
    exactly = (choice for choice in choices if choice == text)
    loosely = (choice for choice in choices if _plain(choice) == _plain(text))
    return next(exactly, "") or next(loosely, "")


def _plain(text: str) -> str:
    """Less the marks that keep a spreadsheet from taking text for a formula."""
    return printable(text).replace("'", "").replace("\\", "/").strip().casefold()


def _named_a_file(answer: Answer) -> bool:
    if answer.choices:
        return bool(_among(answer.text, answer.choices))
    return "." in answer.text or "/" in answer.text
