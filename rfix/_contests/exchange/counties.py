"""The county codes of the QSO parties."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from rfix._contests.exchange import places
from rfix._contests.exchange.pattern import Parties
from rfix._core.calls import Sender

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


class County(NamedTuple):
    state: str
    name: str  # empty where the code names a region that is no county


@cache
def _text() -> str:
    return Path(__file__).with_name("counties.tsv").read_text("ascii")


@cache
def table(party: str) -> dict[str, County]:
    """A party's rows stand together, so only they need to be taken apart."""
    text, opening = _text(), f"\n{party}\t"
    rows = text[text.index(opening) + 1 : text.index("\n", text.rindex(opening) + 1)]
    cells = (row.split("\t") for row in rows.split("\n"))
    return {code: County(state, name) for _, code, state, name in cells}


def _among(code: str, parties: tuple[str, ...]) -> set[County]:
    return {table(party)[code] for party in parties if code in table(party)}


def rivals_in(codes: set[str], parties: Parties) -> tuple[str, ...]:
    """The rival parties that have some of these codes to themselves."""
    others = {code for code in codes if not _among(code, parties.own)}
    return tuple(rival for rival in parties.rivals if not others.isdisjoint(table(rival)))


def find(code: str, sender: Sender, parties: Parties) -> County | None:
    """None for a code that is unknown, or that could be two places.

    Logs mix the parties of one weekend. Where those share a code, the call's digit speaks for
    one of them; if it does not, the code is the file's own party's unless the file has both.
    """
    found = _among(code, parties.own)
    if len(found) != 1 or not places.find((county := found.pop()).state, sender.country, "state"):
        return None
    local = _CALL_AREAS[int(sender.area)].split() if sender.area else []
    for rival in parties.rivals:
        if other := table(rival).get(code):
            here, there = county.state in local, other.state in local
            if there > here or (here == there and rival in parties.seen):
                return None
    return county


def fields(word: str, sender: Sender, parties: Parties) -> dict[str, str] | None:
    """STATE and CNTY. On a county line, as in WISE/DENT, there is only the state."""
    found = {find(code, sender, parties) for code in word.split("/")}
    states = {county.state if county else "" for county in found}
    place = places.find(states.pop(), sender.country, "state") if len(states) == 1 else None
    if not place:
        return None
    county = found.pop() if len(found) == 1 else None
    return place.fields | (
        {"CNTY": f"{county.state},{county.name}"} if county and county.name else {}
    )
