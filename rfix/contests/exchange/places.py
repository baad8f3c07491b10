"""States, provinces, sections, and the county codes of the QSO parties."""

from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

from rfix.model.calls import Sender

CANADA = "1"

_CALL_AREAS = (
    "CO IA KS MN MO NE ND SD",
    "CT ME MA NH RI VT",
    "NJ NY",
    "DE DC MD PA",
    "AL FL GA KY NC SC TN VA",
    "AR LA MS NM OK TX",
    "CA HI",
    "AK AZ ID MT NV OR UT WA WY",
    "MI OH WV",
    "IL IN WI",
)


# States, provinces and sections. An empty value in the table means that it is ambiguous.


class Parties(NamedTuple):
    """Whose county codes to expect, by the names in counties.tsv."""

    own: tuple[str, ...] = ()
    rivals: tuple[str, ...] = ()  # held on the same weekend
    seen: tuple[str, ...] = ()  # the rivals whose codes this file has


class Place(NamedTuple):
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
def place_table() -> dict[tuple[str, str], Place]:
    """Every place by (kind, code)."""
    header, *rows = Path(__file__).with_name("places.tsv").read_text("ascii").splitlines()
    places = {}
    for row in rows:
        cell = dict(zip(header.split("\t"), row.split("\t"), strict=False))
        country = {CANADA: "CA", "50": "MX"}.get(cell["dxcc"], "US")
        values = [cell[name] for name in ("state", "dxcc", "cqz", "valid_from", "deleted")]
        places[cell["kind"], cell["code"]] = Place(country, *values)
    return places


def find_place(code: str, country: str, *kinds: str) -> Place | None:
    """The place with this code, but only if a call from `country` fits it: ON is Belgium too."""
    candidates = (place_table().get((kind, code)) for kind in kinds)
    return next((place for place in candidates if place and place.country == country), None)


class County(NamedTuple):
    state: str
    name: str  # empty where the code names a region that is no county


@cache
def _text() -> str:
    return Path(__file__).with_name("counties.tsv").read_text("ascii")


@cache
def county_table(party: str) -> dict[str, County]:
    """A party's rows stand together, so only they need to be taken apart."""
    text, opening = _text(), f"\n{party}\t"
    rows = text[text.index(opening) + 1 : text.index("\n", text.rindex(opening) + 1)]
    cells = (row.split("\t") for row in rows.split("\n"))
    return {code: County(state, name) for _, code, state, name in cells}


def _among(code: str, parties: tuple[str, ...]) -> set[County]:
    return {county_table(party)[code] for party in parties if code in county_table(party)}


def rivals_in(codes: set[str], parties: Parties) -> tuple[str, ...]:
    """The rival parties that have some of these codes to themselves."""
    others = {code for code in codes if not _among(code, parties.own)}
    return tuple(rival for rival in parties.rivals if not others.isdisjoint(county_table(rival)))


def find_county(code: str, sender: Sender, parties: Parties) -> County | None:
    """None for a code that is unknown, or that could be two places.

    Logs mix the parties of one weekend. Where those share a code, the call's digit speaks for
    one of them; if it does not, the code is the file's own party's unless the file has both.
    """
    found = _among(code, parties.own)
    if len(found) != 1 or not find_place((county := found.pop()).state, sender.country, "state"):
        return None
    local = _CALL_AREAS[int(sender.area)].split() if sender.area else []
    for rival in parties.rivals:
        if other := county_table(rival).get(code):
            here, there = county.state in local, other.state in local
            if there > here or (here == there and rival in parties.seen):
                return None
    return county


def county_fields(word: str, sender: Sender, parties: Parties) -> dict[str, str] | None:
    """STATE and CNTY. On a county line, as in WISE/DENT, there is only the state."""
    found = {find_county(code, sender, parties) for code in word.split("/")}
    states = {county.state if county else "" for county in found}
    place = find_place(states.pop(), sender.country, "state") if len(states) == 1 else None
    if not place:
        return None
    county = found.pop() if len(found) == 1 else None
    return place.fields | (
        {"CNTY": f"{county.state},{county.name}"} if county and county.name else {}
    )
