"""What the page shows of the contests and the messages.

This takes seconds for a large archive. So it is worked out in small steps after the first result,
and the user's answers are served between them.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

from more_itertools import map_reduce

import rfix
from rfix.batch import books
from rfix.batch.remarks import is_worth_showing, title_of, worst_first
from rfix.batch.repairs import Repairs
from rfix.merge.record import Charset
from rfix.model.bands import BANDS, KHZ
from rfix.model.problems import DETAILS, Problem, RfixError, printable
from rfix.model.times import date_of, timestamp
from rfix.page import entries
from rfix.page.changes import in_words
from rfix.page.contests import ABSENT, Contest, ShownQso, Sorter, verdict
from rfix.page.saving import Saving, name_beside
from rfix.page.words import Json, messages
from rfix.reading.file import File
from rfix.reading.identify import COUNTRY_FILE
from rfix.repair.outcomes import FIXED, LEFT, NEAR, STATES

# Kinds of message.
_SAID_BY_THE_VERDICT = ("left", "no-log")
_SAID_BY_THE_QUESTIONS = ("general-logbook", "other-logbook", "other-stations", "perhaps-there")


class Review:
    def __init__(self, repairs: Repairs, saving: Saving) -> None:
        self._repairs, self._saving, self._files = repairs, saving, repairs.batch.files
        self.extras: dict[str, Callable[[], bytes]] = {}  # files that the batch does not write
        self._contests: list[Contest] = []
        self._problems: list[Problem] = []
        self._sorter = Sorter(repairs)
        self._countries = next((f for f in self._files if f.kind == COUNTRY_FILE.name), None)
        self.steps = self._steps()

    def _steps(self) -> Iterator[int]:
        """Yields the percentage done."""
        repairs, batch = self._repairs, self._repairs.batch
        by_main = map_reduce(batch.decision.judgements, lambda j: j.operation.main or j.operation)
        for number, judgements in enumerate(by_main.values()):
            self._contests += self._sorter.contests(judgements)
            yield 100 * number // len(by_main)
        self._contests.sort(key=lambda contest: contest.first)
        problems = [*repairs.problems(), *Charset(batch.preferred).problems]
        self._problems = [
            problem
            for problem in dict.fromkeys(problems)
            if problem.kind not in (*DETAILS, *_SAID_BY_THE_QUESTIONS)
        ]

    def overview(self) -> Json:
        unread = {file.name for file in self._files if not file.contents}
        worth_showing = [
            problem
            for problem in self._problems
            if problem.file not in unread and is_worth_showing(problem)
        ]
        by_kind = map_reduce(worst_first(worth_showing), lambda problem: problem.kind)
        return {
            "contests": [_row(contest) for contest in self._contests],
            "problems": [
                {"title": title_of(kind), "count": len(some), "messages": messages(some)}
                for kind, some in by_kind.items()
            ],
            "everyday": self._everyday(),
        }

    def _everyday(self) -> Json:
        """What the rows lack of the logbook's counts."""
        logbook = self._repairs.batch.logbook
        states = self._repairs.copies[logbook].states if logbook else Counter()
        states -= Counter(qso.state for contest in self._contests for qso in contest.contacts)
        return {state: states[state] for state in STATES}

    def details(self, number: int) -> Json:
        """What a row opens into."""
        contest = self._contests[number]
        problems = [p for p in self._problems_of(contest) if p.kind not in _SAID_BY_THE_VERDICT]
        used = {contact.change.qso.band for contact in contest.contacts}
        downloads = list(self._downloads_of(contest))
        details: Json = {
            "messages": messages(problem for problem in problems if problem.kind != NEAR),
            "nearMatches": messages(problem for problem in problems if problem.kind == NEAR),
            "bands": [band.name for band in reversed(BANDS) if band in used],
            "qsos": [_point(contact) for contact in contest.contacts],
            "downloads": downloads,
        }
        if entry := _entry_of(contest):
            copy = self._repairs.copies[entry]
            data = copy.data() if copy.is_written else b""
            check = entries.check(entries.opened(entry, data))
            score = entries.score(entries.opened(entry, data), self._countries)
            details |= {"check": check | {"text": ""}, "score": score}  # that text names options
            for label, text in (("Check", check["text"]), ("Score", score["text"])):
                name = name_beside(entry, f"-{label.lower()}.txt")
                downloads += [self._extra(name, label, text.encode)] if text else []
        return details

    def _own_files(self, contest: Contest) -> list[File]:
        uses = Counter(file.name for each in self._contests for file in each.files)
        files = (file for file in contest.files if file.name not in self._sorter.logbooks)
        return [file for file in files if uses[file.name] == 1 or file.source.is_entry]

    def _problems_of(self, contest: Contest) -> list[Problem]:
        """A file of many contests shares out its messages by their lines."""
        own = {file.name for file in self._own_files(contest)}
        lines = {
            (qso.file, qso.line)
            for contact in contest.contacts
            for qso in (*contact.records, contact.change.match.source)
            if qso
        }
        return [p for p in self._problems if p.file in own or (p.file, p.line) in lines]

    def _downloads_of(self, contest: Contest) -> Iterator[Json]:
        own, batch, entry = self._own_files(contest), self._repairs.batch, _entry_of(contest)
        copies = [file for file in own if file in self._saving.delivery.places]
        yield from map(self._saving.copy_of, copies)
        if copies:
            return
        if entry:
            with suppress(RfixError):  # the batch has said why
                power = batch.settings.wishes.power or None
                adif = rfix.cabrillo_to_adif(entries.opened(entry), power=power).data
                yield self._extra(name_beside(entry, ".adi"), "As ADIF", lambda: adif)
        else:
            qsos = {contact.finding.first for contact in contest.contacts}
            name = name_beside(own[0], ".adi") if own else f"{date_of(contest.first)}.adi"
            yield self._extra(name, "As ADIF", lambda: books.extract(batch, qsos))

    def _extra(self, name: str, label: str, make: Callable[[], bytes]) -> Json:
        path = f"/{len(self.extras)}/{name}"  # no place in a folder starts so
        self.extras[path] = make
        return {"path": path, "name": name, "label": label, "hasAnswers": False}


def _entry_of(contest: Contest) -> File | None:
    """The best of its Cabrillo files."""
    found = (file for file in contest.files if file.source.is_entry and file.rewritable)
    return min(found, key=lambda file: file.source.rank, default=None)


def _row(contest: Contest) -> Json:
    shortest = min(contest.files, key=lambda file: file.source.span)
    return {
        "date": str(date_of(contest.first)),
        "name": printable(contest.name or shortest.name),
        "isContest": bool(contest.name),
        "station": printable(contest.station),
        "qsos": len(contest.contacts),
        "fixed": contest.count(FIXED),
        "left": contest.count(LEFT),
        "verdict": verdict(contest),
        "files": [printable(file.name) for file in contest.files],
    }


def _point(contact: ShownQso) -> Json:
    change = contact.change
    qso, logged = change.qso, change.match.source
    hz = logged.hz if logged and change.state == FIXED else qso.hz
    outcome = "not in your logbook" if contact.state == ABSENT else in_words(change)
    return {
        "utc": timestamp(contact.minute),
        "call": printable(qso.call),
        "band": qso.band.name if qso.band else "",
        "outcome": printable(outcome),
        "state": contact.state,
        "khz": hz / KHZ,
    }
