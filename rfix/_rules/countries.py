"""The country file CTY.DAT."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from rfix._calls import locating_part
from rfix._files.text import Text
from rfix._problems import RfixError

_ENTRY = re.compile(r"=?[A-Z\d/]+")
_CONTINENT = re.compile(r"\{(\w\w)\}")


class Country(NamedTuple):
    prefix: str = ""  # the main one
    continent: str = ""


@dataclass
class Countries:
    # Prefixes, and whole calls after `=`. The second table adds areas that are no DXCC entities.
    entities: dict[str, Country] = field(default_factory=dict)
    areas: dict[str, Country] = field(default_factory=dict)

    def find(self, call: str) -> Country:
        """Empty for a call at sea, in the air, or with an unknown prefix."""
        part = locating_part(call)
        if moved := re.fullmatch(r"([A-Z\d]*)\d([A-Z]+)/(\d)", call):
            part = moved[1] + moved[3] + moved[2]
        keys = [f"={call}", f"={part}", *(part[:end] for end in range(len(part), 0, -1))]
        entity = next((self.entities[key] for key in keys if key in self.entities), Country())
        area = next((self.areas[key] for key in keys if key in self.areas), entity)
        return Country(entity.prefix, area.continent)


def read(text: Text) -> Countries:
    countries = Countries()
    for block in "".join(line for *_, line in text.lines()).split(";"):
        cells = [cell.strip() for cell in block.split(":")]
        if len(cells) < 9:
            continue
        continent, main_prefix, entries = cells[-6].upper(), cells[-2].upper(), cells[-1].upper()
        for entry in entries.split(","):
            if name := _ENTRY.match(entry.strip()):
                own = _CONTINENT.search(entry)
                country = Country(main_prefix, own[1] if own else continent)
                countries.areas[name[0]] = country
                if not main_prefix.startswith("*"):
                    countries.entities[name[0]] = country
    if not countries.entities:
        raise RfixError(f"{text.name}: no countries found; --cty needs a file in CTY.DAT's format")
    return countries
