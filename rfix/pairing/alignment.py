"""Pairing one more file with the known QSOs, the surest way first.

1. By call and minute, where that fits most QSOs of those hours.
2. The same under a shift, such as local time or a wrong date.
3. By the order of the calls, where the times are lost.
4. By the calls of a day, where the order is lost too.
5. What is left: single QSOs by their minute, and corrected calls by their neighbours.
"""

from collections.abc import Iterable, Sequence
from itertools import chain

from more_itertools import map_reduce

from rfix.model.qso import Qso, by_minute
from rfix.model.times import DAY
from rfix.pairing import compare, stretches
from rfix.pairing.compare import MANY, PLACE, REPORTS, SERIAL, SLACK, TELLING, differences
from rfix.pairing.known import HOUR, LONGEST_REST, Known, Part, bags, stem
from rfix.pairing.pairs import Pairs
from rfix.pairing.stretches import DOUBTFUL_RUN, LONG, NEARLY_ALL, SURE_RUN, Belief, Step, Stretch
from rfix.reading.source import Role

_FEWEST = 3  # QSOs; one or two stations are met again by chance
_MOST = 0.75  # of a contest's QSOs; a logbook may lack a few, and two weeks share fewer


def align(part: Part, known: Known, belief: Belief, taken: set[Qso], is_picky: bool) -> Pairs:
    """`taken` are the QSOs that its file has already.

    `is_picky` is for what the matcher has left of a log: its verdict on single QSOs stands.
    """
    aligning = _Aligning(part, known, belief, Pairs(known, taken), is_picky)
    few = aligning.on_time()
    if aligning.rest():
        namesakes = stretches.namesakes(aligning.rest(), known)
        aligning.shifted(namesakes)
        aligning.in_order()
        aligning.in_bags(namesakes)
        aligning.strays()
        aligning.singly(few)
        aligning.between_neighbours()
    return aligning.pairs


def _nearest(stretch: Stretch) -> list[tuple[Qso, Qso]]:
    """A pair for each of our records."""
    farthest_first = sorted(stretch, key=lambda link: -link.distance)
    return list({link.ours: link.theirs for link in farthest_first}.items())


def _size(stretch: Stretch) -> int:
    return min(len({link.ours for link in stretch}), len({link.theirs for link in stretch}))


class _Aligning:
    def __init__(
        self, part: Part, known: Known, belief: Belief, pairs: Pairs, is_picky: bool
    ) -> None:
        self._part, self._known, self._belief, self.pairs = part, known, belief, pairs
        self._is_picky, self._rest = is_picky, part.qsos

    def rest(self) -> list[Qso]:
        self._rest = [qso for qso in self._rest if qso not in self.pairs.first_of]
        return self._rest

    def _other(self, stretch: Stretch) -> Part:
        return self._known.part_of[self._known.first(stretch[0].theirs)]

    def _share(self, stretch: Stretch) -> float:
        """Of the side that has fewer QSOs in those hours. One file may hold a part of the other."""
        ours = self._part.count_around(link.ours for link in stretch)
        firsts = (self._known.first(link.theirs) for link in stretch)
        return _size(stretch) / min(ours, self._other(stretch).count_around(firsts))

    def _with_logbook(self, stretch: Stretch) -> bool:
        records = [stretch[0].ours, *self._known.records(stretch[0].theirs)]
        return any(each.file == self._belief.logbook for each in records)

    def _may_be_ours(self, stretch: Stretch) -> bool:
        """Two stations of a club work many of the same; but an import may give a wrong own call."""
        is_judged = not (
            self._other(stretch).file.log or self._belief.is_timeless(stretch[0].theirs)
        )
        if self._is_picky and is_judged and _size(stretch) < MANY:
            return False
        if self._part.may_be_station_of(self._other(stretch)):
            return True
        is_nearly_all = _size(stretch) >= MANY and self._share(stretch) >= NEARLY_ALL
        return is_nearly_all and self._with_logbook(stretch)

    def _may_be_displaced(self, stretch: Stretch) -> bool:
        """Only the logbook is taken to be wrong in the band or the mode of a whole contest."""
        sample = [differences(*pair) for pair in _nearest(stretch)[:LONG]]
        telling = {PLACE} if self._with_logbook(stretch) else TELLING
        is_other = sum(not each.isdisjoint(telling) for each in sample) > len(sample) / 2
        return not is_other and self._may_be_ours(stretch)

    def _own_station_first(self, stretch: Stretch) -> tuple[bool, int]:
        return not self._part.may_be_station_of(self._other(stretch)), -len(stretch)

    def on_time(self) -> list[Stretch]:
        """Returns the stretches with too few QSOs in common to be believed as a whole."""
        found = filter(self._may_be_ours, stretches.at_shift(self._part.qsos, self._known, 0))
        believed: list[Stretch] = []
        few: list[Stretch] = []
        for stretch in sorted(found, key=self._own_station_first):
            (believed if self._share(stretch) > 1 / 2 else few).append(stretch)
        self._take_by_minute(believed)
        return few

    def _take_by_minute(self, believed: list[Stretch]) -> None:
        """Those that agree in all else go first. The others need the very minute, and company."""
        differing: list[Stretch] = []
        for stretch in believed:
            by_kind = map_reduce(stretch, self.pairs.is_plain)
            self.pairs.take(by_kind.get(True, []))
            differing.append([link for link in by_kind.get(False, []) if not link.distance])
        agreeing = len(self.pairs.first_of)
        links = [link for link in chain(*differing) if self.pairs.is_open(link)]
        if agreeing + len(links) >= MANY:
            is_rare = len(links) < agreeing
            for stretch in filter(None, differing):
                may_all_differ = self._with_logbook(stretch)
                self.pairs.take(
                    link
                    for link in stretch
                    if is_rare or (may_all_differ and PLACE not in differences(*link[:2]))
                )

    def shifted(self, namesakes: stretches.Pairs) -> None:
        first_of = self.pairs.first_of
        for shift, qsos in stretches.likely_shifts(self._part, namesakes, self._known):
            if sum(qso not in first_of for qso in qsos) < _FEWEST or abs(shift) <= 1:
                continue
            found = filter(self._may_be_displaced, stretches.at_shift(qsos, self._known, shift))
            believed = [stretch for stretch in found if self._share(stretch) > 1 / 2]
            for some in map_reduce(believed, self._other).values():
                if self._shows_a_clock(some):
                    for stretch in some:
                        self.pairs.take_displaced(stretch, distance_counts=True)

    def _shows_a_clock(self, some: list[Stretch]) -> bool:
        """Sittings of one or two QSOs can prove a shift together."""
        pairs = _nearest([k for k in chain(*some) if k.ours not in self.pairs.first_of])
        calls, minutes = {qso.call for qso, _ in pairs}, {qso.minute for qso, _ in pairs}
        if min(len(calls), len(minutes)) < _FEWEST:
            return False
        is_sparse = max(map(_size, some)) < _FEWEST
        is_likely = abs(pairs[0][0].minute - pairs[0][1].minute) <= DAY + SLACK
        if is_sparse and not is_likely and len(pairs) <= len(self.rest()) / 2:
            return False
        is_enough = len(pairs) >= MANY or stretches.is_steady(pairs)
        return is_enough and not self._belief.are_worked_again(pairs)

    def in_order(self) -> None:
        for score, run in stretches.runs(self._part.qsos, set(self.rest()), self._known):
            new = [link for link in run if link.ours not in self.pairs.first_of]
            if not new or not (self._may_be_displaced(run) or self._may_have_a_wrong_own_call(run)):
                continue
            is_doubtful = score >= DOUBTFUL_RUN or self._is_most_of_a_sitting(run, score)
            if not is_doubtful or self._belief.are_worked_again(_nearest(run)):
                continue
            if self._is_shuffled(run):
                self.pairs.doubt(new)
            elif score >= SURE_RUN:
                self.pairs.take_displaced(run, distance_counts=False)
            else:
                self.pairs.doubt(link for link in new if not link.distance)

    def _may_have_a_wrong_own_call(self, run: Stretch) -> bool:
        """A contest of so few QSOs cannot prove that, but it can make a doubt."""
        is_others = not self._part.may_be_station_of(self._other(run))
        return is_others and len(run) < MANY and self._with_logbook(run)

    def _is_shuffled(self, run: Stretch) -> bool:
        """QSOs with a date and no time may have moved further than a run looks. Bags see more."""
        timeless = self._belief.is_timeless
        on_their_day = [
            link
            for link in run
            if link.ours.minute // DAY == link.theirs.minute // DAY
            and (timeless(link.ours) or timeless(link.theirs))
        ]
        return sum(link.distance > 1 for link in on_their_day) > len(run) * (1 - NEARLY_ALL)

    def _is_most_of_a_sitting(self, run: Stretch, score: float) -> bool:
        """A contest of two or three QSOs cannot have a long run."""
        return score >= 2 and self._share([link for link in run if not link.distance]) > _MOST

    def in_bags(self, namesakes: stretches.Pairs) -> None:
        """All bags are taken at once, so that a QSO which fits two of them is seen to be unsure."""
        on_their_day: list[Step] = []
        on_any_day: list[Step] = []
        well_dated: set[Qso] = set()  # nearly all of their day's QSOs fit
        ours, belief = list(bags(self.rest(), self._part.file)), self._belief
        for bag, theirs in stretches.likely_bags(ours, namesakes, self._known, belief.logbook):
            free = [first for first in theirs if first not in self.pairs.taken]
            by_call = stretches.in_any_order(bag, free)
            links = stretches.on_their_bands(by_call)
            if not by_call or not self._may_be_displaced(links or by_call):
                continue
            timed = [side for side in (bag, free) if not belief.is_timeless(side[0])]
            same_day = [k for k in links if k.ours.minute // DAY == k.theirs.minute // DAY]
            if len(timed) < 2 and same_day and _size(same_day) > _fewer_that_day(bag, free) / 2:
                on_their_day += same_day
                if _size(same_day) >= NEARLY_ALL * _fewer_that_day(bag, theirs):
                    well_dated.update(link.ours for link in same_day)
            fewest = LONG if len(timed) == 2 else _FEWEST
            if _size(links) >= max(fewest, NEARLY_ALL * max(map(len, timed or [bag]))):
                on_any_day += [] if belief.are_worked_again(_nearest(links)) else links
            else:
                on_any_day += self._in_part(by_call, *sorted((len(bag), len(theirs))))
        # The day of an import may be that of another week's contest, with many of the same calls.
        elsewhere = {link.ours for link in on_any_day} - well_dated
        on_their_day = [link for link in on_their_day if link.ours not in elsewhere]
        for links in (on_their_day, on_any_day):
            untaken = [link for link in links if link.theirs not in self.pairs.taken]
            self.pairs.take_displaced(untaken, distance_counts=False)

    def _in_part(self, by_call: Stretch, smaller: int, larger: int) -> Stretch:
        """The links to take where most of the smaller bag fits. Too few of them are a doubt."""
        links = stretches.on_their_bands(by_call)
        has_other_bands = _size(links) <= _size(by_call) / 2
        links = by_call if has_other_bands else links
        if _size(links) < max(_FEWEST, _MOST * smaller):
            return []
        if not _may_be_retyped(pairs := _nearest(links)) or self._belief.are_worked_again(pairs):
            return []
        is_near = all(abs(link.shift) < HOUR for link in links)
        is_long = _size(links) >= max(LONG, _MOST * larger)
        if _size(links) >= NEARLY_ALL * smaller and (is_near or is_long) and not has_other_bands:
            return links
        self.pairs.doubt(links)
        return []

    def strays(self) -> None:
        """Where a contest was found at other times, its last few QSOs may be anywhere near it.

        Those that are no further off than the others are taken, as under times cut to the hour.
        """
        bag_of, first_of = self._known.bag_of, self.pairs.first_of
        by_bag = map_reduce(self.pairs.displaced, lambda qso: bag_of[first_of[qso]][0])
        for first, some in by_bag.items():
            if len(some) < MANY:
                continue
            minutes = list(map(by_minute, some))
            near = self._part.between(min(minutes) - LONGEST_REST, max(minutes) + LONGEST_REST)
            links = list(filter(self.pairs.is_open, stretches.in_any_order(near, bag_of[first])))
            pairs = [Step(qso, first_of[qso]) for qso in some]
            if len(stretches.on_their_bands(pairs)) > len(pairs) * NEARLY_ALL:
                links = stretches.on_their_bands(links)
            shifts, odd = sorted(link.shift for link in pairs), int(len(pairs) * (1 - NEARLY_ALL))
            usual = range(shifts[odd] - SLACK, shifts[-1 - odd] + SLACK + 1)
            if len(usual) <= HOUR + 2 * SLACK:
                kinds = set(map(self.pairs.is_plain, pairs))
                alike = [k for k in links if k.shift in usual and self.pairs.is_plain(k) in kinds]
                self.pairs.take_displaced(alike, distance_counts=False)
            self.pairs.doubt(filter(self.pairs.is_open, links))

    def singly(self, few: list[Stretch]) -> None:
        """With no own call on both sides, only the very second shows that it is one station.

        LoTW's report is the user's own, and may have only a few QSOs of any file.
        """
        is_lotws = self._part.file.role is Role.LOTW
        for stretch in few:
            other = self._other(stretch)
            if is_lotws or not self._is_chance(stretch, other):
                is_one_station = is_lotws or self._part.station == other.station != ""
                self.pairs.take(
                    link
                    for link in filter(self.pairs.is_plain, stretch)
                    if link.ours.minute == link.theirs.minute
                    and (is_one_station or link.ours.second == link.theirs.second != 0)
                )

    def _is_chance(self, stretch: Stretch, other: Part) -> bool:
        """Two contests with the same stations have a few of them in the same minute."""
        first, last = stretch[0].ours.minute - 60, stretch[-1].ours.minute + 60
        calls = [{stem(qso.call) for qso in p.between(first, last)} for p in (self._part, other)]
        return len(calls[0] & calls[1]) > 2 * _size(stretch) + MANY

    def between_neighbours(self) -> None:
        """A call or a time was corrected, and the QSOs round it show which it was."""
        first_of = self.pairs.first_of
        if self._is_picky or len(first_of) < 2:
            return
        qsos = self._part.qsos
        for at, qso in enumerate(qsos):
            if qso not in first_of:
                neighbours = [each for each in qsos[max(0, at - 1) : at + 2] if each in first_of]
                if len(first_of) >= MANY:
                    self.pairs.take(self._with_a_corrected_call(qso, neighbours))
                if len(neighbours) == 2 and qso not in first_of:
                    self._in_the_same_place(qso, *(first_of[each] for each in neighbours))

    def _with_a_corrected_call(self, qso: Qso, neighbours: Sequence[Qso]) -> Iterable[Step]:
        found: dict[Qso, None] = {}
        for neighbour in neighbours:
            first = self.pairs.first_of[neighbour]
            for minute in {qso.minute, qso.minute + first.minute - neighbour.minute}:
                found |= dict.fromkeys(self._known.part_of[first].between(minute, minute)[:LONG])
        links = filter(self.pairs.is_open, (Step(qso, other) for other in found))
        likely = (
            k for k in links if self.pairs.is_plain(k) and compare.may_be_corrected(qso, k.theirs)
        )
        return [k for k in likely if k.theirs.call == qso.call or not self._has_a_namesake(k)]

    def _has_a_namesake(self, link: Step) -> bool:
        """True if either call is still unpaired in the other file then. It was not miscopied."""
        ours, theirs, _ = link
        known = self._known.part_of[theirs].between(theirs.minute - HOUR, theirs.minute + HOUR)
        own = self._part.between(ours.minute - HOUR, ours.minute + HOUR)
        return any(
            self.pairs.is_open(other) and other.ours.call == other.theirs.call
            for other in (*(Step(ours, qso) for qso in known), *(Step(qso, theirs) for qso in own))
        )

    def _in_the_same_place(self, qso: Qso, before: Qso, after: Qso) -> None:
        other = self._known.between(before, after)
        if not other or not self.pairs.is_open(link := Step(qso, other)):
            return
        is_clear = self.pairs.is_plain(link) and len(self.pairs.first_of) >= MANY
        is_displaced = abs(qso.minute - other.minute) > SLACK
        if is_displaced and not differences(qso, other).isdisjoint((REPORTS, SERIAL)):
            return
        if is_clear and compare.may_be_corrected(qso, other) and qso.call == other.call:
            self.pairs.take([link])
        elif compare.may_be_corrected(qso, other):
            self.pairs.doubt([link])


def _may_be_retyped(pairs: list[tuple[Qso, Qso]]) -> bool:
    """True if a few calls recur on the same day, far more quickly, or almost in their order."""
    ours, theirs = (sorted(side, key=by_minute) for side in zip(*pairs, strict=True))
    short, long = sorted(side[-1].minute - side[0].minute for side in (ours, theirs))
    moves = sum(abs(ours.index(one) - theirs.index(other)) for one, other in pairs[:LONG])
    is_same_day = ours[0].minute // DAY == theirs[0].minute // DAY
    return is_same_day or short < long / 4 or moves <= min(LONG, len(pairs))


def _fewer_that_day(one: list[Qso], other: list[Qso]) -> int:
    days = {qso.minute // DAY for qso in one} & {qso.minute // DAY for qso in other}
    return min(sum(qso.minute // DAY in days for qso in side) for side in (one, other))
