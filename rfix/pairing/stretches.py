"""Where a file's calls recur among the known QSOs, and whether those are the same QSOs."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import compress, filterfalse, pairwise, product, starmap
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.model.bands import KHZ
from rfix.model.qso import Qso, by_minute
from rfix.model.times import DAY
from rfix.pairing.compare import BAND, MANY, SERIAL, SLACK, bands_differ, differences
from rfix.pairing.known import HOUR, Known, Part, sittings, stem
from rfix.reading.source import Role, Source

# Scores of runs. Among 1,282 real files, no two different contests shared one above 3.75.
SURE_RUN, DOUBTFUL_RUN = 6, 4

_REACH = 6  # calls that a run looks ahead; an entry drops a few QSOs, and a minute has a few
_STEPS = sorted(product(range(1, _REACH + 1), repeat=2), key=sum)
_SKIP = 0.25  # what a skipped call takes off a run's score, to which each match adds 1
_GIVE_UP = 3  # a run ends where its score has fallen so far below its best
_MOST_PLACES = 4  # two calls that follow each other more often are a habit, and mark no place
_MOST_REPEATS = 30  # a station that was worked more often says nothing of a clock
_FEWEST_VOTES = 3  # one or two stations are met again at the same distance by chance
_ONE_IN = 5  # of the QSOs of its hours must vote for a shift or a bag, to make it worth a look

NEARLY_ALL = 0.9
LONG = 20  # QSOs; so many stations are not met again by chance

_LARGEST_NET = 100  # stations
_A_HABIT = 3  # days; a QSO may have its true date and a wrong one
_WEEK = 7 * DAY
_AUDIO = 5 * KHZ  # one program logs the dial, and another the tone above it

Pairs = Sequence[tuple[Qso, Qso]]  # each of ours with a known record


class Step(NamedTuple):
    """Two records that may be one QSO."""

    ours: Qso
    theirs: Qso  # a known one
    distance: int = 0  # in minutes or places, from where the others lead to expect it

    @property
    def shift(self) -> int:
        return self.ours.minute - self.theirs.minute


Stretch = list[Step]


def at_shift(qsos: Iterable[Qso], known: Known, shift: int) -> Iterator[Stretch]:
    """A stretch for each other file and sitting that has these calls `shift` minutes earlier."""
    by_part: dict[Part, dict[Qso, Stretch]] = {}
    for link in starmap(Step, known.at_the_times_of(qsos, shift)):
        part = known.part_of[known.first(link.theirs)]
        by_part.setdefault(part, {}).setdefault(link.ours, []).append(link)
    for near in by_part.values():
        for sitting in sittings(near):
            links = [link for qso in sitting for link in near[qso]]
            (usual, count), *_ = Counter([link.distance for link in links]).most_common(1)
            if usual or count < len(links):
                links = [Step(ours, theirs, abs(gap - usual)) for ours, theirs, gap in links]
            yield links


def namesakes(qsos: Iterable[Qso], known: Known) -> Pairs:
    """Each of these with each known QSO that has its call."""
    by_call = known.by_call
    found = ((qso, by_call.get(stem(qso.call), ())) for qso in qsos)
    return [(qso, other) for qso, some in found if len(some) <= _MOST_REPEATS for other in some]


def likely_shifts(part: Part, pairs: Pairs, known: Known) -> Iterator[tuple[int, list[Qso]]]:
    """Each with the records of those hours that may have it. The likeliest comes first."""
    shifts = [qso.minute - other.minute for qso, other in pairs]
    likely = {shift for shift, votes in Counter(shifts).items() if votes >= _FEWEST_VOTES}
    voters = map_reduce(
        compress(pairs, map(likely.__contains__, shifts)),
        lambda pair: (pair[0].minute - pair[1].minute, known.part_of[pair[1]]),
    )
    for (shift, other_part), some in sorted(voters.items(), key=lambda each: -len(each[1])):
        partner, found = dict(some), []
        for sitting in sittings(partner) if len(partner) >= _FEWEST_VOTES else ():
            theirs = other_part.count_around(map(partner.__getitem__, sitting))
            if len(sitting) * _ONE_IN >= min(part.count_around(sitting), theirs):
                found += part.between(sitting[0].minute - SLACK, sitting[-1].minute + SLACK)
        if found:
            yield shift, found


def runs(qsos: Sequence[Qso], wanted: Collection[Qso], known: Known) -> list[tuple[float, Stretch]]:
    """Where calls follow each other in the same order or its reverse; each with its score.

    A run starts at two of the `wanted` records. Its links are to any record of the same call that
    is near the expected place, since the QSOs of a minute may have been shuffled.
    """
    calls, found, places_of = [stem(qso.call) for qso in qsos], [], known.places.get
    tried: dict[int, set[int]] = {}  # the places that runs have given to each of ours
    for at, (one, other) in enumerate(pairwise(calls)):
        if qsos[at] not in wanted or qsos[at + 1] not in wanted:
            continue
        for way, places in ((1, places_of((one, other))), (-1, places_of((other, one)))):
            for start in places if places and len(places) <= _MOST_PLACES else ():
                start += way < 0
                if start in tried.get(at, ()) or len(tried.get(at, ())) > _MOST_PLACES:
                    continue
                before, score_before = _extended(calls, known, at, start, -1, -way)
                after, score_after = _extended(calls, known, at, start, 1, way)
                path = [*reversed(before), (at, start), *after]
                for ours, theirs in path:
                    tried.setdefault(ours, set()).add(theirs)
                if not _is_alphabetical([(qsos[a], known.firsts[b]) for a, b in path]):
                    found.append((1 + score_before + score_after, _along(path, qsos, known)))
    return sorted(found, key=lambda run: -run[0])


def _extended(
    calls: Sequence[str], known: Known, at: int, place: int, our_way: int, their_way: int
) -> tuple[list[tuple[int, int]], float]:
    """The further matches in one direction, as far as they improve the score; and that score."""
    firsts, part = known.firsts, known.part_of[known.firsts[place]]
    path, score, best, length = [], 0.0, 0.0, 0
    while score > best - _GIVE_UP:
        for our_step, their_step in _STEPS:
            ours, theirs = at + our_way * our_step, place + their_way * their_step
            is_inside = 0 <= ours < len(calls) and 0 <= theirs < len(firsts)
            if is_inside and calls[ours] == stem(firsts[theirs].call):
                break
        else:
            break
        if known.part_of[firsts[theirs]] is not part:
            break
        at, place, score = ours, theirs, score + 1 - _SKIP * (our_step + their_step - 2)
        path.append((at, place))
        if score > best:
            best, length = score, len(path)
    return path[:length], best


def _is_alphabetical(pairs: list[tuple[Qso, Qso]]) -> bool:
    """Any two lists that are sorted by call share long runs."""

    def is_sorted(values: Sequence[str] | Sequence[int]) -> bool:
        return list(values) in (sorted(values), sorted(values, reverse=True))

    times = [[qso.minute for qso in side] for side in zip(*pairs, strict=True)]
    is_in_time_order = any(is_sorted(side) and side[0] != side[-1] for side in times)
    return is_sorted([ours.call for ours, _ in pairs]) and not is_in_time_order


def _along(path: list[tuple[int, int]], qsos: Sequence[Qso], known: Known) -> Stretch:
    matched, part = dict(path), known.part_of[known.firsts[path[0][1]]]
    place, links = path[0][1], []
    start, end = (pick(qsos[at].minute for at in matched) for pick in (min, max))
    for at in range(max(0, path[0][0] - _REACH), min(len(qsos), path[-1][0] + _REACH + 1)):
        if not start - HOUR <= qsos[at].minute <= end + HOUR:
            continue  # it is of the contest before or after
        place, call = matched.get(at, place), stem(qsos[at].call)
        first = max(0, place - 2 * _REACH)
        for near, other in enumerate(known.firsts[first : place + 2 * _REACH + 1], first):
            if stem(other.call) == call and known.part_of[other] is part:
                links.append(Step(qsos[at], other, abs(near - place)))
    return links


def likely_bags(
    ours: Sequence[list[Qso]], pairs: Pairs, known: Known, logbook: str
) -> Iterator[tuple[list[Qso], list[Qso]]]:
    """Each of our bags with the known days that have many of its stations, in any order.

    Only in the `logbook` may the bands be wrong.
    """
    number_of, bag_of = {qso: n for n, bag in enumerate(ours) for qso in bag}, known.bag_of
    votes = Counter(
        (number_of[qso], bag_of[other][0])
        for qso, other in pairs
        if (qso.band is other.band or logbook in (qso.file, other.file)) and qso in number_of
    )
    for (number, first), count in sorted(votes.items(), key=lambda vote: vote[0][0]):
        if count * _ONE_IN >= min(len(ours[number]), len(bag_of[first])):
            yield ours[number], bag_of[first]


def in_any_order(ours: Iterable[Qso], theirs: Iterable[Qso]) -> Stretch:
    """The links by call alone, on any band."""
    by_call = map_reduce(theirs, lambda qso: stem(qso.call))
    found = ((qso, by_call.get(stem(qso.call), [])) for qso in ours)
    return [Step(qso, other) for qso, some in found for other in some[:_MOST_REPEATS]]


def on_their_bands(links: Stretch) -> Stretch:
    return [link for link in links if not bands_differ(link.ours, link.theirs)]


def is_steady(pairs: Pairs) -> bool:
    """Whether nearly all have one shift. One file may round the seconds that the other cuts off."""
    shifts = Counter(ours.minute - theirs.minute for ours, theirs in pairs)
    most = max(count + shifts[shift + 1] for shift, count in shifts.items())
    return most >= NEARLY_ALL * len(pairs)


def _most(pairs: Pairs, holds: Callable[[Qso, Qso], bool]) -> bool:
    return sum(holds(*pair) for pair in pairs) > len(pairs) / 2


def _contradict(one: Qso, other: Qso) -> bool:
    is_elsewhere = bool(one.hz and other.hz) and abs(one.hz - other.hz) > _AUDIO
    return is_elsewhere or not differences(one, other).isdisjoint((BAND, SERIAL))


class Belief:
    """It sees all the files, also those that are not among the known QSOs yet."""

    def __init__(self, files: Sequence[Source], known: Known) -> None:
        self.files, self._known = {file.name: file for file in files}, known
        self.logbook = next((file.name for file in files if file.role is Role.LOGBOOK), "")

    def is_timeless(self, qso: Qso) -> bool:
        return qso in self.files[qso.file].timeless

    def are_worked_again(self, pairs: Pairs) -> bool:
        """True if these are other QSOs, however well their calls agree."""
        shifts = sorted(abs(ours.minute - theirs.minute) for ours, theirs in pairs)
        shift, contradict = shifts[len(shifts) // 2], _most(pairs, _contradict)
        are_timeless = _most(pairs, lambda *pair: any(map(self.is_timeless, pair)))
        if shifts[-1] <= SLACK and not (contradict or are_timeless):
            return False
        is_small = len({ours.call for ours, _ in pairs}) <= _LARGEST_NET
        is_a_net = is_small and self._is_a_habit(pairs)
        if is_a_net or are_timeless:
            return is_a_net
        if _most(pairs, self._one_file_has_both):
            # A contest was imported twice. Only LoTW keeps an upload whose date was wrong.
            is_near = shift < DAY - HOUR or self.files[pairs[0][0].file].role is Role.LOTW
            return contradict or not (is_near and is_steady(pairs))
        if _most(pairs, lambda *pair: all(map(self._has_its_own_log, pair))):
            is_weekly = is_small and shift > DAY and (shift + SLACK) % _WEEK <= 2 * SLACK
            return contradict or is_weekly or not is_steady(pairs)
        # A record with no frequency may well have a wrong band.
        are_measured = _most(pairs, lambda *pair: all(q.hz for q in pair if q.file == self.logbook))
        return contradict and are_measured and len(pairs) < (MANY if is_steady(pairs) else LONG)

    def _one_file_has_both(self, ours: Qso, theirs: Qso) -> bool:
        return any(record.file == ours.file for record in self._known.records(theirs))

    def _has_its_own_log(self, qso: Qso) -> bool:
        return (stem(qso.call), qso.minute) in self._logged

    @cached_property
    def _logged(self) -> set[tuple[str, int]]:
        """A logbook's backups and LoTW's report have its faults too, so they prove nothing."""
        return {
            (stem(qso.call), qso.minute)
            for file in self.files.values()
            if file.role in (Role.ENTRY, Role.LOG)
            or (file.role is Role.EXPORT and not file.spans_months)
            for qso in file.qsos
        }

    def _is_a_habit(self, pairs: Pairs) -> bool:
        """True if most of these calls follow each other on several days, as in a net."""
        side = 1 if self.is_timeless(pairs[0][0]) else 0
        qsos = sorted((pair[side] for pair in pairs), key=by_minute)
        turns = list(pairwise(stem(qso.call) for qso in qsos))
        return sum(map(self._habits.__contains__, turns)) > len(turns) / 2

    @cached_property
    def _habits(self) -> set[tuple[str, str]]:
        """The calls of which one follows the other on several days."""
        turns: set[tuple[str, str, int]] = set()
        for file in self.files.values():
            qsos = sorted(filterfalse(file.timeless.__contains__, file.qsos), key=by_minute)
            calls = [stem(qso.call) for qso in qsos]
            turns.update(zip(calls, calls[1:], [qso.minute // DAY for qso in qsos], strict=False))
        days = Counter(turn[:2] for turn in turns)
        return {turn for turn, count in days.items() if count >= _A_HABIT}
