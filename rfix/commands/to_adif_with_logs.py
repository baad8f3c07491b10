"""The ways of cbr2adif that pair QSOs with a log: --log, and an EDI file."""

from collections.abc import Iterator
from dataclasses import replace

from rfix.commands.sources import have_frequencies, match_logs
from rfix.files.text import Text, to_ascii
from rfix.formats import edi
from rfix.formats.adif import write
from rfix.formats.cabrillo.file import lines_with_serials
from rfix.formats.cabrillo.read import Cabrillo, QsoLine
from rfix.model.modes import ADIF_MODES, VAGUE, family
from rfix.model.problems import Problem, in_and_out, no_qsos, quoted
from rfix.model.qso import Log, Qso
from rfix.model.results import Result
from rfix.pairing.compare import frequencies_differ
from rfix.pairing.matcher import NOT_FOUND, Matching
from rfix.reading.record import Reading
from rfix.repair import outcomes
from rfix.repair.outcomes import FIXED, NEAR, UNCHANGED


def enriched_lines(
    cabrillo: Cabrillo, logs: list[Log], matching: Matching, problems: list[Problem]
) -> Iterator[QsoLine]:
    """The QSO lines, with band, frequency and mode from the logs where those know better."""
    targets = [line.qso for line in lines_with_serials(cabrillo)]
    if not targets:
        return
    matches = match_logs(targets, logs, matching, problems)
    logs_have_frequencies = have_frequencies(logs)
    # The file is walked again so that its words need not be kept.
    for target, line in zip(targets, cabrillo.qso_lines(), strict=True):
        match = matches.get(target, NOT_FOUND)
        outcome = outcomes.judge(target, match, bool(target.hz), overwrite=False)
        if outcome == UNCHANGED and outcomes.of_restored(match) == NEAR:
            outcome = NEAR
        if outcomes.needs_message(outcome, match, logs_have_frequencies):
            consequence = "the Cabrillo file's value is used"
            problems.append(outcomes.explain(target, outcome, match, line.freq, consequence))
        if logged := match.source:
            if (
                logged.hz
                and outcome in (FIXED, NEAR)
                and (target.stock or frequencies_differ(target, logged))
            ):
                line.qso.hz = 0
            _take(line.qso, logged, has_frequency=outcome in (FIXED, NEAR, UNCHANGED))
        yield line


def _take(qso: Qso, logged: Qso, has_frequency: bool) -> None:
    qso.band = logged.band
    if has_frequency and (not qso.hz or logged.step < qso.step):
        qso.hz, qso.step = logged.hz, logged.step
    # TRLog and TLF call any phone QSO SSB, so that name adds nothing to PH.
    is_specific = logged.mode in ADIF_MODES and logged.mode != "SSB"
    is_vague = qso.mode in VAGUE and family(qso.mode) == family(logged.mode)
    if is_specific and (is_vague or not qso.mode):
        qso.mode = logged.mode


def convert_edi(
    text: Text, reading: Reading, logs: list[Log], matching: Matching, problems: list[Problem]
) -> Result:
    entry = edi.read(text)
    lost = [problem for problem in entry.problems if problem.kind == "unreadable-log-line"]
    problems += (
        replace(p, kind="left-out", level="error") if p in lost else p for p in entry.problems
    )
    if not entry.qsos:
        raise no_qsos(text.name, problems)
    matches = match_logs(entry.qsos, logs, matching, problems) if logs else {}
    logs_have_frequencies = have_frequencies(logs)
    records = [write.header("EDI")]
    for qso in entry.qsos:
        match = matches.get(qso, NOT_FOUND)
        outcome = outcomes.judge(qso, match, has_value=False, overwrite=False)
        if logs and outcomes.needs_message(outcome, match, logs_have_frequencies):
            problems.append(outcomes.explain(qso, outcome, match, ""))
        fields = _fields(qso, match.source, reading)
        if "MODE" not in fields:
            message = f"{qso} has no mode, so logbook programs may refuse it; set it by hand"
            problems.append(qso.problem("no-mode", message))
        records.append(f"{write.fields(_in_ascii(qso, fields, problems))}<EOR>\n")
    summary = in_and_out(len(entry.qsos) + len(lost), "QSO line", len(entry.qsos), "record")
    return Result(
        data="".join(records).encode(), problems=tuple(dict.fromkeys(problems)), summary=summary
    )


def _fields(qso: Qso, logged: Qso | None, reading: Reading) -> dict[str, str]:
    fields = dict(qso.fields or {})
    mode = {"SSB": reading.phone, "RY": reading.digital}.get(qso.mode, "")
    if logged:
        fields.update(write.band_fields(logged.band, logged.hz, logged.step))
        if qso.mode in ("", "RY") and logged.mode in ADIF_MODES:
            mode = logged.mode
    fields |= write.mode_fields(mode, reading.legacy) if mode else {}
    return fields | reading.wishes.values(fields) | {"COMMENT": reading.comment}


def _in_ascii(qso: Qso, fields: dict[str, str], problems: list[Problem]) -> dict[str, str]:
    """A value that would get question marks is left out."""
    plain = {name: to_ascii(value) for name, value in fields.items()}
    for name, value in fields.items():
        if plain[name].count("?") > value.count("?"):
            del plain[name]
            message = f"ADIF has only ASCII, so {name} {quoted(value)} is left out"
            problems.append(Problem(qso.file, 0, "not-ascii", message, "note"))
    return plain
