"""rfix export: any log as Cabrillo."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from io import BytesIO
from itertools import chain
from pathlib import Path

from rfix import __version__
from rfix.commands import export_logs as logs
from rfix.commands.check import check
from rfix.commands.export_lines import LineWriter, Reader, transmitter
from rfix.contests import catalog
from rfix.contests.catalog import Clues
from rfix.contests.choice import Choice
from rfix.contests.template import Column, Template
from rfix.files.load import Input, Inputs, load_all
from rfix.files.text import UTF8, Text, to_ascii
from rfix.formats.cabrillo import write
from rfix.formats.cabrillo.read import Cabrillo, read
from rfix.formats.registry import read_log
from rfix.model import progress
from rfix.model.modes import cabrillo_code
from rfix.model.problems import (
    Level,
    OptionError,
    Problem,
    Remedy,
    RfixError,
    checked_option,
    counted,
    in_and_out,
    no_qsos,
    reworded,
)
from rfix.model.qso import Log, Qso, Qtc
from rfix.model.results import Result
from rfix.scoring.entry import caution, score_entry
from rfix.scoring.sheet import Sheet, no_country

_SAID_BY_EXPORT = ("own-call", "header")

_CALL = r"(?=.*[A-Z])[A-Z\d/]{3,32}"
_TAG = r"(?!(X-)?(QSO|QTC)$|(START|END)-OF-LOG$)[A-Z][A-Z\d_-]*"

_Tag = tuple[str, str]


def read_back(data: bytes, choice: Choice, beside: Path | None = None) -> Cabrillo:
    return read(Text("the result", beside, data.decode(), UTF8), choice)


def faults_of_export(
    file: Cabrillo, choice: Choice, origins: Sequence[Qso | None], lacking: Container[Qso]
) -> Iterator[Problem]:
    """`origins` has the QSO of each line. Those `lacking` an item have had their message."""
    found: list[Problem] = []
    check(file, choice, None, found, excused=lambda number: origins[number - 1] in lacking)
    for problem in found:
        if problem.file != file.name or problem.kind in _SAID_BY_EXPORT:
            continue
        qso = origins[problem.line - 1] if problem.line else None
        if qso and (problem.level == "error" or problem.kind in ("sent", "received", "rule")):
            yield qso.problem(f"unfit-{problem.kind}", problem.message)
        elif problem.level == "error":
            yield replace(problem, level="warning")


def export_cabrillo(
    log: Inputs,
    *,
    format: str | None = None,
    definition: Input | None = None,
    call: str | None = None,
    sent: str | None = None,
    headers: Mapping[str, str] | Iterable[tuple[str, str]] = (),
    cabrillo_version: int = 3,
    score: bool = False,
    cty: Input | None = None,
    date: str | None = None,
) -> Result:
    """Write one or more logs or ADIF files as one Cabrillo file.

    >>> log = "fixtures/trlog/naqp-ssb/LOG.DAT"
    >>> export_cabrillo(log, format="NAQP-SSB", call="N0CALL", sent="PAT MN").summary
    '6 QSOs in, 6 QSO lines out'
    """
    if not format and definition is None:
        raise OptionError('name the contest with --format (see "rfix contests") or --definition')
    version = checked_option("--cabrillo-version", cabrillo_version, "[23]", "2 or 3")
    typed_tags = _typed_tags(headers)
    if score and "CLAIMED-SCORE" in dict(typed_tags):
        raise OptionError("use either --score or --header CLAIMED-SCORE, not both")
    call = dict(typed_tags).get("CALLSIGN") if call is None else call
    own_call = checked_option("--call", call, _CALL, "a call sign")
    day = checked_option("--date", date, r"\d{4}(-\d\d){0,2}", "a date such as 2024 or 2024-11-23")
    named = [read_log(text) for text in load_all(log)]
    sources = logs.with_their_companions(named)
    if not sources:
        raise OptionError("at least one log is needed")
    problems = [_as_loss(problem) for source in sources for problem in source.problems]
    choice = Choice.of(None, format, definition)
    wanted = choice("", catalog.Clues()) or Template()
    sources = logs.one_contest(sources, wanted, day, problems)
    qsos = logs.each_once(sources, problems)
    template = _template(choice, qsos)
    writer = _writer(template, sources, qsos, own_call, sent)
    tags = _all_tags(writer.call, template, typed_tags)
    head = [f"START-OF-LOG: {version}.0", *(f"{tag}: {value}" for tag, value in tags)]
    data, origins = _file(head, writer, sources, qsos)

    problems += writer.problems
    written = sum(map(bool, origins))
    if not written:
        raise no_qsos(sources[0].name, problems)
    problems += logs.strangers(qsos, writer.call, template)
    problems += _file_problems(sources, qsos, writer, dict(tags))
    choice = replace(choice, template=template)
    file = read_back(data, choice, beside=sources[0].path)
    problems += faults_of_export(file, choice, origins, writer.lacking)

    total = len(qsos) + sum(problem.kind == "unreadable-log-line" for problem in problems)
    summary = in_and_out(total, "QSO", written, "QSO line")
    summary += logs.merge_note(sum(len(source.qsos) for source in sources[: len(named)]), len(qsos))
    if qtcs := len(origins) - len(head) - 1 - written:
        summary += f"; {counted(qtcs, 'QTC line')}"
    if score:
        try:
            sheet = score_entry(file, choice, cty, [])
        except RfixError as error:
            words = {Remedy.NAME_CONTEST: "check --format, or leave out --score"}
            raise type(error)(reworded(error.args[0], words)) from None
        size = sum(len(line) + 1 for line in head)
        data = b"%bCLAIMED-SCORE: %d\n%b" % (data[:size], sheet.score, data[size:])
        summary += f"; score {sheet.score}"
        if sheet.country_file:
            summary += f", by {sheet.country_file}"
        problems += _score_problems(sheet, sources[0].name, origins)
    return Result(data=data, problems=tuple(problems), summary=summary)


def _writer(
    template: Template, sources: list[Log], qsos: list[Qso], own_call: str, sent: str | None
) -> LineWriter:
    from_trlog = {source.name for source in sources if source.format == "trlog"}
    is_adif = any(source.format == "adif" for source in sources)
    counts = len({qso.serial for qso in qsos}) > 1 or qsos[0].serial == 1
    reader = Reader(own_call or logs.main_call(qsos), sent, from_trlog, counts or not is_adif)
    patterns = template.sent[0], template.received[0]
    if template.knows_exchange and template.sent == template.received:
        patterns = (reader.best(template.received, qsos),) * 2
    has_transmitter = any(map(transmitter, qsos))
    form = template.form or write.classic_form(template, patterns[0].report, has_transmitter)
    if has_transmitter and not form.cuts and "TX" not in form.items:
        form = form._replace(qso=(*form.qso, Column("TX", 1)))
    writer = LineWriter(template, form, patterns, reader, own_call)
    writer.require_sent(qsos)
    return writer


def _file(
    head: list[str], writer: LineWriter, sources: list[Log], qsos: list[Qso]
) -> tuple[bytes, list[Qso | None]]:
    """The file, and for each of its lines the QSO that it stands for."""
    out, origins = BytesIO(), list[Qso | None]()

    def add(line: str, qso: Qso | None = None) -> None:
        out.write(f"{line}\n".encode("ascii"))
        origins.append(qso)

    qtcs: dict[str, list[Qtc]] = {}
    tlf_logs = [source for source in reversed(sources) if source.format == "tlf"]
    first_of_each_folder = {log.path and log.path.parent: log for log in tlf_logs}
    for source in first_of_each_folder.values():
        qtcs |= writer.qtcs_by_qso(source)
    for line in head:
        add(line)
    for number, qso in enumerate(qsos, 1):
        if not number % 1000:
            progress.tell("writing", number, len(qsos))
        if line := writer.qso_line(qso, number):
            add(line, qso)
        for qtc in qtcs.pop(qso.place, ()) if qtcs else ():
            add(writer.qtc_line(qtc))
    for qtc in chain.from_iterable(qtcs.values()):  # their QSO is written from another log
        add(writer.qtc_line(qtc))
    add("END-OF-LOG:")
    return out.getvalue(), origins


def _score_problems(sheet: Sheet, name: str, origins: list[Qso | None]) -> Iterator[Problem]:
    if causes := caution(sheet, claimed=None):
        yield Problem(name, 0, "score", f"about CLAIMED-SCORE: {causes}", "note")
    for written in sheet.homeless:
        yield no_country(origins[written.line - 1] or written)


def _typed_tags(headers: Mapping[str, str] | Iterable[_Tag]) -> list[_Tag]:
    """Each value becomes one line of ASCII, so none can start a line of its own."""
    pairs = headers.items() if isinstance(headers, Mapping) else headers
    expected = "a header tag, such as CLUB"
    return [
        (checked_option("--header", tag, _TAG, expected), to_ascii(value).strip())
        for tag, value in pairs
    ]


def _all_tags(call: str, template: Template, typed: list[_Tag]) -> list[_Tag]:
    ours = {
        "CREATED-BY": f"rfix {__version__}",
        "CALLSIGN": call,
        "CONTEST": to_ascii(template.name),
    }
    return [(tag, value) for tag, value in ours.items() if value and tag not in dict(typed)] + typed


def _template(choose: Choice, qsos: list[Qso]) -> Template:
    modes = {"RY" if qso.mode == "DIG" else cabrillo_code(qso.mode) for qso in qsos}
    clues = Clues.of(modes, (qso.minute for qso in qsos))
    template = choose("", clues)
    if template and not template.name:  # a format such as UNIVERSAL; ADIF may name the contest
        template = choose(qsos[0].get("CONTEST_ID"), clues)
    if not template or (choose.definition and not template.form):
        raise OptionError("the definition has no CABRILLO_LINE, so it cannot lay out QSO lines")
    return template


def _as_loss(problem: Problem) -> Problem:
    """A log line that cannot be read costs a rewriter a frequency, but an export a whole QSO."""
    if problem.kind != "unreadable-log-line":
        return problem
    return replace(problem, level="error", message=f"QSO left out: {problem.message}")


def _file_problems(
    sources: list[Log], qsos: list[Qso], writer: LineWriter, tags: dict[str, str]
) -> Iterator[Problem]:
    def problem(message: str, level: Level = "warning") -> Problem:
        return Problem(sources[0].name, 0, "export", message, level)

    if "CONTEST" not in tags:
        yield problem("the format names no contest; add --header CONTEST=NAME")
    if not any(tag.startswith("CATEGORY") for tag in tags):
        yield problem(
            "there is no CATEGORY line, which sponsors require; add yours, as in "
            "--header CATEGORY-OPERATOR=SINGLE-OP --header CATEGORY-POWER=LOW"
        )
    if all(source.keeps_deleted for source in sources):
        yield problem(
            "LONGLOG.DAT keeps deleted QSOs and uncorrected calls; check the result, "
            "or give LOG.DAT too"
        )
    if writer.counted_serials:
        yield problem(
            "the log lacks sent serials, so QSOs are numbered in order; check that this is right"
        )
    if any(qso.hz and qso.band and not qso.band.is_hf for qso in qsos):
        yield problem("from 50 MHz up, Cabrillo has the band in place of the frequency", "note")
