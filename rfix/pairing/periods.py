"""Cutting the files' QSOs by time, at the lulls that all of them share."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from more_itertools import map_reduce

from rfix.model.qso import Qso
from rfix.reading.source import ByFile, Role

# All in hours.
_LONGEST = 96  # a contest with a day on either side
_NEVER_CUT = 6  # a shorter lull may be only the difference between two clocks
_ALWAYS_CUT = 72  # the matcher looks two days each way for local time or a date one off
_END_OF_SPELL = 36  # longer than any rest within a contest

_Span = tuple[int, int]  # first and last hour


def cut(by_file: ByFile, shift: int) -> list[ByFile]:
    """The periods in time order. `shift` is added to the times of logs."""
    shifts = {file: shift if file.role is Role.LOG else 0 for file in by_file}
    spans = _spans(_hours(qsos, shifts[file]) for file, qsos in by_file.items())
    period_at = _numbered_hours(spans)
    periods: list[ByFile] = [{} for _ in spans]
    for file, qsos in by_file.items():
        for number, some in _split(qsos, period_at, shifts[file]).items():
            periods[number][file] = some
    return periods


def own_periods(qsos: list[Qso]) -> list[list[Qso]]:
    """One file cut by itself."""
    spans = _spans([_hours(qsos, 0)])
    if len(spans) == 1:
        return [qsos]
    return list(_split(qsos, _numbered_hours(spans), 0).values())


def _hours(qsos: list[Qso], shift: int) -> list[int]:
    return sorted({(minute + shift) // 60 for minute in {qso.minute for qso in qsos}})


def _numbered_hours(spans: list[_Span]) -> dict[int, int]:
    return {hour: n for n, (first, last) in enumerate(spans) for hour in range(first, last + 1)}


def _split(qsos: list[Qso], period_at: dict[int, int], shift: int) -> dict[int, list[Qso]]:
    return map_reduce(qsos, lambda qso: period_at[(qso.minute + shift) // 60])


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
