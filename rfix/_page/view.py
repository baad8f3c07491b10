"""A batch laid out for showing. page/src/types.ts describes what the page gets."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any

from rfix._archive.read.file import File
from rfix._archive.read.unread import COUNTRY_FILE, DEFINITION
from rfix._archive.results import LOGBOOK, REPORT
from rfix._archive.source import Role
from rfix._archive.write.delivery import Delivery
from rfix._archive.write.outcomes import LABELS, NEAR
from rfix._core.bands import BANDS, KHZ, format_khz
from rfix._core.groups import grouped
from rfix._core.problems import DETAILS, GAVE_WAY, Problem, RfixError, printable
from rfix._core.times import date_of, timestamp
from rfix._page import lone, verdicts
from rfix._page.contests import LOGGED, Contact, Contest, Sorter
from rfix._page.downloads import EVERYTHING, Download, Downloads
from rfix._page.words import messages, plain

Json = dict[str, Any]

_FEW_LONE_ENTRIES = 12  # with more, each is checked and scored only when it is opened
_SAID_BY_THE_VERDICT = ("left", "no-log")  # kinds of message
# These mean that a QSO may be lacking or doubled, or that a logbook program will refuse it.
_NEED_ATTENTION = frozenset(
    """twice two-calls perhaps-known moved conflict unreadable unreadable-log-line cut-off wrapped
    no-band no-mode""".split()
)


class View:
    def __init__(self, batch: Delivery, power: str | None) -> None:
        self._batch, self._power = batch, power
        sorter = Sorter(batch.material.files, batch.usage)
        self._contests = sorter.contests(batch.material.decision)
        self._rows = {row.file: row for row in batch.result.rows}
        self._problems = grouped(batch.result.problems, lambda problem: problem.file)
        self._by_line = grouped(batch.result.problems, lambda problem: (problem.file, problem.line))
        self._countries = next(
            (f for f in batch.material.files if f.kind == COUNTRY_FILE.name), None
        )
        self._review = cache(lambda entry: lone.review(entry, self._countries))
        uses = Counter(file.name for contest in self._contests for file in contest.files)
        # The messages of any other file are shared out among the contests by their lines.
        self._of_one_contest = {
            name for name, count in uses.items() if count == 1
        } - sorter.logbooks
        self._reviews_at_once = (
            sum(map(bool, map(self._lone_entry, self._contests))) <= _FEW_LONE_ENTRIES
        )
        self.downloads = Downloads(batch.result.files)

    def overview(self) -> Json:
        rows = [self._row(contest) for contest in self._contests]
        attention = sum(row["needsAttention"] for row in rows)
        steps = verdicts.steps(self._batch, self._contests, attention)
        offered = {step["download"]["path"] for step in steps if "download" in step}
        more = (
            Download(path=EVERYTHING, label="Save everything"),
            Download(path=LOGBOOK, label="Save all QSOs in one file"),
            Download(path=REPORT, label="Save the report"),
        )
        self.downloads.add_zip()
        return {
            "steps": steps,
            "downloads": [each for each in more if each["path"] not in offered],
            "names": self.downloads.names(),
            "contests": rows,
            "messages": messages(self._general_problems()),
            "others": list(self._other_files()),
        }

    def _row(self, contest: Contest) -> Json:
        problems = self._problems_of(contest)
        has_doubts = any(p.level == "error" or p.kind in _NEED_ATTENTION for p in problems)
        verdict = verdicts.verdict(contest)
        if has_doubts and not contest.count("left"):
            verdict += " Some QSOs need a look, as the messages say."
        main_file = min(contest.files, key=lambda file: file.name not in self._of_one_contest)
        return {
            "date": str(date_of(contest.first)),
            "name": printable(contest.name or main_file.name),
            "station": printable(contest.station),
            "qsos": len(contest.contacts),
            "fixed": contest.count("fixed"),
            "left": contest.count("left"),
            "missing": contest.missing,
            "verdict": verdict,
            "needsAttention": has_doubts or contest.count("left") > 0,
            "needsClock": contest.behind_the_clock > 0,
            "files": [printable(file.name) for file in contest.files],
            "downloads": list(self._downloads_of(contest)),
        }

    def _downloads_of(self, contest: Contest) -> Iterator[Download]:
        own = [
            file for file in contest.files if file.name in self._of_one_contest or _is_entry(file)
        ]
        copies = [row for file in own if (row := self._rows[file.name]).output]
        for row in copies:
            label = "Save the repaired copy" if row.fixed else "Save the copy"
            yield Download(path=row.output, label=label)
        if entry := self._lone_entry(contest):
            yield from self._downloads_of_lone(entry)
        elif not copies:
            qsos = [(contact.operation, contact.finding) for contact in contest.contacts]
            beside = own[0].found.place if own else str(date_of(contest.first))
            path = self.downloads.add(beside, ".adi", self._batch.book.extract(qsos))
            yield Download(path=path, label="Save as ADIF")

    def _downloads_of_lone(self, entry: File) -> Iterator[Download]:
        results = []
        with suppress(RfixError):  # the batch has said why
            results.append((".adi", "Save as ADIF", lone.as_adif(entry, self._power)))
            if self._reviews_at_once:
                review = self._review(entry)
                results.append(("-check.txt", "Save the check", review.check_text.encode()))
                results.append(("-score.txt", "Save the score", review.score["table"].encode()))
        for ending, label, data in results:
            if data:
                yield Download(
                    path=self.downloads.add(entry.found.place, ending, data), label=label
                )

    def _lone_entry(self, contest: Contest) -> File | None:
        entries = [file for file in contest.files if _is_entry(file) and file.rewritable]
        if not entries or any(self._rows[file.name].output for file in entries):
            return None
        return min(entries, key=lambda file: file.contents.rank if file.contents else 0)

    def _problems_of(self, contest: Contest) -> list[Problem]:
        names = {file.name for file in contest.files}
        found = [p for name in names & self._of_one_contest for p in self._problems.get(name, ())]
        shared = {name for name in names - self._of_one_contest if name in self._problems}
        for contact in contest.contacts if shared else ():
            for qso in (*contact.records, contact.logged):
                if qso and qso.file in shared:
                    found += self._by_line.get((qso.file, qso.line), ())
        return found

    def _general_problems(self) -> list[Problem]:
        shown = {problem for contest in self._contests for problem in self._problems_of(contest)}
        unread = {file.name for file in self._batch.material.files if not file.contents}
        return [
            problem
            for problem in self._batch.result.problems
            if problem not in shown and problem.file not in unread and problem.kind not in DETAILS
        ]

    def _other_files(self) -> Iterator[Json]:
        for file in sorted(self._batch.material.files, key=lambda file: not file.is_trouble):
            if file.contents:
                continue
            remark = plain(file.why_left)
            if file is self._countries:
                remark = "used for scoring"
            elif file.kind == DEFINITION.name:
                remark = (
                    "a browser cannot run its patterns, so it is not used; the rfix program can"
                )
            yield {"file": printable(file.name), "remark": remark, "isTrouble": file.is_trouble}

    def details(self, number: int) -> Json:
        """What a row opens into."""
        contest = self._contests[number]
        by_kind = grouped(self._problems_of(contest), lambda problem: problem.kind)
        near, gave_way = by_kind.pop(NEAR, []), by_kind.pop(GAVE_WAY, [])
        rest = [
            p for kind, some in by_kind.items() if kind not in _SAID_BY_THE_VERDICT for p in some
        ]
        used = {contact.shown.band for contact in contest.contacts}
        details: Json = {
            "messages": messages(rest),
            "nearMatches": messages(near),
            "gaveWay": messages(gave_way),
            "bands": [band.name for band in reversed(BANDS) if band in used],
            "qsos": [_qso(contact) for contact in contest.contacts],
        }
        if entry := self._lone_entry(contest):
            with suppress(RfixError):
                review = self._review(entry)
                details |= {"check": review.check, "score": review.score}
        return details


def _is_entry(file: File) -> bool:
    return file.contents is not None and file.contents.role is Role.ENTRY


def _qso(contact: Contact) -> Json:
    qso, state = contact.shown, contact.state
    old = qso.hz or qso.stock
    is_from_log = state == "fixed" or not qso.hz
    hz = contact.logged.hz if contact.logged and is_from_log else qso.hz
    return {
        "place": printable(qso.place),
        "utc": timestamp(qso.minute),
        "call": qso.call,
        "band": qso.band.name if qso.band else "",
        "before": format_khz(old) if old else "",
        "after": format_khz(hz or old) if hz or old else "",
        "outcome": "from the log" if contact.outcome == LOGGED else LABELS[contact.outcome],
        "state": state,
        "khz": hz / KHZ,
    }
