"""Small binary logs, with QSOs whose truth a test knows."""

import sqlite3
import struct
from contextlib import closing
from datetime import datetime, timedelta

PAGE = 4096


def zlog(*qsos, zone=32767):
    """Each QSO is (time, call, mode code, band code, kHz as text)."""
    header = bytearray(384)
    header[:8] = struct.pack("<4si", b"ZLOX", len(qsos))
    struct.pack_into("<h", header, 84, zone)
    data = bytes(header)
    for time, call, mode, band, khz in qsos:
        record = bytearray(384)
        days = (datetime.fromisoformat(time) - datetime(1899, 12, 30)) / timedelta(days=1)
        struct.pack_into("<d13p31p31p", record, 0, days, call.encode(), b"10M", b"25H")
        struct.pack_into("<HH", record, 84, 599, 579)
        record[92], record[93] = mode, band
        struct.pack_into("65p", record, 175, "東京".encode("cp932"))
        struct.pack_into("11p", record, 256, khz.encode())
        data += record
    return data


def n3fjp(*contacts):
    """Pages 2 and 3 are the catalogue, 4 and 5 the contacts. Every column is text."""
    catalogue = _table(2, [{"Id": "4", "Name": "tblContacts"}])
    return b"\0\1\0\0Standard Jet DB\0\1".ljust(2 * PAGE, b"\0") + catalogue + _table(4, contacts)


def _table(number, rows):
    names = list(rows[0])
    definition = bytearray(63)
    definition[0] = 2
    struct.pack_into("<I", definition, 16, len(rows))
    struct.pack_into("<H", definition, 45, len(names))
    for place in range(len(names)):
        definition += struct.pack("<B4xHH16x", 10, place, place)
    for name in names:
        definition += struct.pack("<H", 2 * len(name)) + name.encode("utf-16-le")
    page, end = bytearray(PAGE), PAGE
    struct.pack_into("<B3xI4xH", page, 0, 1, number, len(rows))
    for index, cells in enumerate(rows):
        row = _row([cells[name] for name in names])
        end -= len(row)
        page[end : end + len(row)] = row
        struct.pack_into("<H", page, 14 + 2 * index, end)
    return bytes(definition.ljust(PAGE, b"\0") + page)


def _row(values):
    row = struct.pack("<H", len(values))
    edges = [len(row)]
    for value in values:
        row += value.encode("utf-16-le")
        edges.append(len(row))
    tail = struct.pack(f"<{len(edges) + 1}H", *reversed(edges), len(values))
    return row + tail + b"\xff" * ((len(values) + 7) // 8)


def contact(call, time, band="20", mhz="14.02534"):
    return {
        "fldCall": call,
        "fldDateStr": "2003/11/29",
        "fldTimeOnStr": time,
        "fldBand": band,
        "fldFrequency": mhz,
        "fldMode": "CW",
        "fldState": "MA",
        "fldQSLR": "Y",
    }


def change(database, statement):
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute(statement)
