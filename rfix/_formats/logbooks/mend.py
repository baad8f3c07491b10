"""A copy of a logbook program's database with other frequencies, and proof that that is all."""

import re
import shutil
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from typing import NamedTuple

from rfix._core import progress
from rfix._core.problems import RfixError
from rfix._core.qso import Qso
from rfix._formats import sqlite
from rfix._formats.adif.qsos import is_same_frequency
from rfix._formats.logbooks import proof
from rfix._formats.logbooks.changes import Change
from rfix._formats.logbooks.programs import Program
from rfix._formats.logbooks.read import WAY_OUT, Logbook
from rfix._formats.sqlite import Database, quoted_name

_Value = str | int | float

_WRITERS_VERSION = slice(96, 100)  # where in the header SQLite notes its own version


class Mended(NamedTuple):
    data: bytes
    refused: dict[Qso, str]  # the changes that the program's own rules forbid, and why
    set_by_triggers: list[str]  # columns, as table.column


def in_unit(hz: int, unit: int) -> str:
    """
    >>> in_unit(14025500, 1_000_000), in_unit(14025000, 1000), in_unit(7000000, 1)
    ('14.0255', '14025', '7000000')
    """
    decimals = str(hz % unit).zfill(len(str(unit)) - 1).rstrip("0")
    return f"{hz // unit}.{decimals}" if decimals else str(hz // unit)


def mend(logbook: Logbook, changes: Sequence[Change]) -> Mended:
    """Raises RfixError unless the copy is proved to differ in nothing else."""
    text = logbook.original()
    name, size = text.name, len(text.data) + len(text.journal)
    version = text.data[_WRITERS_VERSION]
    with sqlite.copied(text) as path:
        del text  # a large database is not to be in memory twice
        try:
            with closing(sqlite.connect(path, size)) as connection:
                Database(connection, size)  # reading it takes in its journal
            shutil.copy(path, before := path.with_name("before"))
            with closing(sqlite.connect(path, size)) as connection:
                database = Database(connection, size)
                writes = proof.Writes(connection)
                intended, refused = _update(connection, database, logbook, changes)
                writes.stop()
                progress.tell("checking the copy")
                why = proof.fault(database, before, logbook.program, intended, writes)
        except sqlite3.Error as error:
            why = f"SQLite says: {error}"
        if why:
            raise RfixError(
                f"{name}: a mended copy could not be proved right, so nothing is written: {why}; "
                f"{WAY_OUT}"
            )
        with open(path, "r+b") as file:  # so that every computer gives the same bytes
            file.seek(_WRITERS_VERSION.start)
            file.write(version)
        return Mended(path.read_bytes(), refused, writes.by_triggers())


def _update(
    connection: sqlite3.Connection, database: Database, logbook: Logbook, changes: Sequence[Change]
) -> tuple[dict[object, proof.Intended], dict[Qso, str]]:
    program = logbook.program
    # The program's triggers have to run, and QLog's call a function of the program's own.
    connection.execute("PRAGMA trusted_schema = ON")
    connection.create_function("REGEXP", 2, _regexp, deterministic=True)
    connection.execute("PRAGMA secure_delete = ON")  # builds of SQLite differ in this default
    statements = [_statement(database, program, with_receive) for with_receive in (False, True)]
    intended: dict[object, proof.Intended] = {}
    refused: dict[Qso, str] = {}
    with connection:
        for number, (qso, hz, _) in enumerate(changes):
            progress.tell("mending the database", number, len(changes))
            key, value = logbook.keys[qso.line - 1], _value(logbook, hz)
            with_receive = is_same_frequency(qso.get("FREQ_RX"), qso.get("FREQ"))
            try:
                connection.execute(statements[with_receive], {"value": value, "key": key})
            except sqlite3.IntegrityError as error:
                refused[qso] = str(error)
            else:
                intended[key] = proof.Intended(hz, with_receive)
    return intended, refused


def _statement(database: Database, program: Program, with_receive: bool) -> str:
    columns = [program.frequency, *([program.receive_frequency] if with_receive else [])]
    values = ", ".join(f"{column} = :value" for column in columns)
    table, key = quoted_name(program.table), database.key_of(program.table)
    return f"UPDATE {table} SET {values} WHERE {key} = :key"


def _value(logbook: Logbook, hz: int) -> _Value:
    unit = logbook.program.unit
    if logbook.keeps_text:
        return in_unit(hz, unit)
    return hz if unit == 1 else hz / unit


def _regexp(pattern: object, text: object) -> bool:
    return re.search(str(pattern), "" if text is None else str(text)) is not None
