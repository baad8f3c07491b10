"""cbr2adif: a Cabrillo file as ADIF."""

from collections.abc import Iterator
from io import BytesIO
from typing import Literal

from rfix import _entry, _options
from rfix._adif import write
from rfix._cabrillo.read import Cabrillo, QsoLine
from rfix._calls import is_call
from rfix._contests import catalog
from rfix._contests.choice import Choice
from rfix._files.encoding import to_ascii
from rfix._files.load import Source, Sources, load_all
from rfix._modes import ADIF_MODES, VAGUE
from rfix._problems import Problem, counted, in_and_out, no_qsos, quoted
from rfix._results import Result
from rfix._to_adif.record import Recorder, Settings


def cabrillo_to_adif(
    cabrillo: Source,
    *,
    logs: Sources = (),
    contest: str | None = None,
    format: str | None = None,
    definition: Source | None = None,
    call_column: int | None = None,
    power: float | str | None = None,
    rst_sent: str | None = None,
    rst_rcvd: str | None = None,
    phone_mode: str | None = None,
    digital_mode: str | None = None,
    comment: str | None = None,
    legacy: bool = False,
    tolerance: int = 2,
    exact: bool = False,
    time_offset: int | Literal["auto"] = 0,
) -> Result:
    """Convert a Cabrillo file to ADIF, with the exchange in its own fields.

    >>> b"<STATE:2>MA" in cabrillo_to_adif("fixtures/trlog/naqp-ssb/band-only.cbr").data
    True
    """
    phone = _options.mode("--phone-mode", phone_mode) or "SSB"
    digital = _options.mode("--digital-mode", digital_mode)
    settings = Settings(
        _options.watts(power),
        _options.report("--rst-sent", rst_sent),
        _options.report("--rst-rcvd", rst_rcvd),
        {"PH": phone, "RY": digital or "RTTY"} | ({"DG": digital} if digital else {}),
        legacy,
    )
    file = _entry.open_entry(cabrillo, Choice.of(contest, format, definition), call_column)
    problems = _option_problems(file.name, phone, digital, comment or "")
    layout, fits = _entry.fitting_layout(file, problems)
    every_record = _contest_fields(file, fits, problems) | _station_fields(file, problems)
    encoding = file.text.encoding
    recorder = Recorder(
        layout,
        settings,
        header_call=call if is_call(call := file.headers.get("CALLSIGN", "")) else "",
        every_record=write.fields(every_record | {"COMMENT": to_ascii(comment or "").strip()}),
        code_page="" if encoding.is_unicode else f" (read as code page {encoding.codec[2:]})",
        problems=problems,
    )

    out = BytesIO()
    out.write(write.header().encode())
    lines = written = 0
    for line in _lines(file, logs, (tolerance, exact, time_offset), problems):
        lines += 1
        if band := line.qso.band:
            out.write(recorder.record(line, band).encode("ascii"))
            written += 1
        else:
            problems.append(_entry.no_band(line))
    problems += _entry.unreadable_lines(file)
    if not written:
        raise no_qsos(file.name, problems)
    problems += _mode_problems(file.name, recorder.without_mode)
    summary = in_and_out(lines + len(file.unreadable), "QSO line", written, "record")
    if file.qtcs:
        summary += f"; {counted(len(file.qtcs), 'QTC line')}, which ADIF has no records for"
    return Result(data=out.getvalue(), problems=tuple(problems), summary=summary)


def _lines(
    file: Cabrillo,
    logs: Sources,
    rules: tuple[int, bool, int | Literal["auto"]],
    problems: list[Problem],
) -> Iterator[QsoLine]:
    if not (texts := load_all(logs)):
        return file.qso_lines()
    from rfix._formats import read_log
    from rfix._match import Rules
    from rfix._to_adif.from_logs import enriched_lines

    return enriched_lines(file, [read_log(text) for text in texts], Rules(*rules), problems)


def _option_problems(file: str, phone: str, digital: str, comment: str) -> list[Problem]:
    messages = [
        f"ADIF has no mode {mode} ({option}); written as typed, but LoTW may refuse it"
        for option, mode in (("--phone-mode", phone), ("--digital-mode", digital))
        if mode and mode not in ADIF_MODES
    ]
    if to_ascii(comment) != comment:
        messages.append(f"the comment becomes one line of ASCII: {quoted(to_ascii(comment))}")
    return [Problem(file, 0, "option", message) for message in messages]


def _contest_fields(file: Cabrillo, fits: bool, problems: list[Problem]) -> dict[str, str]:
    """A name that ADIF does not list, or that the lines belie, goes in a private field."""
    template, header = file.template, file.headers.get("CONTEST", "")
    known_id = template.adif_id if template.name else catalog.adif_id(header)
    if not template.knows_exchange:
        what = f"no template is known for {quoted(header)}" if header else "no CONTEST: line"
        if file.joins_contests:
            what = "the file holds several contests"
        message = f"{what}, so exchanges are kept as text only; --contest can name one"
        problems.append(Problem(file.name, 0, "contest", message, "note"))
    if known_id and fits:
        if catalog.adif_id(header) not in ("", known_id):
            message = f"CONTEST: says {header}, but these QSOs are taken to be of {known_id}"
            problems.append(Problem(file.name, 0, "contest", message, "note"))
        return {"CONTEST_ID": known_id}
    return {"APP_RFIX_CONTEST": to_ascii(header or template.name)}


def _station_fields(file: Cabrillo, problems: list[Problem]) -> dict[str, str]:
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


def _mode_problems(file: str, without_mode: dict[str, int]) -> Iterator[Problem]:
    if digital := sum(number for mode, number in without_mode.items() if mode in VAGUE):
        message = (
            f"no MODE for {counted(digital, 'digital QSO')}, since DG does not say which it was; "
            "name it with --digital-mode"
        )
        yield Problem(file, 0, "no-mode", message)
    for mode, number in without_mode.items():
        if mode not in VAGUE:
            message = f"no MODE for {counted(number, 'QSO')} in the unknown mode {quoted(mode)}"
            yield Problem(file, 0, "unknown-mode", f"{message}; correct those lines")
