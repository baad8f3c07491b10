"""The `scoring` tables of the built-in contests. docs/scoring.md explains their vocabulary."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from fractions import Fraction
from math import asin, cos, radians, sin, sqrt
from operator import itemgetter
from typing import Any

from rfix._entry.scoring.conditions import Condition
from rfix._entry.scoring.facts import NAMES, Facts
from rfix._entry.scoring.model import Multiplier, Points, Rules

_CLAUSE = re.compile(r" *([a-z ]+?) (!?)= (.+?) *")
_EARTH_RADIUS = 6371  # km


def rules(table: Mapping[str, Any], day: date) -> Rules:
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
