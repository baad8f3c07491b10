"""Making pairs of the links that are believed, where several records compete for one QSO."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from more_itertools import map_reduce

from rfix.model.qso import Qso
from rfix.model.times import DAY
from rfix.pairing import compare
from rfix.pairing.compare import MANY, MODE, MOST_SWAPPED, REPORTS, SLACK, TELLING, differences
from rfix.pairing.known import Known, stem
from rfix.pairing.stretches import Step, Stretch


class Pairs:
    """Those of one file's records with the known QSOs."""

    def __init__(self, known: Known, taken: set[Qso]) -> None:
        self._known, self.taken = known, taken
        self.first_of: dict[Qso, Qso] = {}
        self.displaced: list[Qso] = []  # they were paired in spite of their times
        self.rivals: dict[Qso, list[Qso]] = {}  # all the records that could be mistaken for it
        self.doubts: list[tuple[Qso, Qso]] = []  # too little to write on, too much to overlook

    def is_open(self, link: Step) -> bool:
        return link.ours not in self.first_of and self._known.first(link.theirs) not in self.taken

    def is_plain(self, link: Step) -> bool:
        """True if nothing tells the two apart but perhaps a corrected call or time."""
        ours, theirs, distance = link
        if distance and compare.frequencies_differ(ours, theirs):
            return False
        if not compare.same_band_and_mode(ours, theirs, exactly=True):
            return False
        if not compare.names_a_place(ours):
            return True
        records = self._known.records(theirs)
        differing = [record for record in records if compare.places_differ(ours, record)]
        # A QSO from two parks at once is in a file for each, and in the logbook with both.
        agreeing = (record for record in records if record not in differing)
        return not differing or any(map(compare.lists_several_parks, agreeing))

    def doubt(self, links: Iterable[Step]) -> None:
        self.doubts += [(link.ours, link.theirs) for link in links]

    def take(self, links: Iterable[Step]) -> None:
        self._assign(list(filter(self.is_open, links)), distance_counts=True)

    def take_displaced(self, stretch: Stretch, distance_counts: bool) -> None:
        """For links at other times. In a run a place is only a guess, and settles nothing."""
        new = [k for k in stretch if k.ours not in self.first_of and not self._fits_another_day(k)]
        links = list(filter(self.is_open, new))
        if len(links) < len(new) / 2:  # the file has these QSOs a second time
            links = new
        other_reports = {link for link in links if REPORTS in differences(link.ours, link.theirs)}
        if len(other_reports) < len(links) / 2:  # else an import has made the reports up
            links = [link for link in links if link not in other_reports]
        elsewhere = {link for link in stretch if compare.bands_differ(link.ours, link.theirs)}
        if not distance_counts and len(elsewhere) < len(stretch) / 2:  # perhaps worked again
            self.doubt(link for link in links if link in elsewhere)
            links = [link for link in links if link not in elsewhere]
        self.displaced += self._assign(links, distance_counts)
        # Where two contests lie on top of each other, a record may fit a QSO of each.
        for ours, theirs, distance in stretch:
            first = self._known.first(theirs)
            if ours in self.first_of and first not in self.taken and not distance:
                self.rivals.setdefault(ours, []).extend((ours, first))
                self.doubts.append((ours, first))

    def _fits_another_day(self, link: Step) -> bool:
        """Where only the dates are wrong, the very minute beats a near one of another week."""
        ours, off = link.ours, link.shift % DAY
        is_near = 0 < min(off, DAY - off) <= SLACK < abs(link.shift)
        others = self._known.by_call.get(stem(ours.call), ()) if is_near else ()
        return any(
            (ours.minute - other.minute) % DAY == 0 for other in others if other.band is ours.band
        )

    def _assign(self, links: list[Step], distance_counts: bool) -> list[Qso]:
        """Returns the records that it has paired."""
        firsts = [self._known.first(link.theirs) for link in links]
        ours, theirs = Counter(link.ours for link in links), Counter(firsts)
        made, contested = {}, []
        for link, first in zip(links, firsts, strict=True):
            if ours[link.ours] == theirs[first] == 1:
                made[link.ours] = first
            else:
                contested.append(link._replace(theirs=first))
        if contested:
            made |= self._contested(contested, distance_counts, made)
        self.first_of |= made
        self.taken.update(made.values())
        return list(made)

    def _contested(
        self, links: list[Step], distance_counts: bool, sure: dict[Qso, Qso]
    ) -> dict[Qso, Qso]:
        """The best links first. Equally good ones are settled by their order, if that counts."""
        keeps_order = _keeps_order(sure, 0 if distance_counts else MANY)
        # Where most modes are wrong, one that agrees is no better for that.
        other_modes = sum(MODE in differences(*pair) for pair in sure.items())
        ignored = {MODE, REPORTS} if other_modes > len(sure) / 2 else set()
        costs = {link: _cost(link, distance_counts, ignored) for link in links}
        made: dict[Qso, Qso] = {}
        used: set[Qso] = set()
        for link in sorted(links, key=lambda link: (costs[link], link.distance)):
            if link.ours not in made and link.theirs not in used:
                made[link.ours] = link.theirs
                used.add(link.theirs)
        passed_over = [link for link in links if made.get(link.ours) is not link.theirs]
        by_ours = map_reduce(passed_over, lambda link: link.ours)
        by_theirs = map_reduce(passed_over, lambda link: link.theirs)
        for link in (link for link in links if made.get(link.ours) is link.theirs):
            others = by_ours.get(link.ours, []) + by_theirs.get(link.theirs, [])
            as_good = [other for other in others if costs[other] <= costs[link]]
            if not all(
                keeps_order and other.ours in made and other.theirs in used for other in as_good
            ):
                rivals = [qso for each in (link, *as_good) for qso in each[:2]]
                for each in (link, *as_good):
                    self.rivals.setdefault(each.ours, []).extend(rivals)
                if abs(link.shift) > SLACK:
                    self.doubt(as_good)
        return made


def _keeps_order(pairs: dict[Qso, Qso], fewest: int) -> bool:
    """True if both files have these QSOs in one order, also within each minute.

    Where some minutes have several QSOs, `fewest` of them must show that.
    """
    steps = list(pairwise(pairs))
    in_a_minute = [(one, other) for one, other in steps if one.minute == other.minute]
    is_shown = bool(steps) and not 0 < len(in_a_minute) < fewest
    return is_shown and all(
        sum(not (a.line < b.line and pairs[a].line < pairs[b].line) for a, b in some)
        <= MOST_SWAPPED * len(some)
        for some in (steps, in_a_minute)
    )


def _cost(link: Step, distance_counts: bool, ignored: set[str]) -> tuple[int, ...]:
    ours, theirs, distance = link
    found = differences(ours, theirs) - ignored
    other_second = bool(ours.second and theirs.second) and ours.second != theirs.second
    near = (distance, other_second) if distance_counts else ()
    return len(found & TELLING), ours.call != theirs.call, *near, len(found)
