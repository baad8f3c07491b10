"""QSO points by a DXLog.net definition's POINTS_FIELD_BAND_MODE rules."""

import re
from typing import NamedTuple

from rfix._contests.dxlog import Definition, Setting
from rfix._rules.conditions import Condition, Facts, Judge
from rfix._rules.facts import BAND, MODE

_KEY = "POINTS_FIELD_BAND_MODE"


class _Rule(NamedTuple):
    setting: Setting
    conditions: list[Condition]
    points: str


class Points:
    def __init__(self, definition: Definition, judge: Judge) -> None:
        self._judge = judge
        self._rules = [self._parse(each) for each in definition.settings if each.key == _KEY]
        kind = definition.find("POINTS_TYPE")
        if kind and kind.value.upper() != "CALC":
            judge.unchecked(kind, f"only CALC, with {_KEY} rules, can be scored")
            self._rules = []

    def _parse(self, setting: Setting) -> _Rule:
        parts = [part.strip() for part in setting.value.rstrip(";").split(";")]
        if len(parts) not in (5, 6):
            self._judge.unchecked(setting, "it needs five or six parts; correct it", "warning")
            return _Rule(setting, [], "")
        points = parts.pop(4).upper()
        conditions = [
            self._judge.condition(setting, text, subject)
            for text, subject in zip(parts, ("", "", BAND, MODE, ""), strict=False)
            if text.upper() not in ("ALL", "")
        ]
        return _Rule(setting, conditions, points)

    @property
    def has_rules(self) -> bool:
        return bool(self._rules)

    def of(self, facts: Facts) -> int | None:
        """By the first rule that holds, 0 if none does, and None if that cannot be told."""
        for rule in self._rules:
            verdict = self._judge.all_hold(rule.conditions, facts)
            if verdict is not False:
                return self._value(rule, facts) if verdict else None
        return 0

    def _value(self, rule: _Rule, facts: Facts) -> int | None:
        text = facts.get("DEST->RCVD", "") if rule.points == "RCVD" else rule.points
        if re.fullmatch(r"\d{1,9}", text, re.ASCII):
            return int(text)
        if rule.points == "RCVD":
            return 0
        self._judge.unchecked(rule.setting, f"what {rule.points} points means is not known")
        return None
