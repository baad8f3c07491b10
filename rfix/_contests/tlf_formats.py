"""TLF's cabrillo.fmt files."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from rfix._contests.data_files import data_file
from rfix._contests.template import Column, Form
from rfix._core.problems import RfixError, quoted
from rfix._files.load import EmptyFileError, load

FILE_NAME = "cabrillo.fmt"
INSTALLED = ("/usr/local/share/tlf", "/usr/share/tlf")

_RIGHT_ALIGNED = ("FREQ", "MODE", "DATE", "TIME")
_ITEMS = {
    "QSO": "MYCALL HISCALL RST_S RST_R EXC_S EXCH EXC1 EXC2 EXC3 EXC4 TX",
    "QTC": "MYCALL QTCRCALL QTCSCALL QTCHEAD QTC TX",
}
_ESCAPES = {"s": " ", "t": "\t"}


class Entry(NamedTuple):
    """One format, not yet parsed: a fault in it matters only to those who choose it."""

    name: str
    file: str
    line: int
    keys: list[tuple[int, str]]  # its lines, with their numbers


def entries() -> Iterator[Entry]:
    """In the order of look-up: the working directory's, TLF's installed ones, and our own."""
    installed = (os.path.join(folder, FILE_NAME) for folder in INSTALLED)
    for path in (FILE_NAME, *installed, str(data_file(FILE_NAME))):
        if os.path.isfile(path):
            with suppress(EmptyFileError):
                yield from _read(path)


def _read(path: str) -> list[Entry]:
    found: list[Entry] = []
    for number, _, raw in load(path).lines():
        line = raw.strip()
        if line.startswith("[") and line.endswith("]"):
            found.append(Entry(line[1:-1].strip(), path, number, []))
        elif found and line and not line.startswith("#"):
            found[-1].keys.append((number, line))
    return found


def parse(entry: Entry) -> Form:
    columns: dict[str, tuple[Column, ...]] = {}
    separators = " "
    for number, line in entry.keys:
        key, _, value = (part.strip() for part in line.partition("="))
        key, place = key.upper(), f"{entry.file}:{number}"
        if key in _ITEMS:
            columns[key] = tuple(
                _column(key, item, place) for item in value.split(";") if item.strip()
            )
        elif key == "EXCHANGE-SEPARATOR":
            separators = re.sub(r"\\(.)", lambda m: _ESCAPES.get(m[1], m[1]), value) or " "
        else:
            raise RfixError(
                f"{place}: unknown key {quoted(key)}; use QSO, QTC or EXCHANGE-SEPARATOR"
            )
    if not columns.get("QSO"):
        raise RfixError(f"{entry.file}:{entry.line}: the format {entry.name} needs a QSO= line")
    return Form(columns["QSO"], columns.get("QTC", ()), cuts=True, separators=separators)


def _column(key: str, text: str, place: str) -> Column:
    item, _, width = (part.strip() for part in text.upper().partition(","))
    known = (*_RIGHT_ALIGNED, *_ITEMS[key].split())
    if item not in known:
        raise RfixError(
            f"{place}: unknown item {quoted(item)}; a {key} line has {', '.join(known)}"
        )
    if not re.fullmatch(r"0*[1-9]\d{0,2}", width, re.ASCII):
        raise RfixError(f"{place}: {item} needs a width from 1 to 999, as in {item},6")
    return Column(item, int(width.lstrip("0")), right=item in _RIGHT_ALIGNED)
