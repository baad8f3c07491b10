"""The records of an ADI file a column at a time, which is many times quicker than one by one."""

import re
from collections.abc import Iterator, KeysView, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import accumulate, islice, repeat
from typing import Any

from rfix.files.text import Text
from rfix.formats.adif.read import CODED_FIELDS, END_OF_RECORD, AdiRecord, name_and_length, records
from rfix.model import progress
from rfix.model.problems import Problem

_BLOCK = 64 * 1024
_RECORDS_AT_ONCE = 500
_LONE_CR = re.compile(r"\r(?!\n)")


@lru_cache(maxsize=1024)
def _places(*names: str) -> dict[str, int]:
    return {name: at for at, name in enumerate(names)}


class Row(Mapping[str, str]):
    """A record's fields, in a third of the room of a dictionary: records share their names."""

    __slots__ = ("_places", "_values")

    def __init__(self, places: dict[str, int], values: tuple[str, ...]) -> None:
        self._places, self._values = places, values

    @classmethod
    def of(cls, fields: dict[str, str]) -> "Row":
        return cls(_places(*fields), (*fields.values(),))

    def __getitem__(self, name: str) -> str:
        return self._values[self._places[name]]

    def __contains__(self, name: object) -> bool:
        return name in self._places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._values)

    def get(self, name: str, default: Any = None) -> Any:
        at = self._places.get(name)
        return default if at is None else self._values[at]

    def keys(self) -> KeysView[str]:
        return self._places.keys()

    def is_ascii(self) -> bool:
        return "".join(self._values).isascii()

    def filled(self) -> dict[str, str]:
        """The fields that have a value."""
        if "" in self._values:
            return {name: value for name, value in self.copy().items() if value}
        return dict(zip(self._places, self._values))  # noqa: B905

    def copy(self) -> dict[str, str]:
        return dict(zip(self._places, self._values))  # noqa: B905 (`strict` doubles the time)


@dataclass
class Table:
    """Some consecutive records."""

    lines: Sequence[int]
    starts: Sequence[int]
    ends: Sequence[int]  # where each <EOR> begins
    columns: dict[str, list[str]] = field(default_factory=dict)  # if all have the same fields
    records: Sequence[AdiRecord] = ()  # if not

    def column(self, name: str, absent: str | None = None) -> Sequence[Any]:
        if name not in self._names:
            return [absent] * len(self.lines)
        return self.columns.get(name) or [r.fields.get(name, absent) for r in self.records]

    def texts(self, name: str) -> Sequence[str]:
        return self.column(name, "")

    @cached_property
    def _names(self) -> set[str]:
        return set(self.columns).union(*(record.fields for record in self.records))

    def rows(self) -> list[Row]:
        if self.records:
            return [Row.of(each.fields) for each in self.records]
        places = _places(*self.columns)
        return [Row(places, values) for values in zip(*self.columns.values(), strict=True)]


def tables(text: Text, problems: list[Problem]) -> Iterator[Table]:
    content, position, line, counted_to = text.content, 0, 1, 0
    line_ends = _LONE_CR.sub("\n", content)

    def lines_at(starts: Sequence[int]) -> list[int]:
        nonlocal line, counted_to
        steps = map(line_ends.count, repeat("\n"), [counted_to, *starts], starts)
        lines = list(accumulate(steps, initial=line))[1:]
        line, counted_to = lines[-1], starts[-1]
        return lines

    while True:
        progress.tell(f"reading {text.name}", position, len(content))
        if position and (table := _uniform(content, position)):
            yield replace(table, lines=lines_at(table.starts))
            position = content.index(">", table.ends[-1]) + 1
            continue
        if not (some := list(islice(records(text, position), _RECORDS_AT_ONCE if position else 1))):
            return
        numbered = list(zip(lines_at([record.start for record in some]), some, strict=True))
        problems += (Problem(text.name, n, "adif-syntax", f) for n, r in numbered for f in r.faults)
        if filled := [(n, r.start, r.end, r) for n, r in numbered if r.fields]:
            lines, starts, ends, own = zip(*filled, strict=True)
            yield Table(lines, starts, ends, records=own)
        position = some[-1].after


def _uniform(content: str, position: int) -> Table | None:
    """The next block of records, if all have the same fields and every `<` opens a whole one."""
    start = content.find("<", position)
    first = END_OF_RECORD.search(content, start, start + _BLOCK) if start >= 0 else None
    if not first:
        return None
    end = content.rfind(first[0], start, start + _BLOCK)
    block = content[start + 1 : end + len(first[0])]
    if not block.isascii():  # lengths may then count bytes or characters
        return None
    pieces = block.split("<")
    width = content.count("<", start, first.end())
    marks = set(pieces[width - 1 :: width])
    if width < 2 or len(pieces) % width or not all(m.startswith(first[0][1:]) for m in marks):
        return None
    columns = dict(_column(pieces[at::width]) for at in range(width - 1))
    if "" in columns or len(columns) < width - 1:
        return None
    offsets = list(accumulate(map(len, pieces), initial=start))
    starts = [offsets[at] + at for at in range(0, len(pieces), width)]
    ends = [offsets[at] + at for at in range(width - 1, len(pieces), width)]
    return Table((), starts, ends, columns)


def _column(pieces: list[str]) -> tuple[str, list[str]]:
    """The name and values of one field of each record; no name unless all are whole and alike."""
    distinct = dict.fromkeys(pieces)
    parts = [piece.partition(">") for piece in distinct]
    heads = {head: name_and_length(head) for head in {head for head, _, _ in parts}}
    values = [
        rest[:length]
        for head, closed, rest in parts
        if (length := heads[head][1]) <= len(rest) and closed
    ]
    names = {name for name, _ in heads.values()}
    if len(names) > 1 or len(values) < len(parts):
        return "", []
    name = names.pop()
    if name in CODED_FIELDS:
        values = list(map(str.strip, values))
    elif any(map(str.isspace, values)):
        values = ["" if value.isspace() else value for value in values]
    if len(values) < len(pieces):
        by_piece = dict(zip(distinct, values, strict=True))
        values = list(map(by_piece.__getitem__, pieces))
    return name, values
