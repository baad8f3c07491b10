"""rfix batch, step by step: read, pair, repair, compile the logbook, and report."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from rfix._archive.group import general_logbook
from rfix._archive.group.operations import group
from rfix._archive.judge.findings import Usage, matches_by_record, usage_by_file
from rfix._archive.judge.operation import Judge
from rfix._archive.read import walking
from rfix._archive.read.file import File, Reading
from rfix._archive.read.identify import OWN_RESULT, in_order_of_preference, read_all, trouble
from rfix._archive.results import LOGBOOK, MISSING, REPORT, BatchResult
from rfix._archive.write import adif_fields, copies, report, rows
from rfix._archive.write.adif_fields import Wishes
from rfix._archive.write.copies import Copy
from rfix._archive.write.folder import Folder
from rfix._archive.write.logbook.compile import Book, compile_book
from rfix._core import options, progress
from rfix._core.advice import Remedy, reworded
from rfix._core.problems import OptionError, Problem, RfixError, counted
from rfix._files.identity import same_file
from rfix._formats.adif import fixed
from rfix._jobs.to_adif.convert import unknown_modes
from rfix._match.matcher import Matching, TimeOffset

_Path = str | os.PathLike[str]

_FILES_SHOWN = 5
# One option cannot name the contest of many files.
_OWN_WORDS = {Remedy.NAME_CONTEST: "if its CONTEST: line is wrong, correct that"}


class Settings(NamedTuple):
    matching: Matching
    wishes: Wishes
    reading: Reading
    logbook: str | None = None


@dataclass
class Batch:
    """All that a run has found out. The page shows more of it than the public result has."""

    files: list[File]
    copies: dict[File, Copy]
    book: Book
    usage: dict[str, Usage]
    result: BatchResult


def fix_batch(
    paths: _Path | Sequence[_Path] | Mapping[str, bytes],
    *,
    output: _Path | None = None,
    logbook: _Path | None = None,
    power: float | str | None = None,
    rst_sent: str | None = None,
    rst_rcvd: str | None = None,
    no_rst: bool = False,
    phone_mode: str | None = None,
    digital_mode: str | None = None,
    fields: fixed.Pairs = (),
    overwrite: bool = False,
    tolerance: int = 2,
    exact: bool = False,
    time_offset: TimeOffset = 0,
    outcomes: bool = False,
) -> BatchResult:
    """Repair the entries and logbooks in some folders, files and ZIPs, and make one logbook of all.

    `paths` may also be file contents by name. Nothing is written: `output` is the folder that the
    result is meant for, which is not read as input and whose other files are respected.

    >>> result = fix_batch("fixtures/trlog/naqp-ssb")
    >>> sorted(result.files)[:3]
    ['band-only.cbr', 'logbook.adi', 'no-freq.adi']
    """
    matching = Matching(tolerance, exact, time_offset)
    wishes = adif_fields.wishes(power, rst_sent, rst_rcvd, no_rst, overwrite, fields)
    phone = options.mode("--phone-mode", phone_mode)
    digital = options.mode("--digital-mode", digital_mode)
    named = None if logbook is None else os.fspath(logbook)
    settings = Settings(matching, wishes, Reading(wishes.fixed, phone, digital), named)
    folder = None if output is None else Path(output)
    batch = run(_found(paths, folder, named), settings, Folder(folder))
    if not outcomes:
        return batch.result
    by_name = {file.name: tuple(copy.result.outcomes()) for file, copy in batch.copies.items()}
    table = tuple(replace(row, outcomes=by_name.get(row.file, ())) for row in batch.result.rows)
    return replace(batch.result, rows=table)


def _found(
    paths: _Path | Sequence[_Path] | Mapping[str, bytes], folder: Path | None, logbook: str | None
) -> Iterator[walking.Found]:
    if isinstance(paths, Mapping):
        return walking.given(paths)
    roots = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    if folder and os.path.lexists(folder) and not os.path.isdir(folder):
        raise OptionError(f"-o {folder} is a file, and a folder is needed")
    if folder and any(same_file(Path(root), folder) for root in roots):
        raise OptionError(f"-o {folder} holds the originals; choose another folder")
    if logbook and os.path.isfile(logbook):
        roots.append(logbook)  # each file is read once, so it does no harm if it is among them
    return walking.walk(roots, skip=folder)


def run(found: Iterable[walking.Found], settings: Settings, folder: Folder) -> Batch:
    matching, wishes, reading, named_logbook = settings
    files = read_all(found, reading)
    if not any(file.contents for file in files):
        raise RfixError(_nothing_to_do(files))
    problems = general_logbook.appoint(files, named_logbook)
    problems += unknown_modes(LOGBOOK, reading.phone_mode, reading.digital_mode)
    preferred = in_order_of_preference(files)
    grouped = group(preferred, matching)
    judge = Judge(preferred, wishes.overwrite)
    periods = [
        (period, [judge.judgement(each, period.logs, matching) for each in period.operations])
        for period in grouped
    ]
    judgements = [each for _, some in periods for each in some]
    matches = matches_by_record(judgements)
    usage = usage_by_file(judgements, (file.name for file in files if file.contents))

    repairs: dict[File, Copy] = {}
    for number, file in enumerate(files):
        problems += _on_reading(file)
        if file.rewritable and file.contents:
            own = {record: matches[record] for record in file.contents.qsos}
            with progress.step("repairing", number, len(files)):
                repairs[file] = copies.repaired(file, own, usage[file.name], wishes, matching)
            problems += repairs[file].problems
    by_name = {file.name: file for file in files}
    ordered = [by_name[each.name] for each in preferred]
    book = compile_book(ordered, periods, reading, wishes)
    problems += book.problems
    result = _delivered(files, repairs, book, usage, folder, problems)
    return Batch(files, repairs, book, usage, result)


def _on_reading(file: File) -> list[Problem]:
    if file.kind == OWN_RESULT:
        message = "this is an earlier result of rfix batch, so it is passed over"
        return [Problem(file.name, 0, "own-result", message, "note")]
    return trouble(file) + file.problems + file.conversion_problems


def _nothing_to_do(files: list[File]) -> str:
    troubles = [f"{file.name}: {file.why_left}" for file in files if file.is_trouble]
    parts = [f"nothing to do: no log that rfix can read is among the {counted(len(files), 'file')}"]
    parts += troubles[:_FILES_SHOWN]
    if len(troubles) > _FILES_SHOWN:
        parts.append(f"and {len(troubles) - _FILES_SHOWN} more")
    return "; ".join(parts)


@dataclass
class _Delivery:
    folder: Folder
    problems: list[Problem]
    files: dict[str, bytes] = field(default_factory=dict)

    def add(self, place: str, data: bytes, about: str) -> str:
        """Add a file to the result, or return why not."""
        if why := self.folder.obstacle(place, data):
            self.problems.append(Problem(about, 0, "not-written", why, "error"))
        else:
            self.files[place] = data
        return why


def _delivered(
    files: list[File],
    repairs: dict[File, Copy],
    book: Book,
    usage: dict[str, Usage],
    folder: Folder,
    problems: list[Problem],
) -> BatchResult:
    delivery = _Delivery(folder, problems)
    places: dict[File, str] = {}
    for file, copy in repairs.items():
        if copy.is_wanted:
            place = folder.place_for(file.found.place)
            if why := delivery.add(place, copy.result.data, file.name):
                repairs[file] = copy._replace(remark=why)
            else:
                places[file] = place
    delivery.add(LOGBOOK, book.logbook, LOGBOOK)
    if book.missing is not None:
        delivery.add(MISSING, book.missing, MISSING)
    if not delivery.files:
        why = next(str(problem) for problem in problems if problem.kind == "not-written")
        raise RfixError(f"nothing can be delivered: {why}")

    table = rows.rows(files, repairs, places, book, usage)
    older = list(folder.older_results(delivery.files))
    for place, _ in older:
        problems.append(Problem(place, 0, "older-result", "this is from an earlier run", "note"))
    delivery.add(REPORT, report.write(table, delivery.files, older), REPORT)
    return BatchResult(
        files=delivery.files,
        rows=tuple(table),
        problems=tuple(map(_in_own_words, dict.fromkeys(problems))),
        summary=rows.summary(table, book, list(delivery.files)),
    )


def _in_own_words(problem: Problem) -> Problem:
    message = reworded(problem.message, _OWN_WORDS)
    return problem if message is problem.message else replace(problem, message=message)
