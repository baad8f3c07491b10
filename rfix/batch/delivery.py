"""Making the files of the output folder from a decision. Nothing is written to disk here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from pathlib import PurePosixPath

from rfix.batch import books, lists, questions
from rfix.batch.books import Book
from rfix.batch.folder import Folder
from rfix.batch.repairs import Repairs
from rfix.formats.adif.file import AdifFile
from rfix.model import batch_files as names
from rfix.model.batch_files import LOGBOOK, MESSAGES, MISSING, BatchFile, BatchResult, Question
from rfix.model.problems import Problem, Remedy, RfixError, counted, reworded
from rfix.model.times import date_of
from rfix.reading.file import File
from rfix.repair import statement
from rfix.repair.outcomes import FIXED, LEFT, RIGHT

_OWN_WORDS = {
    # One option cannot name the contest of many files.
    Remedy.NAME_CONTEST: "if you know the contest, write its name into the file's CONTEST: line",
    Remedy.LIST_ALL: f"{MESSAGES} lists them",
}


class Delivery:
    """The page makes single files when the user asks for them. The command makes all: `result`."""

    def __init__(self, repairs: Repairs, folder: Folder) -> None:
        self.repairs, self.batch, self._folder = repairs, repairs.batch, folder
        self.asked = questions.in_order(self.batch.decision.asked)
        self.places: dict[File, str] = {}  # of the copies
        self.statements: list[str] = []  # the places of the SQL files
        self.older: dict[str, str] = {}  # untouched results of earlier runs, with their checksums
        self.missing = len(self.batch.decision.missing)  # QSOs in missing.adi
        self.refusals: dict[str, str] = {}  # why these places are not written
        self._problems: list[Problem] = []
        self._files: dict[str, bytes] = {}

        self.makers: dict[str, Callable[[], bytes]] = {}  # by place, for all but two lists
        in_place = self.batch.logbook if self.batch.settings.in_place else None
        for file, copy in repairs.copies.items():
            if copy.is_written and file is not in_place:
                self.places[file] = folder.place_for(file.found.place)
                self.makers[self.places[file]] = copy.data
        if self.batch.logbook and repairs.copies[self.batch.logbook].is_written:
            self._add_what_goes_with(self.batch.logbook)
        if self.batch.has_logbook_adi:
            self.makers[LOGBOOK] = lambda: self.whole.data
        if self.missing:
            self.makers[MISSING] = lambda: self._missing.data
        self.duplicates = self.batch.judged.duplicates if self.batch.judged else {}
        if self.duplicates:
            self.makers[names.DUPLICATES] = lambda: lists.duplicates(self.duplicates)
        self.makers[names.CHANGES] = lambda: lists.changes(repairs.copies.values())
        self.makers[names.QUESTIONS] = lambda: lists.questions(self.asked, self._worded, self.batch)

    def _add_what_goes_with(self, logbook: File) -> None:
        copy, wanted = self.repairs.copies[logbook], logbook.found.place
        place = self.places.get(logbook, wanted)
        if place.lower() != wanted.lower():
            message = (
                f"your mended logbook is {place}; {wanted} in the output folder is another file, "
                "which rfix writes under that name"
            )
            self._problems.append(Problem(logbook.name, 0, "other-name", message, "note"))
        if isinstance(logbook.rewritable, AdifFile):
            both = cache(copy.as_adif)
            self.makers[names.CHANGED] = lambda: both()[1]
            if logbook in self.places:
                self.makers[place] = lambda: both()[0]
        if server := statement.server_of(logbook.program):
            files = statement.files(server, copy.changes, self._problems)
            for number, data in enumerate(files, 1):
                name = f"{PurePosixPath(wanted).stem}{f'-{number}' if files[1:] else ''}.sql"
                self.statements.append(self._folder.place_for(name))
                self.makers[self.statements[-1]] = data.__bytes__

    def forget(self) -> None:
        """Frees the files that were made."""
        self.makers.clear()
        self._files.clear()

    @cached_property
    def _worded(self) -> tuple[Question, ...]:
        return tuple(questions.question(each, self.batch.sources) for each in self.asked)

    @cached_property
    def whole(self) -> Book:
        return books.logbook(self.batch)

    @cached_property
    def _missing(self) -> Book:
        return books.missing(self.batch)

    @cached_property
    def result(self) -> BatchResult:
        batch, problems = self.batch, self._problems
        problems += self.repairs.problems()
        problems += (self.whole if batch.has_logbook_adi else self._missing).problems
        problems += questions.problems(self.asked, self._worded)

        for place, make in self.makers.items():
            self._add(place, make())
        needed = [self.places.get(batch.logbook, "") if batch.logbook else "", *self.statements]
        if why := next(filter(None, map(self.refusals.get, needed)), ""):
            raise RfixError(f"your mended logbook cannot be written, so nothing is: {why}")
        if self.refusals and self._files.keys() <= set(names.LISTS):
            raise RfixError(f"nothing can be delivered: {next(iter(self.refusals.values()))}")
        self.missing = self._missing.qsos if MISSING in self._files else 0

        rows = tuple(self._rows())
        self.older = dict(self._folder.older_results(self._files))
        problems += self._folder.stale_results(self._files, self.older)
        report = lists.report(rows, self._files, self.older)
        if self._folder.is_held_open(names.REPORT, report):
            self._add(names.SPARE_REPORT, report)  # its checksums tell the next run what is rfix's
        self._add(names.REPORT, report)
        self._add(MESSAGES, lists.messages(_in_own_words(problems)))
        return BatchResult(
            files=self._files,
            rows=rows,
            problems=tuple(_in_own_words(problems)),
            summary=self._summary(rows),
            questions=self._worded,
        )

    def _add(self, place: str, data: bytes) -> None:
        """Add a file to the result, or say why not. A list may well be open in a spreadsheet."""
        if place in (*names.LISTS, names.DUPLICATES) and self._folder.is_held_open(place, data):
            why = (
                "this list is not brought up to date, since another program has it open; "
                "to see the new list, close the file there and run rfix again"
            )
            self._problems.append(Problem(place, 0, "list-open", why))
        elif why := self._folder.obstacle(place, data):
            about = next((file.name for file, own in self.places.items() if own == place), place)
            self._problems.append(Problem(about, 0, "not-written", why, "error"))
            self.refusals[place] = why
        else:
            self._files[place] = data

    def _rows(self) -> Iterator[BatchFile]:
        """What became of each file."""
        batch, usage = self.batch, self.repairs.usage
        partners = {name: sorted(each.sources) for name, each in usage.items()}
        unused: dict[str, str] = {}
        for name, each in usage.items():
            unused |= {log: f"not used for {name}: {why}" for log, why in each.refusals.items()}
            for source in each.sources:
                partners[source].append(name)
        for file in batch.files:
            name, own, remark = file.name, file.contents, file.why_left
            if own and own.log and not partners[name]:
                remark = unused.get(name, "no entry here has the QSOs of this log")
            row = BatchFile(
                file=name,
                what=file.kind,
                is_entry=own is not None and not own.log,
                contest=file.contest,
                station=file.station,
                date=str(date_of(own.start)) if own and own.qsos else "",
                partners=tuple(dict.fromkeys(partners.get(name, ()))),
                qsos=(len(own.qsos) or None) if own else None,
                new_in_logbook=self.whole.bases[name] if own and batch.has_logbook_adi else None,
                missing=self._missing.bases[name] if own and batch.logbook else None,
                remark=remark,
            )
            if copy := self.repairs.copies.get(file):
                states, place = copy.states, self.places.get(file, "")
                row = replace(
                    row, fixed=states[FIXED], already_right=states[RIGHT], left=states[LEFT]
                )
                row = replace(
                    row, qsos=states.total(), remark=self.refusals.get(place) or copy.remark()
                )
                row = replace(row, output=place if place in self._files else "")
            yield row

    def _summary(self, table: Sequence[BatchFile]) -> str:
        """The totals are the logbook's; with none, those of all the other files."""
        entries = sum(row.is_entry for row in table)
        logs = sum(bool(row.qsos) and not row.is_entry for row in table)
        kinds = [counted(entries, "entry", "entries"), counted(logs, "log")]
        if others := len(table) - entries - logs:
            kinds.append(f"{others} other")
        name = self.batch.logbook.name if self.batch.logbook else ""
        rows = [row for row in table if row.file == name or not name]
        fixed, left = sum(row.fixed or 0 for row in rows), sum(row.left or 0 for row in rows)
        parts = [
            f"{counted(len(table), 'file')}: {', '.join(kinds)}",
            f"in {name or 'all of them'} {counted(fixed, 'QSO')} fixed, {left} left",
        ]
        if LOGBOOK in self._files and self.batch.has_logbook_adi:
            parts.append(f"{counted(self.whole.qsos, 'QSO')} in {LOGBOOK}")
        if self.missing:
            parts.append(f"{self.missing} in {MISSING}")
        return "; ".join(parts)


def _in_own_words(problems: list[Problem]) -> Iterator[Problem]:
    for problem in dict.fromkeys(problems):
        message = reworded(problem.message, _OWN_WORDS)
        yield problem if message is problem.message else replace(problem, message=message)
