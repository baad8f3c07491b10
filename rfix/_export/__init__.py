"""rfix export: any log as Cabrillo."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from operator import attrgetter

from rfix import __version__, _options, _progress
from rfix._cabrillo import write
from rfix._contests.catalog import Clues
from rfix._contests.choice import Choice
from rfix._contests.template import Template
from rfix._export.lines import Writer, logged_call
from rfix._files.encoding import to_ascii
from rfix._files.load import Source, load
from rfix._formats import read_log
from rfix._modes import cabrillo_code
from rfix._problems import Level, OptionError, Problem, counted, in_and_out, no_qsos
from rfix._qso import TRANSMITTER_FIELD, Log, Qso
from rfix._results import Result

_CALL = r"(?=.*[A-Z])[A-Z\d/]{3,32}"
_TAG = r"(?!(X-)?(QSO|QTC)$|(START|END)-OF-LOG$)[A-Z][A-Z\d_-]*"

_Tag = tuple[str, str]


def export_cabrillo(
    log: Source,
    *,
    format: str | None = None,
    definition: Source | None = None,
    call: str | None = None,
    sent: str | None = None,
    headers: Mapping[str, str] | Iterable[tuple[str, str]] = (),
    cabrillo_version: int = 3,
) -> Result:
    """Write a TRLog, TLF or Xlog log, or an ADIF file, as Cabrillo.

    >>> log = "fixtures/trlog/naqp-ssb/LOG.DAT"
    >>> export_cabrillo(log, format="NAQP-SSB", call="N0CALL", sent="PAT MN").summary
    '6 QSOs in, 6 QSO lines out'
    """
    if not format and definition is None:
        raise OptionError('name the contest with --format (see "rfix contests") or --definition')
    version = _options.checked("--cabrillo-version", cabrillo_version, "[23]", "2 or 3")
    typed_tags = _typed_tags(headers)
    call = dict(typed_tags).get("CALLSIGN") if call is None else call
    own_call = _options.checked("--call", call, _CALL, "a call sign")
    source = read_log(load(log))
    qsos = sorted(source.qsos, key=attrgetter("minute"))
    template = _template(Choice.of(None, format, definition), qsos)
    form = template.form or write.classic_form(
        template, any(qso.get(TRANSMITTER_FIELD) for qso in qsos)
    )
    writer = Writer(source, template, form, own_call or _first_logged_call(qsos), own_call, sent)
    qtcs = writer.qtcs_by_qso()

    body, written = [], 0
    for number, qso in enumerate(qsos, 1):
        if not number % 1000:
            _progress.tell("writing", number, len(qsos))
        if line := writer.qso_line(qso, number):
            body.append(line)
            written += 1
        body += map(writer.qtc_line, qtcs.get(qso, ()))
    problems = [*map(_as_loss, source.problems), *writer.problems]
    if not written:
        raise no_qsos(source.name, problems)
    tags = _all_tags(writer.call, template, typed_tags)
    problems += _file_problems(source, writer, has_contest="CONTEST" in dict(tags))
    lines = [f"START-OF-LOG: {version}.0", *(f"{t}: {v}" for t, v in tags), *body, "END-OF-LOG:\n"]

    total = len(qsos) + sum(problem.kind == "unreadable-log-line" for problem in problems)
    summary = in_and_out(total, "QSO", written, "QSO line")
    summary += f"; {counted(len(body) - written, 'QTC line')}" * (len(body) > written)
    return Result(data="\n".join(lines).encode("ascii"), problems=tuple(problems), summary=summary)


def _typed_tags(headers: Mapping[str, str] | Iterable[_Tag]) -> list[_Tag]:
    """Each value becomes one line of ASCII, so none can start a line of its own."""
    pairs = headers.items() if isinstance(headers, Mapping) else headers
    expected = "a header tag, such as CLUB"
    return [
        (_options.checked("--header", tag, _TAG, expected), to_ascii(value).strip())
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


def _first_logged_call(qsos: list[Qso]) -> str:
    if call := next(filter(None, map(logged_call, qsos)), ""):
        return call
    raise OptionError("the log does not hold your own call; give it with --call")


def _as_loss(problem: Problem) -> Problem:
    """A log line that cannot be read costs a rewriter a frequency, but an export a whole QSO."""
    if problem.kind != "unreadable-log-line":
        return problem
    return replace(problem, level="error", message=f"QSO left out: {problem.message}")


def _file_problems(log: Log, writer: Writer, has_contest: bool) -> Iterator[Problem]:
    remarks: list[tuple[bool, str, Level]] = [
        (not has_contest, "the format names no contest; add --header CONTEST=NAME", "warning"),
        (
            log.keeps_deleted,
            "LONGLOG.DAT keeps deleted QSOs and uncorrected calls; check the result, "
            "or export LOG.DAT and run cbrfrfix with LONGLOG.DAT on that",
            "warning",
        ),
        (
            writer.counted_serials,
            "the log lacks sent serials, so QSOs are numbered in order; check that this is right",
            "warning",
        ),
        (
            any(qso.hz and qso.band and not qso.band.is_hf for qso in log.qsos),
            "from 50 MHz up, Cabrillo has the band in place of the frequency",
            "note",
        ),
    ]
    return (
        Problem(log.name, 0, "export", text, level) for applies, text, level in remarks if applies
    )
