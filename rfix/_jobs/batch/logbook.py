"""logbook.adi: the QSOs of all entries, each once, in time order."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from hashlib import sha256

from rfix._core.bands import BY_NOMINAL, format_mhz
from rfix._core.groups import grouped
from rfix._core.problems import Problem
from rfix._core.qso import Qso
from rfix._core.times import DAY
from rfix._files.encoding import to_ascii
from rfix._files.text import Text
from rfix._formats.adif import write
from rfix._formats.adif.qsos import in_other_unit, read_table
from rfix._formats.adif.table import tables
from rfix._match.union import copies_of

NAME = "logbook.adi"

_TITLE = "Logbook made by rfix batch, check "
_CHECK = 16  # digits


def is_logbook(content: str) -> bool:
    return content.startswith(_TITLE)


def is_untouched(data: bytes) -> bool:
    """Whether this is a logbook just as rfix wrote it, which its first line can prove."""
    title, _, rest = data.partition(b"\n")
    return title == (_TITLE + sha256(rest).hexdigest()[:_CHECK]).encode()


class Logbook:
    def __init__(self) -> None:
        self._records: list[bytes] = []
        self._times: list[int] = []
        # By file and day, where the QSOs that another file may have too are among the records.
        self._kept: dict[str, dict[int, dict[Qso, int]]] = {}
        self._added: set[str] = set()

    def __len__(self) -> int:
        return len(self._records)

    def add(
        self, file: str, records: Iterable[tuple[Qso, str]], kin: Mapping[str, bool | None]
    ) -> int:
        """Add a file's QSOs, and return how many were new.

        `kin` has the files that may hold some of them too: True for the same station's, and None
        if that is not known. Those count only if they share most of their QSOs of those days.
        """
        own = dict(records)
        by_day = grouped(own, lambda qso: qso.minute // DAY)
        places: dict[Qso, int] = {}
        for other, is_same in kin.items():
            kept = self._kept.get(other, {})
            known = {qso: at for day in _adjoining(kept, by_day) for qso, at in kept[day].items()}
            more = [qso for day in _adjoining(by_day, kept) for qso in by_day[day]]
            copies = copies_of(list(known), more)
            if is_same or 2 * len(copies) > min(len(known), len(more)):
                for copy, first in copies.items():
                    places.setdefault(copy, known[first])
                    if copy.hz and not first.hz and places[copy] == known[first]:
                        self._replace(known[first], copy, own[copy])
        new = len(own) - len(places)
        for qso, record in own.items():
            if qso not in places:
                places[qso] = len(self._records)
                self._records.append(record.encode("ascii"))
                self._times.append(qso.minute)
        self._added.add(file)
        if not self._added.issuperset(kin):
            self._kept[file] = {day: {q: places[q] for q in qsos} for day, qsos in by_day.items()}
        return new

    def _replace(self, at: int, qso: Qso, record: str) -> None:
        """A copy that has the frequency takes the place of a record that lacks it."""
        if b"<FREQ:" not in self._records[at]:
            self._records[at], self._times[at] = record.encode("ascii"), qso.minute

    def finish(self) -> bytes:
        self._kept.clear()
        order = sorted(range(len(self._times)), key=self._times.__getitem__)
        parts = [write.header().partition("\n")[2].encode(), *map(self._records.__getitem__, order)]
        check = sha256()
        for part in parts:
            check.update(part)
        return b"".join([f"{_TITLE}{check.hexdigest()[:_CHECK]}\n".encode(), *parts])


def _adjoining(days: Collection[int], others: Collection[int]) -> list[int]:
    """Those of the days that are one of the others, or next to one."""
    fewer = min(days, others, key=len)
    around = {day + step for day in fewer for step in (-1, 0, 1)}
    return sorted(d for d in around if d in days and any(d + step in others for step in (-1, 0, 1)))


def adif_records(
    text: Text, defaults: Mapping[str, str], problems: list[Problem]
) -> Iterator[tuple[Qso, str]]:
    """An ADIF file's records with all their fields, in ASCII."""
    lost_letters = 0
    for table in tables(text, []):
        qsos, _, faults = read_table(text.name, table)
        for at, (qso, row) in enumerate(zip(qsos, table.rows(), strict=True)):
            if at in faults:
                message = f"this record is not in {NAME}: {faults[at]}"
                problems.append(Problem(text.name, qso.line, "left-out", message, "error"))
                continue
            values = {name: to_ascii(row[name]) for name in row if re.fullmatch(r"[ -~]+", name)}
            lost_letters += not all(map(str.isascii, row.values()))
            _mend_frequency(qso, values)
            values |= {name: value for name, value in defaults.items() if not values.get(name)}
            yield qso, f"{write.fields(values)}<EOR>\n"
    if lost_letters:
        message = (
            f"ADIF has only ASCII, so in {NAME} {lost_letters} of its records lose their accents"
        )
        problems.append(Problem(text.name, 0, "not-ascii", message, "note"))


def _mend_frequency(qso: Qso, values: dict[str, str]) -> None:
    """A FREQ that only names the band, or contradicts it, is not passed on."""
    if qso.band and not qso.hz and values.get("FREQ"):
        hz, step, _ = in_other_unit(values["FREQ"], qso.band) or (0, 0, "")
        values["FREQ"] = format_mhz(hz, step) if hz and hz not in BY_NOMINAL else ""
        values["BAND"] = values.get("BAND") or qso.band.name
