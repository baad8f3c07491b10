"""What the page calls: one set of files, from their pairing to the last answer.

page/src/types.ts describes what the public methods return.
"""

import gc
import json
import time
from collections import Counter
from collections.abc import Callable
from typing import TypedDict

from rfix.batch.answers import Answer
from rfix.batch.repairs import Repairs
from rfix.batch.run import apply_answers, pair, read
from rfix.batch.state import Settings
from rfix.formats.adif.wishes import Wishes
from rfix.model import progress
from rfix.model.problems import OptionError, RfixError, printable
from rfix.page import inputs, logbook, questions
from rfix.page.contests import shown_qso
from rfix.page.review import Review, page_of_changes
from rfix.page.saving import Saving
from rfix.page.words import Json, plain
from rfix.pairing.matcher import Matching
from rfix.reading.file import Reading
from rfix.repair.outcomes import STATES

_SLICE = 0.2  # seconds of the review at a time; an answer has to wait for so long at most
_REPAIRING = ("clock", "mode", "band", "station", "frequency")  # their answers change the copies
_UNEXPECTED = "rfix could not finish with these files. Try fewer at a time, or the rfix program"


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
        self._batch = read(inputs.found(given.logs), settings, given.stored, self._answers(choices))
        pair(self._batch)
        self._use(Repairs(apply_answers(self._batch)))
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
        self._use(Repairs(apply_answers(self._batch), self._repairs))
        if self._what_the_review_shows() != before:
            self._review, self._reviews = Review(self._repairs, self._saving), self._reviews + 1
        return self.state()

    def _what_the_review_shows(self) -> object:
        batch = self._repairs.batch
        asked = (each for each in batch.decision.asked if each.doubt.cause.kind in _REPAIRING)
        return batch.settings, {each.id: each.chosen for each in asked}

    def _counts(self) -> dict[str, int]:
        """Of the logbook's QSOs. With no logbook, each QSO of the other files counts once."""
        repairs, decision = self._repairs, self._repairs.batch.decision
        if repairs.batch.logbook:
            states = repairs.copies[repairs.batch.logbook].states
        else:
            findings = (f for judgement in decision.judgements for f in judgement.findings)
            shown = (shown_qso(f, repairs) for f in findings if f.first not in decision.left_out)
            states = Counter(each.change.state for each in shown)
        return {state: states[state] for state in STATES}

    def state(self) -> Json:
        batch, decision = self._batch, self._repairs.batch.decision
        return {
            "notices": list(map(printable, self._given.notices)),
            "logbook": logbook.choice(batch),
            "counts": self._counts(),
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
        asked = self._repairs.batch.decision.asked
        return next((questions.records(a.doubt) for a in asked if a.id == identifier), [])

    def offers(self) -> Json:
        return self._saving.offers()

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
        return page_of_changes(self._review.rows, search, only_left, start)

    def details(self, number: int) -> Json:
        return self._review.details(number)


def _settings(choices: Choices) -> Settings:
    try:
        wishes = Wishes.of(choices["power"].strip() or None)
    except OptionError:
        raise RfixError("power takes watts, such as 100 or 0.5") from None
    return Settings(Matching(), wishes, Reading(), choices["logbook"] or None, choices["fill"])


# The two calls that the page's worker makes. Neither ever shows the user a Python error.


class Session:
    def __init__(self) -> None:
        self._visit: Visit | None = None

    def start(
        self, given: list[inputs.Given], choices: str, tell: progress.Listener
    ) -> str | bytes:
        """Pair these files. It empties `given`, since a browser has little memory to spare."""

        def work() -> object:
            self._visit = None
            gc.unfreeze()
            gc.collect()
            sorted_out = inputs.sort_out(given)
            given.clear()
            self._visit = Visit(sorted_out, json.loads(choices))
            gc.freeze()  # later collections need not look at all these QSOs again
            return self._visit.state()

        return _guarded(work, tell)

    def call(self, method: str, arguments: str, tell: progress.Listener) -> str | bytes:
        """One of the methods of `Visit`. All but a file's bytes travels as JSON."""
        return _guarded(lambda: getattr(self._visit, method)(*json.loads(arguments)), tell)


def _guarded(work: Callable[[], object], tell: progress.Listener) -> str | bytes:
    token = progress.listener.set(tell)
    gc.disable()  # as in the commands: looking for cycles among many QSOs only costs time
    try:
        result = work()
        return result if isinstance(result, bytes) else json.dumps(result)
    except RfixError as error:
        return json.dumps({"error": plain(error.args[0])})
    except Exception:
        return json.dumps({"error": _UNEXPECTED})
    finally:
        gc.enable()
        progress.listener.reset(token)
