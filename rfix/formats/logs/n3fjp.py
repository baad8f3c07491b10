"""LogData.mdb, the Access database of N3FJP's loggers. Its times are taken to be UTC."""

import struct
from collections.abc import Iterator, Mapping
from sys import intern
from typing import NamedTuple

from rfix.files.foreign import ACCESS, AS_ADIF
from rfix.files.load import ForeignFileError
from rfix.files.text import Text
from rfix.formats.adif.table import Row
from rfix.model.bands import BY_NAME, MHZ, band_of, parse_frequency
from rfix.model.calls import could_be_call, plain_call
from rfix.model.modes import as_report
from rfix.model.problems import RfixError, quoted
from rfix.model.qso import Log, Qso
from rfix.model.times import parse_minute, second_of

_PAGE = 4096
_CATALOGUE = 2  # its page
_DATA_PAGE, _DEFINITION_PAGE = 1, 2  # a page's first byte
_INT16, _INT32, _TEXT, _MEMO = 3, 4, 10, 12  # column types
# Offsets in a table's definition.
_NEXT_PAGE, _CONTINUATION, _ROW_COUNT, _COLUMN_COUNT, _INDEX_COUNT, _INDEXES = 4, 8, 16, 45, 51, 63
_INDEX_SIZE = 12
_COLUMN = struct.Struct("<B4xHH6xB5xHH")  # type, number, variable place, flags, offset, size
_IS_FIXED = 0x01
_MOST_DEFINITION_PAGES = 16  # 255 columns, the most that Access allows, need 10
# Offsets in a data page, and what the entry for a row holds.
_OWNER, _ROWS_ON_PAGE, _ROW_ENTRIES = 4, 12, 14
_START, _IS_DELETED, _HAS_MOVED = 0x1FFF, 0x8000, 0x4000
_MEMO_HEAD = 12
_MEMO_IS_INLINE, _MEMO_IS_ONE_ROW = 0x80, 0x40
_COMPRESSED = b"\xff\xfe"

TOO_LONG = "\0"  # stands for a text that runs over several pages, which is not read

# The columns whose meaning was confirmed. Any other keeps its name, as APP_N3FJP_QSLR does.
_FIELDS = {
    "fldOperator": "OPERATOR",
    "fldContestID": "CONTEST_ID",
    "fldClass": "CLASS",
    "fldSection": "ARRL_SECT",
    "fldGridR": "GRIDSQUARE",
    "fldGridS": "MY_GRIDSQUARE",
    "fldState": "STATE",
    "fldNameR": "NAME",
    "fldNameS": "MY_NAME",
}
_READ_OTHERWISE = (
    "fldCall fldDateStr fldTimeOnStr fldBand fldFrequency fldMode fldPrimaryKey".split()
)
_REPORTS = ("fldRstS", "fldRstR")


# The tables of a Microsoft Access database in the Jet 4 format, as text.
#
# The access-parser package is not used. It never returns from a table whose pages form a circle,
# and after a damaged row it pairs one QSO's call with another's frequency, without a word.


class DamageError(Exception):
    """The file is not laid out as it should be."""


class _Column(NamedTuple):
    name: str
    type: int
    number: int
    place: int  # among those of variable size
    is_fixed: bool
    offset: int
    size: int


class AccessTable:
    def __init__(self, data: bytes, page: int) -> None:
        self._data, self._number = data, page
        try:
            definition = self._definition()
            self.stated_rows = _int32(definition, _ROW_COUNT)
            self._columns = _columns(definition)
        except (struct.error, IndexError, UnicodeDecodeError):
            raise DamageError("a table's definition is damaged") from None

    def rows(self) -> Iterator[dict[str, str] | None]:
        """The cells that are not empty; None for a row that is damaged."""
        for number in range(len(self._data) // _PAGE):
            page = self._page(number)
            if page[0] != _DATA_PAGE or _int32(page, _OWNER) != self._number:
                continue
            for index in range(min(_int16(page, _ROWS_ON_PAGE), (_PAGE - _ROW_ENTRIES) // 2)):
                entry = _int16(page, _ROW_ENTRIES + 2 * index)
                if entry & _IS_DELETED:
                    continue
                try:
                    row = _row(page, index)
                    yield self._cells(self._pointed_at(row) if entry & _HAS_MOVED else row)
                except (DamageError, struct.error, IndexError, UnicodeDecodeError):
                    yield None

    def _page(self, number: int) -> bytes:
        page = self._data[number * _PAGE : (number + 1) * _PAGE]
        if len(page) < _PAGE:
            raise DamageError("it is cut off")
        return page

    def _definition(self) -> bytes:
        page = self._page(self._number)
        definition = page
        for _ in range(_MOST_DEFINITION_PAGES):
            if page[0] != _DEFINITION_PAGE:
                break
            if not (following := _int32(page, _NEXT_PAGE)):
                return definition
            page = self._page(following)
            definition += page[_CONTINUATION:]
        raise DamageError("a table's definition is damaged")

    def _pointed_at(self, pointer: bytes) -> bytes:
        return _row(self._page(int.from_bytes(pointer[1:4], "little")), pointer[0])

    def _cells(self, row: bytes) -> dict[str, str]:
        """From its end backwards a row has: which cells are set, a count, and where each starts."""
        columns = _int16(row, 0)
        mask_start = len(row) - (columns + 7) // 8
        is_set = int.from_bytes(row[mask_start:], "little")
        variable = _int16(row, mask_start - 2)
        edges = struct.unpack_from(f"<{variable + 1}H", row, mask_start - 4 - 2 * variable)[::-1]
        if list(edges) != sorted(edges) or edges[-1] > mask_start:
            raise DamageError
        cells = {}
        for column in self._columns:
            if column.number >= columns or not is_set >> column.number & 1:
                continue
            if column.is_fixed:
                data = row[2 + column.offset : 2 + column.offset + column.size]
            elif column.place < variable:
                data = row[edges[column.place] : edges[column.place + 1]]
            else:
                continue
            if data and (value := self._value(column.type, data)):
                cells[column.name] = value
        return cells

    def _value(self, kind: int, data: bytes) -> str:
        if kind in (_INT16, _INT32):
            return str(int.from_bytes(data, "little", signed=True))
        if kind == _TEXT:
            return _text(data)
        if kind != _MEMO:
            return ""
        if data[3] & _MEMO_IS_INLINE:
            return _text(data[_MEMO_HEAD:])
        return _text(self._pointed_at(data[4:8])) if data[3] & _MEMO_IS_ONE_ROW else TOO_LONG


def access_table(data: bytes, name: str) -> AccessTable | None:
    for row in AccessTable(data, _CATALOGUE).rows():
        if row and row.get("Name") == name and row.get("Id", "").isdecimal():
            return AccessTable(data, int(row["Id"]) & 0xFFFFFF)
    return None


def _int16(data: bytes, offset: int) -> int:
    return int.from_bytes(data[offset : offset + 2], "little")


def _int32(data: bytes, offset: int) -> int:
    return int.from_bytes(data[offset : offset + 4], "little")


def _columns(definition: bytes) -> list[_Column]:
    start = _INDEXES + _INDEX_SIZE * _int32(definition, _INDEX_COUNT)
    count = _int16(definition, _COLUMN_COUNT)
    columns, position = [], start + count * _COLUMN.size
    for index in range(count):
        offset = start + index * _COLUMN.size
        kind, number, place, flags, *where = _COLUMN.unpack_from(definition, offset)
        end = position + 2 + _int16(definition, position)
        name, position = definition[position + 2 : end].decode("utf-16-le"), end
        columns.append(_Column(name, kind, number, place, bool(flags & _IS_FIXED), *where))
    return columns


def _row(page: bytes, index: int) -> bytes:
    """Rows fill a page from its end, so each ends where the one before it starts."""
    entry = _ROW_ENTRIES + 2 * index
    end = _int16(page, entry - 2) & _START if index else _PAGE
    return page[_int16(page, entry) & _START : end]


def _text(data: bytes) -> str:
    """In compressed text a zero byte switches between one byte a character and two."""
    if not data.startswith(_COMPRESSED):
        return data.decode("utf-16-le").strip()
    characters, position, width = [], len(_COMPRESSED), 1
    while position < len(data):
        if data[position] == 0:
            width, position = 3 - width, position + 1
        else:
            characters.append(data[position : position + width].ljust(2, b"\0"))
            position += width
    return b"".join(characters).decode("utf-16-le").strip()


def read(text: Text) -> Log:
    try:
        contacts = access_table(text.data, "tblContacts")
    except DamageError as error:
        raise RfixError(f"{text.name}: this database is damaged: {error}; {AS_ADIF}") from None
    if not contacts:
        raise ForeignFileError(text.name, ACCESS)
    log = Log(text.name, text.path, "n3fjp", may_have_stock=True, holds_many_contests=True)
    number = 0
    for number, cells in enumerate(contacts.rows(), 1):
        if cells is None:
            log.skip(number, f"row {number} of this database is damaged")
        else:
            _add(log, number, cells)
    if number != contacts.stated_rows:
        counts = f"this database should have {contacts.stated_rows} QSOs, and {number} were found"
        log.warn(0, "unreadable-log-line", f"{counts}; it may be damaged, so {AS_ADIF}")
    log.qsos.sort(key=lambda qso: (qso.minute, qso.second))
    return log


def _add(log: Log, number: int, cells: Mapping[str, str]) -> None:
    date, time = cells.get("fldDateStr", ""), cells.get("fldTimeOnStr", "")
    minute, call = parse_minute(date, time), plain_call(cells.get("fldCall", "").upper())
    freq = cells.get("fldFrequency", "")
    hz, step = parse_frequency(freq, MHZ)
    # Bands are in metres. How those above 2 m are spelled is not known, so the frequency decides.
    band = BY_NAME.get(f"{cells.get('fldBand', '')}M") or band_of(hz)
    if minute is None or not band or not could_be_call(call):
        log.skip(number, f"cannot read the time, call or band of {quoted(f'{date} {time} {call}')}")
        return
    mode = intern(cells.get("fldMode", "").upper())
    qso = Qso(log.name, number, minute, intern(call), band, mode, second=second_of(time))
    log.tune(qso, hz, step)
    qso.rst_sent, qso.rst_rcvd = (as_report(cells.get(column, "")) for column in _REPORTS)
    fields = {}
    for column, value in cells.items():
        if value == TOO_LONG:
            log.warn(number, "long-text", f"the {column} of {qso} is too long to be read")
        elif column not in _READ_OTHERWISE and not (column in _REPORTS and as_report(value)):
            fields[_FIELDS.get(column) or _private_name(column)] = intern(value)
    qso.fields = Row.of(fields)
    log.qsos.append(qso)


def _private_name(column: str) -> str:
    letters = filter(lambda char: char.isascii() and char.isalnum(), column.removeprefix("fld"))
    return f"APP_N3FJP_{''.join(letters).upper()}"
