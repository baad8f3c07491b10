"""Pairing the targets with the logged QSOs of one log, under whatever clock that log had."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, chain, product
from operator import attrgetter

from more_itertools import map_reduce

from rfix.model.bands import KHZ, Band
from rfix.model.calls import SHORTEST_CUT
from rfix.model.modes import VAGUE, family
from rfix.model.qso import Qso, by_minute
from rfix.pairing.clock import Clock, Stations, in_logged_order, of_this_contest
from rfix.pairing.compare import SLACK
from rfix.pairing.evidence import CROSSING, MARGIN, WORTH, Evidence, Link, Order, Serials

_FEW = 12  # up to so many QSOs with one call, all are tried, whatever their times
_CROWD = 60  # more QSOs than this at one time are not weighed each against each

_values = attrgetter("hz", "serial", "rst_sent", "rst_rcvd")
_Moment = tuple[int, Band | None]

# The ways to pair grow exponentially. Beyond these limits a tangle is treated as a crowd.
_MOST_TARGETS = 60
_MOST_STEPS = 4000

# What each target gets in the best pairings, the very best first. None is no logged QSO.
Options = dict[Qso, list[Link | None]]


def merge(target: Qso, copies: list[Qso]) -> Qso | None:
    """The copy with the most precise frequency; None if they disagree on the kHz."""
    if len({(copy.mode, copy.step, *_values(copy)) for copy in copies}) == 1:
        return copies[0]
    if len({copy.mode for copy in copies}) > 1:
        copies = [copy for copy in copies if family(copy.mode) == family(target.mode)] or copies
    measured = [copy for copy in copies if copy.hz] or copies
    if len({copy.khz for copy in measured}) > 1:
        return None
    step = min(copy.step for copy in measured)
    best = shared([copy for copy in measured if copy.step == step])
    sent, received = _one({c.rst_sent for c in copies}), _one({c.rst_rcvd for c in copies})
    # TRLog and TLF log every digital mode as DIG; another log may know which it was.
    mode = _one({copy.mode for copy in copies if copy.mode not in VAGUE}) or best.mode
    if (sent, received, mode) == (best.rst_sent, best.rst_rcvd, best.mode):
        return best
    return replace(best, rst_sent=sent, rst_rcvd=received, mode=mode)


def shared(qsos: list[Qso]) -> Qso:
    """What logged QSOs on the same kHz have in common."""
    first = qsos[0]
    if len(qsos) == 1 or len(set(map(_values, qsos))) == 1:
        return first
    same_hz = len({qso.hz for qso in qsos}) == 1
    return replace(
        first,
        hz=first.hz if same_hz else first.khz * KHZ,
        step=first.step if same_hz else KHZ,
        serial=first.serial if len({qso.serial for qso in qsos}) == 1 else None,
        rst_sent=_one({qso.rst_sent for qso in qsos}),
        rst_rcvd=_one({qso.rst_rcvd for qso in qsos}),
    )


def _one(values: set[str]) -> str:
    """The value on which all that have one agree; else nothing."""
    values.discard("")
    return values.pop() if len(values) == 1 else ""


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
    targets = sorted(targets, key=by_minute)
    longest = max(target.duration for target in targets)
    pairs = []
    for at in positions:
        logged, found = evidence.log_qsos[at], set[int]()
        for offset in evidence.clock.offsets(at, wide=True) | {0}:
            due = logged.minute + evidence.shift + offset
            start = bisect_left(targets, due - evidence.slack - longest, key=by_minute)
            end = bisect_right(targets, due + evidence.slack + logged.duration, key=by_minute)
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
    wanted = {target.minute for target in chain(free, filter(None, settled))}
    expected = _by_moment_due(evidence, spare, wanted)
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


def _by_moment_due(
    evidence: Evidence, positions: list[int], wanted: set[int]
) -> dict[_Moment, list[int]]:
    """Logged QSOs under each of the `wanted` minutes that the file could have for them."""
    expected: dict[_Moment, list[int]] = {}
    for at in positions:
        logged = evidence.log_qsos[at]
        reach = SLACK if logged.serial else 0  # that can vouch for a corrected call and time
        for offset, length in product(evidence.clock.offsets(at), {0, logged.duration}):
            due = logged.minute + evidence.shift + offset + length
            for minute in wanted.intersection(range(due - reach, due + reach + 1)):
                expected.setdefault((minute, logged.band), []).append(at)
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
        of_one_call(evidence, targets, free, spare, crowds),
        of_one_minute(evidence, settled, free, spare),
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
        minute = logged.minute + evidence.shift + offset
        return logged.call, logged.band, family(logged.mode), minute

    by_moment = map_reduce(positions, due)
    targets = sorted(targets, key=evidence.order.rank)
    options: Options = {}
    by_key = map_reduce(targets, lambda t: (t.call, t.band, family(t.mode), t.minute))
    for key, some in by_key.items():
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
