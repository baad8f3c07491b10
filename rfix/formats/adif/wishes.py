"""The fields that the user wants on every record. Those of --set are held to ADIF's own types."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from rfix.model.bands import BY_NAME
from rfix.model.modes import ADIF_MODES, default_report
from rfix.model.problems import OptionError, checked_report, checked_watts, quoted
from rfix.model.qso import CODE_FIELD
from rfix.model.times import parse_date

Pairs = Mapping[str, str] | Iterable[tuple[str, str]]

_OF_ONE_QSO = ("CALL", "QSO_DATE", "TIME_ON", "QSO_DATE_OFF", "TIME_OFF", "FREQ", "BAND")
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
_TEXT = (r"[ -~]+", "one line of ASCII text")
# Enumerations too long to list, by how the field's name ends.
_LONG_LISTS = {
    "STATE": (r"[A-Z\d]{1,4}", "a code such as MN"),
    "CNTY": (rf"{_COUNTY}|[A-Z\d-]{{2,8}}", "a county such as MN,Hennepin"),
    "MODE": ("|".join(re.escape(n) for n, (m, _) in ADIF_MODES.items() if n == m), "an ADIF mode"),
    "BAND_RX": ("|".join(map(re.escape, BY_NAME)), "a band such as 2m"),
}


class Wishes(NamedTuple):
    power: str = ""
    rst_sent: str = ""
    rst_rcvd: str = ""
    log_reports: bool = True
    overwrite: bool = False
    fixed: Mapping[str, str] = {}

    @classmethod
    def of(
        cls,
        power: float | str | None,
        rst_sent: str | None = None,
        rst_rcvd: str | None = None,
        fields: Pairs = (),
        no_rst: bool = False,
        overwrite: bool = False,
    ) -> "Wishes":
        """From the options, which it checks."""
        reports = checked_report("--rst-sent", rst_sent), checked_report("--rst-rcvd", rst_rcvd)
        return cls(checked_watts(power), *reports, not no_rst, overwrite, _checked(fields))

    @property
    def sets_any(self) -> bool:
        return any((self.power, self.rst_sent, self.rst_rcvd, self.fixed))

    def values(self, fields: Mapping[str, str], mode: str = "") -> dict[str, str]:
        """What a record with these fields gets. `mode` counts if they name none."""
        mode = (fields.get("MODE") or fields.get(CODE_FIELD) or mode).upper()
        values = {"TX_PWR": self.power} if self.overwrite or not fields.get("TX_PWR") else {}
        for name, option in (("RST_SENT", self.rst_sent), ("RST_RCVD", self.rst_rcvd)):
            values[name] = "" if fields.get(name) else default_report(option, mode)
        for name, value in self.fixed.items():
            if not values.get(name) and (self.overwrite or not fields.get(name)):
                values[name] = value
        mode_then = (values.get("MODE") or fields.get("MODE", "")).upper()
        if "SUBMODE" in values and ADIF_MODES[values["SUBMODE"].upper()][0] != mode_then:
            del values["SUBMODE"]
        return {name: value for name, value in values.items() if value}


def _checked(pairs: Pairs) -> dict[str, str]:
    given = list(pairs.items() if isinstance(pairs, Mapping) else pairs)
    if not given:
        return {}
    lines = Path(__file__).with_name("fields.tsv").read_text("ascii").splitlines()[1:]
    table = {cells[0]: [*cells[1:], "", "", ""][:4] for cells in (x.split("\t") for x in lines)}
    values: dict[str, str] = {}
    for typed_name, typed_value in given:
        name, value = typed_name.strip().upper(), str(typed_value).strip()
        if name in _OF_ONE_QSO:
            raise OptionError(f"--set cannot give every record the same {name}")
        if name not in table and not re.fullmatch(r"APP_[A-Z\d]+_[A-Z\d_]+", name, re.ASCII):
            from difflib import get_close_matches

            near = "".join(f"; did you mean {each}?" for each in get_close_matches(name, table, 1))
            raise OptionError(f"--set: ADIF has no field {quoted(name)}{near}")
        if expected := _objection(name, value, *table.get(name, ["String", "", "", ""])):
            raise OptionError(f"--set {name} takes {expected}, not {quoted(value)}")
        if values.setdefault(name, value) != value:
            raise OptionError(f"--set gives {name} two values")
    return values


def _objection(name: str, value: str, kind: str, least: str, most: str, choices: str) -> str:
    """What the field takes, if this is not it."""
    shape, expected = _TYPES.get(kind) or _LONG_LISTS.get(name.removeprefix("MY_"), _TEXT)
    if name == "SUBMODE":
        return (
            "" if ADIF_MODES.get(value.upper(), ("", ""))[1] == value.upper() else "an ADIF submode"
        )
    if choices and value.upper() not in choices.split():
        listed = choices.split()
        return f"one of {', '.join(listed[:20])}{' and so on' if listed[20:] else ''}"
    if not value.isascii() or not re.fullmatch(shape, value.upper(), re.ASCII):
        return expected
    if kind == "Date" and parse_date(value) is None:
        return expected
    if (least and float(value) < float(least)) or (most and float(value) > float(most)):
        return f"{expected} from {least}{f' to {most}' if most else ' up'}"
    return ""
