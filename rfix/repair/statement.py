"""An SQL statement that mends a logbook on a MySQL or MariaDB server.

It changes a row only while that has the values of the export. So it can be run twice, and what
the user has edited since the export stays.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.model.bands import MHZ, parse_frequency
from rfix.model.batch_files import SQL_TITLE, sealed, unsealed
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.model.times import timestamp
from rfix.repair.changes import Change
from rfix.repair.database import in_unit, main_values

_MOST_BYTES = 4_000_000  # MySQL 5.7 takes no longer statement by default; MariaDB takes 16 MB
_NOTHING_TO_DO = "-- There is no change to make, so there is nothing to run.\n"
_PLAIN = re.compile(r"[A-Z\d /:.-]*", re.ASCII)  # needs no escaping, whatever the server's SQL mode


class Server(NamedTuple):
    """In the expressions, `q` is the table of QSOs."""

    name: str
    tables: str
    call: str
    time: str
    has_seconds: bool
    band: str
    station: str  # empty where each logbook has a database of its own
    frequency: str
    receive_frequency: str
    unit: int  # in Hz
    step: int  # the least difference that the column can hold, in Hz
    caution: tuple[str, ...]  # lines of a comment
    corrects: Mapping[str, str]  # columns with their SQL. In `f` all that stays is empty, or 0
    modes: str  # the columns that may have the mode
    was_tried: bool = False


_CLOUDLOG = Server(
    name="Cloudlog",
    tables="TABLE_HRD_CONTACTS_V01 AS q JOIN station_profile AS s ON s.station_id = q.station_id",
    call="q.COL_CALL",
    time="q.COL_TIME_ON",
    has_seconds=True,
    band="q.COL_BAND",
    station="s.station_callsign",
    frequency="q.COL_FREQ",
    receive_frequency="q.COL_FREQ_RX",
    unit=1,
    step=1,
    caution=(
        "If your table of QSOs has another name, change the name below.",
        "Nothing is changed if another user of the server has a station with your call.",
        "In that case, write your own user_id in place of the NULL after MIN(user_id) below.",
    ),
    corrects={
        "q.COL_TIME_ON": "IF(f.start = '', q.COL_TIME_ON, f.start)",
        "q.COL_TIME_OFF": "q.COL_TIME_OFF + INTERVAL f.moved SECOND",
        "q.COL_MODE": "IF(f.mode = '', q.COL_MODE, f.mode)",
        "q.COL_SUBMODE": "IF(f.mode = '', q.COL_SUBMODE, NULLIF(f.submode, ''))",
        "q.COL_BAND": "IF(f.new_band = '', q.COL_BAND, LOWER(f.new_band))",
        "q.COL_BAND_RX": (
            "IF(f.new_band != '' AND f.band = CAST(UPPER(q.COL_BAND_RX) AS BINARY), "
            "LOWER(f.new_band), q.COL_BAND_RX)"
        ),
    },
    modes="q.COL_MODE q.COL_SUBMODE",
)
SERVERS = (
    Server(
        name="CQRLOG",
        tables="cqrlog_main AS q",
        call="q.callsign",
        time="CONCAT(q.qsodate, ' ', q.time_on)",
        has_seconds=False,
        band="q.band",
        station="",
        frequency="q.freq",
        receive_frequency="q.rxfreq",
        unit=MHZ,
        step=100,
        caution=(
            "With its online upload on, CQRLOG deletes each changed QSO at Club Log, HamQTH and",
            "HRDLog, and sends it again. That takes time, and is right for corrected QSOs.",
            "Switching that upload off and on again loses the uploads that still wait.",
        ),
        corrects={
            "q.qsodate": "IF(f.start = '', q.qsodate, LEFT(f.start, 10))",
            "q.time_on": "IF(f.start = '', q.time_on, SUBSTRING(f.start, 12, 5))",
            "q.time_off": (
                "IF(f.moved = 0 OR LENGTH(q.time_off) != 5, q.time_off, SUBSTRING("
                "CONCAT('2000-01-01 ', q.time_off) + INTERVAL f.moved SECOND, 12, 5))"
            ),
            "q.mode": "IF(f.submode IN ('', 'USB', 'LSB'), IF(f.mode = '', q.mode, f.mode), "
            "f.submode)",
            "q.band": "IF(f.new_band = '', q.band, f.new_band)",
        },
        modes="q.mode",
        was_tried=True,
    ),
    _CLOUDLOG,
    _CLOUDLOG._replace(name="Wavelog"),
)


class _Row(NamedTuple):
    """All that the statement tells a row by."""

    call: str
    time: str
    band: str
    station: str
    old_hz: int


def server_of(program: str) -> Server | None:
    """`program` is what the export's header says."""
    return next((server for server in SERVERS if server.name.upper() in program), None)


class _New(NamedTuple):
    """What a row is to get. All but `mended` are empty, or 0, unless it is corrected."""

    mended: int  # in Hz
    start: str = ""
    moved: int = 0  # seconds to add to its end, which the export need not have
    was_mode: str = ""
    mode: str = ""
    submode: str = ""
    new_band: str = ""


def files(server: Server, changes: Sequence[Change], problems: list[Problem]) -> list[bytes]:
    """A file for each statement, since a console may take only one. `changes` are all records'."""
    calls = {each.qso.call for each in changes if each.new or each.fields.values}
    by_row = map_reduce((c for c in changes if c.qso.call in calls), lambda c: _row(server, c.qso))
    wanted: list[tuple[_Row, _New]] = []
    for row, alike in by_row.items():
        values, why = [_new(server, change, row) for change in alike], ""
        if len(set(values)) > 1:
            why = "the database cannot tell it from another QSO in the same minute"
        elif server.station and not row.station:
            why = "its record names no own call, so it could be another user's"
        elif any(values[0][1:]) and row != _after(row, values[0]) in by_row:
            why = "the database could then not tell it from another QSO"
        for change, new in zip(alike, values, strict=True):
            if why and new != _New(row.old_hz):
                message = (
                    f"{change.qso} is not in the SQL statement, since {why}; change it by hand"
                )
                problems.append(change.qso.problem("not-in-sql", f"{message} in {server.name}"))
        wanted += [] if why or values[0] == _New(row.old_hz) else [(row, values[0])]

    corrects = any(any(new[1:]) for _, new in wanted)
    stations = sorted({row.station for row, _ in wanted} - {""})
    parts, made = _parts([_line(server, row, new, corrects) for row, new in wanted]), []
    texts = [_statement(server, part, stations, corrects) for part in parts]
    for text in texts or [_NOTHING_TO_DO]:
        (file := unsealed(SQL_TITLE)).write(text.encode())
        made.append(sealed(SQL_TITLE, file))
    return made


def _new(server: Server, change: Change, row: _Row) -> _New:
    hz, fields = parse_frequency(change.new, MHZ)[0], change.qso.fields or {}
    new = _New((hz + server.step // 2) // server.step * server.step or row.old_hz)
    if not change.is_correction:
        return new
    was, now = main_values(fields), main_values({**fields, **change.fields.values})
    if was["start"] and now["start"] != was["start"]:
        which = "end" if was["end"] else "start"
        moved = datetime.fromisoformat(now[which]) - datetime.fromisoformat(was[which])
        new = new._replace(start=now["start"], moved=int(moved.total_seconds()))
    if was["mode"] and (now["mode"], now["submode"]) != (was["mode"], was["submode"]):
        new = new._replace(was_mode=change.qso.mode, mode=now["mode"], submode=now["submode"])
    return new._replace(new_band=now["band"]) if was["band"] not in ("", now["band"]) else new


def _after(row: _Row, new: _New) -> _Row:
    """A second run of the statement must not take the corrected row for another."""
    time, band = new.start[: len(row.time)] or row.time, new.new_band or row.band
    return row._replace(time=time, band=band, old_hz=new.mended)


def _parts(lines: list[str]) -> list[list[str]]:
    """As many lines in each as one statement has room for."""
    parts: list[list[str]] = []
    room = 0
    for line in lines:
        if len(line) > room:
            parts.append([])
            room = _MOST_BYTES
        parts[-1].append(line)
        room -= len(line)
    return parts


def _row(server: Server, qso: Qso) -> _Row:
    return _Row(
        qso.get("CALL").upper(),
        timestamp(qso.minute) + (f":{qso.second:02}" if server.has_seconds else ""),
        qso.get("BAND").upper(),
        qso.get("STATION_CALLSIGN").upper() if server.station else "",
        parse_frequency(qso.get("FREQ"), MHZ)[0],
    )


def _line(server: Server, row: _Row, new: _New, corrects: bool) -> str:
    texts = [row.call, row.time, row.band, *([row.station] if server.station else [])]
    values = [*map(_literal, texts), *(in_unit(hz, server.unit) for hz in (row.old_hz, new.mended))]
    if corrects:
        values += (_literal(each) if isinstance(each, str) else str(each) for each in new[1:])
    return f"UNION ALL SELECT {','.join(values)}\n"


def _literal(text: str) -> str:
    return f"'{text}'" if _PLAIN.fullmatch(text) else f"X'{text.encode(errors='replace').hex()}'"


def _statement(
    server: Server, lines: Sequence[str], stations: Sequence[str], corrects: bool
) -> str:
    compared = {"worked": server.call, "utc": server.time, "band": server.band}
    compared |= {"station": server.station} if server.station else {}
    # The first row only names the columns. Text is compared as bytes, which suits any collation.
    heads = ", ".join(f"CAST('' AS BINARY) AS {name}" for name in compared)
    conditions = [
        f"f.{name} = CAST(UPPER(IFNULL({value}, '')) AS BINARY)" for name, value in compared.items()
    ]
    frequency, receive = server.frequency, server.receive_frequency
    conditions.append(f"f.was = IFNULL({frequency}, 0)")
    if server.station:  # a server has many users, and two may have one call
        calls = ", ".join(map(_literal, stations))
        conditions.append(
            "s.user_id = (SELECT IF(COUNT(DISTINCT user_id) = 1, MIN(user_id), NULL)\n"
            f"    FROM station_profile WHERE CAST(UPPER(station_callsign) AS BINARY) IN ({calls}))"
        )
    heads += ", -1 AS was, 0 AS mended"
    sets = {
        receive: f"IF(f.was > 0 AND {receive} = f.was, f.mended, {receive})",
        frequency: "f.mended",
    }
    if corrects:
        heads += "".join(f", {empty!r} AS {name}" for name, empty in _New._field_defaults.items())
        modes = (f"CAST(UPPER({column}) AS BINARY)" for column in server.modes.split())
        conditions.append(f"CAST(f.was_mode AS BINARY) IN ('', {', '.join(modes)})")
        sets |= server.corrects
    on, values = "\n  AND ".join(conditions), ",\n  ".join(map(" = ".join, sets.items()))
    return (
        f"{''.join(_comment(server, len(lines)))}"
        f"UPDATE {server.tables}\nJOIN (\nSELECT {heads}\n{''.join(lines)}"
        f") AS f ON {on}\nSET {values};\n"
    )


def _comment(server: Server, count: int) -> Iterator[str]:
    """It has no quote, colon or semicolon, which a console might take for a part of the SQL."""
    lines = [
        f"This changes {count} QSOs in your {server.name} logbook.",
        "Back up the database first.",
        *server.caution,
        "A QSO is changed only while it has the values that it had in your export.",
    ]
    return (f"-- {line}\n" for line in lines)
