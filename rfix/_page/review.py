"""What the page shows of the changes, the contests and the files.

This takes seconds for a large archive. So it is worked out in small steps after the first result,
and the user's answers are served between them.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache

from more_itertools import map_reduce

from rfix._archive.read.file import File
from rfix._archive.read.unread import COUNTRY_FILE, DEFINITION
from rfix._archive.write import kinds
from rfix._archive.write.copies import Copy
from rfix._archive.write.logbook import book
from rfix._archive.write.logbook.charset import Charset
from rfix._archive.write.outcomes import LABELS, NEAR
from rfix._archive.write.repairs import Repairs
from rfix._core.bands import BANDS, KHZ
from rfix._core.problems import DETAILS, Problem, RfixError, printable
from rfix._core.results import OutcomeRow
from rfix._core.times import date_of, timestamp
from rfix._page import lone
from rfix._page.contacts import FIXED, LEFT, LOGGED, Contact
from rfix._page.contests import Contest, Sorter
from rfix._page.saving import Saving, name_beside
from rfix._page.verdicts import verdict
from rfix._page.words import Json, messages, plain

# Kinds of message.
_SAID_BY_THE_VERDICT = ("left", "no-log")
_SAID_BY_THE_QUESTIONS = ("general-logbook", "other-logbook", "other-stations", "perhaps-there")


class Review:
    def __init__(self, repairs: Repairs, saving: Saving) -> None:
        self._repairs, self._saving, self._files = repairs, saving, repairs.material.files
        self.rows: dict[File, list[OutcomeRow]] = {}
        self.extras: dict[str, Callable[[], bytes]] = {}  # files that the batch does not write
        self._contests: list[Contest] = []
        self._problems: list[Problem] = []
        self._sorter = Sorter(repairs)
        self._countries = next((f for f in self._files if f.kind == COUNTRY_FILE.name), None)
        self._checked = cache(lambda entry: lone.review(entry, self._countries))
        self.steps = self._steps()

    def _steps(self) -> Iterator[int]:
        """Yields the percentage done."""
        repairs, material = self._repairs, self._repairs.material
        by_main = map_reduce(
            material.decision.judgements, lambda j: j.operation.main or j.operation
        )
        copies: dict[File, Copy] = {}
        for number, file in enumerate(repairs.logbook_first()):
            copies[file] = repairs.copy_of(file)
            self.rows[file] = list(copies[file].listed_rows())
            yield 60 * number // len(repairs.files)
        for number, judgements in enumerate(by_main.values()):
            self._contests += self._sorter.contests(judgements)
            yield 60 + 40 * number // len(by_main)
        self._contests.sort(key=lambda contest: contest.first)
        problems = list(repairs.problems(copies))
        problems += Charset(material.preferred_files()).problems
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
            if problem.file not in unread and kinds.is_worth_showing(problem)
        ]
        by_kind = map_reduce(kinds.worst_first(worth_showing), lambda problem: problem.kind)
        return {
            "contests": [_row(contest) for contest in self._contests],
            "problems": [
                {"title": kinds.title_of(kind), "count": len(some), "messages": messages(some)}
                for kind, some in by_kind.items()
            ],
            "others": list(self._other_files()),
        }

    def _other_files(self) -> Iterator[Json]:
        for file in self._files:
            if file.contents or file.is_trouble:
                continue
            remark = plain(file.why_left)
            if file is self._countries:
                remark = "used for scoring"
            elif file.kind == DEFINITION.name:
                remark = "a browser cannot run its patterns, so only the rfix program can use it"
            yield {"file": printable(file.name), "remark": remark}

    def details(self, number: int) -> Json:
        """What a row opens into."""
        contest = self._contests[number]
        problems = [p for p in self._problems_of(contest) if p.kind not in _SAID_BY_THE_VERDICT]
        used = {contact.shown.band for contact in contest.contacts}
        details: Json = {
            "messages": messages(problem for problem in problems if problem.kind != NEAR),
            "nearMatches": messages(problem for problem in problems if problem.kind == NEAR),
            "bands": [band.name for band in reversed(BANDS) if band in used],
            "qsos": [_point(contact) for contact in contest.contacts],
            "downloads": list(self._downloads_of(contest)),
        }
        if entry := self._lone_entry(contest):
            with suppress(RfixError):  # the batch has said why
                checked = self._checked(entry)
                details |= {"check": checked.check, "score": checked.score}
        return details

    def _own_files(self, contest: Contest) -> list[File]:
        uses = Counter(file.name for each in self._contests for file in each.files)
        files = (file for file in contest.files if file.name not in self._sorter.logbooks)
        return [file for file in files if uses[file.name] == 1 or _is_entry(file)]

    def _problems_of(self, contest: Contest) -> list[Problem]:
        """A file of many contests shares out its messages by their lines."""
        own = {file.name for file in self._own_files(contest)}
        lines = {
            (qso.file, qso.line)
            for contact in contest.contacts
            for qso in (*contact.records, contact.logged)
            if qso
        }
        return [p for p in self._problems if p.file in own or (p.file, p.line) in lines]

    def _downloads_of(self, contest: Contest) -> Iterator[Json]:
        own, places = self._own_files(contest), self._saving.places
        copies = [places[file] for file in own if self._saving.is_changed(file)]
        yield from (self._saving.offer(place, "Repaired copy") for place in copies)
        if entry := self._lone_entry(contest):
            yield from self._downloads_of_lone(entry)
        elif not copies:
            material = self._repairs.material
            reading, wishes = material.settings.reading, material.settings.wishes
            qsos = [(contact.operation, contact.finding) for contact in contest.contacts]
            name = name_beside(own[0], ".adi") if own else f"{date_of(contest.first)}.adi"
            yield self._extra(
                name,
                "As ADIF",
                lambda: book.extract(material.preferred_files(), qsos, reading, wishes),
            )

    def _downloads_of_lone(self, entry: File) -> Iterator[Json]:
        power = self._repairs.material.settings.wishes.power or None
        with suppress(RfixError):
            adif = lone.as_adif(entry, power)
            yield self._extra(name_beside(entry, ".adi"), "As ADIF", lambda: adif)
            checked = self._checked(entry)
            yield self._extra(name_beside(entry, "-check.txt"), "Check", checked.check_text.encode)
            if table := checked.score["table"]:
                yield self._extra(name_beside(entry, "-score.txt"), "Score", table.encode)

    def _extra(self, name: str, label: str, make: Callable[[], bytes]) -> Json:
        path = f"/{len(self.extras)}"  # no place in a folder starts so
        self.extras[path] = make
        return {"path": path, "name": name, "label": label, "hasAnswers": False}

    def _lone_entry(self, contest: Contest) -> File | None:
        entries = [file for file in contest.files if _is_entry(file) and file.rewritable]
        if not entries or any(map(self._saving.is_changed, entries)):
            return None
        return min(entries, key=lambda file: file.contents.rank if file.contents else 0)


def _is_entry(file: File) -> bool:
    return file.contents is not None and file.contents.is_entry


def _row(contest: Contest) -> Json:
    shortest = min(contest.files, key=lambda file: file.contents.span if file.contents else 0)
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


def _point(contact: Contact) -> Json:
    qso, state = contact.shown, contact.state
    is_from_log = state == FIXED or not qso.hz
    hz = contact.logged.hz if contact.logged and is_from_log else qso.hz
    return {
        "utc": timestamp(qso.minute),
        "call": printable(qso.call),
        "band": qso.band.name if qso.band else "",
        "outcome": "from the log" if contact.outcome == LOGGED else LABELS[contact.outcome],
        "state": state,
        "khz": hz / KHZ,
    }
