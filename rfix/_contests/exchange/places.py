"""States, provinces and sections. An empty value in the table means that it is ambiguous."""

from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

CANADA = "1"


class Place(NamedTuple):
    name: str
    country: str  # whose calls it fits, as calls.country() names it
    state: str
    dxcc: str
    cqz: str
    since: str = ""  # an ISO date, for a section that has not always been one
    ended: str = ""  # the first day on which it was none

    def has_ended_by(self, day: date) -> bool:
        return bool(self.ended) and self.ended <= day.isoformat()

    def exists_on(self, day: date) -> bool:
        return self.since <= day.isoformat() and not self.has_ended_by(day)

    @property
    def fields(self) -> dict[str, str]:
        known = {"STATE": self.state, "DXCC": self.dxcc, "CQZ": self.cqz}
        return {name: value for name, value in known.items() if value}


@cache
def table() -> dict[tuple[str, str], Place]:
    """Every place by (kind, code)."""
    header, *rows = Path(__file__).with_name("places.tsv").read_text("ascii").splitlines()
    places = {}
    for row in rows:
        cell = dict(zip(header.split("\t"), row.split("\t"), strict=False))
        country = {CANADA: "CA", "50": "MX"}.get(cell["dxcc"], "US")
        places[cell["kind"], cell["code"]] = Place(
            cell["name"],
            country,
            cell["state"],
            cell["dxcc"],
            cell["cqz"],
            cell["valid_from"],
            cell["deleted"],
        )
    return places


def find(code: str, country: str, *kinds: str) -> Place | None:
    """The place with this code, but only if a call from `country` fits it: ON is Belgium too."""
    candidates = (table().get((kind, code)) for kind in kinds)
    return next((place for place in candidates if place and place.country == country), None)
