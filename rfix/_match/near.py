"""Near matches: the time a little off, or the call corrected by one character."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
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
    wanted = {entry for entries in forward.values() for entry in entries}
    backward = _neighbours(list(wanted), free, tolerance)
    pairs, rivalled = {}, []
    for target, (entry, *others) in forward.items():
        if others or backward[entry] != {target} or target in log.unsure or entry in log.disputed:
            rivalled.append(target)
        else:
            pairs[target] = entry
    return pairs, rivalled


def _neighbours(seekers: list[Qso], pool: list[Qso], tolerance: int) -> dict[Qso, set[Qso]]:
    """Each seeker's near QSOs. Two of them prove a doubt, so long lists are cut short."""
    found: dict[Qso, set[Qso]] = {}
    for seeker, other in (*_near_in_time(seekers, pool, tolerance), *_near_in_call(seekers, pool)):
        found.setdefault(seeker, set()).add(other)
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
        if key not in pools:
            continue
        index: dict[tuple[str, str], list[Qso]] = {}
        for other in pools[key]:
            mode = family(other.mode)
            for mask in _masks(other.call):
                index.setdefault((mask, mode), []).append(other)
        for seeker in group:
            modes = _families_for(seeker)
            for mask in _masks(seeker.call):
                for mode in modes:
                    for other in index.get((mask, mode), ())[:2]:
                        yield seeker, other


def _masks(call: str) -> list[str]:
    """Two calls are at most one edit apart exactly when they have one of these in common."""
    changed = [f"{call[:at]}_{call[at + 1 :]}" for at in range(len(call))]
    return changed + [f"{call[:at]}_{call[at:]}" for at in range(len(call) + 1)]
