"""cbr2adif: a Cabrillo or EDI file as ADIF."""

from io import BytesIO
from typing import Literal

from rfix.contests.choice import Choice
from rfix.files.load import Input, Inputs, load, load_all
from rfix.files.text import Text, to_ascii
from rfix.formats.adif import write
from rfix.formats.adif.wishes import Pairs, Wishes
from rfix.formats.cabrillo.read import Cabrillo
from rfix.model.problems import Problem, counted, in_and_out, no_qsos, quoted
from rfix.model.results import Result
from rfix.reading.entry import open_entry, unknown_modes
from rfix.reading.record import Converter, Reading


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
    fields: Pairs = (),
    legacy: bool = False,
    tolerance: int = 2,
    exact: bool = False,
    time_offset: int | Literal["auto"] = 0,
) -> Result:
    """Convert a Cabrillo or EDI file to ADIF, with the exchange in its own fields.

    >>> b"<STATE:2>MA" in cabrillo_to_adif("fixtures/trlog/naqp-ssb/band-only.cbr").data
    True
    """
    reading = Reading.of(Wishes.of(power, rst_sent, rst_rcvd, fields), phone_mode, digital_mode)
    reading = reading._replace(comment=comment or "", legacy=legacy)
    choice, text = Choice.of(contest, format, definition), load(cabrillo)
    problems = _option_problems(text.name, reading)
    is_edi, texts = _is_edi(text), load_all(logs)
    if is_edi or texts:  # the pairing takes long to load
        from rfix.commands.sources import with_companions
        from rfix.commands.to_adif_with_logs import convert_edi, enriched_lines
        from rfix.formats.registry import read_log
        from rfix.pairing.matcher import Matching

        sources = with_companions(list(map(read_log, texts)))
        matching = Matching(tolerance, exact, time_offset)
    if is_edi:
        return convert_edi(text, reading, sources, matching, problems)
    file = open_entry(text, choice, call_column)
    converter = Converter(file, reading, problems, is_named=bool(contest))
    lines = enriched_lines(file, sources, matching, problems) if texts else file.qso_lines()

    out = BytesIO()
    out.write(write.header().encode())
    out.writelines(record.encode("ascii") for record in converter.records(lines))
    if not converter.written:
        raise no_qsos(file.name, problems)
    return Result(data=out.getvalue(), problems=tuple(problems), summary=_summary(file, converter))


def _is_edi(text: Text) -> bool:
    """The cheap test comes first, so that a Cabrillo file never loads the other formats."""
    if "TEST;" not in text.head(8192):
        return False
    from rfix.formats.registry import EDI, detect

    return detect(text) is EDI


def _summary(file: Cabrillo, converter: Converter) -> str:
    summary = in_and_out(converter.read, "QSO line", converter.written, "record")
    if file.qtcs:
        summary += f"; {counted(len(file.qtcs), 'QTC line')}, which ADIF has no records for"
    return summary


def _option_problems(file: str, reading: Reading) -> list[Problem]:
    problems = unknown_modes(file, reading.phone, reading.digital)
    if (plain := to_ascii(reading.comment)) != reading.comment:
        message = f"the comment becomes one line of ASCII: {quoted(plain)}"
        problems.append(Problem(file, 0, "option", message))
    return problems
