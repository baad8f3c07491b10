"""Working on a copy of an SQLite database. Even reading the original can change its folder."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

from rfix.files import foreign
from rfix.files.paths import real_path, reason
from rfix.files.text import Text
from rfix.model.problems import RfixError, quoted

IS_OPEN = "its program has this database open; close that program, and run rfix again"
_LONGEST_VALUE = 64 * 1024 * 1024  # a logbook program may store the pictures of cards
# Bytes. A damaged table can run in a circle, and yield more rows than it has room for.
_SMALLEST_ROW = 16
_STEPS_A_BYTE = 200  # of SQLite's engine; reading, mending and checking a sound file take under 20
_STEPS_A_CALL = 10_000
_PATIENCE = 5  # seconds to wait for a program that is writing
WRITERS_VERSION = slice(96, 100)  # in a database's header


def quoted_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


class Database:
    def __init__(self, connection: sqlite3.Connection, size: int) -> None:
        self._connection, self._most_rows = connection, size // _SMALLEST_ROW
        # Only true tables are read. A view could compute anything, for any length of time.
        query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        self.tables = [str(name) for (name,) in connection.execute(query)]

    def has_table(self, table: str) -> bool:
        return table.upper() in map(str.upper, self.tables)

    def columns(self, table: str) -> list[str]:
        return [str(row[1]) for row in self._described(table)]

    def has_column(self, table: str, column: str) -> bool:
        return column.upper() in map(str.upper, self.columns(table))

    def key_of(self, table: str) -> str:
        """What tells its rows apart: SQLite's own number, unless the table has none."""
        try:
            self._connection.execute(f"SELECT rowid FROM {quoted_name(table)} LIMIT 0")
        except sqlite3.OperationalError:
            return next(quoted_name(str(row[1])) for row in self._described(table) if row[5])
        return "rowid"

    def _described(self, table: str) -> list[Any]:
        query = f"PRAGMA main.table_info({quoted_name(table)})"
        return self._connection.execute(query).fetchall() if self.has_table(table) else []

    def damage(self) -> str:
        """The first fault that SQLite finds. Its quicker check misses half of all lost pages."""
        try:
            (verdict,) = self._connection.execute("PRAGMA main.integrity_check(1)").fetchone()
        except sqlite3.DatabaseError as error:
            verdict = error
        return "" if verdict == "ok" else quoted(str(verdict))

    def select(self, query: str) -> Iterator[Any]:
        return islice(self._connection.execute(query), self._most_rows)

    def attach(self, path: Path, name: str) -> None:
        self._connection.execute(f"ATTACH DATABASE ? AS {name}", [str(path)])

    def rows(self, table: str, columns: Sequence[str]) -> Iterator[dict[str, str]]:
        """Every value as text. An absent column is empty, and an absent table has no rows."""
        if not self.has_table(table):
            return
        selected = (
            f"trim(ifnull(CAST([{name}] AS TEXT), ''))" if self.has_column(table, name) else "''"
            for name in columns
        )
        for values in self.select(f"SELECT {', '.join(selected)} FROM {table} NOT INDEXED"):
            yield dict(zip(columns, values, strict=True))


def snapshot(path: Path, data: bytes) -> bytes:
    """The database at one moment, even while its program writes. `data` is its file.

    Nothing for one that no program can have open: SQLite would leave files beside that. Nor for one
    that was cut off in mid-write, whose journal SQLite may apply only to a copy.
    """
    real = real_path(path)
    if foreign.is_wal(data) and not os.path.exists(f"{real}-shm"):
        return b""
    with TemporaryDirectory(prefix="rfix-") as folder, suppress(sqlite3.DatabaseError):
        address = f"file:{quote(os.fsencode(real))}?mode=ro&readonly_shm=1"
        with closing(sqlite3.connect(address, _PATIENCE, uri=True)) as connection:
            try:
                connection.executescript("BEGIN; SELECT 1 FROM sqlite_master LIMIT 1")
            except sqlite3.OperationalError as error:
                raise_if_locked(error, path)
                return b""
            back_up(connection, copy := Path(folder, "copy"))
        whole = bytearray(copy.read_bytes())
        whole[WRITERS_VERSION] = data[WRITERS_VERSION]
        return bytes(whole)
    return b""


def raise_if_locked(error: sqlite3.Error, path: Path) -> None:
    if error.sqlite_errorname.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        raise RfixError(f"{path}: {IS_OPEN}") from None


def back_up(connection: sqlite3.Connection, path: Path) -> None:
    with closing(connect(path, 0)) as copy:
        connection.backup(copy)


@contextmanager
def copied(text: Text) -> Iterator[Path]:
    """The copy has the journal beside it too, where a running program keeps its newest QSOs."""
    with TemporaryDirectory(prefix="rfix-") as folder:
        path = Path(folder, "copy")
        try:
            path.write_bytes(text.data)
            if text.journal:
                Path(f"{path}{foreign.journal_ending(text.journal)}").write_bytes(text.journal)
        except OSError as error:
            where = f"the temporary folder {Path(folder).parent}"
            raise RfixError(f"{text.name}: cannot be copied to {where}: {reason(error)}") from None
        del text
        yield path


@contextmanager
def opened_copy(text: Text, way_out: str) -> Iterator[Database]:
    size = len(text.data) + len(text.journal)
    with copied(text) as path:
        try:
            with closing(connect(path, size)) as connection:
                yield Database(connection, size)
        except (sqlite3.Error, UnicodeDecodeError):
            raise RfixError(f"{text.name}: this database is damaged; {way_out}") from None


def connect(path: Path, size: int) -> sqlite3.Connection:
    """A connection on which no file, however it was made, can keep SQLite busy for ever."""
    connection = sqlite3.connect(path, timeout=1)
    calls = iter(range(1 + size * _STEPS_A_BYTE // _STEPS_A_CALL))
    connection.set_progress_handler(lambda: next(calls, None) is None, _STEPS_A_CALL)
    connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LONGEST_VALUE)
    connection.text_factory = lambda data: data.decode("utf-8", "replace")
    # With the exclusive lock a journal is read without shared memory, which a browser lacks.
    for pragma in ("locking_mode = EXCLUSIVE", "trusted_schema = OFF", "cell_size_check = ON"):
        connection.execute(f"PRAGMA {pragma}")
    return connection
