"""What the page calls: one set of files, from their pairing to the last answer.

page/src/types.ts describes what the public methods return.
"""

import gc
import json
import time
from collections import Counter
from collections.abc import Callable
from operator import itemgetter
from typing import TypedDict

from more_itertools import map_reduce

from rfix.batch.answers import Answer
from rfix.batch.repairs import Repairs
from rfix.batch.run import apply_answers, pair, read
from rfix.batch.state import Settings
from rfix.formats.adif.wishes import Wishes
from rfix.model import progress
from rfix.model.problems import OptionError, RfixError, printable
from rfix.page import inputs, logbook, questions
from rfix.page.changes import page_of_changes
from rfix.page.contests import shown_qsos
from rfix.page.review import Review
from rfix.page.saving import Saving
from rfix.page.words import Json, plain
from rfix.pairing.matcher import Matching
from rfix.reading.record import Reading
from rfix.repair.outcomes import STATES

_SLICE = 0.2  # seconds of the review at a time; an answer has to wait for so long at most
_REPAIRING = ("clock", "mode", "band", "station", "frequency")  # their answers change the copies
_WRONG_POWER = "Power takes watts, such as 100 or 0.5. Until you mend it, no power is written."
_NOT_FOR_A_DATABASE = 'Power and "Complete my records" do not apply to your logbook\'s database.'
_UNEXPECTED = "rfix could not finish with these files. Try fewer at a time, or the rfix program"


class Choices(TypedDict):
    """All that the user has set on the page."""

    answers: dict[str, tuple[str, int, str]]  # the choice, its turn and its question's key, by id
    saved: int  # the turn at which he last saved his answers
    logbook: str  # a file that is none of the likely ones
    added: list[str]  # the keys of the files that he gave as his logbook
    noWal: list[str]  # the databases that have no -wal file, as he says
    power: str
    fill: bool


class Visit:
    def __init__(self, given: inputs.Inputs, choices: Choices) -> None:
        if not given.logs:
            raise RfixError("your answers are here; now add your logbook and your old contests")
        self._given, self._choices = given, choices
        origins: list[inputs.Origin] = []
        found = inputs.found(given.logs, origins)
        self._batch = batch = read(found, _settings(choices), given.stored, self._answers())
        self._origins = dict(zip(batch.files, origins, strict=True))
        name = logbook.insisted_on(batch, self._origins, choices["logbook"], choices["added"])
        batch.settings = _settings(choices, name)
        pair(batch)
        self._use(Repairs(apply_answers(batch)))
        self._review, self._reviews = Review(self._repairs, self._saving), 1

    def _use(self, repairs: Repairs) -> None:
        self._repairs, self._saving = repairs, Saving(repairs)

    def _answers(self) -> dict[str, Answer]:
        """A questions.csv replaces the answers that were given and saved before it was added."""
        stored, replaced = (
            self._given.stored.answers,
            min(self._given.stored_turn, self._choices["saved"]),
        )
        return stored | {
            identifier: Answer(choice, choices=(choice,), key=key)
            for identifier, (choice, turn, key) in self._choices["answers"].items()
            if turn > replaced or identifier not in stored
        }

    def choose(self, choices: Choices) -> Json:
        """Any change but that of the logbook. It causes no new pairing."""
        before, batch, self._choices = self._what_the_review_shows(), self._batch, choices
        batch.settings, batch.answers = _settings(choices, batch.settings.logbook), self._answers()
        self._saving.delivery.forget()
        self._use(Repairs(apply_answers(batch), self._repairs))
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
            wanted = (each for each in findings if each.first not in decision.left_out)
            states = Counter(qso.state for each in wanted for qso in shown_qsos(each, repairs))
        return {state: states[state] for state in STATES}

    def state(self) -> Json:
        batch, decision = self._batch, self._repairs.batch.decision
        unusable = logbook.on_unusable(batch, self._origins, self._choices["added"])
        return {
            "notices": list(map(printable, [*self._given.notices, *unusable])),
            "logbook": logbook.choice(batch, self._origins),
            "files": self._taken_for(),
            "counts": self._counts(),
            "corrected": len(self._repairs.corrected()),
            "duplicates": len(self._saving.delivery.duplicates),
            "lackWal": self._lacking_wal(),
            "aboutOptions": self._about_options(),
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

    def _lacking_wal(self) -> list[str]:
        """Such a database may lack its newest QSOs, which would then be lost or added twice."""
        names = (f.name for f, origin in self._origins.items() if origin.lacks_wal and f.contents)
        return [name for name in names if name not in self._choices["noWal"]]

    def _about_options(self) -> Json:
        own, is_wrong = (
            self._batch.logbook,
            self._choices["power"].strip() and not _power(self._choices),
        )
        return {
            "error": _WRONG_POWER if is_wrong else "",
            "note": _NOT_FOR_A_DATABASE if own and own.is_logbook_database else "",
        }

    def _taken_for(self) -> Json:
        """What each given file was taken for, by its key."""
        pairs = ((key, file) for file, origin in self._origins.items() for key in origin.keys)
        by_key = map_reduce(pairs, itemgetter(0), itemgetter(1))
        found = {key: inputs.taken_for(some, self._batch.logbook) for key, some in by_key.items()}
        return found | {self._given.answers_key: {"what": "your answers", "hasQsos": False}}

    def records(self, identifier: str) -> list[list[Json]]:
        asked = self._repairs.batch.decision.asked
        return next((questions.records(a.doubt) for a in asked if a.id == identifier), [])

    def offers(self) -> Json:
        return self._saving.only_answers() if self._lacking_wal() else self._saving.offers()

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
        return page_of_changes(self._repairs.copies.values(), search, only_left, start)

    def details(self, number: int) -> Json:
        return self._review.details(number)


def _settings(choices: Choices, logbook: str | None = None) -> Settings:
    return Settings(Matching(), Reading(Wishes.of(_power(choices))), logbook, choices["fill"])


def _power(choices: Choices) -> str | None:
    try:
        return Wishes.of(choices["power"].strip() or None).power or None
    except OptionError:
        return None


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
