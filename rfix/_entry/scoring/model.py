"""A contest's scoring, whether from the built-in tables or from a DXLog.net definition."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from rfix._entry.scoring.conditions import Condition, all_hold
from rfix._entry.scoring.facts import Facts

# From the points and each column's multipliers to the score.
Formula = Callable[[int, Sequence[int]], int]


class Points(NamedTuple):
    when: Sequence[Condition]
    value: Callable[[Facts], int | None]


class Multiplier(NamedTuple):
    column: str  # its heading; several rules may share one
    when: Sequence[Condition]
    value: Callable[[Facts], str | None]  # empty if the QSO has none
    per: tuple[str, ...]  # the facts for each of which it counts again
    weights: Mapping[str, int] = {}  # by band; 1 where not given


def points_times_multipliers(points: int, multipliers: Sequence[int]) -> int:
    return points * sum(multipliers) if multipliers else points


@dataclass
class Rules:
    points: list[Points]  # the first that holds counts; with none, a QSO has no points
    multipliers: list[Multiplier] = field(default_factory=list)
    formula: Formula = points_times_multipliers
    factors: list[tuple[Sequence[Condition], Fraction]] = field(default_factory=list)
    qtc_points: int = 0
    wae: bool = False  # the WAE list of countries, not the DXCC list
    facts: set[str] = field(default_factory=set)  # all that the rules ask about
    unchecked: str = ""  # what about these rules was never compared with real claims
    known_from: int = 0  # the year back to which they are known to have held
    has_single_band_entries: bool = False
    most_multipliers: int = 0  # 0: no limit
    obstacles: list[str] = field(default_factory=list)  # why they can give no total

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(each.column for each in self.multipliers))

    def points_of(self, facts: Facts) -> int | None:
        """None if that cannot be told."""
        for when, value in self.points:
            if (verdict := all_hold(when, facts)) is not False:
                return value(facts) if verdict else None
        return 0
