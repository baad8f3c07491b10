"""The country file, as cty.dat or cty.csv: where a call is."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from rfix._core.problems import RfixError, quoted
from rfix._entry.scoring.prefixes import is_at_sea, parts
from rfix._files.load import beside
from rfix._files.text import Text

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

_ALIAS = re.compile(r"(?<![^\s,])(=?[A-Z\d/]+)(?=[\s,(\[{<~]|$)[^\s,{]*(?:\{(\w\w)\}[^\s,]*)?")
_CONTINENTS = ("AF", "AN", "AS", "EU", "NA", "OC", "SA")
_US_CALL = re.compile(r"[KNW]|A[A-L]")


class Country(NamedTuple):
    prefix: str = ""  # the main one
    continent: str = ""


@dataclass
class Countries:
    """Countries by prefix, and by whole call after `=`."""

    file: str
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


def _records(text: Text) -> Iterator[tuple[str, str, str]]:
    """Each country's main prefix, continent and aliases."""
    # Not line by line: one country's line in cty.csv can be longer than any log's may be.
    for record in re.sub(r"(?m)^[ \t]*#.*", "", text.content).upper().split(";"):
        if len(cells := record.split(":")) >= 9:
            yield cells[-2].strip(), cells[-6].strip(), cells[-1]
        elif len(cells := record.replace('"', "").lstrip(",").split(",")) >= 10:
            # Counted from the end, since a name may have a comma.
            yield cells[0].split()[-1] if cells[0].strip() else "", cells[-7].strip(), cells[-1]


def read(text: Text) -> Countries:
    countries = Countries(text.name)
    starred: dict[str, Country] = {}
    damaged = []
    for prefix, continent, aliases in _records(text):
        if continent not in _CONTINENTS:
            damaged.append(prefix)
        else:
            usual = Country(prefix.lstrip("*"), continent)
            (starred if prefix.startswith("*") else countries.dxcc).update(
                (alias, Country(usual.prefix, own) if own else usual)
                for alias, own in _ALIAS.findall(aliases)
            )
    if not countries.dxcc:
        raise RfixError(f"{text.name}: no countries found; a cty.dat or cty.csv is needed")
    if damaged:  # its calls would go to whichever country has a shorter prefix
        raise RfixError(f"{text.name}: the record of {quoted(damaged[0])} is damaged; get it anew")
    countries.wae = countries.dxcc | starred
    return countries


def look_for(entry: Path | None) -> Path | None:
    """A country file beside the entry, or else where the system or a logger keeps one."""
    folders = [os.path.expandvars(os.path.expanduser(folder)) for folder in FOLDERS]
    places = [entry] * bool(entry) + [Path(folder, NAMES[0]) for folder in folders]
    found = (beside(place, name) for place in places if place for name in NAMES)
    return next((path for path in found if path and os.path.isfile(path)), None)
