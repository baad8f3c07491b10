"""Making the changes in a logbook program's database: in a copy, or in the file itself."""

import os
import re
import shutil
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from rfix.files import sqlite
from rfix.files.paths import is_open_in_a_program
from rfix.files.save import Output, backup_path, saving
from rfix.files.sqlite import WRITERS_VERSION, Database, quoted_name
from rfix.formats.adif.qsos import is_same_frequency
from rfix.formats.logbooks import WAY_OUT, Logbook, main_fields
from rfix.model import progress
from rfix.model.bands import MHZ, parse_frequency
from rfix.model.modes import ADIF_MODES
from rfix.model.problems import Problem, RfixError, quoted
from rfix.model.qso import Qso
from rfix.model.times import parse_minute, second_of, timestamp
from rfix.model.words import listed
from rfix.pairing.matcher import Match
from rfix.repair import proof
from rfix.repair.adif import new_frequency
from rfix.repair.changes import NO_FIELDS, Change, Changer
from rfix.repair.outcomes import REFUSED, UNREADABLE


class Mended(NamedTuple):
    data: bytes
    problems: list[Problem]


@lru_cache(maxsize=8192)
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


def main_values(fields: Mapping[str, str]) -> dict[str, str]:
    """All that a correction can change in a QSO, in the form that SQL has it."""

    def time(date: str, clock: str) -> str:
        minute = parse_minute(fields.get(date, ""), fields.get(clock, ""))
        return "" if minute is None else f"{timestamp(minute)}:{second_of(fields[clock]):02}"

    name = (fields.get("SUBMODE") or fields.get("MODE", "")).upper()
    mode = ADIF_MODES.get(name, (name, ""))
    times = {"start": time("QSO_DATE", "TIME_ON"), "end": time("QSO_DATE_OFF", "TIME_OFF")}
    return times | {"mode": mode[0], "submode": mode[1], "band": fields.get("BAND", "").upper()}


def mend(logbook: Logbook, changes: Sequence[Change]) -> Mended:
    """A copy with the changes. One that the program's own rules forbid becomes a refused one."""
    text, problems = logbook.original(), list[Problem]()
    size, version = len(text.data) + len(text.journal), text.data[WRITERS_VERSION]
    with sqlite.copied(text) as original:
        del text  # a large database is not to be in memory twice
        before, copy = original.with_name("before"), original.with_name("after")
        try:
            with closing(sqlite.connect(original, size)) as connection:
                sqlite.back_up(connection, before)
            shutil.copy(before, copy)
            with closing(sqlite.connect(copy, size)) as connection:
                _apply(connection, before, logbook, changes, problems)
        except (sqlite3.Error, OSError) as error:
            raise _not_proved(logbook, f"SQLite says: {error}") from None
        with open(copy, "r+b") as file:  # so that it does not tell which SQLite made it
            file.seek(WRITERS_VERSION.start)
            file.write(version)
        return Mended(copy.read_bytes(), problems)


def mend_in_place(path: Path, logbook: Logbook, changes: Sequence[Change]) -> Path:
    """Returns the backup, which is made first. The database gets all the changes, or none."""
    if is_open_in_a_program(path):
        raise RfixError(f"{path}: {sqlite.IS_OPEN}")
    size = sum(os.path.getsize(name) for name in (path, f"{path}-wal") if os.path.exists(name))
    try:
        with (
            TemporaryDirectory(prefix="rfix-") as folder,
            closing(sqlite.connect(path, size)) as connection,
        ):
            connection.executescript("BEGIN EXCLUSIVE; COMMIT")  # the lock stays until the end
            sqlite.back_up(connection, before := Path(folder, "before"))
            with saving([Output(backup := backup_path(path), before.read_bytes(), False, path)]):
                pass
            # The proof compares every cell with what was read back from the backup.
            shutil.copy(backup, before)
            _apply(connection, before, logbook, changes, None)
    except sqlite3.Error as error:
        sqlite.raise_if_locked(error, path)
        raise RfixError(f"{path}: nothing is changed; SQLite says: {error}") from None
    return backup


def _apply(
    connection: sqlite3.Connection,
    before: Path,
    logbook: Logbook,
    changes: Sequence[Change],
    problems: list[Problem] | None,
) -> None:
    """One transaction, which is proved against the database `before`, and else rolled back.

    With no `problems` to add to, a row that the program refuses fails it too.
    """
    program, database = logbook.program, Database(connection, before.stat().st_size)
    # The program's triggers have to run, and QLog's call a function of the program's own.
    connection.execute("PRAGMA trusted_schema = ON")
    connection.create_function("REGEXP", 2, _regexp, deterministic=True)
    connection.execute("PRAGMA secure_delete = ON")  # builds of SQLite differ in this default
    database.attach(before, "old")
    wanted = {logbook.keys[c.qso.line - 1]: c for c in changes if c.new or c.fields.values}
    with connection:
        connection.execute("BEGIN")
        if other := _first_other(database, logbook, wanted, is_done=False):
            why = f"{other} was changed there while rfix ran, so nothing is written"
            raise RfixError(f"{logbook.text.name}: {why}; run rfix again")
        writes = proof.Writes(connection)
        intended = _update(connection, database, logbook, wanted, problems)
        writes.stop()
        progress.tell("checking the database")
        if fault := next(proof.faults(database, program, intended, writes), ""):
            raise _not_proved(logbook, fault)
        if other := _first_other(database, logbook, wanted, is_done=True):
            raise _not_proved(logbook, f"{other} was not stored as it was given")
    if problems is not None and intended and writes.by_triggers:
        message = (
            f"for each changed QSO, {program.name}'s own rules may have set "
            f"{listed(sorted(writes.by_triggers), most=3)}, as they do when you edit a QSO"
        )
        problems.append(Problem(logbook.text.name, 0, "triggers", message, "note"))


def _not_proved(logbook: Logbook, why: str) -> RfixError:
    what = f"the mended database could not be proved right, so nothing is written: {why}"
    return RfixError(f"{logbook.text.name}: {what}; {WAY_OUT}")


def _first_other(
    database: Database, logbook: Logbook, changes: Mapping[object, Change], is_done: bool
) -> Qso | None:
    """A QSO whose row is gone, or is not as it should be before its change or after it."""

    def main(fields: Mapping[str, str], hz: int = 0) -> tuple[object, ...]:
        return fields["CALL"], hz or parse_frequency(fields["FREQ"], MHZ)[0], main_values(fields)

    waiting = dict(changes)
    for key, stored in main_fields(database, logbook.program):
        if change := waiting.pop(key, None):
            fields = {**(change.qso.fields or {}), **(change.fields.values if is_done else {})}
            hz = parse_frequency(change.new, logbook.program.unit)[0] if is_done else 0
            if main(stored) != main(fields, hz):
                return change.qso
    return next((change.qso for change in waiting.values()), None)


def _update(
    connection: sqlite3.Connection,
    database: Database,
    logbook: Logbook,
    changes: Mapping[object, Change],
    problems: list[Problem] | None,
) -> proof.Intended:
    program, intended = logbook.program, {}
    table, key = quoted_name(program.table), database.key_of(program.table)
    existing = {column.upper() for column in database.columns(program.table)}
    for number, (row, change) in enumerate(changes.items()):
        progress.tell("mending the database", number, len(changes))
        columns, values = _assignments(logbook, change)
        columns = {name: value for name, value in columns.items() if name.upper() in existing}
        sets = ", ".join(f"{column} = {value}" for column, value in columns.items())
        try:
            connection.execute(
                f"UPDATE {table} SET {sets} WHERE {key} = :key", values | {"key": row}
            )
            intended[row] = set(map(str.upper, columns))
        except sqlite3.IntegrityError as error:
            if problems is None:
                raise
            change.outcome, change.new, change.fields = REFUSED, "", NO_FIELDS
            message = (
                f"{program.name}'s own rules refuse the change to {change.qso}: "
                f"{quoted(str(error))}; correct this QSO in {program.name}, and run rfix again"
            )
            problems.append(change.qso.problem(REFUSED, message))
    return intended


def _assignments(logbook: Logbook, change: Change) -> tuple[dict[str, str], dict[str, object]]:
    """The columns to set, each with its SQL; and the values of the parameters in that."""
    program, qso = logbook.program, change.qso
    columns: dict[str, str] = {}
    values: dict[str, object] = {}
    if change.new:
        hz, unit = parse_frequency(change.new, program.unit)[0], program.unit
        values["value"] = change.new if logbook.keeps_text else hz if unit == 1 else hz / unit
        columns[program.frequency] = ":value"
        if is_same_frequency(qso.written.FREQ_RX, qso.written.FREQ):
            columns[program.receive_frequency] = ":value"
    if change.fields.values:
        old, new = (
            main_values(qso.fields or {}),
            main_values({**(qso.fields or {}), **change.fields.values}),
        )
        values |= {name: value or None for name, value in new.items()}
        for name in (name for name in new if new[name] != old[name]):
            columns |= program.corrects[name.removeprefix("sub")]
    return columns, values


def _regexp(pattern: object, text: object) -> bool:
    return re.search(str(pattern), "" if text is None else str(text)) is not None
