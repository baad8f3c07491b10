"""Scoring an entry by its rules and a country file, and why a sound claim may differ."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING

from rfix.contests.choice import Choice
from rfix.contests.periods import ContestPeriod, period_of
from rfix.files.load import Input, load
from rfix.formats.cabrillo.read import Cabrillo
from rfix.model.problems import Problem, Remedy, RfixError, advice, counted, quoted
from rfix.model.times import parse_minute
from rfix.reading.entry import fit_template
from rfix.reading.layout import Layout
from rfix.scoring import countries
from rfix.scoring.countries import Countries
from rfix.scoring.facts import Facts, Surroundings
from rfix.scoring.rules import Rules, builtin_rules
from rfix.scoring.sheet import Sheet, UndecidedError, needs_countries

if TYPE_CHECKING:
    from rfix.contests.dxlog import Definition


_WHERE_TO_GET_ONE = (
    "download cty.dat from country-files.com, and put it beside the entry or use --cty"
)

_DATE_AND_TIME = re.compile(r"(\d{4}-\d\d-\d\d)\s+(\d{4})\b")
_YEARS_APART = 2  # within a year or so, few prefixes change hands


def score_entry(
    file: Cabrillo, choice: Choice, cty: Input | Countries | None, problems: list[Problem]
) -> Sheet:
    """Raises RfixError, with what to do, wherever a total would be a guess."""
    if not choice.definition and not file.template.scoring:
        name = file.template.name or file.headers.get("CONTEST", "")
        what = f"rfix has no scoring rules for {quoted(name)}" if name else "no contest is named"
        words = 'use --definition, or --contest with one that "rfix contests" lists as scored'
        raise RfixError(advice(f"{file.name}: {what}", Remedy.NAME_CONTEST, words))
    fit = fit_template(file, problems)
    if fit.template is not file.template:
        why = f"the lines do not fit {file.template.name or 'the definition'}, so there is no total"
        words = "use --contest to name the right contest"
        raise UndecidedError(advice(f"{file.name}: {why}", Remedy.NAME_CONTEST, words))
    if fit.doubt and not choice.contest and not choice.definition:
        why = f"this may not be {file.template.name} ({fit.doubt}), so there is no total"
        words = "use --contest to confirm this contest, or to name another"
        raise UndecidedError(advice(f"{file.name}: {why}", Remedy.NAME_CONTEST, words))
    if choice.definition:
        sheet = _by_definition(file, choice.definition, cty, fit.layout)
    else:
        rules = builtin_rules(file.template.scoring or {}, file.day)
        sheet = Sheet(rules, _setting(file, rules, cty), period_of_entry(file))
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
        sheet = score_entry(file, choice, cty, [])
        return sheet, sheet.score
    return None


def period_of_entry(file: Cabrillo) -> ContestPeriod | None:
    """It is judged by all the lines. A search finds their times far more quickly than a walk."""
    minute = cache(lambda day, clock: parse_minute(day, clock) or 0)
    minutes = [minute(*each.groups()) for each in _DATE_AND_TIME.finditer(file.text.content)]
    first_ones = [line.qso.minute for line in file.sample]
    return period_of(file.template.name, minutes if len(minutes) > len(first_ones) else first_ones)


def claimed_score(file: Cabrillo) -> int | None:
    """The header's claim. Loggers write 0 or nothing where they make none."""
    text = file.headers.get("CLAIMED-SCORE", "")
    is_number = re.fullmatch(r"\d{1,15}|\d{1,3}(?:[ ,.']\d{3}){1,4}", text, re.ASCII)
    return int(re.sub(r"\D", "", text)) or None if is_number else None


def _setting(file: Cabrillo, rules: Rules, cty: Input | Countries | None) -> Surroundings:
    if cty is None and needs_countries(rules) and not (cty := countries.look_for(file.text.path)):
        why = f"{file.template.name or 'this contest'} needs a country file, and none was found"
        raise RfixError(advice(f"{file.name}: {why}", Remedy.GIVE_COUNTRY_FILE, _WHERE_TO_GET_ONE))
    table = cty if cty is None or isinstance(cty, Countries) else countries.read(load(cty))
    return Surroundings(
        file.template, file.headers, file.day, table if needs_countries(rules) else None, rules.wae
    )


def _by_definition(
    file: Cabrillo, definition: "Definition", cty: Input | Countries | None, layout: Layout
) -> Sheet:
    from rfix.scoring.dxlog import ConditionMaker, MultiplierList, all_rules

    judge = ConditionMaker(definition.file, [])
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


def caution(sheet: Sheet, claimed: int | None) -> str:
    return "; ".join(_causes(sheet, claimed))


def _causes(sheet: Sheet, claimed: int | None) -> Iterator[str]:
    rules, setting = sheet.rules, sheet.setting
    year = setting.day.year
    if sheet.predates_rules:
        yield f"rfix knows these rules back to {rules.known_from}, and those of {year} may differ"
    if rules.unchecked:
        yield rules.unchecked
    if sheet.period and (outside := sheet.outside_period):
        qsos, when = counted(len(outside), "QSO"), sheet.period.near(outside[0].minute)
        if sheet.period.is_certain:
            yield f"the score leaves out {qsos} outside the contest period, {when}"
        else:
            yield f"the score includes {qsos} outside the likely contest period, {when}"
    if setting.entry_band and sheet.is_on_other_bands:
        band = setting.entry_band.name
        if rules.has_single_band_entries:
            yield f"only {band} counts, since the category names that band"
        else:
            yield f"every band counts, though the category names {band}"
    if sheet.is_in_other_modes:
        yield f"only {setting.entry_mode} counts, since the category names that mode"
    if len(sheet.own_counties) > 1:
        yield "a station counts again from each county of the entrant, which not all loggers do"
    file_year = setting.countries.year if setting.countries else 0
    may_matter = sheet.homeless or claimed not in (None, sheet.score)
    if file_year and abs(file_year - year) >= _YEARS_APART and may_matter:
        yield f"the country file is of {file_year}, and prefixes may have differed in {year}"
