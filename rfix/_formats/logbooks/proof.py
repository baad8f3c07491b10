"""Comparing a mended database with the one that it was, cell by cell."""

import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from rfix._core.bands import parse_frequency
from rfix._formats.logbooks.programs import Program, further_columns
from rfix._formats.sqlite import Database, quoted_name


class Intended(NamedTuple):
    hz: int
    with_receive: bool


class Writes:
    """Notes where the statements on a connection may write, those in triggers too."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self.updated: dict[str, set[str]] = {}  # the columns, by table; in upper case
        self.added_to: set[str] = set()
        self._by_triggers: set[str] = set()
        connection.set_authorizer(self._note)

    def _note(
        self, action: int, table: str | None, column: str | None, _: str | None, trigger: str | None
    ) -> int:
        if action == sqlite3.SQLITE_UPDATE and table and column:
            self.updated.setdefault(table.upper(), set()).add(column.upper())
            self._by_triggers.update([f"{table}.{column}"] if trigger else [])
        elif action == sqlite3.SQLITE_INSERT and table:
            self.added_to |= {table.upper(), "SQLITE_SEQUENCE"}
            self._by_triggers.add(table)
        return sqlite3.SQLITE_OK

    def stop(self) -> None:
        self._connection.set_authorizer(None)

    def by_triggers(self) -> list[str]:
        return sorted(self._by_triggers)


def fault(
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
