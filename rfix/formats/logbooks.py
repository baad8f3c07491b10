"""The QSOs of a logbook program's SQLite database. A program is a row of data."""

import re
import sqlite3
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice
from sys import intern
from typing import Any, NamedTuple

from rfix.files import sqlite
from rfix.files.sqlite import Database, quoted_name
from rfix.files.text import Text
from rfix.formats.adif.file import Records
from rfix.formats.adif.qsos import named_band
from rfix.formats.adif.table import Table
from rfix.model import progress
from rfix.model.bands import BY_NOMINAL, KHZ, MHZ, format_mhz, parse_frequency
from rfix.model.modes import ADIF_MODES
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
    unit_is_certain: bool = False  # else the file's own frequencies have to show it
    test: str = ""  # a query that tells this version of the program
    end: str = ""  # the column of the QSO's end
    # For each thing that can be corrected: its columns, and their new values.
    corrects: Mapping[str, Mapping[str, str]] = {}


_KLOG_BAND = "(SELECT id FROM band WHERE upper(name) = upper(:band))"
_KLOG_MODE = "(SELECT id FROM mode WHERE upper(mode.submode) = coalesce(:submode, :mode))"
_KLOG = Program(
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
    unit_is_certain=True,
    end="qso_date_off",
    corrects={
        "start": {"qso_date": ":start"},
        "end": {"qso_date_off": ":end"},
        "mode": {"modeid": _KLOG_MODE},
        "band": {"bandid": _KLOG_BAND, "band_rx": f"iif(band_rx = bandid, {_KLOG_BAND}, band_rx)"},
    },
)
_KLOG_2_6_MODE = {
    "modeid": f"(SELECT id FROM mode WHERE upper(mode.submode) = :mode AND {_KLOG_MODE})",
    "submode": f"CAST({_KLOG_MODE} AS TEXT)",
}
# With no zone, Qt would read local time.
_QLOG_TIME = "strftime('%Y-%m-%dT%H:%M:%f', {}) || iif(start_time LIKE '%Z', 'Z', '+00:00')"
PROGRAMS = (
    _KLOG._replace(  # from version 2.6, the submode has an id of its own
        test="SELECT 1 FROM log WHERE submode GLOB '[1-9]*'",
        submode="(SELECT submode FROM mode WHERE mode.id = iif(log.submode, log.submode, modeid))",
        corrects={**_KLOG.corrects, "mode": _KLOG_2_6_MODE},
    ),
    _KLOG,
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
        unit_is_certain=True,
        end="end_time",
        corrects={
            "start": {"start_time": _QLOG_TIME.format(":start")},
            "end": {"end_time": _QLOG_TIME.format(":end")},
            "mode": {"mode": ":mode", "submode": ":submode"},
            "band": {
                "band": "lower(:band)",
                "band_rx": "iif(band_rx = band, lower(:band), band_rx)",
            },
        },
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
_FURTHER = (*TEXT_FIELDS, *DATE_FIELDS)


def program_of(database: Database) -> Program | None:
    for program in PROGRAMS:
        columns = {name.upper() for name in database.columns(program.table)}
        if {program.sign.upper(), program.call.upper(), program.frequency.upper()} <= columns:
            with suppress(sqlite3.OperationalError):  # an older version lacks the column
                if not program.test or any(database.select(program.test)):
                    return program
    return None


def further_columns(database: Database, program: Program) -> dict[str, str]:
    """By ADIF's names."""
    by_name = {_plain(column): column for column in database.columns(program.table)}
    return {name: by_name[_plain(name)] for name in _FURTHER if _plain(name) in by_name}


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
        logbook = Logbook(
            replace(text, data=zlib.compress(text.data, level=1), alone=b""), program=program
        )
        _read_rows(logbook, database, text.name)
    _check_journal(logbook, text)
    _check_unit(logbook, text.name)
    return logbook


def _read_rows(logbook: Logbook, database: Database, file: str) -> None:
    program = logbook.program
    wanted = _expressions(database, program)
    query = _query(database, program, wanted, f"typeof({program.frequency})")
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
        if "MODE" in columns:  # Log4OM has USB and FT4 there
            _move_submodes(columns)
        logbook.add(Table(lines, lines, lines, columns))
    logbook.keeps_text = not types or types["text"] > types.total() / 2


def _move_submodes(columns: dict[str, list[str]]) -> None:
    for at, name in enumerate(modes := columns["MODE"]):
        mode, submode = ADIF_MODES.get(name.upper(), ("", ""))
        if submode:
            columns.setdefault("SUBMODE", [""] * len(modes))
            modes[at], columns["SUBMODE"][at] = mode, columns["SUBMODE"][at] or submode


def _query(database: Database, program: Program, wanted: dict[str, str], more: str = "0") -> str:
    texts = ", ".join(f"trim(ifnull(CAST({each} AS TEXT), ''))" for each in wanted.values())
    key, table = database.key_of(program.table), quoted_name(program.table)
    return f"SELECT {key}, {more}, {texts} FROM {table} NOT INDEXED"


def main_fields(database: Database, program: Program) -> Iterator[tuple[Any, dict[str, str]]]:
    """Each row's key, with the fields that say which QSO it is."""
    all_fields = _expressions(database, program)
    wanted = {
        name: all_fields[name] for name in all_fields if name not in _FURTHER or name == "SUBMODE"
    }
    for key, _, *values in database.select(_query(database, program, wanted)):
        fields = dict(zip(wanted, values, strict=True))
        yield key, fields | {"FREQ": _as_mhz(fields["FREQ"], program.unit)}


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
    if program.end and database.has_column(program.table, program.end):
        wanted["QSO_DATE_OFF"] = f"strftime('%Y%m%d', {program.end})"
        wanted["TIME_OFF"] = f"strftime('%H%M%S', {program.end})"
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
    """A journal that is left from an earlier day puts old pages in the place of newer ones."""
    alone, without = replace(text, data=text.alone or text.data, journal=b""), 0
    if text.journal or text.alone:
        with suppress(RfixError), sqlite.opened_copy(alone, "") as database:
            (count,) = next(database.select(f"SELECT count(*) FROM {logbook.program.table}"))
            # A write that was cut off leaves the file unsound, and then its journal is right.
            without = count if count > len(logbook.keys) and not database.damage() else 0
    if without:
        raise RfixError(
            f"{text.name}: this database has {without} QSOs, but only {len(logbook.keys)} with the "
            "-wal or -journal file beside it. If you have just deleted QSOs, close your logbook "
            "program. If that file is an old one, move it away. Then run rfix again"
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
    elif not total and not program.unit_is_certain:
        why = "it has no frequency that would show in which unit they are stored"
    else:
        return
    raise RfixError(
        f"{file}: this looks like a database of {program.name}, but {why}, so rfix does not use "
        f"or change it; {WAY_OUT}"
    )
