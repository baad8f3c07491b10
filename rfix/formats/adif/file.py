"""A whole ADI file: where each record lies, and what it says."""

from array import array
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rfix.files.text import Text
from rfix.formats.adif.qsos import Radio, read_table
from rfix.formats.adif.read import Tag, fields_at, tags
from rfix.formats.adif.table import Row, tables
from rfix.model.calls import could_be_call
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.model.times import EPOCH, parse_clock, parse_date


class BadRecord(NamedTuple):
    """A record that names no QSO: it lacks a valid call, date or time, or is damaged."""

    line: int
    why: str
    fields: dict[str, str]
    as_written: str  # only of a damaged one, whose fields may not be all that it has
    qso: Qso  # what can be read of it

    def untimed(self) -> Qso | None:
        """Its QSO, if only the date or the time is at fault. It gets 1970, or midnight."""
        if self.as_written or not could_be_call(self.qso.call):
            return None
        day = parse_date(self.fields.get("QSO_DATE", "")) or EPOCH
        self.qso.minute = day + (parse_clock(self.fields.get("TIME_ON", "")) or 0)
        self.qso.fields = Row.of(self.fields)
        return self.qso


@dataclass
class AdifFile:
    """The five sequences run side by side, a record at each index."""

    text: Text
    lines: list[int] = field(default_factory=list)
    starts: "array[int]" = field(default_factory=lambda: array("q"))
    ends: "array[int]" = field(default_factory=lambda: array("q"))  # where each <EOR> begins
    qsos: list[Qso | None] = field(default_factory=list)  # None for a bad record
    radios: list[Radio | None] = field(default_factory=list)  # None for a damaged record
    bad_records: list[BadRecord] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # with its syntax

    def records(self) -> Iterator[tuple[int, int, int, Qso | None, Radio | None]]:
        return zip(self.lines, self.starts, self.ends, self.qsos, self.radios, strict=True)

    def accept(self, qsos: Collection[Qso]) -> None:
        """Take these bad records for QSOs after all."""
        places = (at for at, qso in enumerate(self.qsos) if qso is None)
        for at, bad in zip(list(places), self.bad_records, strict=True):
            self.qsos[at] = bad.qso if bad.qso in qsos else None
        self.bad_records = [bad for bad in self.bad_records if bad.qso not in qsos]

    def load_fields(self, qsos: Iterable[Qso]) -> None:
        """Give a few QSOs their fields, in a file that was read without."""
        for qso in qsos:
            at = self.qsos.index(qso, bisect_left(self.lines, qso.line))
            qso.fields = fields_at(self.text, self.starts[at])


def read_file(text: Text, wanted: Collection[str] = (), with_fields: bool = False) -> AdifFile:
    """`wanted` are further fields for the radios. The QSOs' own fields take time and room."""
    file = AdifFile(text)
    for table in tables(text, file.problems):
        qsos, radios, faults = read_table(text.name, table, wanted)
        if with_fields:
            for qso, row in zip(qsos, table.rows(), strict=True):
                qso.fields = row
        first = len(file.qsos)
        file.lines.extend(table.lines)
        file.starts.extend(table.starts)
        file.ends.extend(table.ends)
        file.qsos.extend(qsos)
        file.radios.extend(radios)
        rows = table.rows() if faults else []
        for at, why in sorted(faults.items()):
            file.qsos[first + at] = None
            as_written = ""
            if table.records and table.records[at].damage:
                file.radios[first + at] = None
                as_written = text.content[table.starts[at] : table.ends[at]]
            file.bad_records.append(
                BadRecord(table.lines[at], why, rows[at].copy(), as_written, qsos[at])
            )
    return file


def header_tags(text: Text) -> list[Tag]:
    """The fields before <EOH>; none in a file with no header."""
    found: list[Tag] = []
    for tag in tags(text, 0):
        if tag.name == "EOH":
            return found
        if tag.name == "EOR":
            break
        if tag.name:
            found.append(tag)
    return []
