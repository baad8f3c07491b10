"""The records of one entry, with what its header adds to each."""

from collections.abc import Iterable, Iterator

from rfix._contests import catalog
from rfix._contests.template import Template
from rfix._core.advice import Remedy, advice
from rfix._core.calls import is_call
from rfix._core.problems import Problem, counted, quoted
from rfix._entry import reading
from rfix._entry.modes import meanings
from rfix._entry.record import Recorder, Settings
from rfix._files.encoding import to_ascii
from rfix._formats.adif.table import Row
from rfix._formats.cabrillo.read import Cabrillo, QsoLine


class Converter:
    def __init__(
        self,
        file: Cabrillo,
        settings: Settings,
        problems: list[Problem],
        phone: str = "",
        digital: str = "",
        comment: str = "",
        is_named: bool = False,
    ) -> None:
        """`is_named` says that the user, not the header, has named the contest."""
        self._file, self._problems = file, problems
        self.read = self.written = 0
        fit = reading.fit(file, problems)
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
                problems.append(reading.no_band(line))
        self.read += len(file.unreadable)
        problems += reading.unreadable_lines(file)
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


def _contest_fields(file: Cabrillo, fit: reading.Fit, problems: list[Problem]) -> dict[str, str]:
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
