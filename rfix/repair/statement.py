"""An SQL statement that mends a logbook on a MySQL or MariaDB server.

It changes a row only while that has the frequency of the export. So it can be run twice, and what
the user has edited since the export stays.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rfix.model.bands import MHZ, parse_frequency
from rfix.model.batch_files import SQL_TITLE, sealed, unsealed
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.model.times import timestamp
from rfix.repair.changes import Change
from rfix.repair.database import in_unit

_MOST_BYTES = 4_000_000  # MySQL 5.7 takes no longer statement by default; MariaDB takes 16 MB
_NOTHING_TO_DO = "-- There is no frequency to put back, so there is nothing to run.\n"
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
            "Let CQRLOG send what waits for its online upload (Club Log, HamQTH, HRDLog).",
            "Then switch that upload off.",
            "Otherwise every changed QSO is deleted there and sent again.",
        ),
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


def files(server: Server, changes: Sequence[Change], problems: list[Problem]) -> list[bytes]:
    """A file for each statement, since a console may take only one. `changes` are all records'."""
    exact = ((each.qso, parse_frequency(each.new, MHZ)[0]) for each in changes if each.new)
    new = {qso: (hz + server.step // 2) // server.step * server.step for qso, hz in exact}
    moments = {(qso.minute, qso.call) for qso in new}
    by_row: dict[_Row, list[Qso]] = {}
    for qso in (each.qso for each in changes if (each.qso.minute, each.qso.call) in moments):
        by_row.setdefault(_row(server, qso), []).append(qso)

    lines: list[str] = []
    stations = sorted({row.station for row in by_row} - {""})
    for row, alike in by_row.items():
        values = {new.get(qso, row.old_hz) for qso in alike}
        why = ""
        if len(values) > 1:
            why = "the database cannot tell it from another QSO in the same minute"
        elif server.station and not row.station:
            why = "its record names no own call, so it could be another user's"
        elif values != {row.old_hz}:
            lines.append(_line(server, row, values.pop()))
        for qso in filter(new.__contains__, alike if why else ()):
            way_out = f"set its frequency by hand in {server.name}"
            message = f"{qso} is not in the SQL statement, since {why}; {way_out}"
            problems.append(qso.problem("not-in-sql", message))
    made = []
    for text in [_statement(server, part, stations) for part in _parts(lines)] or [_NOTHING_TO_DO]:
        (file := unsealed(SQL_TITLE)).write(text.encode())
        made.append(sealed(SQL_TITLE, file))
    return made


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


def _line(server: Server, row: _Row, hz: int) -> str:
    texts = [row.call, row.time, row.band, *([row.station] if server.station else [])]
    values = [*map(_literal, texts), in_unit(row.old_hz, server.unit), in_unit(hz, server.unit)]
    return f"UNION ALL SELECT {','.join(values)}\n"


def _literal(text: str) -> str:
    return f"'{text}'" if _PLAIN.fullmatch(text) else f"X'{text.encode(errors='replace').hex()}'"


def _statement(server: Server, lines: Sequence[str], stations: Sequence[str]) -> str:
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
    on = "\n  AND ".join(conditions)
    return (
        f"{''.join(_comment(server, len(lines)))}"
        f"UPDATE {server.tables}\nJOIN (\nSELECT {heads}, -1 AS was, 0 AS mended\n{''.join(lines)}"
        f") AS f ON {on}\n"
        f"SET {receive} = IF(f.was > 0 AND {receive} = f.was, f.mended, {receive}),\n"
        f"  {frequency} = f.mended;\n"
    )


def _comment(server: Server, count: int) -> Iterator[str]:
    """It has no quote, colon or semicolon, which a console might take for a part of the SQL."""
    lines = [
        f"This puts {count} frequencies back into your {server.name} logbook.",
        "Back up the database first.",
        *server.caution,
        "A QSO is changed only while it has the frequency that it had in your export.",
    ]
    return (f"-- {line}\n" for line in lines)
