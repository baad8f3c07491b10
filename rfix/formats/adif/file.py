"""The records of a whole ADI file, or of a logbook program's database."""

from array import array
from bisect import bisect_left
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from operator import attrgetter

from rfix.files.text import Text
from rfix.formats.adif.qsos import read_table
from rfix.formats.adif.read import Tag, records, tags
from rfix.formats.adif.table import Table, tables
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.model.times import EPOCH, parse_clock, parse_date


@dataclass
class Records:
    text: Text
    qsos: list[Qso] = field(default_factory=list)  # one for each record, even a bad one
    bad: dict[Qso, str] = field(default_factory=dict)  # why these name no QSO
    damaged: dict[Qso, str] = field(default_factory=dict)  # not to be changed; with their text
    problems: list[Problem] = field(default_factory=list)  # with its syntax

    def add(self, table: Table, wanted: Collection[str] = (), with_fields: bool = True) -> None:
        qsos, faults = read_table(self.text.name, table, wanted)
        self.qsos += qsos
        if with_fields or faults:
            for qso, row in zip(qsos, table.rows(), strict=True):
                qso.fields = row
        for at, why in sorted(faults.items()):
            self.bad[qsos[at]] = why
            if table.records and table.records[at].damage:
                self.damaged[qsos[at]] = self.text.content[table.starts[at] : table.ends[at]]

    def good(self) -> list[Qso]:
        return [qso for qso in self.qsos if qso not in self.bad]

    def untimed(self) -> list[Qso]:
        """The bad records with a call. Where they lack a date or time they get 1970, or 0000."""
        found = [qso for qso in self.bad if qso not in self.damaged and qso.call]
        for qso in found:
            day = parse_date(qso.get("QSO_DATE")) or EPOCH
            qso.minute = day + (parse_clock(qso.get("TIME_ON")) or 0)
        return found


@dataclass
class AdifFile(Records):
    """The offsets run side by side with the QSOs."""

    starts: "array[int]" = field(default_factory=lambda: array("q"))
    ends: "array[int]" = field(default_factory=lambda: array("q"))  # where each <EOR> begins

    def load_fields(self, qsos: Iterable[Qso]) -> None:
        """Give a few QSOs their fields, in a file that was read without."""
        for qso in qsos:
            at = self.qsos.index(qso, bisect_left(self.qsos, qso.line, key=attrgetter("line")))
            qso.fields = next(records(self.text, self.starts[at])).fields


def read_file(text: Text, wanted: Collection[str] = (), with_fields: bool = True) -> AdifFile:
    """`wanted` are further fields that a repair may set. All the fields take time and room."""
    file = AdifFile(text)
    for table in tables(text, file.problems):
        file.add(table, wanted, with_fields)
        file.starts.extend(table.starts)
        file.ends.extend(table.ends)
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
