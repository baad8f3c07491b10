"""The short way through the steps, for one file and the logs that the user has named for it."""

from collections.abc import Sequence

from rfix.model import progress
from rfix.model.qso import Qso
from rfix.pairing import duplicates, own_logs, periods, stock
from rfix.pairing.findings import Usage, matches_from_logs
from rfix.pairing.known import Known, Part
from rfix.pairing.matcher import NO_LOG, Match, Matching
from rfix.pairing.operation import Operation
from rfix.reading.source import ByFile, Source


def match(
    target: Source, named: Sequence[Source], matching: Matching
) -> tuple[dict[Qso, Match], Usage]:
    files = [target, *named]
    stock.set_aside(files)
    progress.tell("matching")
    # For a single contest there is nothing to cut: the matcher finds its days in any log.
    is_one_contest = len(periods.own_periods(target.qsos)) == 1
    whole = {file: file.qsos for file in files}
    matches: dict[Qso, Match] = {}
    total = Usage()
    for by_file in [whole] if is_one_contest else _periods(target, whole, matching.shift):
        if target not in by_file:
            continue
        if len(by_file) == 1:
            matches.update(dict.fromkeys(by_file[target], NO_LOG))
            continue
        operation, merged = _alone(target, by_file), own_logs.merged(by_file)
        own_logs.pair_named_logs(operation, merged, matching, is_one_contest)
        found, usage = matches_from_logs(operation.by_file[target], operation, merged, matching)
        if is_one_contest:
            return found, usage
        matches |= found
        total.add(usage)
    return matches, total


def _periods(target: Source, whole: ByFile, shift: int) -> list[ByFile]:
    """A log whose stations the target lacks on its days goes to the days that have their run."""
    from rfix.pairing import stretches  # a single contest does without it

    found, misdated = periods.cut(whole, shift), []
    for period in found:
        calls = {qso.call for qso in period.get(target, ())}
        for log in (file for file in period if file is not target):
            if sum(qso.call in calls for qso in period[log]) < len(period[log]) / 2:
                misdated.append((period, log))
    known, period_of = Known(), {}
    for period in found if misdated else ():
        known.add_qsos(Part(target, period.get(target, [])))
        period_of.update(dict.fromkeys(period.get(target, ()), period))
    belief = stretches.Belief(list(whole), known)
    for period, log in misdated:
        for score, run in stretches.runs(period[log], set(period[log]), known)[:1]:
            pairs = [(link.ours, link.theirs) for link in run]
            if score >= stretches.DOUBTFUL_RUN and not belief.are_worked_again(pairs):
                qsos, home = period.pop(log), period_of[run[0].theirs]
                home[log] = sorted(qsos + home.get(log, []), key=lambda qso: qso.line)
    return found


def _alone(target: Source, by_file: ByFile) -> Operation:
    qsos, known = by_file[target], Known()
    repeated = duplicates.find(by_file)[target]
    for first, later in repeated.items():
        for record in later:
            known.add_record(record, first)
    return Operation("", known, {}, duplicates.without(qsos, repeated), {target: qsos})
