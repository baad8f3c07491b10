"""Making the files of the output folder from a decision. Nothing is written to disk here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rfix._archive.decide.answers import Answers, Asked
from rfix._archive.decide.decision import Decision
from rfix._archive.group.operations import Period
from rfix._archive.judge.findings import Usage, matches_by_file, usage_by_file
from rfix._archive.read.file import File, Reading
from rfix._archive.read.identify import in_order_of_preference, problems_of
from rfix._archive.read.questions import Stored
from rfix._archive.results import (
    CHANGED,
    CHANGES,
    LOGBOOK,
    MESSAGES,
    MISSING,
    QUESTIONS,
    REPORT,
    BatchResult,
)
from rfix._archive.write import copies, fill, for_program, lists, questions, remarks, report, rows
from rfix._archive.write.adif_fields import Wishes
from rfix._archive.write.copies import Copy
from rfix._archive.write.folder import Folder
from rfix._archive.write.logbook import book, record
from rfix._archive.write.logbook.charset import Charset
from rfix._core import progress
from rfix._core.advice import Remedy, reworded
from rfix._core.problems import Problem, RfixError
from rfix._core.qso import Qso
from rfix._formats.adif.file import AdifFile
from rfix._match.matcher import Match, Matching

_OWN_WORDS = {
    # One option cannot name the contest of many files.
    Remedy.NAME_CONTEST: "if the file's CONTEST: line is wrong, correct that",
    Remedy.LIST_ALL: f"{MESSAGES} lists them",
}


class Settings(NamedTuple):
    matching: Matching
    wishes: Wishes
    reading: Reading
    logbook: str | None = None
    fill: bool = False


class Material(NamedTuple):
    """All that the files of the output folder are made from."""

    files: Sequence[File]
    logbook: File | None
    periods: Sequence[Period]
    decision: Decision
    settings: Settings
    stored: Stored
    answers: Answers
    problems: Sequence[Problem]  # those met so far


@dataclass
class Delivery:
    """The public result, and what the terminal and the page show beyond it."""

    result: BatchResult
    material: Material
    copies: dict[File, Copy]
    places: dict[File, str]  # of the copies that are among the result's files
    book: book.Book
    usage: dict[str, Usage]
    asked: list[Asked]  # side by side with the result's questions
    statements: list[str]  # the places of the SQL files


def deliver(material: Material, folder: Folder) -> Delivery:
    files, logbook, periods, decision, settings, stored, answers, _ = material
    sources = {file.name: file.contents for file in files if file.contents}
    usage = usage_by_file(decision.judgements, sources)
    problems = list(material.problems)
    matches = matches_by_file(decision.judgements, (f.name for f in files if f.rewritable))
    repaired = dict(_copies(material, matches, usage, problems))
    by_name = {file.name: file for file in files}
    preferred = [by_name[source.name] for source in in_order_of_preference(files)]
    problems += remarks.problems(periods, decision, sources)
    whole = book.write(preferred, decision, settings.reading, settings.wishes)
    problems += whole.problems
    asked = questions.in_order(decision.asked)
    worded = tuple(questions.question(each, sources) for each in asked)
    problems += questions.problems(asked, worded)

    results = _Results(folder, problems)
    places = results.add_copies(repaired, logbook)
    statements = []
    if logbook and logbook in places:
        statements = results.add_for_program(logbook, repaired[logbook], matches[logbook.name])
    results.add(LOGBOOK, whole.logbook)
    if whole.missing is not None:
        results.add(MISSING, whole.missing)
    if not results.files:
        why = next(str(problem) for problem in problems if problem.kind == "not-written")
        raise RfixError(f"nothing can be delivered: {why}")
    changed = sorted(
        (file for file in repaired if repaired[file].is_listed), key=lambda f: f is not logbook
    )
    results.add(CHANGES, lists.changes({file.name: repaired[file].result for file in changed}))
    results.add(QUESTIONS, lists.questions(worded, stored, answers))

    table = rows.rows(files, repaired, places, whole, usage)
    older = list(folder.older_results(results.files))
    for place, _ in older:
        message = "this file is from an earlier run, and has nothing of today's results"
        problems.append(Problem(place, 0, "older-result", message, "note"))
    results.add(REPORT, report.write(table, results.files, older))
    results.add(MESSAGES, lists.messages(_in_own_words(problems)))
    result = BatchResult(
        files=results.files,
        rows=tuple(table),
        problems=tuple(_in_own_words(problems)),
        summary=rows.summary(table, whole, list(results.files)),
        questions=worded,
    )
    return Delivery(result, material, repaired, places, whole, usage, asked, statements)


def _copies(
    material: Material,
    matches: dict[str, dict[Qso, Match]],
    usage: dict[str, Usage],
    problems: list[Problem],
) -> Iterator[tuple[File, Copy]]:
    additions = _additions(material, problems)
    matching, wishes = material.settings.matching, material.settings.wishes
    for number, file in enumerate(material.files):
        problems += problems_of(file)
        if file.rewritable and file.contents:
            with progress.step("repairing", number, len(material.files)):
                copy = copies.repaired(
                    file, matches[file.name], usage[file.name], wishes, matching, additions
                )
            problems += copy.problems
            yield file, copy


def _additions(material: Material, problems: list[Problem]) -> dict[Qso, dict[str, str]]:
    logbook, (matching, wishes, reading, *_) = material.logbook, material.settings
    is_database = logbook is not None and logbook.is_logbook_database
    wants_fields = wishes.power or wishes.fixed or wishes.rst_sent or wishes.rst_rcvd
    if logbook and is_database and (wants_fields or material.settings.fill):
        message = "in a database rfix changes only frequencies, so your options add nothing to it"
        problems.append(Problem(logbook.name, 0, "option", message))
    if not (material.settings.fill and logbook) or is_database:
        return {}
    makers = {
        file.name: record.maker(file.contents, reading, False, Charset([], []))
        for file in material.files
        if file.contents
    }
    return fill.additions(logbook.name, material.decision, makers, matching.tolerance)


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

    def add_copies(self, repaired: dict[File, Copy], logbook: File | None) -> dict[File, str]:
        """The general logbook has the first claim to its name, and the run fails without it."""
        places = {}
        for file in sorted(repaired, key=lambda file: file is not logbook):
            if not repaired[file].is_wanted:
                continue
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

    def add_for_program(self, logbook: File, copy: Copy, matches: dict[Qso, Match]) -> list[str]:
        """Returns the places of the SQL files, if its program has a use for any."""
        if copy.changed_records is not None:
            self.add(CHANGED, copy.changed_records)
        server, adif = for_program.server_of(logbook.program), logbook.rewritable
        if not server or not isinstance(adif, AdifFile):
            return []
        place, places = logbook.found.place, []
        files = for_program.sql_files(server, adif, place, copy.result, matches, self._problems)
        for name, data in files:
            if why := self.add(place := self._folder.place_for(name), data):
                raise RfixError(f"the SQL statement cannot be written, so nothing is: {why}")
            places.append(place)
        return places


def _in_own_words(problems: list[Problem]) -> Iterator[Problem]:
    for problem in dict.fromkeys(problems):
        message = reworded(problem.message, _OWN_WORDS)
        yield problem if message is problem.message else replace(problem, message=message)
