"""The scoring of a DXLog.net definition. What is not understood is named, never guessed at."""

import ast
import re
from collections.abc import Callable, Sequence

from rfix._contests.dxlog import DUPES, Definition, Setting
from rfix._entry.scoring.conditions import Condition
from rfix._entry.scoring.dxlog_conditions import Judge, MultiplierList
from rfix._entry.scoring.facts import Facts
from rfix._entry.scoring.model import Formula, Multiplier, Points, Rules

_LONGEST_FORMULA = 300  # characters; a longer one could exhaust the parser
_POINTS = "POINTS_FIELD_BAND_MODE"
_AFFECTS_SCORE = re.compile(r"MULT[\d_]|POINTS|SCORE|DOUBLE_QSO|OWN_MULT|DXCC_DB|.*BONUS|QTC")
_UNDERSTOOD = re.compile(
    rf"MULT\d_(?:TYPE|FIELD|COUNT|EXCEPTION|DISPLAY|NO_ALERT)|POINTS_TYPE|{_POINTS}"
    r"|SCORE_DISPLAY|SCORE_TOTAL_FX"
)
_CHOICES = {
    "SCORE": ("BY_BAND",),
    "DOUBLE_QSO": tuple(DUPES),
    "OWN_MULT_VALID": ("YES",),
    "DXCC_DB_USE_ARRL_LIST": ("YES", "NO"),
}
_ENTRY_FIELDS = {name: name for name in ("RCVD", "RECINFO", "RECINFO2", "RECINFO3")}
# For each MULTn_TYPE its heading, and the fact that each MULTn_FIELD stands for.
_TYPES = {
    "WPX": ("Prefixes", {"": "prefix", "FROM_WPX": "prefix"}),
    "DXCC": ("Countries", {"": "country", "FROM_DXCC": "country"}),
    "CALLSIGN": ("Calls", {"": "call", "CALLSIGN": "call"}),
    "CQZONE": ("Zones", _ENTRY_FIELDS),
    "CUSTOM": ("Mults", _ENTRY_FIELDS),
}
_COUNTS = {
    "ALL": (),
    "PER_BAND": ("band",),
    "PER_MODE": ("mode",),
    "PER_BAND_MODE": ("band", "mode"),
}


def points_rules(definition: Definition, judge: Judge) -> Rules:
    """The rules without their multipliers. They have no points if those cannot be scored."""
    rules = Rules([_points(each, judge) for each in definition.settings if each.key == _POINTS])
    kind = definition.find("POINTS_TYPE")
    if kind and kind.value.upper() != "CALC":
        judge.unchecked(kind, f"only CALC, with {_POINTS} rules, can be scored")
        rules.points = []
    rules.wae = definition.get("DXCC_DB_USE_ARRL_LIST") != "YES"
    rules.facts = {name for when, _ in rules.points for c in when for name in (c.fact, c.other)}
    return rules


def _points(setting: Setting, judge: Judge) -> Points:
    parts = [part.strip() for part in setting.value.rstrip(";").split(";")]
    if len(parts) not in (5, 6):
        judge.unchecked(setting, "it needs five or six parts; correct it", "warning")
        return Points([], lambda facts: None)
    points = parts.pop(4).upper()
    subjects = ("unknown", "unknown", "BAND", "MODE", "unknown")
    conditions = [
        judge.condition(setting, text, subject)
        for text, subject in zip(parts, subjects, strict=False)
        if text.upper() not in ("ALL", "")
    ]

    def value(facts: Facts) -> int | None:
        text = facts["RCVD"] or "" if points == "RCVD" else points
        if text.isascii() and text.isdigit() and len(text) < 10:
            return int(text)
        if points == "RCVD":
            return 0
        judge.unchecked(setting, f"what {points} points means is not known")
        return None

    return Points(conditions, value)


def all_rules(definition: Definition, judge: Judge, listed: MultiplierList) -> Rules:
    rules = points_rules(definition, judge)

    def refuse(setting: Setting) -> None:
        rules.obstacles.append(f"{setting.key}={setting.value[:40]} (line {setting.line})")

    for setting in definition.settings:
        affects_score = setting.value and _AFFECTS_SCORE.match(setting.key)
        is_known = setting.value.upper() in _CHOICES.get(setting.key, ())
        if affects_score and not is_known and not _UNDERSTOOD.fullmatch(setting.key):
            refuse(setting)
    if not rules.points:
        refuse(definition.find("POINTS_TYPE") or Setting(_POINTS, "", 0))
    numbers = [n for n in range(1, 10) if definition.find(f"MULT{n}_TYPE")]
    for number in numbers:
        if multiplier := _multiplier(definition, f"MULT{number}", judge, listed, rules, refuse):
            rules.multipliers.append(multiplier)
    if total := definition.find("SCORE_TOTAL_FX"):
        if formula := _formula(total.value, numbers):
            rules.formula = formula
        else:
            refuse(total)
    if len(definition.bands()) != 1 or total or rules.columns != ["Prefixes", "Zones"]:
        rules.unchecked = "only one definition, for one band, was compared with DXLog.net's claims"
    return rules


def _multiplier(
    definition: Definition,
    name: str,
    judge: Judge,
    listed: MultiplierList,
    rules: Rules,
    refuse: Callable[[Setting], None],
) -> Multiplier | None:
    kind, source, count = (definition.get(f"{name}_{key}") for key in ("TYPE", "FIELD", "COUNT"))
    heading, facts_by_field = _TYPES.get(kind, ("", {}))
    checks = {
        "TYPE": heading and (kind != "CUSTOM" or listed),
        "FIELD": source in facts_by_field,
        "COUNT": count in _COUNTS,
    }
    if bad := next((f"{name}_{key}" for key, is_good in checks.items() if not is_good), ""):
        refuse(definition.find(bad) or Setting(bad, "", 0))
        return None
    fact = facts_by_field[source]
    exceptions: list[tuple[Condition, str]] = []
    for setting in (each for each in definition.settings if each.key == f"{name}_EXCEPTION"):
        if match := re.fullmatch(r"(.*);\s*(?:NONE|VALUE:(\w+));?", setting.value, re.IGNORECASE):
            exceptions.append((judge.condition(setting, match[1]), (match[2] or "").upper()))
        elif setting.value:
            refuse(setting)
    rules.facts |= {fact, *(name for each, _ in exceptions for name in (each.fact, each.other))}

    def value(facts: Facts) -> str | None:
        verdicts = [(condition.holds(facts), instead) for condition, instead in exceptions]
        if results := {
            instead if holds else None for holds, instead in verdicts if holds is not False
        }:
            return results.pop() if len(results) == 1 else None  # their order is not known
        if (word := facts[fact]) is None or kind not in ("CUSTOM", "CQZONE"):
            return word
        if kind == "CUSTOM":
            return listed.look_up(word, facts)
        return word.lstrip("0") if re.fullmatch(r"0*([1-9]|[1-3]\d|40)", word) else ""

    return Multiplier(name if heading in rules.columns else heading, [], value, _COUNTS[count])


def _formula(text: str, numbers: list[int]) -> Formula | None:
    """Sums and products of whole numbers, the points and the multipliers. Never run as code."""
    names = ["POINTS", *(f"MULT{number}" for number in numbers)]

    def value(node: ast.expr, known: dict[str, int]) -> int:
        match node:
            case ast.BinOp(left, ast.Add(), right):
                return value(left, known) + value(right, known)
            case ast.BinOp(left, ast.Mult(), right):
                return value(left, known) * value(right, known)
            case ast.Constant(int(number)):
                return number
            case ast.Name(name) if name in known:
                return known[name]
        raise ValueError

    def formula(points: int, multipliers: Sequence[int]) -> int:
        return value(tree.body, dict(zip(names, (points, *multipliers), strict=False)))

    try:
        tree = ast.parse(
            text[:_LONGEST_FORMULA].upper().replace("$FIELDVALUE.", "").strip(), mode="eval"
        )
        formula(1, [1] * len(numbers))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    return formula if len(text) <= _LONGEST_FORMULA else None
