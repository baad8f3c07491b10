"""How the user gets the result into their own logbook program, by the safest way that it has."""

from collections.abc import Callable, Iterator
from pathlib import PurePosixPath
from typing import NamedTuple

from rfix.formats.adif.file import AdifFile
from rfix.formats.logbooks.mend import NewFrequency
from rfix.formats.logbooks.read import Logbook, Program
from rfix.formats.logbooks.statement import SERVERS, Server, statements
from rfix.model.bands import MHZ, parse_frequency
from rfix.model.batch_files import CHANGED, LOGBOOK, MISSING, SQL_TITLE, Sealed
from rfix.model.problems import Problem
from rfix.model.results import RepairResult
from rfix.model.words import listed
from rfix.reading.file import File
from rfix.repair import outcomes

_NOTHING_TO_DO = "-- There is no frequency to put back, so there is nothing to run.\n"

MANUAL_PAGE = '"Into your logbook program"'  # in the manual, and on the page

# By what an export's header calls the program.
_DATABASE_FILES = {
    "KLOG": "KLog's own file, logbook.dat",
    "QLOG": "QLog's own file, qlog.db",
    "LOG4OM": "Log4OM 2's own .SQLite file",
    "HRD": "HRD Logbook's own .hrdsql file",
}
_WAYS_TO_UPDATE = {
    "QRZ": "Import from ADI File; it leaves confirmed QSOs as they are",
    "RUMLOG": "Import ADIF, with the option to update",
    "SWISSLOG": "Import QSOs, with the option to merge",
    "OPSLOG": "Import, with Update duplicates",
}

_Path = Callable[[str], str]


def server_of(program: str) -> Server | None:
    """`program` is what the export's header says."""
    return next((server for server in SERVERS if server.name.upper() in program), None)


def sql_files(
    server: Server,
    file: AdifFile,
    place: str,
    result: RepairResult,
    problems: list[Problem],
) -> Iterator[tuple[str, bytes]]:
    """Each with the name that it should have. `place` is that of the mended export."""
    changes = [
        NewFrequency(qso, *parse_frequency(row.new_frequency, MHZ))
        for qso, row in zip(file.qsos, result._changes(), strict=True)
        if qso and row.outcome in (outcomes.FIXED, outcomes.NEAR)
    ]
    texts, left_out = statements(server, filter(None, file.qsos), changes)
    for qso, why in left_out.items():
        message = (
            f"{qso} is not in the SQL statement, since {why}; "
            f"set its frequency by hand in {server.name}"
        )
        problems.append(Problem(qso.file, qso.line, "not-in-sql", message))
    stem = PurePosixPath(place).stem
    for number, text in enumerate(texts or [_NOTHING_TO_DO], 1):
        sealed = Sealed(SQL_TITLE)
        sealed.write([text.encode()])
        yield f"{stem}-{number}.sql" if texts[1:] else f"{stem}.sql", sealed.finish()


class Handover(NamedTuple):
    """What the steps depend on."""

    logbook: File | None
    place: str  # of its mended copy; empty if it gets none
    statements: list[str]  # the places of the SQL files
    missing: int  # QSOs in missing.adi
    all_qsos: int  # in logbook.adi


def into_the_program(handover: Handover, path: _Path) -> Iterator[str]:
    """`path` gives a result's name as the user is to see it."""
    logbook = handover.logbook
    if logbook is None:
        if handover.all_qsos:
            yield f"{path(LOGBOOK)} has each QSO once, ready for a logbook program."
        return
    if logbook.is_read_only:
        yield f"Your logbook gets no mended copy. Its QSOs are mended in {path(LOGBOOK)}."
    elif not handover.place:
        yield "Nothing was changed in your logbook, so it can stay as it is."
    elif isinstance(logbook.rewritable, Logbook):
        yield from _replacing(logbook.rewritable.program, path(handover.place))
    elif server := server_of(logbook.program):
        yield from _running(server, [path(place) for place in handover.statements])
    else:
        yield from _importing(logbook.program, path(handover.place), path(CHANGED))
    if handover.missing:
        yield f"Import {path(MISSING)} into your logbook program, once."


def _replacing(program: Program, copy: str) -> Iterator[str]:
    untried = "" if program.was_tried else f" This was never tried with {program.name} itself."
    yield f"Close {program.name}. If you have logged since, run rfix again, or those QSOs are lost."
    yield "Move the old database to a safe place, with every file whose name begins with its name."
    yield f"Copy {copy} to where the old one was.{untried}"


def _running(server: Server, files: list[str]) -> Iterator[str]:
    if server.name == "CQRLOG":
        yield "Back up CQRLOG's database. Let its online uploads finish, and then switch them off."
        where = "Filter, SQL console"
    else:
        yield f"Back up {server.name}'s database."
        where = "the SQL tab of phpMyAdmin"
    untried = "" if server.was_tried else f" This was never tried with {server.name} itself."
    each = ", one at a time," if files[1:] else ""
    yield f"Paste {listed(files)}{each} into {where}, and run it.{untried}"


def _importing(program: str, mended: str, changed: str) -> Iterator[str]:
    yield f"Your mended logbook is {mended}. Do not import it: that doubles QSOs or loses data."
    own_file = next((file for name, file in _DATABASE_FILES.items() if name in program), "")
    way = next((way for name, way in _WAYS_TO_UPDATE.items() if name in program), "")
    if own_file:
        yield f"To mend your logbook itself, run rfix again on {own_file}."
    elif way:
        yield f"Back up your logbook. Then bring in {changed} with {way}. This was never tried."
    else:
        yield (
            f"If your program can update QSOs from ADIF, back up and import {changed}. "
            f"If not, first read {MANUAL_PAGE} in the manual: a new logbook loses data."
        )
