"""An entry's QSOs, whose exchanges are understood only when somebody needs them.

That is a third of the time of reading an archive, and most entries only have to be paired.
"""

import re
from collections.abc import Callable, Iterator, KeysView, Mapping
from functools import cache
from typing import Any

from rfix.formats.adif.table import Row
from rfix.formats.cabrillo.file import CabrilloFile, collected, lines_with_serials
from rfix.formats.cabrillo.lines import EXCHANGE, OWN_CALL
from rfix.formats.cabrillo.read import Cabrillo, QsoLine
from rfix.model.problems import Problem
from rfix.model.qso import RADIO_FIELD, Qso
from rfix.reading.record import Converter, Reading, station_call, station_fields

_MAY_BE_A_REPORT = re.compile(r"[-+\d]")


class LazyFields(Mapping[str, str]):
    """One QSO's fields. Pairing asks only for the `plain` ones, which many QSOs share."""

    __slots__ = ("_line", "_plain", "_records")

    def __init__(
        self, plain: dict[str, str], records: Callable[[], dict[int, Row]], line: int
    ) -> None:
        self._plain, self._records, self._line = plain, records, line

    def get(self, name: str, default: Any = None) -> Any:
        value = self._plain.get(name)
        return self.whole().get(name, default) if value is None else value

    def keys(self) -> KeysView[str]:
        """Enough of them to tell that the QSO names no county or park."""
        return self._plain.keys()

    def whole(self) -> Row:
        return self._records()[self._line]

    def __getitem__(self, name: str) -> str:
        return self.whole()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.whole())

    def __len__(self) -> int:
        return len(self.whole())

    def __bool__(self) -> bool:
        return True


def with_fields(entry: Cabrillo, problems: list[Problem], reading: Reading) -> CabrilloFile:
    """What there is to say about the exchanges comes into `problems` when they are understood."""
    reading = Reading(phone=reading.phone, digital=reading.digital, is_for_logbook=True)

    @cache
    def records() -> dict[int, Row]:
        entry.sample = entry.first_lines()
        converter = Converter(entry, reading, problems)
        rows = {line.qso.line: Row.of(converter.values(line)) for line in entry.qso_lines()}
        converter.forget()
        entry.sample = []
        return rows

    file = collected(entry, _lazily(entry, records))
    patterns = (*entry.template.sent, *entry.template.received)
    # Pairing needs the counties, and the logbook's encoding the letters.
    if any(pattern.has("loc") for pattern in patterns) or not entry.text.content.isascii():
        for qso in file.good():
            qso.fields = records()[qso.line]
    return file


def _lazily(entry: Cabrillo, records: Callable[[], dict[int, Row]]) -> Iterator[QsoLine]:
    header = {"OPERATOR": "", RADIO_FIELD: ""} | station_fields(entry, [])

    @cache
    def plain(own_call: str, report: str | None) -> dict[str, str]:
        known = header | {"STATION_CALLSIGN": station_call(own_call, entry.station)}
        return known if report is None else known | {"RST_SENT": report}

    for line in lines_with_serials(entry):
        first = line.words[EXCHANGE] if line.call_index > EXCHANGE else ""
        report = first if first in ("599", "59") else None if _MAY_BE_A_REPORT.match(first) else ""
        line.qso.fields = LazyFields(plain(line.words[OWN_CALL], report), records, line.qso.line)
        yield line


def all_fields(qso: Qso) -> dict[str, str]:
    """Those of an entry's or an ADIF file's record that have a value."""
    fields = qso.fields.whole() if type(qso.fields) is LazyFields else qso.fields
    return fields.filled() if type(fields) is Row else {}
