"""What the page shows of the changes, the contests and the files.

This takes seconds for a large archive. So it is worked out in small steps after the first result,
and the user's answers are served between them.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from io import BytesIO
from typing import NamedTuple, TypedDict

from more_itertools import map_reduce

import rfix
from rfix.batch import books
from rfix.batch.remarks import is_worth_showing, title_of, worst_first
from rfix.batch.repairs import Repairs
from rfix.commands.score import score_as_table
from rfix.formats.cabrillo.file import CabrilloFile
from rfix.formats.logbooks import Logbook
from rfix.merge.record import Charset
from rfix.model.bands import BANDS, KHZ, MHZ
from rfix.model.problems import DETAILS, Problem, RfixError, printable, without_file
from rfix.model.times import date_of, timestamp
from rfix.page.contests import Contest, ShownQso, Sorter, verdict
from rfix.page.saving import Saving, name_beside
from rfix.page.words import Json, Message, messages, plain
from rfix.reading.file import File
from rfix.reading.identify import COUNTRY_FILE, DEFINITION
from rfix.repair.changes import Change
from rfix.repair.outcomes import FIXED, LABELS, LEFT, NEAR

PAGE = 100  # rows

_UNITS = {1: "Hz", KHZ: "kHz", MHZ: "MHz"}

Rows = Mapping[File, list[Change]]

# Kinds of message.
_SAID_BY_THE_VERDICT = ("left", "no-log")
_SAID_BY_THE_QUESTIONS = ("general-logbook", "other-logbook", "other-stations", "perhaps-there")


def page_of_changes(rows: Rows, search: str, only_left: bool, start: int) -> Json:
    """Each word of `search` must be in a row's call or time."""
    words, total, shown = search.upper().split(), 0, list[Json]()
    for file, own in rows.items():
        found = own
        for word in words:
            found = [c for c in found if word in c.qso.call or word in timestamp(c.qso.minute)]
        if only_left:
            found = [row for row in found if row.state == LEFT]
        wanted = found[max(0, start - total) :][: PAGE - len(shown)]
        shown += (_shown(row, file) for row in wanted)
        total += len(found)
    return {"rows": shown, "start": start, "total": total, "size": PAGE}


def _shown(change: Change, file: File) -> Json:
    line, utc, call, band, _, outcome, old, new, log, _, other_changes = change.row()
    unit, state = _unit_of(file), change.state
    what = LABELS[outcome].why + (f"; added {other_changes}" if other_changes else "")
    return {
        "utc": utc,
        "call": printable(call),
        "band": band,
        "before": printable(f"{old} {unit}") if old else "",
        "after": printable(f"{new} {unit}") if new else "",
        "what": printable(what),
        "state": state,
        "place": printable(f"{file.name}:{line}"),
        "log": printable(log),
    }


def _unit_of(file: File) -> str:
    if isinstance(file.rewritable, Logbook):
        return _UNITS[file.rewritable.program.unit]
    return "kHz" if isinstance(file.rewritable, CabrilloFile) else "MHz"


class Opinion(TypedDict):
    verdict: str
    table: str
    messages: list[Message]


class EntryReview(NamedTuple):
    check: Opinion
    score: Opinion
    check_text: str  # as the command would save it


def _opened(file: File) -> BytesIO:
    content = file.text.spliced(()) if file.text else file.found.content
    opened = BytesIO(content if isinstance(content, bytes) else b"")
    opened.name = file.name
    return opened


def entry_as_adif(entry: File, power: str | None) -> bytes:
    return rfix.cabrillo_to_adif(_opened(entry), power=power).data


def review_entry(entry: File, countries: File | None) -> EntryReview:
    checked = rfix.check_cabrillo(_opened(entry))
    findings = sorted(checked.problems, key=lambda problem: problem.line)
    opinion = "should accept it" if checked.passed else "would object"
    if checked.passed and any(problem.kind == "no-category" for problem in findings):
        opinion = "may want a CATEGORY line, and should accept the rest"
    faults = [problem for problem in findings if problem.level != "note"]
    notes = [problem for problem in findings if problem.kind != "band-only"]
    check = Opinion(
        verdict=f"A sponsor's robot {opinion} ({checked.summary}).",
        table="",
        messages=messages(faults or notes, with_file=False),
    )
    text = "".join(f"{line}\n" for line in (*findings, checked.summary))
    return EntryReview(check, _score(entry, countries), text)


def _score(entry: File, countries: File | None) -> Opinion:
    try:
        scored = rfix.score_cabrillo(_opened(entry), cty=_opened(countries) if countries else None)
    except rfix.RfixError as error:
        why = without_file(plain(error.args[0]), entry.name)
        return Opinion(verdict=f"No score: {why}.", table="", messages=[])
    cautions = [problem for problem in scored.problems if problem.level != "note"]
    but = ", but see the details" if cautions or scored.unchecked else ""
    verdict = f"It scores {scored.score:,}{but}."
    return Opinion(
        verdict=verdict, table=score_as_table(scored), messages=messages(cautions, with_file=False)
    )


class Review:
    def __init__(self, repairs: Repairs, saving: Saving) -> None:
        self._repairs, self._saving, self._files = repairs, saving, repairs.batch.files
        self.rows: dict[File, list[Change]] = {}
        self.extras: dict[str, Callable[[], bytes]] = {}  # files that the batch does not write
        self._contests: list[Contest] = []
        self._problems: list[Problem] = []
        self._sorter = Sorter(repairs)
        self._countries = next((f for f in self._files if f.kind == COUNTRY_FILE.name), None)
        self._checked = cache(lambda entry: review_entry(entry, self._countries))
        self.steps = self._steps()

    def _steps(self) -> Iterator[int]:
        """Yields the percentage done."""
        repairs, batch = self._repairs, self._repairs.batch
        self.rows = {file: copy.listed() for file, copy in repairs.copies.items()}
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
        used = {contact.change.qso.band for contact in contest.contacts}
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
            for qso in (*contact.records, contact.change.match.source)
            if qso
        }
        return [p for p in self._problems if p.file in own or (p.file, p.line) in lines]

    def _downloads_of(self, contest: Contest) -> Iterator[Json]:
        own, places = self._own_files(contest), self._saving.delivery.places
        copies = [places[file] for file in own if file in places]
        yield from (self._saving.offer(place, "Repaired copy") for place in copies)
        if entry := self._lone_entry(contest):
            yield from self._downloads_of_lone(entry)
        elif not copies:
            qsos = {contact.finding.first for contact in contest.contacts}
            name = name_beside(own[0], ".adi") if own else f"{date_of(contest.first)}.adi"
            yield self._extra(name, "As ADIF", lambda: books.extract(self._repairs.batch, qsos))

    def _downloads_of_lone(self, entry: File) -> Iterator[Json]:
        power = self._repairs.batch.settings.wishes.power or None
        with suppress(RfixError):
            adif = entry_as_adif(entry, power)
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
        if not entries or any(entry in self._saving.delivery.places for entry in entries):
            return None
        return min(entries, key=lambda file: file.source.rank)


def _is_entry(file: File) -> bool:
    return file.contents is not None and file.contents.is_entry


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
    qso, state, logged = contact.change.qso, contact.change.state, contact.change.match.source
    hz = logged.hz if logged and state == FIXED else qso.hz
    return {
        "utc": timestamp(qso.minute),
        "call": printable(qso.call),
        "band": qso.band.name if qso.band else "",
        "outcome": LABELS[contact.change.outcome].counted,
        "state": state,
        "khz": hz / KHZ,
    }
