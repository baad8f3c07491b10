"""Conditions on a QSO's facts. One can be true, false or undecidable."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass

from rfix._entry.scoring.facts import Facts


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
