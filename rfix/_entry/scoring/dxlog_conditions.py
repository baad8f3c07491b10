"""DXLog.net's conditions, such as `!DEST->CONT:^SA$`."""

import re
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from rfix._contests.dxlog import Setting
from rfix._core.problems import Level, Problem
from rfix._entry.scoring.conditions import Condition
from rfix._entry.scoring.facts import FROM_COUNTRY_FILE, Facts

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


@dataclass
class Judge:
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
        self, multipliers: Iterable[tuple[tuple[str, ...], Setting | None]], judge: Judge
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
