"""A contest's rules for scoring, and the built-in ones. docs/scoring.md explains their tables."""

import re
from collections.abc import Callable, Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from math import asin, cos, radians, sin, sqrt
from operator import itemgetter
from typing import Any, NamedTuple

from rfix.contests.exchange.model import Exchange
from rfix.contests.template import Template
from rfix.model.modes import family
from rfix.reading.layout import Contact
from rfix.scoring.facts import NAMES, Facts

# From the points and each column's multipliers to the score.
Formula = Callable[[int, Sequence[int]], int]

# Where the rule is not known, only a QSO that repeats all of this is worth a mention.
_NARROWEST = ("band", "mode", "place")

_CLAUSE = re.compile(r" *([a-z ]+?) (!?)= (.+?) *")
_EARTH_RADIUS = 6371  # km


# Conditions on a QSO's facts. One can be true, false or undecidable.


@dataclass(eq=False)
class Condition:
    fact: str
    values: Container[str] | None = None  # None if they cannot be told
    other: str = ""  # a fact to compare with, in place of values
    negated: bool = False
    undecided: Callable[[str], None] = lambda fact: None  # hears which fact was lacking

    def holds(self, facts: Facts) -> bool | None:
        value = facts[self.fact]
        if self.other:
            other = facts[self.other]
            if value is None or other is None:
                self.undecided(self.fact if value is None else self.other)
                return None
            # Two stations with no country are not in the same one.
            return (value != "" and value == other) != self.negated
        if value is None or self.values is None:
            self.undecided(self.fact if value is None else "")
            return None
        return (value in self.values) != self.negated


def all_hold(conditions: Iterable[Condition], facts: Facts) -> bool | None:
    verdict: bool | None = True
    for condition in conditions:
        if (holds := condition.holds(facts)) is False:
            return False
        verdict = verdict and holds
    return verdict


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


def _place(exchange: Exchange) -> str:
    return exchange.word_of("loc") or exchange.word_of("grid", "grid4")[:4]


def dupe_key(template: Template) -> Callable[[Contact], Hashable]:
    """A function that gives two QSOs the same key if the second is a dupe."""
    scope = _NARROWEST if template.dupes is None else template.dupes
    by_band, by_mode, by_place = (name in scope for name in _NARROWEST)
    names = template.entry_fields
    columns = [at for at, name in enumerate(names) if name in scope]

    def key(contact: Contact) -> Hashable:
        qso = contact.line.qso
        mode = family(qso.mode) or qso.mode if by_mode else ""
        usual = qso.call, qso.band if by_band else None, mode
        if by_place:  # a rover or a mobile counts again from each new place, and so for it do we
            return *usual, _place(contact.sent), _place(contact.received)
        if columns:
            values = contact.received.columns(len(names))
            return *usual, *(values[at].lstrip("0") for at in columns)
        return usual

    return key


def builtin_rules(table: Mapping[str, Any], day: date) -> Rules:
    """The rules that held on that day."""
    asked: set[str] = set()
    groups = {"none": "", **table.get("groups", {})}

    def in_force(key: str) -> list[Mapping[str, Any]]:
        listed = table.get(key, ())
        return [rule for rule in listed if rule.get("from", day) <= day <= rule.get("until", day)]

    def fact(name: str) -> str:
        if name not in NAMES:
            raise ValueError(f"a scoring rule asks for {name!r}, which is no fact")
        asked.add(name)
        return name

    def condition(clause: str) -> Condition:
        if not (match := _CLAUSE.fullmatch(clause)):
            raise ValueError(f"a scoring rule has {clause!r}, which is no condition")
        name, negated, wanted = fact(match[1]), bool(match[2]), match[3]
        if wanted.startswith("my "):
            return Condition(name, other=fact(wanted), negated=negated)
        values = {value for word in wanted.split() for value in groups.get(word, word).split(" ")}
        return Condition(name, values, negated=negated)

    def when(rule: Mapping[str, Any]) -> list[Condition]:
        return [condition(clause) for clause in rule.get("if", "").split(",") if clause]

    return Rules(
        points=[Points(when(rule), _points(rule)) for rule in in_force("points")],
        multipliers=[
            Multiplier(
                rule["name"],
                when(rule),
                _multiplier(
                    [fact(name.strip()) for name in rule["each"].split(",")], rule.get("same", {})
                ),
                tuple(map(fact, rule.get("per", "").split())),
                table.get("weights", {}),
            )
            for rule in in_force("multipliers")
        ],
        factors=[(when(rule), Fraction(str(rule["times"]))) for rule in in_force("factors")],
        qtc_points=table.get("qtc_points", 0),
        wae=table.get("countries") == "wae",
        facts=asked,
        known_from=table["known_from"],
        has_single_band_entries=table.get("single_band", False),
        most_multipliers=table.get("most_multipliers", 0),
        unchecked=""
        if table.get("checked")
        else "these rules were not checked against real claims",
    )


def _multiplier(names: list[str], same: Mapping[str, str]) -> Callable[[Facts], str | None]:
    """The facts together are its value. `same` has, by value, the others that count as it."""
    counts_as = {other: value for value, others in same.items() for other in others.split()}
    if len(names) == 1 and not counts_as:
        return itemgetter(names[0])

    def value_of(facts: Facts) -> str | None:
        parts = [facts[name] for name in names]
        if None in parts:
            return None
        value = " ".join(filter(None, parts))
        return counts_as.get(value, value)

    return value_of


def _points(rule: Mapping[str, Any]) -> Callable[[Facts], int]:
    points: int = rule["points"]
    if "more_every_km" not in rule:
        return lambda facts: points
    return lambda facts: points + int(_km(facts["grid"], facts["my grid"]) // rule["more_every_km"])


def _km(one: str | None, other: str | None) -> float:
    """Between the centres of two four-character locators; 0 if either is lacking."""
    if not one or not other:
        return 0
    (east, north), (other_east, other_north) = _centre(one), _centre(other)
    across = cos(north) * cos(other_north) * sin((east - other_east) / 2) ** 2
    return 2 * _EARTH_RADIUS * asin(min(1, sqrt(sin((north - other_north) / 2) ** 2 + across)))


def _centre(grid: str) -> tuple[float, float]:
    east = 20 * (ord(grid[0]) - ord("A")) + 2 * int(grid[2]) + 1 - 180
    north = 10 * (ord(grid[1]) - ord("A")) + int(grid[3]) + 0.5 - 90
    return radians(east), radians(north)
