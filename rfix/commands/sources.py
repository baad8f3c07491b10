"""Opening the logs that the user has named, pairing a file with them, and saying what is wrong."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from rfix.files.load import Input, Inputs, beside, load, load_all
from rfix.files.paths import same_file
from rfix.files.text import Text
from rfix.formats.registry import ADIF, CABRILLO, Format, detect, read_log
from rfix.model.problems import ABOUT_OUTPUT, OptionError, Problem, RfixError
from rfix.model.qso import Log, Qso
from rfix.model.times import DAY
from rfix.model.words import listed
from rfix.pairing import one_file
from rfix.pairing.findings import Usage
from rfix.pairing.matcher import Match, Matching
from rfix.reading.source import Role, Source
from rfix.repair import messages
from rfix.repair.messages import any_too_far, clock_remedy, dates, stock_values

_COMMANDS = {CABRILLO: "cbrfrfix", ADIF: "adifrfix"}


def open_target(target: Input, wanted: Format, logs: Sequence[Text] = ()) -> Text:
    """Load the file to repair, which should be of the `wanted` format."""
    text = load(target)
    found = detect(text)
    if found and found is not wanted:
        if any(detect(log) is wanted for log in logs) and found is not CABRILLO:
            way_out = f"the arguments are swapped: the log comes first, {wanted.description} last"
        elif found in _COMMANDS:
            way_out = f"{wanted.description} is needed here; {_COMMANDS[found]} repairs this kind"
        else:
            way_out = f"{wanted.description} is needed here"
        raise RfixError(f"{text.name}: this is {found.description}; {way_out}")
    return text


def open_files(logs: Inputs, target: Input, wanted: Format) -> tuple[list[Log], Text]:
    """Read the logs, and load the file to repair."""
    texts = load_all(logs)
    if not texts:
        raise OptionError("at least one log is needed")
    text = open_target(target, wanted, texts)
    if wanted is not CABRILLO:
        return with_companions([_read_source(log) for log in texts]), text
    if texts[1:] and detect(texts[-1]) is CABRILLO:
        raise RfixError(f"{texts[-1].name}: this is a Cabrillo file, not a log; {ABOUT_OUTPUT}")
    return with_companions([read_log(log) for log in texts]), text


def _read_source(text: Text) -> Log:
    """For an ADIF file, an entry with kHz will do as well as a log."""
    if detect(text) is not CABRILLO:
        return read_log(text)
    from rfix.formats.cabrillo.file import lines_with_serials
    from rfix.formats.cabrillo.read import read

    entry = read(text)
    qsos = [line.qso for line in lines_with_serials(entry) if line.qso.band]
    if not any(qso.hz for qso in qsos):
        raise RfixError(
            f"{text.name}: this is a Cabrillo file with no frequencies; give the logger's own file"
        )
    problems = entry.line_problems("the line is not used", "warning")
    return Log(text.name, text.path, "cabrillo", qsos, problems, may_have_stock=True)


def match_logs(
    targets: list[Qso],
    logs: list[Log],
    matching: Matching,
    problems: list[Problem],
    role: Role = Role.ENTRY,
    has_duplicates: bool = False,
) -> dict[Qso, Match]:
    """Match, and add the logs' own problems. Having no QSO in common is an error."""
    file = Source(targets[0].file, role, targets, keeps_dupes=not has_duplicates)
    named = [Source.of_log(log) for log in logs]
    matches, usage = one_file.match(file, named, matching)
    names, logged = ", ".join(log.name for log in logs), (qso for log in logs for qso in log.qsos)
    require_any_match(file, matches, usage, matching, names, logged)
    problems += messages.clock_problems(file.name, matches, usage.timings, matching)
    for log in logs:
        problems += log.problems
    problems += (
        Problem(name, 0, "other-station", f"not used for {file.name}: {why}")
        for name, why in usage.refusals.items()
    )
    problems += _hints(logs)
    problems += messages.uncovered_problems(file.name, matches, "warning")
    problems += messages.lacking_problems(file.name, usage.lacking)
    return matches


def require_any_match(
    file: Source,
    matches: Mapping[Qso, Match],
    usage: Usage,
    matching: Matching,
    logs: str,
    logged: Iterable[Qso] = (),
) -> None:
    """Raise an error that says why, if the file has no QSO in common with its logs."""
    if any(match.is_found for match in matches.values()):
        return
    is_clock_off = any_too_far(matches)
    if usage.refusals and not is_clock_off:
        name, why = next(iter(usage.refusals.items()))
        raise RfixError(f"{file.name}: {name} is not the log of this file: {why}; check both files")
    cause = f"{file.name}: no QSO in common with {logs}: this file covers {dates(file.qsos)}"
    if logged := list(logged):
        cause += f" and the log {dates(logged)}"
    if is_clock_off:
        raise RfixError(clock_remedy(matches, usage.timings, matching, f"{cause}; "))
    raise RfixError(f"{cause}; check both files")


def have_frequencies(logs: list[Log]) -> bool:
    return any(qso.hz for log in logs for qso in log.qsos)


def _hints(logs: list[Log]) -> list[Problem]:
    hints = []
    nothing = not have_frequencies(logs)
    for log in logs:
        if log.may_have_stock and (values := stock_values(log.qsos)):
            message = (
                f"this log has {values} throughout, like a program's default; that is not used"
            )
            hints.append(Problem(log.name, 0, "stock", message))
        elif nothing:
            outside = any(problem.kind == "outside-band" for problem in log.problems)
            cause = "its frequencies are outside their bands" if outside else log.why_no_frequencies
            message = f"this log has no frequencies: {cause}"
            hints.append(Problem(log.name, 0, "no-frequencies", message))
    return hints


def with_companions(logs: list[Log]) -> list[Log]:
    """The logs, and the other files of the same contest that TRLog has put beside them.

    LONGLOG.DAT has the exact frequencies, LOG.DAT the corrections, and LOG.TMP the newest QSOs.
    """
    found = list(logs)
    for log in found:  # it grows meanwhile
        has_edited = any(each.format == "trlog" and not each.keeps_deleted for each in found)
        if not log.path or log.format != "trlog" or (log.keeps_deleted and has_edited):
            continue
        added = []
        for name in ["LOG.DAT"] if log.keeps_deleted else ["LONGLOG.DAT", "LOG.TMP"]:
            path = beside(log.path, name)
            if path and not any(each.path and same_file(path, each.path) for each in found):
                with suppress(RfixError):  # TRLog leaves an empty LOG.TMP behind
                    other = read_log(load(path))
                    added += [other] if _is_of_the_contest(other, log) else []
        if added:
            also = listed(each.name for each in added)
            log.warn(0, "beside", f"also read, from beside this log: {also}", "note")
        found += added
    return found


def _is_of_the_contest(other: Log, log: Log) -> bool:
    """LONGLOG.DAT has the log's QSOs again. LOG.TMP goes on where the log ends."""
    if other.keeps_deleted or log.keeps_deleted:
        own = {(qso.minute, qso.call) for qso in log.qsos}
        return any((qso.minute, qso.call) in own for qso in other.qsos)
    return other.format == "trlog" and abs(other.qsos[0].minute - log.qsos[-1].minute) <= DAY
