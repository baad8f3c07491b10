"""rfix import: a Cabrillo file as a logger's own log."""

import re
from collections.abc import Iterator

from rfix._contests.choice import Choice
from rfix._contests.template import Template
from rfix._core import options
from rfix._core.problems import Problem, counted, in_and_out, no_qsos, quoted
from rfix._core.results import ImportResult
from rfix._entry import reading
from rfix._entry.modes import meanings
from rfix._files.encoding import to_ascii
from rfix._files.load import Input
from rfix._formats.cabrillo.read import QsoLine
from rfix._formats.cabrillo.serials import lines_with_serials
from rfix._formats.logs.tlf_qtc import IMPORTED
from rfix._jobs.import_ import tlf, xlog


def import_cabrillo(
    cabrillo: Input,
    *,
    to: str,
    contest: str | None = None,
    format: str | None = None,
    definition: Input | None = None,
    call_column: int | None = None,
    digital_mode: str | None = None,
    cty: Input | None = None,
    qtc: bool = True,
) -> ImportResult:
    """Convert a Cabrillo file to a log of "tlf" or "xlog". With qtc=False, QTCs are only reported.

    >>> result = import_cabrillo("fixtures/tlf/input/waedc.cbr", to="tlf")
    >>> sorted(result.qtc_files)
    ['IMPORT_QTC_recv.log', 'IMPORT_QTC_sent.log']
    """
    is_tlf = options.checked("--to", to, "TLF|XLOG", "tlf or xlog") == "TLF"
    digital = options.mode("--digital-mode", digital_mode)
    choice = Choice.of(contest, format, definition)
    file = reading.open_entry(cabrillo, choice, call_column)
    problems: list[Problem] = []
    fit = reading.fit(file, problems)
    modes = meanings(file, Template() if fit.doubt else fit.template, "", digital)
    writer = (
        tlf.Writer(file, problems, tlf.marks(file, choice, cty, problems))
        if is_tlf
        else xlog.Writer(modes, problems)
    )
    lines = written = 0
    for line in lines_with_serials(file):
        lines += 1
        band = line.qso.band
        if not band:
            problems.append(reading.no_band(line))
        elif why_not := writer.add(fit.layout.read(line), band):
            problems.append(reading.left_out(line, why_not))
        else:
            written += 1
            problems += _changes(line)
    problems += reading.unreadable_lines(file)
    if not written:
        raise no_qsos(file.name, problems)

    qtc_files: dict[str, bytes] = {}
    if isinstance(writer, tlf.Writer) and qtc:
        qtc_files = writer.qtc_files()
    elif file.qtcs:
        why = "they need files of their own, so use -o" if is_tlf else "Xlog has no place for them"
        message = f"{counted(len(file.qtcs), 'QTC line')} not written: {why}"
        problems.append(Problem(file.name, 0, "qtc", message))
    summary = in_and_out(lines + len(file.unreadable), "QSO line", written, "QSO")
    if file.qtcs:
        qtcs_out = sum(data.count(b"\n") for data in qtc_files.values())
        summary += f"; {counted(len(file.qtcs), 'QTC line')} in, {qtcs_out} out"
    name = contest or file.headers.get("CONTEST") or file.template.name
    stem = re.sub(r"[^A-Za-z0-9-]+", "_", name).strip("_")[:60] or "contest"
    return ImportResult(
        data=writer.finish(),
        problems=tuple(problems),
        summary=summary,
        file_name=f"{IMPORTED}{stem}.{'log' if is_tlf else 'xlog'}",
        qtc_files=qtc_files,
    )


def _changes(line: QsoLine) -> Iterator[Problem]:
    qso, exchanges = line.qso, " ".join(line.sent + line.received)
    if line.unscored:
        message = f"{qso} is an X-QSO, but the log has no such mark: it counts as a QSO"
        yield Problem(qso.file, qso.line, "x-qso", message, "note")
    if not exchanges.isascii():
        message = f"{qso} has its exchanges written in ASCII: {quoted(to_ascii(exchanges))}"
        yield Problem(qso.file, qso.line, "not-ascii", message)
