"""A copy of a logbook program's database with other frequencies, and the proof of that."""

import re
import shutil
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from rfix.formats import sqlite
from rfix.formats.adif.qsos import is_same_frequency
from rfix.formats.logbooks import WAY_OUT, Logbook, Program, further_columns
from rfix.formats.sqlite import Database, quoted_name
from rfix.model import progress
from rfix.model.bands import MHZ, parse_frequency
from rfix.model.problems import Problem, RfixError, quoted
from rfix.model.qso import Qso
from rfix.model.words import listed
from rfix.pairing.matcher import Match
from rfix.repair.adif import new_frequency
from rfix.repair.changes import Change, Changer
from rfix.repair.outcomes import REFUSED, UNREADABLE

_Value = str | int | float

_WRITERS_VERSION = slice(96, 100)  # where in the header SQLite notes its own version


class Intended(NamedTuple):
    hz: int
    with_receive: bool


class Writes:
    """Notes where the statements on a connection may write, those in triggers too."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self.updated: dict[str, set[str]] = {}  # the columns, by table; in upper case
        self.added_to: set[str] = set()
        self.by_triggers: set[str] = set()
        connection.set_authorizer(self._note)

    def _note(
        self, action: int, table: str | None, column: str | None, _: str | None, trigger: str | None
    ) -> int:
        if action == sqlite3.SQLITE_UPDATE and table and column:
            self.updated.setdefault(table.upper(), set()).add(column.upper())
            self.by_triggers.update([f"{table}.{column}"] if trigger else [])
        elif action == sqlite3.SQLITE_INSERT and table:
            self.added_to |= {table.upper(), "SQLITE_SEQUENCE"}
            self.by_triggers.add(table)
        return sqlite3.SQLITE_OK

    def stop(self) -> None:
        self._connection.set_authorizer(None)


def fault_in_copy(
    database: Database,
    before: Path,
    program: Program,
    intended: Mapping[object, Intended],
    writes: Writes,
) -> str:
    """The first thing that is not as it should be; empty if there is none."""
    if damage := database.damage():
        return f"the copy is damaged ({damage})"
    database.attach(before, "old")
    faults = (
        *_in_other_tables(database, program, writes),
        *_in_qsos(database, program, intended, writes),
    )
    return next(iter(faults), "")


def _in_other_tables(database: Database, program: Program, writes: Writes) -> Iterator[str]:
    """A trigger may set a column there, or add rows. No row may go."""
    for table in ("sqlite_master", *database.tables):
        if table.upper() == program.table.upper():
            continue
        may_grow, excused = table.upper() in writes.added_to, writes.updated.get(table.upper(), ())
        old, new = _counts(database, table)
        if new < old or (new > old and not may_grow):
            yield f"the table {table} has {new} rows, and had {old}"
        columns = database.columns(table) or ("type", "name", "sql")
        kept = _listed([column for column in columns if column.upper() not in excused])
        name = quoted_name(table)
        lost = f"SELECT {kept} FROM old.{name} EXCEPT SELECT {kept} FROM main.{name}"
        is_counter = may_grow and table.upper() == "SQLITE_SEQUENCE"
        if kept and not is_counter and any(database.select(lost)):
            yield f"the table {table} has changed"


def _in_qsos(
    database: Database, program: Program, intended: Mapping[object, Intended], writes: Writes
) -> Iterator[str]:
    """A trigger may set a column of a mended row, unless that says something about the QSO."""
    table, key = quoted_name(program.table), database.key_of(program.table)
    both = f"main.{table} AS new JOIN old.{table} AS was ON new.{key} = was.{key}"
    ((paired,),) = database.select(f"SELECT count(*) FROM {both}")
    if set(_counts(database, program.table)) != {paired}:
        yield "the copy has not the same QSOs"

    def differing(columns: Iterable[str]) -> set[object]:
        names = list(columns)
        differs = f"({_listed(names, 'new.')}) IS NOT ({_listed(names, 'was.')})"
        query = f"SELECT new.{key} FROM {both} WHERE {differs}"
        return {row[0] for row in database.select(query)} if names else set()

    columns = database.columns(program.table)
    frequencies = {program.frequency.upper(), program.receive_frequency.upper()}
    of_the_qso = " ".join((*map(str, program), *further_columns(database, program).values()))
    needed = set(of_the_qso.upper().replace("(", " ").replace(")", " ").replace(",", " ").split())
    excused = frequencies | (writes.updated.get(program.table.upper(), set()) - needed)
    if differing(column for column in columns if column.upper() not in excused):
        yield "values other than the frequency have changed"
    if not differing(column for column in columns if column.upper() in excused) <= intended.keys():
        yield "QSOs have changed that should not"
    has_receive = database.has_column(program.table, program.receive_frequency)
    with_receive = {row for row, each in intended.items() if each.with_receive}
    if has_receive and differing([program.receive_frequency]) != with_receive:
        yield "a receive frequency is not as it should be"
    stored = database.select(f"SELECT {key}, CAST({program.frequency} AS TEXT) FROM main.{table}")
    for row, text in stored:
        if row in intended and parse_frequency(text or "", program.unit)[0] != intended[row].hz:
            yield "a frequency was not stored as it was given"


def _counts(database: Database, table: str) -> tuple[int, int]:
    """Before and after."""
    name = quoted_name(table)
    query = f"SELECT (SELECT count(*) FROM old.{name}), (SELECT count(*) FROM main.{name})"
    ((old, new),) = database.select(query)
    return old, new


def _listed(columns: list[str], prefix: str = "") -> str:
    return ", ".join(f"{prefix}{quoted_name(column)} COLLATE BINARY" for column in columns)


class Mended(NamedTuple):
    data: bytes
    problems: list[Problem]


def in_unit(hz: int, unit: int) -> str:
    """
    >>> in_unit(14025500, 1_000_000), in_unit(14025000, 1000), in_unit(7000000, 1)
    ('14.0255', '14025', '7000000')
    """
    decimals = str(hz % unit).zfill(len(str(unit)) - 1).rstrip("0")
    return f"{hz // unit}.{decimals}" if decimals else str(hz // unit)


def in_database(logbook: Logbook, overwrite: bool) -> Changer:
    def change(qso: Qso, match: Match) -> Change:
        if qso in logbook.bad:
            return Change(qso, UNREADABLE)
        outcome, mhz = new_frequency(qso, match, overwrite)
        new = mhz and in_unit(parse_frequency(mhz, MHZ)[0], logbook.program.unit)
        return Change(qso, outcome, match, logbook.frequencies[qso.line - 1], new)

    return change


def mend(logbook: Logbook, changes: Sequence[Change]) -> Mended:
    """Raises RfixError unless the copy is proved to differ in nothing else.

    A change that the program's own rules forbid becomes one that is refused.
    """
    problems: list[Problem] = []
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
                writes = Writes(connection)
                intended = _update(connection, database, logbook, changes, problems)
                writes.stop()
                progress.tell("checking the copy")
                why = fault_in_copy(database, before, logbook.program, intended, writes)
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
        if intended and writes.by_triggers:
            message = (
                f"for each changed QSO, {logbook.program.name}'s own rules may have set "
                f"{listed(sorted(writes.by_triggers), most=3)}, as they do when you edit a QSO"
            )
            problems.append(Problem(name, 0, "triggers", message, "note"))
        return Mended(path.read_bytes(), problems)


def _update(
    connection: sqlite3.Connection,
    database: Database,
    logbook: Logbook,
    changes: Sequence[Change],
    problems: list[Problem],
) -> dict[object, Intended]:
    program = logbook.program
    # The program's triggers have to run, and QLog's call a function of the program's own.
    connection.execute("PRAGMA trusted_schema = ON")
    connection.create_function("REGEXP", 2, _regexp, deterministic=True)
    connection.execute("PRAGMA secure_delete = ON")  # builds of SQLite differ in this default
    statements = [_statement(database, program, with_receive) for with_receive in (False, True)]
    intended: dict[object, Intended] = {}
    with connection:
        for number, change in enumerate(each for each in changes if each.new):
            progress.tell("mending the database", number, len(changes))
            qso, hz = change.qso, parse_frequency(change.new, program.unit)[0]
            key, value = logbook.keys[qso.line - 1], _value(logbook, hz)
            with_receive = is_same_frequency(qso.get("FREQ_RX"), qso.get("FREQ"))
            try:
                connection.execute(statements[with_receive], {"value": value, "key": key})
            except sqlite3.IntegrityError as error:
                change.outcome, change.new = REFUSED, ""
                message = (
                    f"{program.name}'s own rules refuse any change to {qso}: {quoted(str(error))}; "
                    f"correct this QSO in {program.name}, and run rfix again"
                )
                problems.append(qso.problem(REFUSED, message))
            else:
                intended[key] = Intended(hz, with_receive)
    return intended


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
