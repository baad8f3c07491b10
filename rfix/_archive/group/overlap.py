"""How well two files hold each other. Few QSOs in common among many mean two stations."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from rfix._core.qso import Qso
from rfix._match.compare import MANY, REPORTS, SLACK, differences
from rfix._match.pairing import Pairing

_AROUND = 180  # minutes: one file may have an hour or two that the other lacks
_MOST = 0.5  # two stations in one contest share far fewer QSOs than half
_SAMPLE = 500  # pairs that give the usual offset
_MOST_OFFSETS = 8  # of a clock that drifts or jumps; times of typing have ever new ones
_NEARLY_ALL = 0.8


class Overlap(NamedTuple):
    """The two sides are counted only where their times overlap."""

    common: int
    targets: int
    logged: int
    offset: int  # the usual difference between the targets' times and the log's
    has_a_clock: bool = True  # a few offsets explain most pairs

    @property
    def fewer(self) -> int:
        return max(1, self.common, min(self.targets, self.logged))

    @property
    def share(self) -> float:
        """Of the side that has fewer. One computer's log may hold only a part of an entry."""
        return self.common / self.fewer

    @property
    def likeness(self) -> float:
        """The share of all that either side has."""
        return self.common / max(1, self.common, self.targets + self.logged - self.common)

    @property
    def is_good(self) -> bool:
        return self.share > _MOST

    def is_chance(self, shift: int) -> bool:
        """A few stations worked again at another time are no sign of a wrong clock."""
        is_off = abs(self.offset - shift) > SLACK
        return is_off and self.common < MANY and self.likeness <= _MOST


def drop_second_qsos(pairing: Pairing) -> None:
    """The same station at a time that no clock explains, and with other reports, is another QSO."""
    for target, link in list(pairing.links.items()):
        logged = pairing.log_qsos[link.position]
        if not link.on_time and abs(link.gap) > SLACK and REPORTS in differences(target, logged):
            del pairing.pairs[target], pairing.links[target]
            pairing.spare.append(logged)


def overlap_of(targets: Sequence[Qso], pairing: Pairing) -> Overlap:
    pairs, log = pairing.pairs, pairing.log_qsos
    offsets = [target.minute - logged.minute for target, logged in islice(pairs.items(), _SAMPLE)]
    offsets += [t.minute - log[links[0].position].minute for t, links in pairing.unsure.items()]
    offsets += [target.minute - logged.minute for target, logged in pairing.elsewhere.items()]
    if not offsets:
        return Overlap(0, len(targets), len(log), 0)
    offset = sorted(offsets)[(len(offsets) - 1) // 2]  # the median; `statistics` is slow to load
    usual = sum(count for _, count in Counter(offsets).most_common(_MOST_OFFSETS))
    has_a_clock = usual >= _NEARLY_ALL * len(offsets)
    common = len(pairs) + len(pairing.unsure) + len(pairing.elsewhere)
    if common == len(targets) == len(log):
        return Overlap(common, common, common, offset, has_a_clock)
    during = _during(targets, log, offset), _during(log, targets, -offset)
    return Overlap(common, *during, offset, has_a_clock)


def _during(qsos: Sequence[Qso], others: Sequence[Qso], offset: int) -> int:
    minutes = {other.minute for other in others}
    first, last = min(minutes) + offset - _AROUND, max(minutes) + offset + _AROUND
    return len([qso for qso in qsos if first <= qso.minute <= last])
