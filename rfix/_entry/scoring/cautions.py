"""Why a total may differ from a sound claim, in words for the operator."""

from collections.abc import Iterator

from rfix._core.problems import counted
from rfix._entry.scoring.sheet import Sheet

_YEARS_APART = 2  # within a year or so, few prefixes change hands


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
    if len(sheet.own_counties) > 1:
        yield "a station counts again from each county of the entrant, which not all loggers do"
    file_year = setting.countries.year if setting.countries else 0
    may_matter = sheet.homeless or claimed not in (None, sheet.score)
    if file_year and abs(file_year - year) >= _YEARS_APART and may_matter:
        yield f"the country file is of {file_year}, and prefixes may have differed in {year}"
