"""Where a call is, by the country file (cty.dat or cty.csv); and its prefix as WPX counts it."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from rfix.files.load import beside
from rfix.files.text import Text
from rfix.model.problems import RfixError, quoted

_NO_PLACE = re.compile(r"[A-Z]?|MM|AM|QRPP?|LH|LGT|AG|AE|KT|[A-Z]{4,}|\d\d+")
# Designators that have the shape of a call, for where no country file says so.
_LETTERED = re.compile(r"VP2[EMV]|VP6D|VK9[CLMNWX]|VK0[HM]|CE0[XYZ]|PY0[FST]|KH7K|FT5[WXZ]")
_UP_TO_LAST_DIGIT = re.compile(r".+\d")

NAMES = ("cty.dat", "cty.csv", "wl_cty.dat")
# Debian's, TLF's, TR Linux's and N1MM Logger+'s.
FOLDERS = (
    ".",
    "/usr/share/hamradio-files",
    "/usr/local/share/tlf",
    "/usr/share/tlf",
    "~/.trlog",
    "$TRLOG",
    "~/Documents/N1MM Logger+/SupportFiles",
    "~/OneDrive/Documents/N1MM Logger+/SupportFiles",
)

_ALIAS = re.compile(r"(?<![^\s,])(=?[A-Z\d/]+)(?=[\s,(\[{<~]|$)([^\s,]*)")
_OWN_CONTINENT, _OWN_ITU_ZONE = re.compile(r"\{(\w\w)\}"), re.compile(r"\[0*(\d+)\]")
_VERSION = re.compile(r"=VER(\d{4})\d{4}\b")
# In wl_cty.dat, between a record's fields and its aliases. Each ends with a semicolon of its own.
_ZONE_MACROS = re.compile(r"(?<=:)(?:\s*\n#[^;]*;)+")
_COMMENT = re.compile(r"(?m)^[ \t]*#.*")
_CONTINENTS = ("AF", "AN", "AS", "EU", "NA", "OC", "SA")
_US_CALL = re.compile(r"[KNW]|A[A-L]")


def is_at_sea(call: str) -> bool:
    """Or in the air, which counts the same."""
    return call.endswith(("/MM", "/AM"))


def parts(call: str) -> tuple[str, str]:
    """The home call, and the designator if there is one: K1ABC and DL of DL/K1ABC/P."""
    first, *others = call.split("/")
    kept = [first, *(part for part in others if not _NO_PLACE.fullmatch(part))][:2]
    if len(kept) == 1:
        return first, ""
    designator, home = sorted(kept, key=_likeness_to_a_call)
    return home, designator


def _likeness_to_a_call(part: str) -> tuple[bool, int, bool]:
    return not _LETTERED.fullmatch(part), len(part), not part[-1:].isdigit()


def wpx_prefix(call: str) -> str:
    """
    >>> [wpx_prefix(call) for call in ("OE25A", "PA/N8BJQ", "K2ZR/4", "XEFTJW", "9A/W3WM")]
    ['OE25', 'PA0', 'K4', 'XE0', '9A0']
    """
    home, designator = parts(call) if "/" in call else (call, "")
    if designator.isdigit():
        return wpx_prefix(home)[:-1] + designator
    part = designator or home
    return match[0] if (match := _UP_TO_LAST_DIGIT.match(part)) else f"{part[:2]}0"


class Country(NamedTuple):
    prefix: str = ""  # the main one
    continent: str = ""
    itu_zone: str = ""


@dataclass
class Countries:
    """Countries by prefix, and by whole call after `=`."""

    file: str
    year: int = 0  # if the file says
    dxcc: dict[str, Country] = field(default_factory=dict)
    wae: dict[str, Country] = field(default_factory=dict)  # also those that are no DXCC entities

    def find(self, call: str, wae: bool = False) -> Country:
        """Empty for a call at sea, in the air, or with an unknown prefix."""
        table = self.wae if wae else self.dxcc
        if exact := table.get(f"={call}"):
            return exact
        home, designator = parts(call) if "/" in call else (call, "")
        if is_at_sea(call):
            return Country()
        if home in table and designator[1:] and designator not in table:
            home, designator = designator, home  # only the longer part is a country's prefix
        if designator.isdigit() and _US_CALL.match(home):
            return table.get("K", Country())
        if designator.isdigit():
            return _longest(table, re.sub(r"\d(?=\D*$)", designator, home)) or Country()
        found = _longest(table, designator) if designator else None
        if found := found or table.get(f"={home}"):
            return found
        # Guantanamo has the KG4 calls with two letters; the rest are in the fourth call area.
        is_stateside = home.startswith("KG4") and len(home) != len("KG4AA")
        return _longest(table, "K" if is_stateside else home) or Country()


def _longest(table: dict[str, Country], text: str) -> Country | None:
    for end in range(len(text), 0, -1):
        if country := table.get(text[:end]):
            return country
    return None


def _records(text: Text) -> Iterator[tuple[Country, str]]:
    """Each country, with any star before its prefix, and its aliases."""
    content = text.content.replace("\r", "\n")
    content = _COMMENT.sub("", _ZONE_MACROS.sub("", content))
    # Not line by line: one country's line in cty.csv can be longer than any log's may be.
    for record in content.upper().split(";"):
        if len(cells := record.split(":")) >= 9:
            prefix, continent, zone = cells[-2], cells[-6], cells[-7]
        elif len(cells := record.replace('"', "").lstrip(",").split(",")) >= 10:
            # Counted from the end, since a name may have a comma.
            prefix, continent, zone = "".join(cells[0].split()[-1:]), cells[-7], cells[-5]
        else:
            continue
        yield Country(prefix.strip(), continent.strip(), zone.strip().lstrip("0")), cells[-1]


def _overridden(usual: Country, overrides: str) -> Country:
    continent, zone = _OWN_CONTINENT.search(overrides), _OWN_ITU_ZONE.search(overrides)
    return Country(
        usual.prefix,
        continent[1] if continent else usual.continent,
        zone[1] if zone else usual.itu_zone,
    )


def read(text: Text) -> Countries:
    version = _VERSION.search(text.content)
    countries = Countries(text.name, int(version[1]) if version else 0)
    starred: dict[str, Country] = {}
    damaged = []
    for country, aliases in _records(text):
        if country.continent not in _CONTINENTS:
            damaged.append(country.prefix)
            continue
        table = starred if country.prefix.startswith("*") else countries.dxcc
        usual = country._replace(prefix=country.prefix.lstrip("*"))
        by_overrides = cache(partial(_overridden, usual))
        for alias, overrides in _ALIAS.findall(aliases):
            table[alias] = by_overrides(overrides)
    if not countries.dxcc:
        raise RfixError(f"{text.name}: no countries found; a cty.dat or cty.csv is needed")
    if damaged:  # its calls would go to whichever country has a shorter prefix
        raise RfixError(f"{text.name}: the record of {quoted(damaged[0])} is damaged; get it anew")
    countries.wae = countries.dxcc | starred
    return countries


def look_for(entry: Path | None) -> Path | None:
    """A country file beside the entry, or else where the system or a logger keeps one."""
    folders = [os.path.expandvars(os.path.expanduser(folder)) for folder in FOLDERS]
    places = [entry, *(Path(folder, NAMES[0]) for folder in folders)]
    found = (beside(place, name) for place in places if place for name in NAMES)
    return next((path for path in found if path and os.path.isfile(path)), None)
