"""Near matches: the time a little off, or the call corrected by one character."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import chain
from operator import attrgetter

from rfix._match.pairing import Pairing, grouped
from rfix._modes import FAMILIES, family
from rfix._qso import Qso

_minute = attrgetter("minute")


def pair(targets: Sequence[Qso], log: Pairing, tolerance: int) -> tuple[dict[Qso, Qso], list[Qso]]:
    """The pairs that are unique both ways, and the targets that have rivals instead."""
    if not log.spare:
        return {}, []
    free = [target for target in targets if target not in log.pairs]
    forward = _neighbours(free, log.spare, tolerance)
    wanted = dict.fromkeys(entry for entry in forward.values() if entry)
    backward = _neighbours(list(wanted), free, tolerance)
    pairs, rivalled = {}, []
    for target, entry in forward.items():
        is_mutual = entry and backward[entry] is target
        if entry and is_mutual and target not in log.unsure and entry not in log.disputed:
            pairs[target] = entry
        else:
            rivalled.append(target)
    return pairs, rivalled


def _neighbours(seekers: list[Qso], pool: list[Qso], tolerance: int) -> dict[Qso, Qso | None]:
    """The one near QSO of each seeker that has any; None for a seeker that has several.

    Two prove a doubt, so the searches stop at two of a kind and take linear time.
    """
    found: dict[Qso, Qso | None] = {}
    pairs = chain(_near_in_time(seekers, pool, tolerance), _near_in_call(seekers, pool))
    for seeker, other in pairs:
        if found.setdefault(seeker, other) is not other:
            found[seeker] = None
    return found


def _families_for(qso: Qso) -> tuple[str, ...]:
    """A near match must not change the mode; an unknown one agrees with any."""
    own = family(qso.mode)
    return (own, "") if own else FAMILIES


def _near_in_time(seekers: list[Qso], pool: list[Qso], tolerance: int) -> Iterator[tuple[Qso, Qso]]:
    stations = grouped(sorted(pool, key=_minute), lambda q: (q.call, q.band, family(q.mode)))
    for seeker in seekers:
        for mode in _families_for(seeker):
            others = stations.get((seeker.call, seeker.band, mode), [])
            start = bisect_left(others, seeker.minute - tolerance, key=_minute)
            for other in others[start : start + 2]:
                if other.minute <= seeker.minute + tolerance:
                    yield seeker, other


def _near_in_call(seekers: list[Qso], pool: list[Qso]) -> Iterator[tuple[Qso, Qso]]:
    moment = attrgetter("minute", "band")
    pools = grouped(pool, moment)
    for key, group in grouped(seekers, moment).items():
        others = _sharing_an_end(pools.get(key, []), group)
        index: dict[tuple[str, str], list[Qso]] = {}
        for other in others:
            mode = family(other.mode)
            for mask in _masks(other.call):
                index.setdefault((mask, mode), []).append(other)
        for seeker in _sharing_an_end(group, others):
            modes = _families_for(seeker)
            for mask in _masks(seeker.call):
                for mode in modes:
                    for other in index.get((mask, mode), ())[:2]:
                        yield seeker, other


def _sharing_an_end(qsos: list[Qso], others: list[Qso]) -> list[Qso]:
    """A cheap first sieve: one edit cannot change both the first and the last character."""
    firsts, lasts = {other.call[0] for other in others}, {other.call[-1] for other in others}
    return [qso for qso in qsos if qso.call[0] in firsts or qso.call[-1] in lasts]


def _masks(call: str) -> list[str]:
    """Two calls are at most one edit apart exactly when they have one of these in common."""
    changed = [f"{call[:at]}_{call[at + 1 :]}" for at in range(len(call))]
    return changed + [f"{call[:at]}_{call[at:]}" for at in range(len(call) + 1)]
