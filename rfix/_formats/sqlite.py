"""Reading an SQLite database. Even opening the original read-only can change its folder."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from rfix._core.problems import RfixError
from rfix._files.text import Text

_LONGEST_VALUE = 1024 * 1024
# Bytes. A damaged table can run in a circle, and yield more rows than it has room for.
_SMALLEST_ROW = 16
_STEPS_A_BYTE = 50  # of SQLite's engine; reading a sound table takes under one
_STEPS_A_CALL = 10_000


class Database:
    def __init__(self, connection: sqlite3.Connection, size: int) -> None:
        self._connection, self._most_rows = connection, size // _SMALLEST_ROW
        # Only true tables are read. A view could compute anything, for any length of time.
        query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        self._tables = {str(name).upper() for (name,) in connection.execute(query)}

    def has_table(self, table: str) -> bool:
        return table.upper() in self._tables

    def rows(self, table: str, columns: Sequence[str]) -> Iterator[dict[str, str]]:
        """Every value as text. An absent column is empty, and an absent table has no rows."""
        if not self.has_table(table):
            return
        described = self._connection.execute(f"PRAGMA table_info({table})")
        present = {str(column[1]).upper() for column in described}
        selected = (
            f"trim(ifnull(CAST([{name}] AS TEXT), ''))" if name.upper() in present else "''"
            for name in columns
        )
        found = self._connection.execute(f"SELECT {', '.join(selected)} FROM {table} NOT INDEXED")
        for values in islice(found, self._most_rows):
            yield dict(zip(columns, values, strict=True))


@contextmanager
def opened_copy(text: Text, way_out: str) -> Iterator[Database]:
    """The copy has the journal beside it too, where a running logger keeps its newest QSOs."""
    size = len(text.data) + len(text.journal)
    with TemporaryDirectory(prefix="rfix-") as folder:
        Path(folder, "copy").write_bytes(text.data)
        if text.journal:
            Path(folder, "copy-wal").write_bytes(text.journal)
        try:
            with closing(sqlite3.connect(Path(folder, "copy"))) as connection:
                _distrust(connection, size)
                yield Database(connection, size)
        except (sqlite3.Error, UnicodeDecodeError):
            raise RfixError(f"{text.name}: this database is damaged; {way_out}") from None


def _distrust(connection: sqlite3.Connection, size: int) -> None:
    calls = iter(range(size * _STEPS_A_BYTE // _STEPS_A_CALL))
    connection.set_progress_handler(lambda: next(calls, None) is None, _STEPS_A_CALL)
    connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LONGEST_VALUE)
    connection.text_factory = lambda data: data.decode("utf-8", "replace")
    # With the exclusive lock a journal is read without shared memory, which a browser lacks.
    for pragma in ("locking_mode = EXCLUSIVE", "trusted_schema = OFF", "cell_size_check = ON"):
        connection.execute(f"PRAGMA {pragma}")
