"""Opening the files of a repair, and saying what is wrong with them as a whole."""

from collections.abc import Iterator
from pathlib import Path

from rfix._core.problems import ABOUT_OUTPUT, NOT_IN_ENTRY, OptionError, Problem, RfixError, counted
from rfix._core.qso import Log, Qso
from rfix._core.times import date_of
from rfix._files.identity import same_file
from rfix._files.load import Input, Inputs, beside, load, load_all
from rfix._files.text import Text
from rfix._formats.registry import ADIF, CABRILLO, Format, detect, read_log
from rfix._match import clock_messages
from rfix._match.matcher import Matches, Matching, match

_COMMANDS = {CABRILLO: "cbrfrfix", ADIF: "adifrfix"}


def open_files(logs: Inputs, target: Input, wanted: Format) -> tuple[list[Log], Text]:
    """Read the logs and load the file to repair, which should be of the `wanted` format."""
    texts = load_all(logs)
    if not texts:
        raise OptionError("at least one log is needed")
    text = load(target)
    found = detect(text)
    if found and found is not wanted:
        if any(detect(log) is wanted for log in texts) and found is not CABRILLO:
            advice = f"the arguments are swapped: the log comes first, {wanted.description} last"
        elif found in _COMMANDS:
            advice = f"{wanted.description} is needed here; {_COMMANDS[found]} repairs this kind"
        else:
            advice = f"{wanted.description} is needed here"
        raise RfixError(f"{text.name}: this is {found.description}; {advice}")
    if wanted is CABRILLO and texts[1:] and detect(texts[-1]) is CABRILLO:
        raise RfixError(f"{texts[-1].name}: this is a Cabrillo file, not a log; {ABOUT_OUTPUT}")
    return [read_log(log) for log in texts], text


def match_logs(
    targets: list[Qso],
    logs: list[Log],
    matching: Matching,
    problems: list[Problem],
    is_cabrillo: bool,
) -> Matches:
    """Match, and add the logs' own problems. Having no QSO in common is an error."""
    matches = match(targets, logs, matching, chronological=is_cabrillo)
    name = targets[0].file
    if not (matches.logged or matches.ambiguous or matches.conflicts or matches.elsewhere):
        log_qsos = [qso for log in logs for qso in log.qsos]
        dates = f"it covers {_dates(targets)} and the log {_dates(log_qsos)}"
        advice = (
            clock_messages.remedy(matches, matching) if matches.withheld else "check both files"
        )
        names = ", ".join(log.name for log in logs)
        raise RfixError(f"{name}: no QSO in common with {names}: {dates}; {advice}")
    problems += clock_messages.problems(name, matches, matching)
    for log in logs:
        problems += log.problems
    problems += _advice(targets, logs, matches)
    problems += _lacking(name, matches.lacking)
    return matches


def _lacking(file: str, log_qsos: list[Qso]) -> Iterator[Problem]:
    if log_qsos:
        example = f"{'such as ' if log_qsos[1:] else ''}{log_qsos[0]}"
        message = (
            f"it lacks {counted(len(log_qsos), 'QSO')} that the log has in the same period "
            f"({example}); -v lists them"
        )
        yield Problem(file, 0, "lacking", message, "note")
    for logged in log_qsos:
        yield Problem(logged.file, logged.line, NOT_IN_ENTRY, f"{logged} is not in {file}", "note")


def have_frequencies(logs: list[Log]) -> bool:
    return any(qso.hz for log in logs for qso in log.qsos)


def _dates(qsos: list[Qso]) -> str:
    first, last = (date_of(pick(qso.minute for qso in qsos)) for pick in (min, max))
    return str(first) if first == last else f"{first} to {last}"


def _advice(targets: list[Qso], logs: list[Log], matches: Matches) -> list[Problem]:
    advice = []
    nothing = not have_frequencies(logs)
    for log in logs:
        longlog = _unused_beside(log, "LONGLOG.DAT", logs)
        hint = f"; {longlog} lies beside it and may have them: add it as a log" if longlog else ""
        if nothing:
            outside = any(problem.kind == "outside-band" for problem in log.problems)
            cause = "those it has are outside their bands" if outside else log.why_no_frequencies
            message = f"this log has no frequencies: {cause}{hint}"
            advice.append(Problem(log.name, 0, "no-frequencies", message))
        elif hint and not all(logged.hz for logged in matches.logged.values()):
            message = f"some QSOs have no frequencies here{hint}"
            advice.append(Problem(log.name, 0, "longlog", message, "note"))
        if len(matches.logged) < len(targets) and (newest := _unused_beside(log, "LOG.TMP", logs)):
            message = f"TRLog keeps the newest QSOs in {newest}: add it as a log"
            advice.append(Problem(log.name, 0, "log-tmp", message, "note"))
    return advice


def _unused_beside(log: Log, name: str, logs: list[Log]) -> Path | None:
    """The TRLog file of this name in the log's folder, unless it is one of the logs."""
    path = beside(log.path, name) if log.path and log.format == "trlog" else None
    return None if path and any(o.path and same_file(path, o.path) for o in logs) else path
