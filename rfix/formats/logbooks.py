"""The QSOs of a logbook program's SQLite database. A program is a row of data."""

import re
import zlib
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice
from sys import intern
from typing import Any, NamedTuple

from rfix.files.foreign import journal_ending
from rfix.files.text import Text
from rfix.formats import sqlite
from rfix.formats.adif.file import Records
from rfix.formats.adif.qsos import named_band
from rfix.formats.adif.table import Table
from rfix.formats.sqlite import Database, quoted_name
from rfix.model import progress
from rfix.model.bands import BY_NOMINAL, KHZ, MHZ, format_mhz, parse_frequency
from rfix.model.problems import RfixError

WAY_OUT = "export your logbook as ADIF from its program, and give rfix that file"

_ROWS_AT_ONCE = 2000
_NEARLY_ALL = 0.9  # real logbooks have a few frequencies that were typed in the wrong unit


class Program(NamedTuple):
    """`call` and the two frequencies are columns. The other values may be any SQL expression."""

    name: str
    table: str
    sign: str  # a column that tells this table from others of its name
    call: str
    time: str
    band: str
    mode: str
    submode: str  # empty if it is in a column of that name, or nowhere
    frequency: str
    receive_frequency: str
    unit: int  # of the frequencies, in Hz
    was_tried: bool = False  # with a file that the program wrote, and in the program itself


PROGRAMS = (
    Program(
        name="KLog",
        table="log",
        sign="bandid",
        call="call",
        time="qso_date",
        band="(SELECT name FROM band WHERE band.id = bandid)",
        mode="(SELECT name FROM mode WHERE mode.id = modeid)",
        submode="(SELECT submode FROM mode WHERE mode.id = modeid)",
        frequency="freq",
        receive_frequency="freq_rx",
        unit=MHZ,
        was_tried=True,
    ),
    Program(
        name="QLog",
        table="contacts",
        sign="start_time",
        call="callsign",
        time="start_time",
        band="band",
        mode="mode",
        submode="",
        frequency="freq",
        receive_frequency="freq_rx",
        unit=MHZ,
    ),
    Program(
        name="Log4OM 2",
        table="Log",
        sign="qsoid",
        call="callsign",
        time="qsodate",
        band="band",
        mode="mode",
        submode="",
        frequency="freq",
        receive_frequency="freqrx",
        unit=KHZ,
    ),
    Program(
        name="HRD Logbook",
        table="TABLE_HRD_CONTACTS_V07",
        sign="COL_PRIMARY_KEY",
        call="COL_CALL",
        time="substr(COL_QSO_DATE, 1, 10) || ' ' || COL_TIME_ON",
        band="COL_BAND",
        mode="COL_MODE",
        submode="",
        frequency="COL_FREQ",
        receive_frequency="COL_FREQ_RX",
        unit=1,
    ),
)

# Further ADIF fields that are read where a column has the same name, but for `_` and `COL_`. Other
# columns are left, since a program may keep its own codes in them, as KLog does in band_rx.
TEXT_FIELDS = """SUBMODE STATION_CALLSIGN OPERATOR RST_SENT RST_RCVD CONTEST_ID STX SRX STX_STRING
    SRX_STRING NAME QTH COMMENT GRIDSQUARE STATE CNTY SOTA_REF POTA_REF SIG_INFO MY_SOTA_REF
    MY_POTA_REF MY_SIG_INFO QSL_SENT QSL_RCVD LOTW_QSL_SENT LOTW_QSL_RCVD EQSL_QSL_SENT
    EQSL_QSL_RCVD""".split()
DATE_FIELDS = "QSLSDATE QSLRDATE LOTW_QSLSDATE LOTW_QSLRDATE EQSL_QSLSDATE EQSL_QSLRDATE".split()


def program_of(database: Database) -> Program | None:
    for program in PROGRAMS:
        columns = {name.upper() for name in database.columns(program.table)}
        if {program.sign.upper(), program.call.upper(), program.frequency.upper()} <= columns:
            return program
    return None


def further_columns(database: Database, program: Program) -> dict[str, str]:
    """By ADIF's names."""
    by_name = {_plain(column): column for column in database.columns(program.table)}
    fields = (*TEXT_FIELDS, *DATE_FIELDS)
    return {name: by_name[_plain(name)] for name in fields if _plain(name) in by_name}


def _plain(name: str) -> str:
    return name.upper().removeprefix("COL_").replace("_", "")


@dataclass(kw_only=True)
class Logbook(Records):
    """A QSO's `line` is the number of its row, counted from 1. The text's data is compressed."""

    program: Program
    keys: list[Any] = field(default_factory=list)  # of each row, for an UPDATE
    frequencies: list[str] = field(default_factory=list)  # of each row, in the program's unit
    keeps_text: bool = False  # its frequencies are stored as text, as KLog's are

    def original(self) -> Text:
        return replace(self.text, data=zlib.decompress(self.text.data))


def read(text: Text) -> Logbook | None:
    """None for a database of any other program."""
    with sqlite.opened_copy(text, WAY_OUT) as database:
        if not (program := program_of(database)):
            return None
        if damage := database.damage():
            raise RfixError(
                f"{text.name}: this {program.name} database is damaged ({damage}); go back to a "
                f"backup, or {WAY_OUT}"
            )
        # It is needed again only for the mended copy, and is mostly empty room.
        logbook = Logbook(replace(text, data=zlib.compress(text.data, level=1)), program=program)
        _read_rows(logbook, database, text.name)
    _check_journal(logbook, text)
    _check_unit(logbook, text.name)
    return logbook


def _read_rows(logbook: Logbook, database: Database, file: str) -> None:
    program = logbook.program
    wanted = _expressions(database, program)
    texts = ", ".join(f"trim(ifnull(CAST({each} AS TEXT), ''))" for each in wanted.values())
    key, table = database.key_of(program.table), quoted_name(program.table)
    query = f"SELECT {key}, typeof({program.frequency}), {texts} FROM {table} NOT INDEXED"
    types = Counter[str]()
    as_mhz = lru_cache(maxsize=20_000)(lambda text: _as_mhz(text, program.unit))
    selected = iter(database.select(query))
    while rows := list(islice(selected, _ROWS_AT_ONCE)):
        progress.tell(f"reading {file}")
        keys, own_types, *values = zip(*rows, strict=True)
        lines = range(len(logbook.keys) + 1, len(logbook.keys) + 1 + len(rows))
        columns = {
            name: list(map(intern, column))
            for name, column in zip(wanted, values, strict=True)
            if any(column) or name == "FREQ"
        }
        logbook.keys += keys
        logbook.frequencies += columns["FREQ"]
        types.update(kind for kind, text in zip(own_types, columns["FREQ"], strict=True) if text)
        for name in columns.keys() & {"FREQ", "FREQ_RX"}:
            columns[name] = list(map(as_mhz, columns[name]))
        logbook.add(Table(lines, lines, lines, columns))
    logbook.keeps_text = not types or types["text"] > types.total() / 2


def _expressions(database: Database, program: Program) -> dict[str, str]:
    """What gives each ADIF field."""
    wanted = {
        "CALL": program.call,
        "QSO_DATE": f"strftime('%Y%m%d', {program.time})",
        "TIME_ON": f"strftime('%H%M%S', {program.time})",
        "BAND": program.band,
        "FREQ": program.frequency,
        "MODE": program.mode,
    }
    if database.has_column(program.table, program.receive_frequency):
        wanted["FREQ_RX"] = program.receive_frequency
    for name, column in further_columns(database, program).items():
        column = quoted_name(column)
        wanted[name] = f"strftime('%Y%m%d', {column} || '')" if name in DATE_FIELDS else column
    if program.submode:
        wanted["SUBMODE"] = f"nullif({program.submode}, {program.mode})"
    return wanted


def _as_mhz(text: str, unit: int) -> str:
    if re.fullmatch(r"\d{1,12}\.\d{10,20}", text):  # SQLite may print 7.0013 as 7.001299999999999
        text = f"{round(float(text) * unit) / unit:.6f}".rstrip("0").rstrip(".")
    hz, step = parse_frequency(text, unit)
    return format_mhz(hz, step) if hz else text if text.strip("0.,") else ""


def _check_journal(logbook: Logbook, text: Text) -> None:
    """A -wal file that is left from an earlier day puts old pages in the place of newer ones."""
    if not text.journal or journal_ending(text.journal) != "-wal":
        return
    without = 0
    with suppress(RfixError), sqlite.opened_copy(replace(text, journal=b""), "") as database:
        (without,) = next(database.select(f"SELECT count(*) FROM {logbook.program.table}"))
    if without > len(logbook.keys):
        raise RfixError(
            f"{text.name}: this database has {without} QSOs, but only {len(logbook.keys)} with the "
            "-wal file beside it. If you have just deleted QSOs, close your logbook program. If "
            "that file is an old one, move it away. Then run rfix again"
        )


def _check_unit(logbook: Logbook, file: str) -> None:
    """For most programs no real file was seen, so this one has to show that the unit is right."""
    fitting = total = 0
    for (name, mhz), count in Counter((q.get("BAND"), q.get("FREQ")) for q in logbook.qsos).items():
        if mhz and (band := named_band(name.upper())):
            hz = parse_frequency(mhz, MHZ)[0]
            total += count
            fitting += count if hz in band or BY_NOMINAL.get(hz) is band else 0
    program = logbook.program
    if total and fitting < _NEARLY_ALL * total:
        why = f"only {fitting} of its {total} frequencies lie in their QSOs' bands"
    elif not total and not program.was_tried:
        why = "it has no frequency that would show in which unit they are stored"
    else:
        return
    raise RfixError(
        f"{file}: this looks like a database of {program.name}, but {why}, so rfix does not use "
        f"or change it; {WAY_OUT}"
    )
