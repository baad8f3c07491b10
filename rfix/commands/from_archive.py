"""A folder or a ZIP as LOG: the file to repair is paired with it just as in a batch."""

import os
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from rfix.commands import sources
from rfix.files.load import Input, name_of
from rfix.files.paths import same_file
from rfix.formats.adif.file import AdifFile
from rfix.formats.logs.adif import as_log
from rfix.formats.registry import ADIF, Format
from rfix.model.problems import Problem, counted, no_qsos
from rfix.model.qso import Log, Qso
from rfix.pairing.findings import usage_by_file
from rfix.pairing.grouping import group
from rfix.pairing.judging import Judge
from rfix.pairing.matcher import Kind, Match, Matching
from rfix.reading import identify, walking
from rfix.reading.file import File, read_adif, read_cabrillo
from rfix.reading.record import Reading
from rfix.reading.source import Role
from rfix.reading.walking import Found
from rfix.repair import messages


def match(
    logs: list[Input], given: Input, wanted: Format, reading: Reading, matching: Matching
) -> tuple[File, dict[Qso, Match], list[Problem]]:
    text = sources.open_target(given, wanted)
    target = File(Found(text.name, text.name, is_target=True))
    if wanted is ADIF:
        read_adif(target, text, reading)
        target.source.role = Role.LOGBOOK
    else:
        read_cabrillo(target, text, reading)
        target.source.keeps_dupes = True
    own = target.source
    if not own.qsos:
        raise no_qsos(own.name, [])
    files = identify.read_all(_found(logs, text.path), Reading(), taken=[own.name])
    troubles = [problem for file in files for problem in identify.trouble(file)]
    if log := _lone_log([file for file in files if file.contents]):
        matches = sources.match_logs(own.qsos, [log], matching, troubles, own.role, wanted is ADIF)
        return target, matches, target.problems + troubles

    preferred = [own, *(file.source for file in identify.in_order_of_preference(files))]
    periods = group(preferred, matching).periods
    target.accept_placed()
    judge = Judge(preferred, overwrite=False)
    judgements = [
        judge.judgement(operation, period.logs, matching)
        for period in periods
        for operation in period.operations
        if own in operation.by_file
    ]
    findings = (finding for judgement in judgements for finding in judgement.findings)
    pairs = (pair for each in findings for pair in zip(each.records, each.matches, strict=True))
    matches = {record: match for record, match in pairs if record.file == own.name}
    usage = usage_by_file(judgements, (file.name for file in preferred))[own.name]
    names = ", ".join(map(name_of, logs))
    sources.require_any_match(own, matches, usage, matching, f"any log in {names}")

    problems = list(messages.clock_problems(own.name, matches, usage.timings, matching))
    for file in files:
        if file.name in usage.sources and not file.rewritable:
            problems += file.problems
    problems += (
        Problem(name, 0, "other-station", f"not used for {own.name}: {why}", "note")
        for name, why in usage.refusals.items()
        if name not in usage.sources
    )
    problems += messages.uncovered_problems(own.name, matches, "warning")
    problems += messages.withheld_problems(own.name, matches, Kind.OTHER_MODE)
    problems += messages.lacking_problems(own.name, usage.lacking)
    used = f"the frequencies are from {counted(len(usage.sources), 'file')}"
    return (
        target,
        matches,
        [*target.problems, *troubles, *problems, Problem(own.name, 0, "sources", used, "note")],
    )


def _lone_log(files: list[File]) -> Log | None:
    """With nothing to choose from, the user has in effect named it."""
    if len(files) == 1 and isinstance(files[0].rewritable, AdifFile):
        return as_log(files[0].rewritable, "adif")
    return files[0].source.log if len(files) == 1 else None


def _found(logs: list[Input], target: Path | None) -> Iterator[Found]:
    paths = [log for log in logs if isinstance(log, str | os.PathLike)]
    for each in walking.walk(paths, skip=None):
        is_target = target and isinstance(each.content, Path) and same_file(each.content, target)
        if not is_target:
            yield each
    for log in logs:
        if isinstance(log, bytes | BytesIO):
            data = log if isinstance(log, bytes) else log.getvalue()
            yield from walking.given({name_of(log): data})
