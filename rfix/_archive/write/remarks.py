"""What to say of QSOs that are in logbook.adi twice or not at all, or not in missing.adi."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from rfix._archive.decide.decision import Decision
from rfix._archive.group.likeness import own_call
from rfix._archive.group.log_only import LogOnly
from rfix._archive.group.operations import Period
from rfix._archive.judge import stations
from rfix._archive.judge.doubts import YES, Cause
from rfix._archive.results import LOGBOOK, MISSING, QUESTIONS
from rfix._archive.source import Source
from rfix._archive.write.words import described, duration, listed
from rfix._core.advice import Remedy, advice
from rfix._core.bands import format_khz
from rfix._core.groups import grouped
from rfix._core.problems import GAVE_WAY, NOT_IN_ENTRY, Level, Problem, counted
from rfix._core.qso import Qso

_A_FEW = 3  # QSOs, which are each named; more are a matter of the two files
_CALLS_SHOWN = 6
_NOT_THE_USERS = (Cause.UNKNOWN_CALL, Cause.TEAM, Cause.SAME_TIME)


def problems(
    periods: Sequence[Period], decision: Decision, files: Mapping[str, Source]
) -> Iterator[Problem]:
    in_doubt = [each for each in decision.asked if each.doubt.cause is Cause.PERHAPS_THERE]
    asked_about = {case.finding.first for each in in_doubt for case in each.doubt.cases}
    answered = {c.finding.first for each in in_doubt if each.chosen for c in each.doubt.cases}
    for period in periods:
        yield from _on_doubts([pair for pair in period.doubts if answered.isdisjoint(pair)])
        yield from _on_log_only(period.log_only)
        for qso, other in (pair for op in period.operations for pair in op.may_be.items()):
            if qso not in answered:
                yield _perhaps_known(qso, other, is_asked=qso in asked_about)
        for first, corrected in period.logs.edits:
            message = f"{_with_exchange(first)} was corrected later, so {corrected.place} was used"
            yield Problem(first.file, first.line, GAVE_WAY, message, "note")
        for pairs in stations.in_two_operations(period.operations):
            yield from _on_two_calls(pairs)
    yield from _on_moved(decision, files)
    yield from _on_what_is_held_back(decision)


def _on_doubts(doubts: list[tuple[Qso, Qso]]) -> Iterator[Problem]:
    for qso, other in doubts:
        message = (
            f"{qso} may be the same QSO as {other} ({other.place}); {LOGBOOK} has both, so check "
            "whether the QSO is there twice"
        )
        yield Problem(qso.file, qso.line, "twice", message)


def _on_two_calls(pairs: list[tuple[Qso, Qso]]) -> Iterator[Problem]:
    for (file, other), some in grouped(pairs, lambda pair: (pair[0].file, pair[1].file)).items():
        calls = [own_call(qso)[0] for qso in some[0]]
        if calls[0] == calls[1] or (not all(calls) and len(some) <= _A_FEW):
            yield from _on_doubts(some)
            continue
        here, there = (f"under the call {call}" if call else "with no own call" for call in calls)
        message = (
            f"this file has {counted(len(some), 'QSO')} {here} that {other} has {there}; "
            f"{LOGBOOK} has them twice, so if one station made them, leave one of the files out"
        )
        yield Problem(file, 0, "two-calls", message)


def _on_log_only(log_only: LogOnly) -> Iterator[Problem]:
    for file, qsos in grouped(log_only.deleted, lambda qso: qso.file).items():
        cause = (
            f"this file has {counted(len(qsos), 'QSO')} that LOG.DAT lacks; such QSOs were "
            f"deleted in the contest, so they are not in {LOGBOOK}"
        )
        yield Problem(
            file, 0, "deleted", advice(cause, Remedy.LIST_ALL, "use -v to list them"), "note"
        )
        for qso in qsos:
            message = f"{_with_exchange(qso)} was deleted"
            yield Problem(file, qso.line, NOT_IN_ENTRY, message, "note")
    for qso in log_only.repeated:
        message = f"{qso} was logged twice; {LOGBOOK} has this QSO once"
        yield Problem(qso.file, qso.line, "repeated", message, "note")
    for qso, other in log_only.ambiguous:
        yield _perhaps_known(qso, other, is_asked=False)
    for first, *others in log_only.contradicted:
        claims = " and ".join(f"{format_khz(q.hz)} kHz ({q.place})" for q in (first, *others))
        message = f"the logs conflict on {first}: {claims}; this QSO gets no frequency"
        yield Problem(first.file, first.line, "conflict", message)


def _perhaps_known(qso: Qso, other: Qso, is_asked: bool) -> Problem:
    way_out = f"answer the question in {QUESTIONS}" if is_asked else "add it by hand"
    message = (
        f"{_with_exchange(qso)} is not added to {LOGBOOK}, since it may be {other} "
        f"({other.place}); if these are two QSOs, {way_out}"
    )
    return Problem(qso.file, qso.line, "perhaps-known", message)


def _on_moved(decision: Decision, files: Mapping[str, Source]) -> Iterator[Problem]:
    for judgement in decision.judgements:
        for finding in judgement.findings:
            qso = finding.identity
            if qso.shift and finding.first not in decision.left_out:
                message = (
                    f"{qso} is only in a file whose clock was {duration(qso.shift)} "
                    f"{'behind' if qso.shift > 0 else 'ahead'}; in {LOGBOOK} its time is corrected"
                )
                level: Level = "warning" if files[qso.file].log else "note"
                yield Problem(qso.file, qso.line, "moved", message, level)


def _on_what_is_held_back(decision: Decision) -> Iterator[Problem]:
    others, perhaps_there = Counter[str](), 0
    for asked in (asked for asked in decision.asked if asked.choice != YES):
        if asked.doubt.cause in _NOT_THE_USERS:
            others[asked.doubt.station] += len(asked.doubt.cases)
        elif asked.doubt.cause is Cause.PERHAPS_THERE:
            perhaps_there += len(asked.doubt.cases)
    if others:
        message = f"this file leaves out {by_station(others)}, which may not be yours"
        yield Problem(MISSING, 0, "other-stations", message, "note")
    if perhaps_there:
        qsos = counted(perhaps_there, "QSO")
        message = f"this file leaves out {qsos} that your logbook may have already"
        yield Problem(MISSING, 0, "perhaps-there", message, "note")


def by_station(counts: Counter[str]) -> str:
    """Such as "8 QSOs of N0CALL and 1 QSO with no own call"."""
    ordered = sorted(counts, key=lambda station: (not station, -counts[station], station))
    parts = [
        counted(counts[station], "QSO") + (f" of {station}" if station else " with no own call")
        for station in ordered
    ]
    if rest := ordered[_CALLS_SHOWN:]:
        parts[_CALLS_SHOWN:] = [counted(sum(map(counts.__getitem__, rest)), "more QSO")]
    return listed(parts)


def _with_exchange(qso: Qso) -> str:
    return f"{described(qso)} {qso.exchange.strip()}".strip()
