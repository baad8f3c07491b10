"""How the user gets the result into their own logbook program, by the safest way that it has."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from rfix.batch.delivery import Delivery
from rfix.batch.repairs import SEND_AGAIN
from rfix.formats.logbooks import Logbook, Program
from rfix.model.batch_files import CHANGED, CHANGES, LOGBOOK, MISSING
from rfix.model.problems import counted
from rfix.model.words import listed
from rfix.repair.changes import Change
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


_Path = Callable[[str], str]


class Step(NamedTuple):
    text: str
    places: Sequence[str] = ()  # the results that it needs
    is_a_warning: bool = False  # against importing them


def into_the_program(delivery: Delivery, path: _Path, is_page: bool = False) -> Iterator[Step]:
    """`path` gives a result's name as the user is to see it. A page cannot change his files."""
    logbook, in_place = delivery.batch.logbook, delivery.batch.settings.in_place
    if logbook is None:
        if LOGBOOK not in delivery.refusals:
            yield Step(
                f"{path(LOGBOOK)} has each QSO once, ready for a logbook program.", [LOGBOOK]
            )
        return
    corrected = delivery.repairs.corrected()
    place, content = delivery.places.get(logbook, ""), logbook.rewritable
    if logbook.is_read_only:
        yield Step(
            f"Your logbook gets no mended copy. Its QSOs are mended in {path(LOGBOOK)}.", [LOGBOOK]
        )
    elif not delivery.repairs.copies[logbook].is_written:
        yield Step("Nothing was changed in your logbook, so it can stay as it is.")
    elif isinstance(content, Logbook):
        if not in_place:
            yield from _into_the_database(content.program, place, path, is_page or not logbook.path)
        if content.program.name == "KLog" and corrected:
            yield Step("In KLog's Awards, press Recalculate, if it has that button.")
    elif server := server_of(logbook.program):
        yield from _running(server, delivery.statements, path, bool(corrected))
    else:
        yield from _importing(logbook.program, place, path, bool(corrected), is_page)
    if delivery.missing:
        yield Step(f"Import {path(MISSING)} into your logbook program, once.", [MISSING])
    yield from _on_lotw(corrected, path)


def _into_the_database(program: Program, place: str, path: _Path, by_hand: bool) -> Iterator[Step]:
    name = program.name
    untried = "" if program.was_tried else f" This was never tried with {name} itself."
    if not by_hand:
        yield Step(
            f"Close {name}. Then run this again with --in-place: rfix makes a backup, and changes "
            f"the database itself.{untried}"
        )
        return
    yield Step(f"Close {name}. If you have logged since, start again, or those QSOs are lost.")
    yield Step(
        "Move the old database to a safe place, with every file whose name begins with its name."
    )
    yield Step(f"Copy {path(place)} to where the old one was.{untried}", [place])


def _running(server: Server, places: list[str], path: _Path, corrects: bool) -> Iterator[Step]:
    yield Step(f"Back up {server.name}'s database.")
    if server.name == "CQRLOG" and not corrects:  # Club Log needs to hear of corrected QSOs
        yield Step("Let its waiting online uploads finish. Only then switch them off for this.")
    where = "Filter, SQL console" if server.name == "CQRLOG" else "the SQL tab of phpMyAdmin"
    untried = "" if server.was_tried else f" This was never tried with {server.name} itself."
    each = ", one at a time," if places[1:] else ""
    yield Step(
        f"Paste {listed(map(path, places))}{each} into {where}, and run it.{untried}", places
    )


def _on_lotw(corrected: list[Change], path: _Path) -> Iterator[Step]:
    if worth := [each.qso for each in corrected if SEND_AGAIN in each.fields.in_words]:
        yield Step(
            f"Send {counted(len(worth), 'corrected QSO')} to LoTW again: those that "
            f'{path(CHANGES)} marks with "{SEND_AGAIN}". The others are confirmed, or match as '
            "they were.",
            [CHANGES],
        )
    elif corrected:
        yield Step("No corrected QSO needs to go to LoTW again.")


def _importing(
    program: str, place: str, path: _Path, corrects: bool, is_page: bool
) -> Iterator[Step]:
    """An import finds a QSO by its time, mode and band, and so doubles a corrected one."""
    own_file = next((file for name, file in _DATABASE_FILES.items() if name in program), "")
    way = next((way for name, way in _WAYS_TO_UPDATE.items() if name in program), "")
    if place:
        warning = "Do not import it: that doubles QSOs or loses data."
        yield Step(f"Your mended logbook is {path(place)}. {warning}", [place], True)
    if own_file:
        how = "choose Add my logbook, and give it" if is_page else "run rfix again on"
        yield Step(f"To mend your logbook itself, {how} {own_file}.")
    elif corrects:
        yield Step(
            f"Do not import {path(CHANGED)}: your program would take its corrected QSOs for new "
            f"ones. First delete those there, or read {MANUAL_PAGE} in the manual.",
            [CHANGED],
            is_a_warning=True,
        )
    elif way:
        text = (
            f"Back up your logbook. Then bring in {path(CHANGED)} with {way}. This was never tried."
        )
        yield Step(text, [CHANGED])
    else:
        yield Step(
            f"If your program can update QSOs from ADIF, back up and import {path(CHANGED)}. "
            f"If not, first read {MANUAL_PAGE} in the manual: a new logbook loses data.",
            [CHANGED],
        )
