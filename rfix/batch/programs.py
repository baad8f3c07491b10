"""How the user gets the result into their own logbook program, by the safest way that it has."""

from collections.abc import Callable, Iterator

from rfix.batch.delivery import Delivery
from rfix.formats.logbooks import Logbook, Program
from rfix.model.batch_files import CHANGED, LOGBOOK, MISSING
from rfix.model.words import listed
from rfix.repair.statement import Server, server_of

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


def into_the_program(delivery: Delivery, path: Callable[[str], str]) -> Iterator[str]:
    """`path` gives a result's name as the user is to see it."""
    logbook = delivery.batch.logbook
    if logbook is None:
        if LOGBOOK not in delivery.refusals:
            yield f"{path(LOGBOOK)} has each QSO once, ready for a logbook program."
        return
    place = delivery.places.get(logbook, "")
    if logbook.is_read_only:
        yield f"Your logbook gets no mended copy. Its QSOs are mended in {path(LOGBOOK)}."
    elif not place:
        yield "Nothing was changed in your logbook, so it can stay as it is."
    elif isinstance(logbook.rewritable, Logbook):
        yield from _replacing(logbook.rewritable.program, path(place))
    elif server := server_of(logbook.program):
        yield from _running(server, list(map(path, delivery.statements)))
    else:
        yield from _importing(logbook.program, path(place), path(CHANGED))
    if delivery.missing:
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
