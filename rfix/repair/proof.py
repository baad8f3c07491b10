"""The proof that a database differs from what it was in nothing but the intended cells."""

import re
import sqlite3
from collections.abc import Iterable, Iterator, Mapping

from rfix.files.sqlite import Database, quoted_name
from rfix.formats.logbooks import Program, further_columns

Intended = Mapping[object, set[str]]  # the columns that are set, in upper case, by their row's key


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


def faults(
    database: Database, program: Program, intended: Intended, writes: Writes
) -> Iterator[str]:
    """What is not as it should be. The database as it was is attached as `old`."""
    if damage := database.damage():
        yield f"it would be damaged ({damage})"
    yield from _in_other_tables(database, program, writes)
    yield from _in_qsos(database, program, intended, writes)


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
    database: Database, program: Program, intended: Intended, writes: Writes
) -> Iterator[str]:
    """A trigger may set a column of a mended row, unless that says something about the QSO."""
    table, key = quoted_name(program.table), database.key_of(program.table)
    both = f"main.{table} AS new JOIN old.{table} AS was ON new.{key} = was.{key}"
    ((paired,),) = database.select(f"SELECT count(*) FROM {both}")
    if set(_counts(database, program.table)) != {paired}:
        yield "it would not have the same QSOs"

    def differing(columns: Iterable[str]) -> set[object]:
        names = list(columns)
        differs = f"({_listed(names, 'new.')}) IS NOT ({_listed(names, 'was.')})"
        query = f"SELECT new.{key} FROM {both} WHERE {differs}"
        return {row[0] for row in database.select(query)} if names else set()

    columns = {column.upper() for column in database.columns(program.table)}
    of_the_qso = re.findall(r"\w+", f"{program[:]} {further_columns(database, program)}".upper())
    set_by_us = set().union(*intended.values())
    by_triggers = writes.updated.get(program.table.upper(), set()) - set(of_the_qso) - set_by_us
    if differing(columns - set_by_us - by_triggers):
        yield "other values would change"
    if not differing(by_triggers) <= intended.keys():
        yield "other QSOs would change"
    for column in sorted(set_by_us):
        if any(column not in intended.get(row, ()) for row in differing([column])):
            yield f"the column {column.lower()} of other QSOs would change"


def _counts(database: Database, table: str) -> tuple[int, int]:
    """Before and after."""
    name = quoted_name(table)
    query = f"SELECT (SELECT count(*) FROM old.{name}), (SELECT count(*) FROM main.{name})"
    ((old, new),) = database.select(query)
    return old, new


def _listed(columns: list[str], prefix: str = "") -> str:
    return ", ".join(f"{prefix}{quoted_name(column)} COLLATE BINARY" for column in columns)
