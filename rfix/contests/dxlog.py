"""DXLog.net's contest definitions: the file's syntax, and the template that it describes."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from rfix.contests import catalog
from rfix.contests.exchange.model import Field, Pattern
from rfix.contests.template import ENTRY_FIELDS, Column, Form, Template
from rfix.files.load import Input, load
from rfix.files.text import to_ascii
from rfix.model.bands import BY_DESIGNATOR, BY_LABEL, BY_NAME, Band
from rfix.model.modes import cabrillo_code
from rfix.model.problems import RfixError, quoted

# A line item's column in our terms, at the width it has without a format.
_ITEMS = {
    "FREQ": Column("FREQ", 5, right=True),
    "MODE": Column("MODE", 2),
    "DATE": Column("DATE", 10),
    "TIME": Column("TIME", 4),
    "MYCALL": Column("MYCALL", 13),
    "SENT": Column("RST_S", 3),
    "NR": Column("NR", 4, right=True, pad="0"),
    "MYCQZONE": Column("MYCQZONE", 6),
    "EXCHANGE": Column("EXCHANGE", 6),
    "CALL": Column("HISCALL", 13),
    "RCVD1": Column("RST_R", 3),
    "RCVD2": Column("EXC1", 6),
    "RECINFO": Column("EXC2", 6),
    "RECINFO2": Column("EXC3", 6),
    "RECINFO3": Column("EXC4", 6),
}
_SENT_KINDS = {"NR": "nr", "MYCQZONE": "cq", "EXCHANGE": "word"}
_TYPE_KINDS = {"NR": "nr", "CQZONE": "cq", "ITUZONE": "itu"}
DUPES = {
    "PER_BAND": ("band",),
    "PER_MODE": ("mode",),
    "PER_BAND_MODE": ("band", "mode"),
    "PER_BAND_MODE_RCVD": ("band", "mode", "RCVD"),
    "PER_BAND_MODE_RECINFO": ("band", "mode", "RECINFO"),
}
_ITEM = re.compile(r"(\w+) *(?:\{F=([LR]), *(\d{1,3}),(.)\})?", re.IGNORECASE | re.ASCII)


class Setting(NamedTuple):
    key: str
    value: str
    line: int


class MultiplierRule(NamedTuple):
    spellings: tuple[str, ...]
    valid_for: Setting | None  # a condition


@dataclass
class Definition:
    file: str
    settings: list[Setting] = field(default_factory=list)
    multipliers: list[MultiplierRule] = field(default_factory=list)

    def find(self, key: str) -> Setting | None:
        """The last copy of a key that has a value."""
        return next((s for s in reversed(self.settings) if s.key == key and s.value), None)

    def get(self, key: str, default: str = "") -> str:
        setting = self.find(key)
        return setting.value.upper() if setting else default

    def list_of(self, key: str, default: str = "") -> list[str]:
        return [part.strip() for part in self.get(key, default).split(";") if part.strip()]

    def kind_of(self, entry_field: str) -> str:
        declared = self.get(f"FIELD_{entry_field}_TYPE")
        return "grid" if declared.startswith("GRID") else _TYPE_KINDS.get(declared, "word")

    def bands(self) -> dict[Band, str]:
        """Each band with its spelling here."""
        spellings = self.list_of("BANDS", "160;80;40;20;15;10")
        known = BY_DESIGNATOR | BY_LABEL | BY_NAME
        bands = {known.get(f"{name}M") or known.get(name): name for name in spellings}
        # One band of unknown spelling must not make its QSOs look outside the contest.
        return {} if None in bands else {band: name for band, name in bands.items() if band}

    def modes(self) -> dict[str, str]:
        """Each mode's spelling here, with its spelling in Cabrillo."""
        modes = self.list_of("MODES", "CW;SSB")
        codes = dict(zip(modes, self.list_of("CABRILLO_MODES"), strict=False))
        return {mode: codes.get(mode) or cabrillo_code(mode) or mode for mode in modes}


def read(given: Input) -> Definition:
    text = load(given)
    definition = Definition(text.name)
    in_multipliers, valid_for = False, None
    for number, _, raw in text.lines():
        line = raw.strip()
        upper = line.upper()
        if not line or line.startswith("#"):
            continue
        if upper.startswith("[MULTIPLIERS "):
            in_multipliers = "START" in upper
        elif upper.startswith("[VALID FOR"):
            valid_for = Setting(
                "VALID FOR", line.partition("=")[2].removesuffix("]").strip(), number
            )
        elif upper.startswith("[END VALID FOR"):
            valid_for = None
        elif in_multipliers:
            definition.multipliers += [
                MultiplierRule(each, valid_for) for each in _multipliers(upper)
            ]
        elif "=" in line:
            key, _, value = line.partition("=")
            definition.settings.append(Setting(key.strip().upper(), value.strip(), number))
    if not any(map(definition.find, ("CONTESTNAME", "CONTEST_NAME", "CABRILLO_LINE"))):
        raise RfixError(
            f"{text.name}: this is no DXLog.net definition: it has no CONTESTNAME= line"
        )
    return definition


def _multipliers(line: str) -> list[tuple[str, ...]]:
    """Read `CODE=Name`, `CODE{ALIAS;ALIAS}=Name` or `Group->K3: DE,PA,MD/DC`."""
    if "->" in line.partition("=")[0]:
        entries = [entry.split("/") for entry in line.partition(":")[2].split(",")]
    else:
        entries = [re.split(r"[{;}]", line.partition("=")[0])]
    return [tuple(name.strip() for name in entry if name.strip()) for entry in entries]


def template(definition: Definition, clues: catalog.Clues) -> Template:
    name = definition.get("CABRILLO_CONTEST_NAME")
    if "{MODE}" in name:
        suffix = {"CW": "CW", "PH": "SSB", "RY": "RTTY"}.get(" ".join(clues.modes), "MIXED")
        name = name.replace("{MODE}", suffix)
    known = catalog.find(name, clues)
    codes = definition.modes()
    rules = Template(
        name=name,
        adif_id=known.adif_id if known else "",
        bands=tuple(definition.bands()),
        modes=tuple(dict.fromkeys(codes.values())),
        mode_codes=codes,
        dupes=DUPES.get(definition.get("DOUBLE_QSO", "PER_BAND_MODE")),
    )
    if not (line := definition.find("CABRILLO_LINE")):
        return rules
    place = f"{definition.file}:{line.line}"
    columns = tuple(_column(item, place) for item in _split_items(line.value))
    items = [column.item for column in columns]
    sent = tuple(Field((_SENT_KINDS[item],)) for item in items if item in _SENT_KINDS)
    received = tuple(
        Field((definition.kind_of(name),), definition.get(f"FIELD_{name}_MANDATORY") != "YES")
        for name in (ENTRY_FIELDS[item] for item in items if item in ENTRY_FIELDS)
    )
    return replace(
        rules,
        sent=(Pattern("RST_S" in items, sent, open_ended="EXCHANGE" in items),),
        received=(Pattern("RST_R" in items, received),),
        form=Form(columns, ending=" ", empty_exchange=definition.get("FIELD_RCVD_DEFAULT_VALUE")),
    )


def _split_items(line: str) -> list[str]:
    return [item.strip() for item in re.findall(r"(?:\{[^{}]*\}|[^;])+", line) if item.strip()]


def _column(text: str, place: str) -> Column:
    match = _ITEM.fullmatch(text)
    if not match or match[1].upper() not in _ITEMS:
        known = f"{', '.join(_ITEMS)}, each with an optional format such as {{F=R,4,0}}"
        raise RfixError(
            f"{place}: unknown item {quoted(text)} in CABRILLO_LINE; rfix knows {known}"
        )
    column = _ITEMS[match[1].upper()]
    if not match[2]:
        return column
    return Column(
        column.item, int(match[3]), match[2].upper() == "R", to_ascii(match[4])[:1] or " "
    )
