"""Checking a log by a DXLog.net definition, and counting its QSO points."""

import re
from collections.abc import Iterable, Iterator

from rfix.contests.dxlog import Definition
from rfix.contests.exchange.kinds import KINDS
from rfix.formats.cabrillo.read import Cabrillo
from rfix.model.problems import Level, Problem, quoted
from rfix.reading.layout import Contact
from rfix.scoring.countries import Countries
from rfix.scoring.dxlog import LIST_TAG, ConditionMaker, MultiplierList, points_rules
from rfix.scoring.facts import Facts, Surroundings
from rfix.scoring.rules import Condition

PROPERTIES = ("MANDATORY", "NUMERIC", "MIN_LENGTH", "MAX_LENGTH", "TYPE")

_OWN_EXCHANGE = "CFG_MULT"


class FieldRules:
    """The rules under one prefix: FIELD_RCVD, FIELD_RECINFO ..., or CFG_MULT for what was sent."""

    def __init__(
        self,
        definition: Definition,
        judge: ConditionMaker,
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


class DefinitionChecker:
    def __init__(
        self,
        definition: Definition,
        file: Cabrillo,
        table: Countries | None,
        problems: list[Problem],
    ) -> None:
        self._problems = problems
        self._judge = judge = ConditionMaker(definition.file, problems)
        _list_unchecked(definition, judge)
        self._listed = MultiplierList(definition.multipliers, judge)
        subjects = {f"FIELD_{name}": name for name in file.template.entry_fields}
        subjects[_OWN_EXCHANGE] = "OWN"
        self._fields = [FieldRules(definition, judge, self._listed, *s) for s in subjects.items()]
        self._rules = points_rules(definition, judge)
        bands = definition.bands()
        self._setting = Surroundings(
            file.template, file.headers, file.day, table, self._rules.wae, bands
        )
        self._own_faults: set[str] = set()
        self.points = 0 if self._rules.points else None  # None once they cannot be told
        if not self._rules.points:
            message = "the definition has no POINTS_FIELD_BAND_MODE rules to score by"
            problems.append(Problem(definition.file, 0, "points", message, "note"))

    def prepare(self, contacts: Iterable[Contact]) -> None:
        self._judge.prepare((Facts(each, self._setting) for each in contacts), self._listed.expand)

    def check(self, contact: Contact, scores: bool) -> None:
        facts, qso = Facts(contact, self._setting), contact.line.qso
        level: Level = "note" if contact.line.unscored else "error"
        for rules in self._fields:
            fault = rules.fault(facts)
            if fault and fault not in self._own_faults:
                message = f"{qso.call}: {fault}"
                self._problems.append(qso.problem("rule", message, level))
                if rules.is_own and level == "error":  # the same on every line: say it once
                    self._own_faults.add(fault)
        if scores:
            points = self._rules.points_of(facts)
            self.points = None if points is None or self.points is None else self.points + points


def _list_unchecked(definition: Definition, judge: ConditionMaker) -> None:
    applied = {f"{_OWN_EXCHANGE}_{name}" for name in (*PROPERTIES, "RGX_CHECK")}
    for setting in definition.settings:
        if setting.key.endswith(("_FX", "_FX_CHECK")):
            judge.unchecked(setting, "this is a C# expression, which rfix never runs")
        elif (
            setting.key.startswith("CFG_")
            and setting.key.endswith(("CHECK", *PROPERTIES))
            and setting.key not in applied
        ):
            judge.unchecked(setting, "rfix does not know this rule")
    if (bands := definition.find("BANDS")) and not definition.bands():
        judge.unchecked(bands, "rfix does not know the spelling of one of these bands")
