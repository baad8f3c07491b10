"""Finding every best way to pair a few targets and logged QSOs that compete for each other."""

from collections.abc import Iterable, Iterator
from itertools import accumulate

from more_itertools import map_reduce

from rfix._core.qso import Qso
from rfix._match.evidence import CROSSING, MARGIN, WORTH, Link
from rfix._match.order import Order

# The ways to pair grow exponentially. Beyond these limits a tangle is treated as a crowd.
_MOST_TARGETS = 60
_MOST_STEPS = 4000

# What each target gets in the best pairings, the very best first. None is no logged QSO.
Options = dict[Qso, list[Link | None]]


def tangles(links: Iterable[Link]) -> Iterator[list[Link]]:
    """The links in groups that share no target and no logged QSO."""
    by_target = map_reduce(links, lambda link: link.target)
    by_position = map_reduce((k for own in by_target.values() for k in own), lambda k: k.position)
    while by_target:
        tangle = by_target.popitem()[1]
        for link in tangle:  # it grows meanwhile
            for rival in by_position.pop(link.position, ()):
                tangle += by_target.pop(rival.target, ())
        yield tangle


def best_pairings(tangle: list[Link], order: Order) -> Options | None:
    """None if there are too many to go through."""
    if len(tangle) == 1 and tangle[0].cost < WORTH - MARGIN:
        return {tangle[0].target: [tangle[0]]}
    by_target = map_reduce(sorted(tangle, key=lambda k: (k.cost, k.position)), lambda k: k.target)
    if len(by_target) > _MOST_TARGETS:
        return None
    targets = sorted(by_target, key=order.rank)
    cheapest = [min(WORTH, by_target[target][0].cost) for target in targets]
    to_come = [*accumulate(reversed(cheapest), initial=0)][::-1]
    found: list[tuple[int, tuple[Link | None, ...]]] = []
    best, steps = WORTH * len(targets), 0

    def extend(chosen: tuple[Link | None, ...], cost: int) -> None:
        nonlocal best, steps
        steps += 1
        if steps > _MOST_STEPS or cost + to_come[len(chosen)] > best + MARGIN:
            return
        if len(chosen) == len(targets):
            best = min(best, cost)
            found.append((cost, chosen))
            return
        made = [link for link in chosen if link]
        for link in by_target[targets[len(chosen)]]:
            if all(link.position != other.position for other in made):
                crossed = sum(_cross(link, other, order) for other in made)
                extend((*chosen, link), cost + link.cost + CROSSING * crossed)
        extend((*chosen, None), cost + WORTH)

    extend((), 0)
    if steps > _MOST_STEPS:
        return None
    found.sort(key=lambda pairing: pairing[0])
    columns = zip(*(chosen for cost, chosen in found if cost <= best + MARGIN), strict=True)
    return {t: list(dict.fromkeys(links)) for t, links in zip(targets, columns, strict=True)}


def _cross(one: Link, other: Link, order: Order) -> bool:
    on_time = one.on_time and other.on_time
    return order.forbids((one.target, one.position), (other.target, other.position), on_time)
