"""Making the files of the output folder from a decision. Nothing is written to disk here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from rfix.batch import books, lists, questions
from rfix.batch.answers import Asked
from rfix.batch.books import Book
from rfix.batch.decision import Material
from rfix.batch.folder import Folder
from rfix.batch.lists import report_csv
from rfix.batch.programs import Handover
from rfix.batch.repairs import Repairs
from rfix.model.batch_files import (
    CHANGED,
    CHANGES,
    LOGBOOK,
    MESSAGES,
    MISSING,
    QUESTIONS,
    REPORT,
    SPARE_REPORT,
    BatchFile,
    BatchResult,
)
from rfix.model.problems import Problem, Remedy, RfixError, counted, reworded
from rfix.model.times import date_of
from rfix.pairing.findings import Usage
from rfix.reading.file import File
from rfix.repair.copies import Copy

_OWN_WORDS = {
    # One option cannot name the contest of many files.
    Remedy.NAME_CONTEST: "if you know the contest, write its name into the file's CONTEST: line",
    Remedy.LIST_ALL: f"{MESSAGES} lists them",
}


# What became of each file: its row in the report, and the line that sums them up.


def report_rows(
    files: Sequence[File],
    copies: dict[File, Copy],
    places: dict[File, str],
    whole: Book | None,
    missing: Book | None,
    usage: Mapping[str, Usage],
) -> list[BatchFile]:
    """`places` are those of the copies that are written."""
    served: dict[str, list[str]] = {}
    refusals: dict[str, str] = {}
    for name, each in usage.items():
        refusals |= {log: f"not used for {name}: {why}" for log, why in each.refusals.items()}
        for source in each.sources:
            served.setdefault(source, []).append(name)

    found = []
    for file in files:
        row = _plain_row(file)
        if own := file.contents:
            partners = (*sorted(usage[file.name].sources), *served.get(file.name, ()))
            row = replace(
                row,
                partners=tuple(dict.fromkeys(partners)),
                new_in_logbook=whole.bases[file.name] if whole else None,
                missing=missing.bases[file.name] if missing else None,
            )
            if not partners and own.log:
                row = replace(
                    row, remark=refusals.get(file.name, "no entry here has the QSOs of this log")
                )
        if copy := copies.get(file):
            row = _with_copy(row, copy, places.get(file, ""))
        found.append(row)
    return found


def _plain_row(file: File) -> BatchFile:
    qsos = file.contents.qsos if file.contents else []
    return BatchFile(
        file=file.name,
        what=file.kind,
        is_entry=file.contents is not None and file.contents.log is None,
        contest=file.contest,
        station=file.station,
        date=str(date_of(min(qso.minute for qso in qsos))) if qsos else "",
        qsos=len(qsos) or None,
        remark=file.why_left,
    )


def _with_copy(row: BatchFile, copy: Copy, place: str) -> BatchFile:
    return replace(
        row,
        qsos=copy.fixed + copy.already_right + copy.left,
        fixed=copy.fixed,
        already_right=copy.already_right,
        left=copy.left,
        remark=copy.remark,
        output=place,
    )


def summary_of(table: Sequence[BatchFile], handover: Handover) -> str:
    """The totals are the logbook's; with none, those of all the other files."""
    entries = sum(row.is_entry for row in table)
    logs = sum(bool(row.qsos) and not row.is_entry for row in table)
    kinds = [counted(entries, "entry", "entries"), counted(logs, "log")]
    if others := len(table) - entries - logs:
        kinds.append(f"{others} other")
    name = handover.logbook.name if handover.logbook else ""
    rows = [row for row in table if row.file == name or not name]
    fixed, left = sum(row.fixed or 0 for row in rows), sum(row.left or 0 for row in rows)
    parts = [
        f"{counted(len(table), 'file')}: {', '.join(kinds)}",
        f"in {name or 'all of them'} {counted(fixed, 'QSO')} fixed, {left} left",
    ]
    if handover.all_qsos:
        parts.append(f"{counted(handover.all_qsos, 'QSO')} in {LOGBOOK}")
    if handover.missing:
        parts.append(f"{handover.missing} in {MISSING}")
    return "; ".join(parts)


@dataclass
class Delivery:
    """The public result, and what the terminal shows beyond it."""

    result: BatchResult
    material: Material
    copies: dict[File, Copy]
    asked: list[Asked]  # side by side with the result's questions
    handover: Handover
    older: list[str]  # the places of untouched results that only an earlier run wrote


def deliver(repairs: Repairs, folder: Folder) -> Delivery:
    material = repairs.material
    logbook, decision = material.logbook, material.decision
    repaired = repairs.all_copies()
    problems = list(repairs.problems(repaired))
    whole = books.logbook(material) if material.has_logbook_adi else None
    missing = books.missing(material) if logbook else None
    problems += told.problems if (told := whole or missing) else ()
    asked, sources = questions.in_order(decision.asked), material.sources()
    worded = tuple(questions.question(each, sources) for each in asked)
    problems += questions.problems(asked, worded)

    results = _Results(folder, problems)
    changed = [file for file in repairs.wanted() if repaired[file].is_changed]
    places = results.add_copies(changed, repaired, logbook)
    statements = []
    if logbook and logbook in places:
        if (changed_records := repaired[logbook].changed_records) is not None:
            results.add(CHANGED, changed_records)
        statements = results.add_statements(repairs.sql_files(problems))
    if whole and whole.qsos:
        results.add(LOGBOOK, whole.data)
    if missing and missing.qsos:
        results.add(MISSING, missing.data)
    refusals = [problem for problem in problems if problem.kind == "not-written"]
    if refusals and not results.files:
        raise RfixError(f"nothing can be delivered: {refusals[0]}")
    results.add_list(
        CHANGES, lists.changes({file: repaired[file] for file in repairs.logbook_first()})
    )
    results.add_list(QUESTIONS, lists.questions(asked, worded, material.stored, material.answers))

    table = report_rows(material.files, repaired, places, whole, missing, repairs.usage)
    older = list(folder.older_results(results.files))
    problems += folder.stale_results(results.files, dict(older))
    report_data = report_csv(table, results.files, older)
    if not results.add_list(REPORT, report_data):
        results.add(SPARE_REPORT, report_data)  # its checksums tell the next run what is rfix's own
    results.add_list(MESSAGES, lists.messages(_in_own_words(problems)))
    handover = Handover(
        logbook,
        place=places.get(logbook, "") if logbook else "",
        statements=statements,
        missing=missing.qsos if missing and MISSING in results.files else 0,
        all_qsos=whole.qsos if whole and LOGBOOK in results.files else 0,
    )
    result = BatchResult(
        files=results.files,
        rows=tuple(table),
        problems=tuple(_in_own_words(problems)),
        summary=summary_of(table, handover),
        questions=worded,
    )
    return Delivery(result, material, repaired, asked, handover, [place for place, _ in older])


class _Results:
    def __init__(self, folder: Folder, problems: list[Problem]) -> None:
        self.files: dict[str, bytes] = {}
        self._folder, self._problems = folder, problems

    def add(self, place: str, data: bytes, about: str = "") -> str:
        """Add a file to the result, or return why not."""
        if why := self._folder.obstacle(place, data):
            self._problems.append(Problem(about or place, 0, "not-written", why, "error"))
        else:
            self.files[place] = data
        return why

    def add_list(self, place: str, data: bytes) -> bool:
        """False if the list is open in a spreadsheet. That is usual, and does not stop the run."""
        if self._folder.is_held_open(place, data):
            message = (
                "this list is not brought up to date, since another program has it open; "
                "to see the new list, close the file there and run rfix again"
            )
            self._problems.append(Problem(place, 0, "list-open", message))
            return False
        self.add(place, data)
        return True

    def add_copies(
        self, wanted: list[File], repaired: dict[File, Copy], logbook: File | None
    ) -> dict[File, str]:
        """Returns their places. The run fails without the general logbook's."""
        places = {}
        for file in wanted:
            place = self._folder.place_for(file.found.place)
            if why := self.add(place, repaired[file].result.data, file.name):
                if file is logbook:
                    raise RfixError(f"your mended logbook cannot be written, so nothing is: {why}")
                repaired[file] = repaired[file]._replace(remark=why)
                continue
            places[file] = place
            if file is logbook and place.lower() != file.found.place.lower():
                message = (
                    f"your mended logbook is {place}; {file.found.place} in the output folder is "
                    "another file, which rfix writes under that name"
                )
                self._problems.append(Problem(file.name, 0, "other-name", message, "note"))
        return places

    def add_statements(self, files: list[tuple[str, bytes]]) -> list[str]:
        places = []
        for name, data in files:
            if why := self.add(place := self._folder.place_for(name), data):
                raise RfixError(f"the SQL statement cannot be written, so nothing is: {why}")
            places.append(place)
        return places


def _in_own_words(problems: list[Problem]) -> Iterator[Problem]:
    for problem in dict.fromkeys(problems):
        message = reworded(problem.message, _OWN_WORDS)
        yield problem if message is problem.message else replace(problem, message=message)
