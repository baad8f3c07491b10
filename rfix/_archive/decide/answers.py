"""The user's answers: which QSOs each is for, and which choice it means.

An answer that allows a change holds only for the QSOs that he has seen. One that refuses also
holds for a QSO that was corrected since, and for further QSOs of the same contest.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from more_itertools import map_reduce

from rfix._archive.decide import keys
from rfix._archive.decide.coverage import Answer, Answers, answers_by_case
from rfix._archive.judge.doubts import Cause, Doubt
from rfix._core.problems import OptionError, RfixError, quoted
from rfix._core.qso import Qso

_KINDS_THAT_NAME_A_FILE = ("logbook", "frequency")


class Asked(NamedTuple):
    doubt: Doubt
    id: str
    chosen: str = ""  # empty while the question has no answer
    gone: str = ""  # the file that the answer names, if that is no choice any more

    @property
    def choice(self) -> str:
        return self.chosen or self.doubt.default

    @property
    def waits(self) -> bool:
        """QSOs that are surely missing need no answer. Their row is for saying no."""
        return not self.chosen and self.doubt.cause is not Cause.ABSENT

    @property
    def key(self) -> str:
        return keys.key_of(self.doubt.default, keys.marks_of(self.doubt))


class Asking:
    """Gives each question of one run its own id."""

    def __init__(self, answers: Answers) -> None:
        self._answers = {name: answer for name, answer in answers.items() if answer.text}
        self._used: set[str] = set()

    def ask(self, doubts: Iterable[Doubt]) -> Iterator[Asked]:
        """A doubt is split where some of its QSOs have an answer and others have not."""
        for kind, some in map_reduce(doubts, lambda doubt: doubt.cause.kind).items():
            ids = [self._free(keys.id_of(doubt)) for doubt in some]
            own = {name: a for name, a in self._answers.items() if name.startswith(f"{kind}-")}
            given = answers_by_case(
                [d for d in some if d.cases], {n: own[n] for n in own if n not in ids}
            )
            for doubt, identifier in zip(some, ids, strict=True):
                if identifier in own or not doubt.cases:
                    yield _asked(doubt, identifier, own.get(identifier))
                else:
                    self._used.remove(identifier)
                    yield from self._split(doubt, given)

    def _split(self, doubt: Doubt, given: Mapping[tuple[Qso, Cause], str]) -> Iterator[Asked]:
        names = {case.subject: given.get(case.subject, "") for case in doubt.cases}
        refusals = (name for name in names.values() if name and self._answers[name].refuses)
        otherwise = "" if doubt.is_everyday else next(refusals, "")
        for name, cases in map_reduce(doubt.cases, lambda c: names[c.subject] or otherwise).items():
            part = doubt._replace(cases=cases)
            own = keys.id_of(part)
            identifier = own if own in self._answers or name in ("", *self._used) else name
            answer = self._answers.get(own) or self._answers.get(name)
            yield _asked(part, self._free(identifier), answer)

    def _free(self, identifier: str) -> str:
        while identifier in self._used:  # two logs that name no station may have the same QSOs
            identifier += "x"
        self._used.add(identifier)
        return identifier


def _asked(doubt: Doubt, identifier: str, answer: Answer | None) -> Asked:
    if not answer:
        return Asked(doubt, identifier)
    if chosen := among(answer.text, doubt.choices):
        return Asked(doubt, identifier, chosen)
    if doubt.cause.kind in _KINDS_THAT_NAME_A_FILE and _named_a_file(answer):
        return Asked(doubt, identifier, gone=answer.text)
    message = (
        f"the answer {quoted(answer.text)} to the question {identifier} is none of its choices; "
        f"write {' or '.join(doubt.choices)}, or leave the answer empty"
    )
    raise RfixError(f"{answer.place}: {message}") if answer.place else OptionError(message)


def among(text: str, choices: Sequence[str]) -> str:
    """Letter case matters only where two files differ in nothing else."""
    exactly = (choice for choice in choices if choice == text)
    loosely = (choice for choice in choices if keys.plain(choice) == keys.plain(text))
    return next(exactly, "") or next(loosely, "")


def _named_a_file(answer: Answer) -> bool:
    if answer.choices:
        return bool(among(answer.text, answer.choices))
    return "." in answer.text or "/" in answer.text
