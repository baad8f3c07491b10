"""Scoring an entry: finding its rules and a country file, and filling in the sheet."""

import re
from contextlib import suppress
from typing import TYPE_CHECKING

from rfix._contests.choice import Choice
from rfix._contests.periods import Period, period_of
from rfix._core.advice import Remedy, advice
from rfix._core.problems import Problem, RfixError, quoted
from rfix._entry import reading
from rfix._entry.layout import Layout
from rfix._entry.scoring import builtin, countries
from rfix._entry.scoring.countries import Countries
from rfix._entry.scoring.facts import Facts, Setting
from rfix._entry.scoring.model import Rules
from rfix._entry.scoring.sheet import Sheet, UndecidedError, needs_countries
from rfix._files.load import Input, load
from rfix._formats.cabrillo.read import Cabrillo

if TYPE_CHECKING:
    from rfix._contests.dxlog import Definition

_WHERE_TO_GET_ONE = (
    "download cty.dat from country-files.com, and put it beside the entry or use --cty"
)


def score(
    file: Cabrillo, choice: Choice, cty: Input | Countries | None, problems: list[Problem]
) -> Sheet:
    """Raises RfixError, with what to do, wherever a total would be a guess."""
    if not choice.definition and not file.template.scoring:
        name = file.template.name or file.headers.get("CONTEST", "")
        what = (
            f"rfix has no scoring rules for {quoted(name)}"
            if name
            else "this file names no contest"
        )
        words = 'use --definition, or --contest with one that "rfix contests" lists as scored'
        raise RfixError(advice(f"{file.name}: {what}", Remedy.NAME_CONTEST, words))
    fit = reading.fit(file, problems)
    if fit.template is not file.template:
        why = f"the lines do not fit {file.template.name or 'the definition'}, so there is no total"
        raise UndecidedError(
            advice(
                f"{file.name}: {why}",
                Remedy.NAME_CONTEST,
                "use --contest to name the right contest",
            )
        )
    if fit.doubt and not choice.contest and not choice.definition:
        why = f"this may not be {file.template.name} ({fit.doubt}), so there is no total"
        raise UndecidedError(
            advice(
                f"{file.name}: {why}",
                Remedy.NAME_CONTEST,
                "use --contest to confirm this contest, or to name another",
            )
        )
    if choice.definition:
        sheet = _by_definition(file, choice.definition, cty, fit.layout)
    else:
        rules = builtin.rules(file.template.scoring or {}, file.day)
        sheet = Sheet(rules, _setting(file, rules, cty), period(file))
        for line in file.qso_lines():
            sheet.add(fit.layout.read(line))
    sheet.add_qtcs(file.qtcs)
    problems += file.line_problems("this QSO scores nothing until you correct the line", "error")
    return sheet


def if_possible(
    file: Cabrillo, choice: Choice, cty: Input | Countries | None
) -> tuple[Sheet, int] | None:
    """The sheet and the score, for commands that do their own job with or without them."""
    with suppress(RfixError):
        sheet = score(file, choice, cty, [])
        return sheet, sheet.score
    return None


def period(file: Cabrillo) -> Period | None:
    return period_of(file.template.name, [line.qso.minute for line in file.sample])


def claimed(file: Cabrillo) -> int | None:
    """The header's claim. Loggers write 0 or nothing where they make none."""
    text = file.headers.get("CLAIMED-SCORE", "")
    is_number = re.fullmatch(r"\d{1,15}|\d{1,3}(?:[ ,.']\d{3}){1,4}", text, re.ASCII)
    return int(re.sub(r"\D", "", text)) or None if is_number else None


def _setting(file: Cabrillo, rules: Rules, cty: Input | Countries | None) -> Setting:
    if cty is None and needs_countries(rules) and not (cty := countries.look_for(file.text.path)):
        why = f"{file.template.name or 'this contest'} needs a country file, and none was found"
        raise RfixError(advice(f"{file.name}: {why}", Remedy.GIVE_COUNTRY_FILE, _WHERE_TO_GET_ONE))
    table = cty if cty is None or isinstance(cty, Countries) else countries.read(load(cty))
    return Setting(
        file.template, file.headers, file.day, table if needs_countries(rules) else None, rules.wae
    )


def _by_definition(
    file: Cabrillo, definition: "Definition", cty: Input | Countries | None, layout: Layout
) -> Sheet:
    from rfix._entry.scoring.dxlog import all_rules
    from rfix._entry.scoring.dxlog_conditions import Judge, MultiplierList

    judge = Judge(definition.file, [])
    listed = MultiplierList(definition.multipliers, judge)
    rules = all_rules(definition, judge, listed)
    if rules.obstacles:
        why = f"the score depends on {', '.join(rules.obstacles)}, which rfix does not understand"
        raise UndecidedError(f"{definition.file}: {why}, so there is no total")
    setting = _setting(file, rules, cty)
    setting.spellings = definition.bands()
    judge.prepare((Facts(layout.read(line), setting) for line in file.qso_lines()), listed.expand)
    sheet = Sheet(rules, setting)
    try:
        for line in file.qso_lines():
            sheet.add(layout.read(line))
    except UndecidedError as error:
        cause = f" ({judge.problems[-1]})" if judge.problems else ""
        raise UndecidedError(f"{error}{cause}") from None
    return sheet
