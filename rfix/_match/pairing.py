"""Pairing the targets with the logged QSOs of one log, under whatever clock that log had."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import chain

from more_itertools import map_reduce

from rfix._core.modes import family
from rfix._core.qso import Qso
from rfix._match import candidates
from rfix._match.anchors import Stations, in_logged_order, of_this_contest
from rfix._match.clock import Clock
from rfix._match.copies import shared
from rfix._match.evidence import Evidence, Link, Serials
from rfix._match.order import Order
from rfix._match.search import Options, best_pairings, tangles


@dataclass
class Pairing:
    log_qsos: Sequence[Qso]  # in the order in which they were logged
    pairs: dict[Qso, Qso] = field(default_factory=dict)  # the logged QSO of each target
    links: dict[Qso, Link] = field(default_factory=dict)  # for the pairs that had to be weighed
    unsure: dict[Qso, list[Link]] = field(default_factory=dict)  # targets with several options
    elsewhere: dict[Qso, Qso] = field(default_factory=dict)  # found on another band or mode
    spare: list[Qso] = field(default_factory=list)  # logged QSOs that no target can be


@dataclass
class Targets:
    """The QSOs to find, with what is worked out once for all logs."""

    qsos: Sequence[Qso]
    backwards: bool  # the newest comes first
    stations: Stations = field(init=False)

    def __post_init__(self) -> None:
        self.stations = Stations(self.qsos)


def pair(
    targets: Targets,
    log: Sequence[Qso],
    shift: int,
    slack: int,
    deleted: Collection[Qso] = (),
    needs_spare: bool = True,
) -> Pairing:
    """`slack` is how many minutes one QSO's time may be from what the clock leads to expect.

    Without `needs_spare`, the rest of the log is not looked at once every target is an anchor.
    """
    log_qsos = of_this_contest(in_logged_order(log), targets.qsos, targets.stations, shift)
    pairing = Pairing(log_qsos)
    settled = targets.stations.anchors(log_qsos)
    clock = Clock(log_qsos, settled, shift, slack, len(targets.qsos))
    if clock.is_foreign or not log_qsos:
        return pairing
    serials = Serials(log_qsos, settled)
    for position in chain(clock.doubtful, serials.vetoed()):
        settled[position] = None
    pairing.pairs = {target: e for target, e in zip(settled, log_qsos, strict=True) if target}
    free = [target for target in targets.qsos if target not in pairing.pairs]
    spare = [position for position, target in enumerate(settled) if not target]
    if spare and (free or needs_spare):
        order = Order(targets.qsos, targets.backwards, log_qsos, settled)
        evidence = Evidence(log_qsos, settled, deleted, (clock, order, serials), shift, slack)
        _weigh(pairing, evidence, targets.qsos, settled, free, spare)
    return pairing


def _weigh(
    pairing: Pairing,
    evidence: Evidence,
    targets: Sequence[Qso],
    settled: list[Qso | None],
    free: list[Qso],
    spare: list[int],
) -> None:
    """Pair what the anchors left open. An anchor that has a rival among that is weighed again."""
    crowds: list[tuple[list[Qso], list[int]]] = []
    found = chain(
        candidates.of_one_call(evidence, targets, free, spare, crowds),
        candidates.of_one_minute(evidence, settled, free, spare),
    )
    links = [link for each in dict.fromkeys(found) if (link := evidence.link(*each))]
    wanted, disputed = {link.target for link in links}, {link.position for link in links}
    for position, target in enumerate(settled):
        if target and (target in wanted or position in disputed):
            del pairing.pairs[target]
            spare.append(position)
            links += filter(None, [evidence.link(target, position)])

    options: Options = {}
    for tangle in tangles(links):
        if (best := best_pairings(tangle, evidence.order)) is None:
            crowd = dict.fromkeys(link.target for link in tangle)
            crowds.append((list(crowd), sorted({link.position for link in tangle})))
        else:
            options |= best
    taken = {link.position for own in options.values() for link in own if link}
    for some, positions in crowds:
        some = [target for target in some if not any(options.get(target, ()))]
        options |= _in_bulk(evidence, some, [at for at in positions if at not in taken])
        taken.update(positions)
    for target, own in options.items():
        _decide(pairing, target, own)
    pairing.spare = [pairing.log_qsos[at] for at in sorted(spare) if at not in taken]


def _in_bulk(evidence: Evidence, targets: list[Qso], positions: list[int]) -> Options:
    """Too many to weigh: pair in order within each minute, where it cannot go wrong."""
    log_qsos = evidence.log_qsos

    def due(at: int) -> tuple[object, ...]:
        logged, offset = log_qsos[at], min(evidence.clock.offsets(at), key=abs)
        return (
            logged.call,
            logged.band,
            family(logged.mode),
            logged.minute + evidence.shift + offset,
        )

    by_moment = map_reduce(positions, due)
    targets = sorted(targets, key=evidence.order.rank)
    options: Options = {}
    for key, some in map_reduce(
        targets, lambda t: (t.call, t.band, family(t.mode), t.minute)
    ).items():
        own = by_moment.get(key, [])
        in_order = len(own) == len(some) and evidence.order.holds_within_a_minute
        alike = len(own) >= len(some) and len({log_qsos[at].khz for at in own}) == 1
        for index, target in enumerate(some):
            link = evidence.link(target, own[index]) if in_order or alike else None
            if link and not in_order:
                options[target] = [link, link._replace(position=own[index - 1])]
            elif link or own:
                options[target] = [link] if link else [None, _any_link(target, own[0])]
    return options


def _any_link(target: Qso, position: int) -> Link:
    return Link(target, position, 0, 0, 0, on_time=True, same_call=True, elsewhere=False)


def _decide(pairing: Pairing, target: Qso, options: list[Link | None]) -> None:
    """A target gets a logged QSO only if every best pairing gives it the same frequency."""
    usable = [link for link in options if link and not link.elsewhere]
    log_qsos = [pairing.log_qsos[link.position] for link in usable]
    if len(usable) == len(options) and len({(logged.band, logged.khz) for logged in log_qsos}) == 1:
        pairing.pairs[target], pairing.links[target] = shared(log_qsos), usable[0]
    elif usable:
        pairing.unsure[target] = usable
    elif options[0]:
        links = [link for link in options if link]
        if len({pairing.log_qsos[link.position].khz for link in links}) > 1:
            pairing.unsure[target] = links
        else:
            pairing.elsewhere[target] = pairing.log_qsos[options[0].position]
