"""The ADIF records of one entry: all at once, or each only when somebody needs it."""

import re
from collections.abc import Callable, Iterable, Iterator, KeysView, Mapping
from functools import cache
from typing import Any

from rfix.contests import catalog
from rfix.contests.template import Template
from rfix.files.text import to_ascii
from rfix.formats.adif.table import Row
from rfix.formats.cabrillo.file import CabrilloFile, collected, lines_with_serials
from rfix.formats.cabrillo.lines import EXCHANGE, OWN_CALL
from rfix.formats.cabrillo.read import Cabrillo, QsoLine
from rfix.model.calls import is_call
from rfix.model.problems import Problem, Remedy, advice, counted, quoted
from rfix.model.qso import RADIO_FIELD, Qso
from rfix.reading.entry import Fit, fit_template, meanings, no_band, unreadable_lines
from rfix.reading.record import Recorder, RecordSettings, station_call

_AS_IT_STANDS = RecordSettings("", "", "", legacy=False, fixed={}, is_for_logbook=True)
_MAY_BE_A_REPORT = re.compile(r"[-+\d]")


class Converter:
    def __init__(
        self,
        file: Cabrillo,
        settings: RecordSettings,
        problems: list[Problem],
        phone: str = "",
        digital: str = "",
        comment: str = "",
        is_named: bool = False,
    ) -> None:
        """`is_named` says that the user, not the header, has named the contest."""
        self._file, self._problems = file, problems
        self.read = self.written = 0
        fit = fit_template(file, problems)
        if is_named and fit.template is file.template:
            fit = fit._replace(doubt="")
        from_header = _contest_fields(file, fit, problems) | station_fields(file, problems)
        encoding = file.text.encoding
        self._recorder = Recorder(
            fit.layout,
            settings,
            meanings(file, Template() if fit.doubt else fit.template, phone, digital),
            header_call=file.station,
            from_header=from_header | {"COMMENT": to_ascii(comment).strip()},
            code_page=""
            if encoding.is_unicode
            else f" (read as code page {encoding.guess.removeprefix('cp')})",
            problems=problems,
        )

    def with_fields(self, lines: Iterable[QsoLine]) -> Iterator[QsoLine]:
        """Each line, even one with no band, with its record as the fields of its QSO."""
        for line in lines:
            line.qso.fields = self.row(line)
            yield line
        self._recorder.forget()

    def row(self, line: QsoLine) -> Row:
        return Row.of(self._recorder.values(line))

    def records(self, lines: Iterable[QsoLine]) -> Iterator[tuple[QsoLine, str]]:
        """Each line that gives a record, with it. The counts and problems are whole at the end."""
        file, problems, recorder = self._file, self._problems, self._recorder
        for line in lines:
            self.read += 1
            if band := line.qso.band:
                self.written += 1
                yield line, recorder.record(line, band)
            else:
                problems.append(no_band(line))
        self.read += len(file.unreadable)
        problems += unreadable_lines(file)
        if recorder.without_mode:
            problems.append(no_mode(file.name, recorder.without_mode))
        for name in sorted(recorder.kept):
            message = f"--set {name} is not used where the file has a value of its own"
            problems.append(Problem(file.name, 0, "set", message, "note"))


def no_mode(file: str, qsos: int) -> Problem:
    cause = (
        f"no mode is written for {counted(qsos, 'digital QSO')}, since the file does not name it"
    )
    message = advice(cause, Remedy.NAME_DIGITAL_MODE, "name it with --digital-mode")
    return Problem(file, 0, "no-mode", message)


def _contest_fields(file: Cabrillo, fit: Fit, problems: list[Problem]) -> dict[str, str]:
    """A name that ADIF does not list, or that the lines belie, goes in a private field."""
    template, header = file.template, file.headers.get("CONTEST", "")
    if not template.knows_exchange:
        what = f"rfix does not know the contest {quoted(header)}" if header else "no CONTEST: line"
        if file.joins_contests:
            what = "the file holds several contests"
        cause = f"{what}, so exchanges are kept as text only"
        message: str = advice(cause, Remedy.NAME_CONTEST, "use --contest to name the contest")
        problems.append(Problem(file.name, 0, "contest", message, "note"))
    if fit.doubt and fit.template is template and template.adif_id:
        cause = f"the QSOs get no contest name, since this may not be {template.name}: {fit.doubt}"
        message = advice(cause, Remedy.NAME_CONTEST, "if it is, say so with --contest")
        problems.append(Problem(file.name, 0, "contest", message))
    if fit.doubt or not template.adif_id:
        return {"APP_RFIX_CONTEST": to_ascii(header or template.name)}
    stated = catalog.find(header, catalog.Clues())
    if stated and stated.adif_id and stated.name != template.name:
        message = (
            f"the CONTEST: line says {header}, but these QSOs are taken to be of {template.adif_id}"
        )
        problems.append(Problem(file.name, 0, "contest", message, "note"))
    return {"CONTEST_ID": template.adif_id}


def station_fields(file: Cabrillo, problems: list[Problem]) -> dict[str, str]:
    calls = list(dict.fromkeys(file.headers.get("OPERATORS", "").replace(",", " ").split()))
    operators = [call for call in calls if not call.startswith("@")]
    hosts = [call[1:] for call in calls if call.startswith("@")]
    values = {
        name: group[0]
        for name, group in (("OPERATOR", operators), ("OWNER_CALLSIGN", hosts))
        if len(group) == 1 and is_call(group[0])
    }
    categories = (value for tag, value in file.headers.items() if tag.startswith("CATEGORY"))
    if any("SWL" in value.split() for value in categories):
        values["SWL"] = "Y"
        message = "this is a listener's log, so its records are marked SWL; they are not QSOs"
        problems.append(Problem(file.name, 0, "swl", message))
    return values


# An entry's QSOs, whose exchanges are understood only when somebody needs them.
#
# That is a third of the time of reading an archive, and most entries only have to be paired.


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


def with_fields(entry: Cabrillo, problems: list[Problem], phone: str, digital: str) -> CabrilloFile:
    """What there is to say about the exchanges comes into `problems` when they are understood."""
    patterns = (*entry.template.sent, *entry.template.received)
    if any(pattern.has("loc") for pattern in patterns) or not entry.text.content.isascii():
        converter = Converter(entry, _AS_IT_STANDS, problems, phone, digital)
        return collected(entry, converter.with_fields(lines_with_serials(entry)))

    @cache
    def records() -> dict[int, Row]:
        entry.sample = entry.first_lines()
        converter = Converter(entry, _AS_IT_STANDS, problems, phone, digital)
        return {line.qso.line: converter.row(line) for line in entry.qso_lines()}

    return collected(entry, _lazily(entry, records))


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
