"""A DXLog.net definition's rules for the received fields and for one's own exchange."""

import re
from collections.abc import Iterator

from rfix._contests.dxlog import Definition
from rfix._contests.exchange.kinds import KINDS
from rfix._core.problems import quoted
from rfix._entry.scoring.conditions import Condition
from rfix._entry.scoring.dxlog_conditions import LIST_TAG, Judge, MultiplierList
from rfix._entry.scoring.facts import Facts

PROPERTIES = ("MANDATORY", "NUMERIC", "MIN_LENGTH", "MAX_LENGTH", "TYPE")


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
        self._multipliers = multipliers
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
        self._pattern = check.value if (check := definition.find(f"{prefix}_RGX_CHECK")) else ""
        self._exempt = None
        if rule := definition.find(f"{prefix}_EXC_CHECK_DXCC"):
            prefixes = "|".join(map(re.escape, definition.list_of(rule.key)))
            self._exempt = judge.condition(rule, f"DEST->DXCC:^({prefixes})$")

    def fault(self, facts: Facts) -> str:
        """The first rule that the QSO certainly breaks, if any."""
        value = facts[self._variable]
        if value is None:
            if self._check:
                self._check.holds(facts)  # says that it is unchecked
            return ""
        is_empty = not value or value == self._default
        fault = next(self._when_empty(facts) if is_empty else self._when_filled(value, facts), "")
        return fault if fault and self._surely_not(self._exempt, facts) else ""

    def _surely_not(self, condition: Condition | None, facts: Facts) -> bool:
        return not condition or condition.holds(facts) is False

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
        if self._check and self._check.holds(facts) is False:
            rule = quoted(self._pattern)
            yield f"{what} does not match {self._prefix}_RGX_CHECK, {rule}; correct it"
        if not self._check and not self.is_own and not all(map(self._kind.fits, value.split())):
            yield f"{what} is not a valid {self._kind.what}; correct it"
        # A regular expression may allow more than the list: by naming it, or by allowing serials.
        is_allowed = self._check and (LIST_TAG in self._pattern or value.isdigit())
        is_listed = not self._multipliers or self._multipliers.look_up(value, facts) != ""
        if get["TYPE"] == "MULT" and not is_allowed and not is_listed:
            yield f"{what} is not in the multiplier list; correct it"


def _number(text: str, default: int) -> int:
    return int(text) if text.isdecimal() and len(text) < 6 else default
