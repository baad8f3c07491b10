"""Checking and scoring a log by a DXLog.net definition."""

from rfix._cabrillo.read import Cabrillo
from rfix._check.field_rules import PROPERTIES, FieldRules, MultiplierList
from rfix._check.general import Checked
from rfix._contests.dxlog import Definition
from rfix._problems import Level, Problem
from rfix._rules.conditions import Judge
from rfix._rules.countries import Countries
from rfix._rules.facts import Gatherer
from rfix._rules.points import Points

_OWN_EXCHANGE = "CFG_MULT"


def apply(
    definition: Definition,
    file: Cabrillo,
    qsos: list[Checked],
    countries: Countries | None,
    problems: list[Problem],
) -> int | None:
    """Add what the definition objects to, and return the QSO points if they can be told."""
    judge = Judge(definition.file, problems)
    _list_unchecked(definition, judge)
    gatherer = Gatherer(definition, file.template, countries)
    multipliers = MultiplierList(definition, judge)
    subjects = {f"FIELD_{name}": f"DEST->{name}" for name in gatherer.entry_fields}
    subjects[_OWN_EXCHANGE] = "CONFIG->EXCHANGE"
    fields = [FieldRules(definition, judge, multipliers, *subject) for subject in subjects.items()]
    points = Points(definition, judge)
    all_facts = [gatherer.facts(each) for each in qsos]
    judge.prepare(all_facts, multipliers.expand)

    own_faults: set[str] = set()
    for each, facts in zip(qsos, all_facts, strict=True):
        qso = each.line.qso
        level: Level = "note" if each.line.unscored else "error"
        for rules in fields:
            fault = rules.fault(facts)
            if fault and fault not in own_faults:
                problems.append(Problem(qso.file, qso.line, "rule", f"{qso.call}: {fault}", level))
                if rules.is_own and level == "error":  # the same on every line: say it once
                    own_faults.add(fault)
    if not points.has_rules:
        message = "it has no POINTS_FIELD_BAND_MODE rules to score by"
        problems.append(Problem(definition.file, 0, "points", message, "note"))
        return None
    scores = [points.of(facts) for each, facts in zip(qsos, all_facts, strict=True) if each.scores]
    return None if None in scores else sum(filter(None, scores))


def _list_unchecked(definition: Definition, judge: Judge) -> None:
    applied = {f"{_OWN_EXCHANGE}_{name}" for name in (*PROPERTIES, "RGX_CHECK")}
    for setting in definition.settings:
        if setting.key.endswith(("_FX", "_FX_CHECK")):
            judge.unchecked(setting, "it is a C# expression, which rfix never runs")
        elif (
            setting.key.startswith("CFG_")
            and setting.key.endswith(("CHECK", *PROPERTIES))
            and setting.key not in applied
        ):
            judge.unchecked(setting, "rfix does not know this rule")
    if (bands := definition.find("BANDS")) and not definition.bands():
        judge.unchecked(bands, "rfix does not know the spelling of one of these bands")
