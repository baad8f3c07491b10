"""Cutting the files' QSOs by time, at the lulls that all of them share."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from rfix._archive.source import ByFile, Role, Source
from rfix._core.groups import grouped
from rfix._core.qso import Qso

# All in hours.
_LONGEST = 96  # a contest with a day on either side
_NEVER_CUT = 6  # a shorter lull may be only the difference between two clocks
_ALWAYS_CUT = 72  # the matcher looks two days each way for local time or a date one off
_END_OF_SPELL = 36  # longer than any rest within a contest

# Two calls worked one after the other tell a contest whatever its date. This many are no chance.
_RUNS_FOR_A_WRONG_DATE = 4

_Span = tuple[int, int]  # first and last hour


def cut(files: Sequence[Source], shift: int) -> list[ByFile]:
    """The periods in time order. `shift` is added to the times of logs."""
    shifts = {file: shift if file.role is Role.LOG else 0 for file in files}
    spans = _spans(_hours(file.qsos, shifts[file]) for file in files)
    period_at = _numbered_hours(spans)
    periods: list[ByFile] = [{} for _ in spans]
    for file in files:
        for number, qsos in _split(file.qsos, period_at, shifts[file]).items():
            periods[number][file] = qsos
    _move_misdated_logs(periods, files)
    return [period for period in periods if period]


def own_periods(qsos: list[Qso]) -> list[list[Qso]]:
    """One file cut by itself."""
    spans = _spans([_hours(qsos, 0)])
    if len(spans) == 1:
        return [qsos]
    return list(_split(qsos, _numbered_hours(spans), 0).values())


def _hours(qsos: list[Qso], shift: int) -> list[int]:
    return sorted({(minute + shift) // 60 for minute in {qso.minute + qso.shift for qso in qsos}})


def _numbered_hours(spans: list[_Span]) -> dict[int, int]:
    return {hour: n for n, (first, last) in enumerate(spans) for hour in range(first, last + 1)}


def _split(qsos: list[Qso], period_at: dict[int, int], shift: int) -> dict[int, list[Qso]]:
    return grouped(qsos, lambda qso: period_at[(qso.minute + qso.shift + shift) // 60])


def _spans(hours_by_file: Iterable[list[int]]) -> list[_Span]:
    pieces: list[_Span] = []
    for first, last in sorted(span for hours in hours_by_file for span in _uncuttable(hours)):
        if pieces and first - pieces[-1][1] < _NEVER_CUT:
            pieces[-1] = pieces[-1][0], max(last, pieces[-1][1])
        else:
            pieces.append((first, last))
    return _with_short_lulls_closed(pieces)


def _uncuttable(hours: list[int]) -> Iterator[_Span]:
    """A spell that may be one contest stays whole. One that goes on for weeks may be cut."""
    starts = [at for at in range(1, len(hours)) if hours[at] - hours[at - 1] > _END_OF_SPELL]
    for start, end in pairwise([0, *starts, len(hours)] if hours else []):
        if hours[end - 1] - hours[start] <= _LONGEST:
            yield hours[start], hours[end - 1]
        else:
            yield from ((hour, hour) for hour in hours[start:end])


def _with_short_lulls_closed(pieces: list[_Span]) -> list[_Span]:
    """Join neighbours, the closest first, for as long as they stay short enough."""
    # Each group of pieces is known at its two ends, by the number of the piece at its other end.
    first_of, last_of = list(range(len(pieces))), list(range(len(pieces)))
    lulls = sorted(
        (later[0] - earlier[1], n) for n, (earlier, later) in enumerate(pairwise(pieces))
    )
    for lull, before in lulls:
        first, last = first_of[before], last_of[before + 1]
        if lull < _ALWAYS_CUT and pieces[last][1] - pieces[first][0] <= _LONGEST:
            last_of[first], first_of[last] = last, first
    spans, first = [], 0
    while first < len(pieces):
        spans.append((pieces[first][0], pieces[last_of[first]][1]))
        first = last_of[first] + 1
    return spans


def _lonely(
    periods: list[ByFile],
) -> tuple[list[tuple[ByFile, Source]], list[tuple[int, list[Qso]]]]:
    """The logs with no entry or logbook on their days; and by period, those QSOs with no log."""
    lonely_logs: list[tuple[ByFile, Source]] = []
    lonely_records: list[tuple[int, list[Qso]]] = []
    for number, period in enumerate(periods):
        calls = {file: {qso.call for qso in qsos} for file, qsos in period.items()}
        logged = set[str]().union(*(calls[file] for file in period if file.role is Role.LOG))
        recorded = set[str]().union(*(calls[file] for file in period if file.role is not Role.LOG))
        for file, qsos in period.items():
            if file.role is Role.LOG and _mostly_lacks(recorded, calls[file]):
                lonely_logs.append((period, file))
            elif file.role is not Role.LOG and _mostly_lacks(logged, calls[file]):
                lonely_records.append((number, qsos))
    return lonely_logs, lonely_records


def _move_misdated_logs(periods: list[ByFile], files: Sequence[Source]) -> None:
    """A log whose stations no other file has on its days goes to the period that has them."""
    lonely_logs, lonely_records = _lonely(periods)
    if not lonely_logs:
        return

    periods_with_run: dict[int, set[int]] = {}
    for number, qsos in lonely_records:
        for run in _runs(qsos):
            periods_with_run.setdefault(run, set()).add(number)
    for period, file in lonely_logs:
        runs = sorted(_runs(period[file]))
        votes = Counter(number for run in runs for number in periods_with_run.get(run, ()))
        best = min(votes, key=lambda number: (-votes[number], number), default=None)
        if best is not None and votes[best] >= _RUNS_FOR_A_WRONG_DATE:
            qsos = period.pop(file) + periods[best].pop(file, [])
            periods[best][file] = sorted(qsos, key=attrgetter("line"))
            for each in (each for each in files if each in periods[best]):
                periods[best][each] = periods[best].pop(each)  # back into the order of preference


def _mostly_lacks(known: set[str], calls: set[str]) -> bool:
    return len(calls & known) < len(calls) / 2


def _runs(qsos: list[Qso]) -> set[int]:
    """The same whether the newest QSO comes first or last."""
    return {hash(one.call) + hash(other.call) for one, other in pairwise(qsos)}
