"""One set of files on the page, from their pairing to the last answer.

The public methods are what the page can call. page/src/types.ts describes what they return.
"""

import time
from typing import TypedDict

from rfix._archive.decide.coverage import Answer
from rfix._archive.read.file import Reading
from rfix._archive.write import adif_fields
from rfix._archive.write.material import Settings
from rfix._archive.write.repairs import Repairs
from rfix._core.problems import OptionError, RfixError, printable
from rfix._jobs.batch.batch import Batch
from rfix._match.matcher import Matching
from rfix._page import changes, inputs, logbook, questions
from rfix._page.contacts import FIXED
from rfix._page.review import Review
from rfix._page.saving import Saving
from rfix._page.words import Json, plain

_SLICE = 0.2  # seconds of the review at a time; an answer has to wait for so long at most
_REPAIRING = (
    "clock",
    "mode",
    "station",
    "frequency",
)  # the kinds of question whose answers change the copies


class Choices(TypedDict):
    """All that the user has set on the page."""

    answers: dict[str, tuple[str, int, str]]  # the choice, its turn and its question's key, by id
    logbook: str  # a file that is none of the likely ones
    power: str
    fill: bool


class Visit:
    def __init__(self, given: inputs.Inputs, choices: Choices) -> None:
        if not given.logs:
            raise RfixError("your answers are here; now add your logbook and your old contests")
        self._given = given
        settings = _settings(choices)
        self._batch = Batch(
            inputs.found(given.logs), settings, None, given.stored, self._answers(choices)
        )
        self._use(Repairs(self._batch.material()))
        self._tally = logbook.Tally(self._repairs)
        self._review, self._reviews = Review(self._repairs, self._saving), 1

    def _use(self, repairs: Repairs) -> None:
        self._repairs, self._saving = repairs, Saving(repairs)

    def _answers(self, choices: Choices) -> dict[str, Answer]:
        """A questions.csv replaces the answers that were given on the page before it was added."""
        stored = self._given.stored.answers
        return stored | {
            identifier: Answer(choice, choices=(choice,), key=key)
            for identifier, (choice, turn, key) in choices["answers"].items()
            if turn > self._given.stored_turn or identifier not in stored
        }

    def choose(self, choices: Choices) -> Json:
        """Any change but that of the logbook. It causes no new pairing."""
        before = self._what_the_review_shows()
        self._batch.settings, self._batch.answers = _settings(choices), self._answers(choices)
        self._use(Repairs(self._batch.material(), self._repairs))
        if self._what_the_review_shows() != before:
            self._review, self._reviews = Review(self._repairs, self._saving), self._reviews + 1
        return self.state()

    def _what_the_review_shows(self) -> object:
        material = self._repairs.material
        asked = (each for each in material.decision.asked if each.doubt.cause.kind in _REPAIRING)
        return material.settings, {each.id: each.chosen for each in asked}

    def state(self) -> Json:
        batch, decision = self._batch, self._repairs.material.decision
        return {
            "notices": list(map(printable, self._given.notices)),
            "logbook": logbook.choice(batch),
            "counts": self._tally.counts(decision),
            "unused": [
                {"file": printable(file.name), "remark": plain(file.why_left)}
                for file in batch.files
                if file.is_trouble and not file.contents
            ],
            "questions": questions.groups(decision.asked, batch.sources),
            "additions": questions.additions(decision.asked, batch.sources),
            "missing": len(decision.missing),
            "review": self._reviews,
        }

    def records(self, identifier: str) -> list[list[Json]]:
        asked = self._repairs.material.decision.asked
        return next((questions.records(a.doubt) for a in asked if a.id == identifier), [])

    def offers(self) -> Json:
        return self._saving.offers(self._tally.counts(self._repairs.material.decision)[FIXED])

    def download(self, path: str) -> bytes:
        extra = self._review.extras.get(path)
        return extra() if extra else self._saving.data(path)

    def review(self) -> Json:
        """To be called until it gives more than a percentage."""
        end = time.monotonic() + _SLICE
        for percent in self._review.steps:
            if time.monotonic() > end:
                return {"percent": percent}
        return self._review.overview()

    def changes(self, search: str, only_left: bool, start: int) -> Json:
        return changes.page(self._review.rows, search, only_left, start)

    def details(self, number: int) -> Json:
        return self._review.details(number)


def _settings(choices: Choices) -> Settings:
    try:
        power = choices["power"].strip() or None
        wishes = adif_fields.wishes(power, None, None, no_rst=False, overwrite=False, fields=())
    except OptionError:
        raise RfixError("power takes watts, such as 100 or 0.5") from None
    return Settings(Matching(), wishes, Reading(), choices["logbook"] or None, choices["fill"])
