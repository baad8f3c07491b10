"""cbr2adif: a Cabrillo file as ADIF."""

from collections.abc import Iterable
from io import BytesIO
from typing import Literal

from rfix._contests.choice import Choice
from rfix._core import options
from rfix._core.modes import ADIF_MODES
from rfix._core.problems import Problem, counted, in_and_out, no_qsos, quoted
from rfix._core.results import Result
from rfix._entry import reading
from rfix._entry.converter import Converter
from rfix._entry.record import Settings
from rfix._files.encoding import to_ascii
from rfix._files.load import Input, Inputs, load, load_all
from rfix._files.text import Text
from rfix._formats.adif import fixed, write
from rfix._formats.cabrillo.read import Cabrillo, QsoLine


def cabrillo_to_adif(
    cabrillo: Input,
    *,
    logs: Inputs = (),
    contest: str | None = None,
    format: str | None = None,
    definition: Input | None = None,
    call_column: int | None = None,
    power: float | str | None = None,
    rst_sent: str | None = None,
    rst_rcvd: str | None = None,
    phone_mode: str | None = None,
    digital_mode: str | None = None,
    comment: str | None = None,
    fields: fixed.Pairs = (),
    legacy: bool = False,
    tolerance: int = 2,
    exact: bool = False,
    time_offset: int | Literal["auto"] = 0,
) -> Result:
    """Convert a Cabrillo or EDI file to ADIF, with the exchange in its own fields.

    >>> b"<STATE:2>MA" in cabrillo_to_adif("fixtures/trlog/naqp-ssb/band-only.cbr").data
    True
    """
    phone = options.mode("--phone-mode", phone_mode)
    digital = options.mode("--digital-mode", digital_mode)
    settings = Settings(
        options.watts(power),
        options.report("--rst-sent", rst_sent),
        options.report("--rst-rcvd", rst_rcvd),
        legacy,
        fixed.checked(fields),
    )
    choice, text = Choice.of(contest, format, definition), load(cabrillo)
    problems = _option_problems(text.name, phone, digital, comment or "")
    if _is_edi(text):
        from rfix._formats.registry import read_log
        from rfix._jobs.to_adif import from_edi
        from rfix._match.matcher import Matching

        sources, matching = (
            list(map(read_log, load_all(logs))),
            Matching(tolerance, exact, time_offset),
        )
        modes = {"SSB": phone, "RY": digital}
        return from_edi.convert(text, settings, modes, comment or "", sources, matching, problems)
    file = reading.open_entry(text, choice, call_column)
    converter = Converter(file, settings, problems, phone, digital, comment or "", bool(contest))
    lines: Iterable[QsoLine] = file.qso_lines()
    if texts := load_all(logs):
        from rfix._formats.registry import read_log
        from rfix._jobs.to_adif.from_logs import enriched_lines
        from rfix._match.matcher import Matching

        sources = [read_log(text) for text in texts]
        lines = enriched_lines(file, sources, Matching(tolerance, exact, time_offset), problems)

    out = BytesIO()
    out.write(write.header().encode())
    out.writelines(record.encode("ascii") for _, record in converter.records(lines))
    if not converter.written:
        raise no_qsos(file.name, problems)
    return Result(data=out.getvalue(), problems=tuple(problems), summary=_summary(file, converter))


def _is_edi(text: Text) -> bool:
    """The cheap test comes first, so that a Cabrillo file never loads the other formats."""
    if "TEST;" not in text.head(8192):
        return False
    from rfix._formats.registry import EDI, detect

    return detect(text) is EDI


def _summary(file: Cabrillo, converter: Converter) -> str:
    summary = in_and_out(converter.read, "QSO line", converter.written, "record")
    if file.qtcs:
        summary += f"; {counted(len(file.qtcs), 'QTC line')}, which ADIF has no records for"
    return summary


def unknown_modes(file: str, phone: str, digital: str) -> list[Problem]:
    messages = [
        f"ADIF has no mode {mode} ({option}); written as typed, but LoTW may refuse it"
        for option, mode in (("--phone-mode", phone), ("--digital-mode", digital))
        if mode and mode not in ADIF_MODES
    ]
    return [Problem(file, 0, "option", message) for message in messages]


def _option_problems(file: str, phone: str, digital: str, comment: str) -> list[Problem]:
    problems = unknown_modes(file, phone, digital)
    if to_ascii(comment) != comment:
        message = f"the comment becomes one line of ASCII: {quoted(to_ascii(comment))}"
        problems.append(Problem(file, 0, "option", message))
    return problems
