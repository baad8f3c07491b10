"""A DXLog.net definition's rules for the received fields and for one's own exchange."""

import re
from collections.abc import Iterator

from rfix._contests.dxlog import Definition
from rfix._exchange.kinds import KINDS
from rfix._problems import quoted
from rfix._rules.conditions import Condition, Facts, Judge

_LIST_TAG = "CUSTOM_MULT_LIST"
PROPERTIES = ("MANDATORY", "NUMERIC", "MIN_LENGTH", "MAX_LENGTH", "TYPE")


class MultiplierList:
    def __init__(self, definition: Definition, judge: Judge) -> None:
        self._judge = judge
        self._conditions: dict[str, list[Condition | None]] = {}
        parsed = {
            rule: judge.condition(rule, rule.value)
            for rule in dict.fromkeys(each.valid_for for each in definition.multipliers)
            if rule
        }
        for spellings, valid_for in definition.multipliers:
            for spelling in spellings:
                self._conditions.setdefault(spelling, []).append(
                    parsed[valid_for] if valid_for else None
                )

    def expand(self, pattern: str) -> str:
        """Spell out the tag by which a regular expression refers to the list."""
        choices = "|".join(map(re.escape, self._conditions)) or ".*"
        return pattern.replace(_LIST_TAG, f"(?<![A-Z])(?:{choices})(?![A-Z])")

    def lacks(self, value: str, facts: Facts) -> bool:
        """Whether there is a list, and the value is certainly not in it for this QSO."""
        return bool(self._conditions) and all(
            condition and self._judge.holds(condition, facts) is False
            for condition in self._conditions.get(value, ())
        )


class FieldRules:
    """The rules under one prefix: FIELD_RCVD, FIELD_RECINFO ..., or CFG_MULT for what was sent."""

    def __init__(
        self,
        definition: Definition,
        judge: Judge,
        multipliers: MultiplierList,
        prefix: str,
        variable: str,
    ) -> None:
        self._judge, self._multipliers = judge, multipliers
        self._prefix, self._variable = prefix, variable
        self._get = {name: definition.get(f"{prefix}_{name}") for name in PROPERTIES}
        self._kind = KINDS[definition.kind_of(prefix.removeprefix("FIELD_"))]
        self._default = definition.get(f"{prefix}_DEFAULT_VALUE")
        self.is_own = prefix.startswith("CFG")
        self._label = "own exchange" if self.is_own else f"received {prefix.removeprefix('FIELD_')}"

        def condition(name: str) -> Condition | None:
            rule = definition.find(f"{prefix}_{name}")
            return judge.condition(rule, rule.value, variable) if rule else None

        self._check, self._lifted = condition("RGX_CHECK"), condition("MANDATORY_RGX_EXC")
        self._exempt = None
        if rule := definition.find(f"{prefix}_EXC_CHECK_DXCC"):
            prefixes = "|".join(map(re.escape, definition.list_of(rule.key)))
            self._exempt = judge.condition(rule, f"DEST->DXCC:^({prefixes})$")

    def fault(self, facts: Facts) -> str:
        """The first rule that the QSO certainly breaks, if any."""
        value = facts.get(self._variable)
        if value is None:
            if self._check:
                self._judge.holds(self._check, facts)  # says that it is unchecked
            return ""
        is_empty = not value or value == self._default
        fault = next(self._when_empty(facts) if is_empty else self._when_filled(value, facts), "")
        return fault if fault and self._surely_not(self._exempt, facts) else ""

    def _surely_not(self, condition: Condition | None, facts: Facts) -> bool:
        return not condition or self._judge.holds(condition, facts) is False

    def _when_empty(self, facts: Facts) -> Iterator[str]:
        is_mandatory = self._get["MANDATORY"] == "YES" and not facts[self._variable]
        if is_mandatory and self._surely_not(self._lifted, facts):
            yield f"the {self._label} is missing, but mandatory; add it"

    def _when_filled(self, value: str, facts: Facts) -> Iterator[str]:
        get, what = self._get, f"the {self._label} {quoted(value)}"
        if get["NUMERIC"] == "YES" and not value.isdigit():
            yield f"{what} is not numeric; correct it"
        if len(value) < _number(get["MIN_LENGTH"], 0):
            yield f"{what} is under the minimum length of {get['MIN_LENGTH']}; correct it"
        if len(value) > _number(get["MAX_LENGTH"], len(value)):
            yield f"{what} is over the maximum length of {get['MAX_LENGTH']}; correct it"
        if self._check and self._judge.holds(self._check, facts) is False:
            rule = quoted(self._check.rule.value)
            yield f"{what} does not match {self._prefix}_RGX_CHECK, {rule}; correct it"
        if not self._check and not self.is_own and not all(map(self._kind.fits, value.split())):
            yield f"{what} is not a valid {self._kind.what}; correct it"
        # A regular expression may allow more than the list: by naming it, or by allowing serials.
        is_allowed = self._check and (_LIST_TAG in self._check.test or value.isdigit())
        if get["TYPE"] == "MULT" and not is_allowed and self._multipliers.lacks(value, facts):
            yield f"{what} is not in the multiplier list; correct it"


def _number(text: str, default: int) -> int:
    return int(text) if text.isdecimal() and len(text) < 6 else default
