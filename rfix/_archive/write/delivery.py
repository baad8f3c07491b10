"""Making the files of the output folder from a decision. Nothing is written to disk here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from rfix._archive.decide.answers import Asked
from rfix._archive.read.file import File
from rfix._archive.results import (
    CHANGED,
    CHANGES,
    LOGBOOK,
    MESSAGES,
    MISSING,
    QUESTIONS,
    REPORT,
    SPARE_REPORT,
    BatchResult,
)
from rfix._archive.write import lists, questions, report, rows
from rfix._archive.write.copies import Copy
from rfix._archive.write.folder import Folder
from rfix._archive.write.logbook import book
from rfix._archive.write.material import Material
from rfix._archive.write.repairs import Repairs
from rfix._archive.write.steps import Handover
from rfix._core.advice import Remedy, reworded
from rfix._core.problems import Problem, RfixError

_OWN_WORDS = {
    # One option cannot name the contest of many files.
    Remedy.NAME_CONTEST: "if you know the contest, write its name into the file's CONTEST: line",
    Remedy.LIST_ALL: f"{MESSAGES} lists them",
}


@dataclass
class Delivery:
    """The public result, and what the terminal shows beyond it."""

    result: BatchResult
    material: Material
    copies: dict[File, Copy]
    asked: list[Asked]  # side by side with the result's questions
    handover: Handover


def deliver(repairs: Repairs, folder: Folder) -> Delivery:
    material = repairs.material
    files, logbook, _, decision, settings, stored, answers, _ = material
    repaired = repairs.all_copies()
    problems = list(repairs.problems(repaired))
    whole = book.write(material.preferred_files(), decision, settings.reading, settings.wishes)
    problems += whole.problems
    asked, sources = questions.in_order(decision.asked), material.sources()
    worded = tuple(questions.question(each, sources) for each in asked)
    problems += questions.problems(asked, worded)

    results = _Results(folder, problems)
    places = results.add_copies(repairs.wanted(), repaired, logbook)
    statements = []
    if logbook and logbook in places:
        if (changed_records := repaired[logbook].changed_records) is not None:
            results.add(CHANGED, changed_records)
        statements = results.add_statements(repairs.sql_files(problems))
    results.add(LOGBOOK, whole.logbook)
    if whole.missing is not None:
        results.add(MISSING, whole.missing)
    if not results.files:
        why = next(str(problem) for problem in problems if problem.kind == "not-written")
        raise RfixError(f"nothing can be delivered: {why}")
    results.add_list(
        CHANGES, lists.changes({file: repaired[file] for file in repairs.logbook_first()})
    )
    results.add_list(QUESTIONS, lists.questions(asked, worded, stored, answers))

    table = rows.rows(files, repaired, places, whole, repairs.usage)
    older = list(folder.older_results(results.files))
    for place, _ in older:
        message = "this file is from an earlier run, and has nothing of today's results"
        problems.append(Problem(place, 0, "older-result", message, "note"))
    report_data = report.write(table, results.files, older)
    if not results.add_list(REPORT, report_data):
        results.add(SPARE_REPORT, report_data)  # its checksums tell the next run what is rfix's own
    results.add_list(MESSAGES, lists.messages(_in_own_words(problems)))
    result = BatchResult(
        files=results.files,
        rows=tuple(table),
        problems=tuple(_in_own_words(problems)),
        summary=rows.summary(table, whole, list(results.files)),
        questions=worded,
    )
    handover = Handover(
        logbook,
        place=places.get(logbook, "") if logbook else "",
        is_changed=logbook is not None and repaired[logbook].is_changed,
        statements=statements,
        missing=whole.offered.total() if MISSING in results.files else 0,
        has_all_qsos=LOGBOOK in results.files,
    )
    return Delivery(result, material, repaired, asked, handover)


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
                    "another file, which rfix always writes under that name"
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
