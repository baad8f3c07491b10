"""cbr2adif for an EDI file, whose QSOs come with their fields typed already."""

from collections.abc import Mapping
from dataclasses import replace

from rfix._archive.source import Role
from rfix._archive.write import outcomes
from rfix._core.modes import ADIF_MODES
from rfix._core.problems import Problem, in_and_out, no_qsos, quoted
from rfix._core.qso import Log, Qso
from rfix._core.results import Result
from rfix._core.rst import default_report
from rfix._entry.record import Settings
from rfix._files.encoding import to_ascii
from rfix._files.text import Text
from rfix._formats import edi
from rfix._formats.adif import write
from rfix._jobs.repair.sources import have_frequencies, match_logs
from rfix._match.matcher import NOT_FOUND, Matching


def convert(
    text: Text,
    settings: Settings,
    modes: Mapping[str, str],
    comment: str,
    logs: list[Log],
    matching: Matching,
    problems: list[Problem],
) -> Result:
    """`modes` has what the user says that SSB and RY stand for."""
    entry = edi.read(text)
    lost = [problem for problem in entry.problems if problem.kind == "unreadable-log-line"]
    problems += (
        replace(p, kind="left-out", level="error") if p in lost else p for p in entry.problems
    )
    if not entry.qsos:
        raise no_qsos(text.name, problems)
    matches = match_logs(entry.qsos, logs, matching, problems, Role.ENTRY) if logs else {}
    logs_have_frequencies = have_frequencies(logs)
    records = [write.header("EDI")]
    for qso in entry.qsos:
        match = matches.get(qso, NOT_FOUND)
        outcome = outcomes.judge(qso, match, has_value=False, overwrite=False)
        if logs and outcomes.needs_message(outcome, match, logs_have_frequencies):
            problems.append(outcomes.explain(qso, outcome, match, ""))
        fields = _fields(qso, match.source, settings, modes) | {"COMMENT": comment}
        if "MODE" not in fields:
            message = f"{qso} has no mode, so logbook programs may refuse it; set it by hand"
            problems.append(Problem(qso.file, qso.line, "no-mode", message))
        records.append(f"{write.fields(_in_ascii(qso, fields, problems))}<EOR>\n")
    summary = in_and_out(len(entry.qsos) + len(lost), "QSO line", len(entry.qsos), "record")
    return Result(
        data="".join(records).encode(), problems=tuple(dict.fromkeys(problems)), summary=summary
    )


def _fields(
    qso: Qso, logged: Qso | None, settings: Settings, modes: Mapping[str, str]
) -> dict[str, str]:
    fields = dict(qso.fields or {})
    mode = modes.get(qso.mode, "")
    if logged:
        fields.update(write.band_fields(logged.band, logged.hz, logged.step))
        if qso.mode in ("", "RY") and logged.mode in ADIF_MODES:
            mode = logged.mode
    if mode:
        name, submode = ADIF_MODES.get(mode, (mode, ""))
        fields |= (
            {"MODE": submode or name} if settings.legacy else {"MODE": name, "SUBMODE": submode}
        )
    defaults = {
        "TX_PWR": settings.power,
        "RST_SENT": default_report(settings.rst_sent, mode or qso.mode),
        "RST_RCVD": default_report(settings.rst_rcvd, mode or qso.mode),
        **settings.fixed,
    }
    if "SUBMODE" in defaults and ADIF_MODES[defaults["SUBMODE"].upper()][0] != fields.get("MODE"):
        del defaults["SUBMODE"]
    return fields | {
        name: value for name, value in defaults.items() if value and not fields.get(name)
    }


def _in_ascii(qso: Qso, fields: dict[str, str], problems: list[Problem]) -> dict[str, str]:
    """A name in another script would be only question marks, and is left out."""
    plain = {name: to_ascii(value) for name, value in fields.items()}
    for name, value in fields.items():
        if plain[name].count("?") > value.count("?"):
            del plain[name]
            message = f"ADIF has only ASCII, so {name} {quoted(value)} is left out"
            problems.append(Problem(qso.file, 0, "not-ascii", message, "note"))
    return plain
