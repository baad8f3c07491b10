"""Finding the pairs that are worth weighing, in linear time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from operator import attrgetter

from more_itertools import map_reduce

from rfix._core.bands import Band
from rfix._core.calls import SHORTEST_CUT
from rfix._core.qso import Qso
from rfix._match.compare import SLACK
from rfix._match.evidence import Evidence

_FEW = 12  # up to so many QSOs with one call, all are tried, whatever their times
_CROWD = 60  # more QSOs than this at one time are not weighed each against each

_SMALL_CORRECTIONS = range(-SLACK, SLACK + 1)  # minutes

_minute = attrgetter("minute")
_Moment = tuple[int, Band | None]


def of_one_call(
    evidence: Evidence,
    targets: Sequence[Qso],
    free: list[Qso],
    spare: list[int],
    crowds: list[tuple[list[Qso], list[int]]],
) -> Iterator[tuple[Qso, int]]:
    """The pairs within each call that has a free target or a spare logged QSO. Adds to `crowds`."""
    log_qsos = evidence.log_qsos
    stems = {qso.call[:SHORTEST_CUT] for qso in (*free, *map(log_qsos.__getitem__, spare))}
    by_stem = map_reduce(
        (at for at, logged in enumerate(log_qsos) if logged.call[:SHORTEST_CUT] in stems),
        lambda at: log_qsos[at].call[:SHORTEST_CUT],
    )
    wanted = (target for target in targets if target.call[:SHORTEST_CUT] in by_stem)
    open_targets, open_positions = set(free), set(spare)
    for stem, own in map_reduce(wanted, lambda target: target.call[:SHORTEST_CUT]).items():
        pairs = _about_on_time(evidence, own, by_stem[stem])
        if pairs is None:
            some = [target for target in own if target in open_targets]
            crowds.append((some, [at for at in by_stem[stem] if at in open_positions]))
        else:
            yield from ((t, at) for t, at in pairs if t in open_targets or at in open_positions)


def _about_on_time(
    evidence: Evidence, targets: list[Qso], positions: list[int]
) -> list[tuple[Qso, int]] | None:
    """None for a crowd."""
    if len(targets) <= _FEW:
        return [(target, at) for at in positions for target in targets]
    targets = sorted(targets, key=_minute)
    longest = max(target.duration for target in targets)
    pairs = []
    for at in positions:
        logged, found = evidence.log_qsos[at], set[int]()
        for offset in evidence.clock.offsets(at, wide=True) | {0}:
            due = logged.minute + evidence.shift + offset
            start = bisect_left(targets, due - evidence.slack - longest, key=_minute)
            end = bisect_right(targets, due + evidence.slack + logged.duration, key=_minute)
            if end - start > _CROWD:
                return None
            found.update(range(start, end))
        pairs += [(targets[index], at) for index in sorted(found)]
    return pairs


def of_one_minute(
    evidence: Evidence, settled: list[Qso | None], free: list[Qso], spare: list[int]
) -> Iterator[tuple[Qso, int]]:
    """The pairs of different calls on one band at one time, of which one side is still open."""
    log_qsos = evidence.log_qsos
    waiting = map_reduce(free, lambda target: (target.minute, target.band))
    expected = _by_moment_due(evidence, spare)
    for moment, targets in waiting.items():
        yield from _of_similar_calls(log_qsos, targets, expected.get(moment, ()))
    minutes = {minute for minute, _ in (*waiting, *expected)}
    for at, target in enumerate(settled):
        if target and target.minute in minutes:
            moment = target.minute, target.band
            if moment in waiting:
                yield from _of_similar_calls(log_qsos, waiting[moment], (at,))
            if moment in expected:
                yield from _of_similar_calls(log_qsos, (target,), expected[moment])


def _by_moment_due(evidence: Evidence, positions: list[int]) -> dict[_Moment, list[int]]:
    """Logged QSOs under each time that the file could have for them."""
    expected: dict[_Moment, list[int]] = {}
    for at in positions:
        logged = evidence.log_qsos[at]
        offsets = evidence.clock.offsets(at)
        if logged.serial:  # which can vouch for a QSO whose call and time were both corrected
            offsets = {offset + step for offset in offsets for step in _SMALL_CORRECTIONS}
        if logged.duration:
            offsets |= {offset + logged.duration for offset in offsets}
        start = logged.minute + evidence.shift
        for offset in offsets:
            expected.setdefault((start + offset, logged.band), []).append(at)
    return expected


def _of_similar_calls(
    log_qsos: Sequence[Qso], targets: Sequence[Qso], positions: Sequence[int]
) -> Iterator[tuple[Qso, int]]:
    if len(targets) > _CROWD or len(positions) > _CROWD:
        return
    for target in targets:
        call = target.call
        for at in positions:
            other = log_qsos[at].call
            # One edit cannot change both the first and the last character.
            if call != other and (call[0] == other[0] or call[-1] == other[-1]):
                yield target, at
