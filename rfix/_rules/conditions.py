"""DXLog.net's conditions, such as `!DEST->CONT:^SA$`. One can be true, false or undecidable."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rfix._contests.dxlog import Setting
from rfix._problems import Level, Problem
from rfix._rules import patterns

_VARIABLE = r"(?:SOURCE|DEST|CONFIG)->\w+"
_FROM_COUNTRY_FILE = ("->CONT", "->DXCC")

# What is known about one QSO, by variable name.
Facts = Mapping[str, str]


class Condition(NamedTuple):
    rule: Setting
    variable: str
    test: str  # a regular expression, or another variable
    negated: bool = False

    @property
    def compares(self) -> bool:
        return bool(re.fullmatch(_VARIABLE, self.test.upper()))


@dataclass
class Judge:
    """Collects conditions, runs all their patterns at once, and then decides them."""

    file: str
    problems: list[Problem]
    _conditions: list[Condition] = field(default_factory=list)
    _verdicts: patterns.Verdicts = field(default_factory=dict)
    _reported: set[int] = field(default_factory=set)

    def condition(self, rule: Setting, text: str, subject: str = "") -> Condition:
        """Parse a condition. A bare regular expression is a test of the variable `subject`."""
        text = text.strip()
        if match := re.fullmatch(rf"(!?) *({_VARIABLE}):(.*)", text, re.IGNORECASE):
            condition = Condition(rule, match[2].upper(), match[3], bool(match[1]))
        else:
            condition = Condition(rule, subject or text, text)
        self._conditions.append(condition)
        return condition

    def prepare(self, all_facts: Sequence[Facts], expand: Callable[[str], str]) -> None:
        """`expand` turns a pattern as written into the one to run."""
        values: dict[str, set[str]] = {}
        for condition in self._conditions:
            if not condition.compares:
                seen = {
                    facts[condition.variable] for facts in all_facts if condition.variable in facts
                }
                values.setdefault(condition.test, set()).update(seen)
        verdicts = patterns.search_all({expand(test): seen for test, seen in values.items()})
        self._verdicts = {test: verdicts[expand(test)] for test in values}

    def holds(self, condition: Condition, facts: Facts) -> bool | None:
        compares = condition.test not in self._verdicts
        for variable in (condition.variable, *[condition.test.upper()] * compares):
            if variable not in facts:
                needs_countries = variable.endswith(_FROM_COUNTRY_FILE)
                why = (
                    "give the country file with --cty" if needs_countries else "rfix cannot tell it"
                )
                self.unchecked(condition.rule, f"it needs {variable}; {why}")
                return None
        value = facts[condition.variable]
        if compares:
            # Two stations with no country are not in the same one.
            return bool(value and value == facts[condition.test.upper()]) != condition.negated
        verdict = self._verdicts[condition.test]
        if isinstance(verdict, str):
            why = f"its regular expression cannot be run: {verdict}; correct it"
            self.unchecked(condition.rule, why, "warning")
            return None
        return (value in verdict) != condition.negated

    def all_hold(self, conditions: Iterable[Condition], facts: Facts) -> bool | None:
        verdicts = {self.holds(condition, facts) for condition in conditions}
        return False if False in verdicts else None if None in verdicts else True

    def unchecked(self, rule: Setting, why: str, level: Level = "note") -> None:
        if rule.line not in self._reported:
            self._reported.add(rule.line)
            message = f"{rule.key} is unchecked: {why}"
            self.problems.append(Problem(self.file, rule.line, "unchecked", message, level))
