"""Checking a log by a DXLog.net definition, and counting its QSO points."""

from collections.abc import Iterable

from rfix._contests.dxlog import Definition
from rfix._core.problems import Level, Problem
from rfix._entry.layout import Contact
from rfix._entry.scoring.countries import Countries
from rfix._entry.scoring.dxlog import points_rules
from rfix._entry.scoring.dxlog_conditions import Judge, MultiplierList
from rfix._entry.scoring.facts import Facts, Setting
from rfix._formats.cabrillo.read import Cabrillo
from rfix._jobs.check.field_rules import PROPERTIES, FieldRules

_OWN_EXCHANGE = "CFG_MULT"


class DefinitionChecker:
    def __init__(
        self,
        definition: Definition,
        file: Cabrillo,
        table: Countries | None,
        problems: list[Problem],
    ) -> None:
        self._problems = problems
        self._judge = judge = Judge(definition.file, problems)
        _list_unchecked(definition, judge)
        self._listed = MultiplierList(definition.multipliers, judge)
        subjects = {f"FIELD_{name}": name for name in file.template.entry_fields}
        subjects[_OWN_EXCHANGE] = "OWN"
        self._fields = [FieldRules(definition, judge, self._listed, *s) for s in subjects.items()]
        self._rules = points_rules(definition, judge)
        bands = definition.bands()
        self._setting = Setting(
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
                self._problems.append(Problem(qso.file, qso.line, "rule", message, level))
                if rules.is_own and level == "error":  # the same on every line: say it once
                    self._own_faults.add(fault)
        if scores:
            points = self._rules.points_of(facts)
            self.points = None if points is None or self.points is None else self.points + points


def _list_unchecked(definition: Definition, judge: Judge) -> None:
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
