"""What ADIF allows in each field, by fields.tsv."""

import re
from functools import cache, lru_cache
from pathlib import Path

from rfix.model.bands import BY_NAME
from rfix.model.modes import ADIF_MODES
from rfix.model.times import parse_date

_GRID = r"[A-R]{2}(\d\d([A-X]{2}(\d\d)?)?)?"
_PARK = r"[A-Z\d]{1,4}-\d{4,5}(@[A-Z\d-]{4,6})?"
_COUNTY = r"[A-Z]{2},[ -9;-~]+"
# For each type its shape, and how to describe that.
_TYPES = {
    "Boolean": ("[YN]", "Y or N"),
    "Integer": (r"-?\d{1,9}", "a whole number"),
    "PositiveInteger": (r"(?!0+$)\d{1,9}", "a whole number above 0"),
    "Number": (r"-?(\d{1,12}\.?\d{0,12}|\.\d{1,12})", "a number"),
    "Date": (r"\d{8}", "a date such as 20241123"),
    "Time": (r"([01]\d|2[0-3])[0-5]\d([0-5]\d)?", "a time such as 2359"),
    "GridSquare": (_GRID, "a locator such as EN34 or EN34KX"),
    "GridSquareExt": (r"[A-X]{2}(\d\d)?", "characters 9 to 12 of a locator"),
    "GridSquareList": (rf"{_GRID}(,{_GRID})+", "locators with commas between them"),
    "IOTARefNo": (r"(AF|AN|AS|EU|NA|OC|SA)-(?!000)\d{3}", "a reference such as EU-005"),
    "POTARefList": (rf"{_PARK}(,{_PARK})*", "a reference such as US-0001"),
    "SOTARef": (r"[A-Z\d]{1,8}/[A-Z\d]{2}-\d{3}", "a reference such as W2/WE-003"),
    "WWFFRef": (r"[A-Z\d]{1,4}FF-\d{4}", "a reference such as KFF-4655"),
    "Location": (r"[NSEW](0\d\d|1[0-7]\d|180) [0-5]\d\.\d{3}", "a position such as N044 58.500"),
    "SecondarySubdivisionList": (rf"{_COUNTY}(:{_COUNTY})*", "counties such as TX,Wise:TX,Denton"),
}
# Enumerations too long to list, by how the field's name ends.
_LONG_LISTS = {
    "STATE": (r"[A-Z\d]{1,4}", "a code such as MN"),
    "CNTY": (rf"{_COUNTY}|[A-Z\d-]{{2,8}}", "a county such as MN,Hennepin"),
    "MODE": ("|".join(re.escape(n) for n, (m, _) in ADIF_MODES.items() if n == m), "an ADIF mode"),
    **dict.fromkeys(("BAND", "BAND_RX"), ("|".join(map(re.escape, BY_NAME)), "a band such as 2m")),
}


@cache
def known_fields() -> dict[str, list[str]]:
    """Each with its type, its least and greatest value, and the values that it allows."""
    lines = Path(__file__).with_name("fields.tsv").read_text("ascii").splitlines()[1:]
    return {cells[0]: [*cells[1:], "", "", ""][:4] for cells in (x.split("\t") for x in lines)}


@lru_cache(maxsize=20_000)
def objection(name: str, value: str) -> str:
    """What the field takes, if this is not it. Any text will do for a field of text."""
    kind, least, most, choices = known_fields().get(name, ("", "", "", ""))
    shape, expected = _TYPES.get(kind) or _LONG_LISTS.get(name.removeprefix("MY_"), ("", ""))
    listed, plain = choices.split(), value.upper()
    if listed and plain not in listed:
        return f"one of {', '.join(listed[:20])}{' and so on' if listed[20:] else ''}"
    if shape and not (value.isascii() and re.fullmatch(shape, plain, re.ASCII)):
        return expected
    if kind == "Date" and parse_date(value) is None:
        return expected
    if (least and float(value) < float(least)) or (most and float(value) > float(most)):
        return f"{expected.removesuffix(' above 0')} from {least}{f' to {most}' if most else ' up'}"
    return ""
