"""The scoring of a DXLog.net definition. What is not understood is named, never guessed at."""

import ast
import re
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from rfix.contests.dxlog import DUPES, Definition, Setting
from rfix.model.problems import Level, Problem
from rfix.scoring.facts import FROM_COUNTRY_FILE, Facts
from rfix.scoring.rules import Condition, Formula, Multiplier, Points, Rules

_VARIABLE = r"(?:SOURCE|DEST|CONFIG)->\w+"
_FACTS = {
    "DEST->CALL": "call",
    "DEST->DXCC": "country",
    "DEST->CONT": "continent",
    "DEST->PFX": "prefix",
    "DEST->WPX": "prefix",
    **{f"DEST->{name}": name for name in ("RCVD", "RECINFO", "RECINFO2", "RECINFO3")},
    "SOURCE->CALL": "my call",
    "SOURCE->DXCC": "my country",
    "SOURCE->CONT": "my continent",
    "SOURCE->PFX": "my prefix",
    "SOURCE->WPX": "my prefix",
    "CONFIG->CALL": "my call",
    "CONFIG->CQZONE": "MYCQZONE",
    "CONFIG->EXCHANGE": "OWN",
}
_SECONDS_EACH, _MOST_TIME_OUTS = 2, 2  # a pattern from a stranger may run for years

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


@dataclass
class ConditionMaker:
    """Makes conditions, runs all their patterns at once, and reports those that stay undecided."""

    file: str
    problems: list[Problem]
    _waiting: list[tuple[Condition, str]] = field(default_factory=list)  # with their patterns
    _failures: dict[str, str] = field(default_factory=dict)  # why a pattern could not be run
    _reported: set[int] = field(default_factory=set)

    def condition(self, rule: Setting, text: str, subject: str = "unknown") -> Condition:
        """Parse a condition. A bare regular expression is a test of the fact `subject`."""
        test, negated, variables = text.strip(), False, [text.strip()]
        if match := re.fullmatch(rf"(!?) *({_VARIABLE}):(.*)", test, re.IGNORECASE):
            negated, variables, test = bool(match[1]), [match[2].upper()], match[3]
            subject = _FACTS.get(variables[0], "unknown")

        def undecided(fact: str) -> None:
            if not fact:
                why = f"its regular expression cannot be run: {self._failures[test]}; correct it"
                self.unchecked(rule, why, "warning")
                return
            variable = next((v for v in variables if _FACTS.get(v, "unknown") == fact), fact)
            needs_file = fact.removeprefix("my ") in FROM_COUNTRY_FILE
            why = "give the country file with --cty" if needs_file else "rfix cannot tell it"
            self.unchecked(rule, f"it needs {variable}; {why}")

        condition = Condition(subject, negated=negated, undecided=undecided)
        if re.fullmatch(_VARIABLE, test.upper()):
            variables.append(test.upper())
            condition.other = _FACTS.get(test.upper(), "unknown")
        else:
            self._waiting.append((condition, test))
        return condition

    def prepare(self, all_facts: Iterable[Facts], expand: Callable[[str], str]) -> None:
        """`expand` turns a pattern as written into the one to run."""
        seen: dict[str, set[str | None]] = {each.fact: set() for each, _ in self._waiting}
        for facts in all_facts if seen else ():
            for name, own in seen.items():
                own.add(facts[name])
        values: dict[str, set[str]] = {}
        for condition, test in self._waiting:
            known = (value for value in seen[condition.fact] if value is not None)
            values.setdefault(expand(test), set()).update(known)
        verdicts = _search_all(values)
        for condition, test in self._waiting:
            if isinstance(verdict := verdicts[expand(test)], str):
                self._failures[test] = verdict
            else:
                condition.values = verdict

    def unchecked(self, rule: Setting, why: str, level: Level = "note") -> None:
        if rule.line not in self._reported:
            self._reported.add(rule.line)
            message = f"{rule.key} is unchecked: {why}"
            self.problems.append(Problem(self.file, rule.line, "unchecked", message, level))


def _search_all(values: dict[str, set[str]]) -> dict[str, set[str] | str]:
    """For each pattern, the values in which it is found; or why it could not be run."""
    verdicts: dict[str, set[str] | str] = {}
    too_slow = f"it takes longer than {_SECONDS_EACH} seconds"
    time_outs = 0
    for pattern, own in values.items():
        try:
            is_in_time = time_outs < _MOST_TIME_OUTS
            verdicts[pattern] = (
                _search(pattern, own) if is_in_time else "earlier ones took too long"
            )
        except TimeoutError:
            verdicts[pattern], time_outs = too_slow, time_outs + 1
    return verdicts


def _search(pattern: str, values: set[str]) -> set[str] | str:
    import regex

    if re.search(r"(?<!\\)-\[[^\]]*\]\]", pattern):
        return "subtracting from a class is not supported"
    pattern = re.sub(r"\\k<(\w+)>", r"(?P=\1)", pattern)  # .NET's spelling
    end = time.monotonic() + _SECONDS_EACH
    try:
        search = regex.compile(pattern, regex.IGNORECASE).search
        return {each for each in values if search(each, timeout=max(end - time.monotonic(), 0))}
    except (regex.error, RecursionError, OverflowError, MemoryError) as error:
        return f"it is not valid ({error})"


class MultiplierList:
    def __init__(
        self, multipliers: Iterable[tuple[tuple[str, ...], Setting | None]], judge: ConditionMaker
    ) -> None:
        # By spelling: the multiplier's first one, and when it is valid.
        self._entries: dict[str, list[tuple[str, Condition | None]]] = {}
        parsed: dict[Setting | None, Condition | None] = {None: None}
        for spellings, valid_for in multipliers:
            if valid_for and valid_for not in parsed:
                parsed[valid_for] = judge.condition(valid_for, valid_for.value)
            for spelling in spellings:
                self._entries.setdefault(spelling, []).append((spellings[0], parsed[valid_for]))

    def __bool__(self) -> bool:
        return bool(self._entries)

    def expand(self, pattern: str) -> str:
        """Spell out the tag by which a regular expression refers to the list."""
        choices = "|".join(map(re.escape, self._entries)) or ".*"
        return pattern.replace(LIST_TAG, f"(?<![A-Z])(?:{choices})(?![A-Z])")

    def look_up(self, value: str, facts: Facts) -> str | None:
        """The multiplier that this spells for this QSO; empty if none, None if undecidable."""
        found: str | None = ""
        for name, condition in self._entries.get(value, ()):
            if (holds := condition.holds(facts) if condition else True) is True:
                return name
            found = None if holds is None else found
        return found


LIST_TAG = "CUSTOM_MULT_LIST"


def points_rules(definition: Definition, judge: ConditionMaker) -> Rules:
    """The rules without their multipliers. They have no points if those cannot be scored."""
    rules = Rules([_points(each, judge) for each in definition.settings if each.key == _POINTS])
    kind = definition.find("POINTS_TYPE")
    if kind and kind.value.upper() != "CALC":
        judge.unchecked(kind, f"only CALC, with {_POINTS} rules, can be scored")
        rules.points = []
    rules.wae = definition.get("DXCC_DB_USE_ARRL_LIST") != "YES"
    rules.facts = {name for when, _ in rules.points for c in when for name in (c.fact, c.other)}
    return rules


def _points(setting: Setting, judge: ConditionMaker) -> Points:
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


def all_rules(definition: Definition, judge: ConditionMaker, listed: MultiplierList) -> Rules:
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
    judge: ConditionMaker,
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
