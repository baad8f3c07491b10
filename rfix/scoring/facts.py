"""What a rule can ask about a QSO. Every fact is text, and "my" before one asks it of our side."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache

from rfix.contests.exchange import places
from rfix.contests.exchange.kinds import KINDS
from rfix.contests.exchange.model import Exchange
from rfix.contests.exchange.places import county_table
from rfix.contests.template import Template
from rfix.formats.cabrillo.lines import single_band
from rfix.model.bands import Band
from rfix.model.modes import cabrillo_code, family
from rfix.reading.layout import Contact
from rfix.scoring.countries import Countries, Country, is_at_sea, wpx_prefix

FROM_COUNTRY_FILE = ("country", "continent", "located", "call area", "home itu")
# What a state or province that was sent says about the country, by its DXCC number.
_HOMES = {"291": Country("K", "NA"), "6": Country("KL", "NA"), "110": Country("KH6", "OC")}
_LABRADOR = ("LB", "LAB", "VO2")


@dataclass
class Surroundings:
    """What all QSOs of an entry share."""

    template: Template
    headers: dict[str, str]
    day: date
    countries: Countries | None = None
    wae: bool = False  # the WAE list of countries, not the DXCC list
    spellings: Mapping[Band, str] = field(default_factory=dict)  # a definition's, of bands

    def __post_init__(self) -> None:
        self.country_of = lru_cache(maxsize=20_000)(self._find)
        self.entry_band = single_band(self.headers)
        # Loggers fill in a mode by themselves, so only one that the contest allows is believed.
        mode = self.headers.get("CATEGORY-MODE") or self.headers.get("CATEGORY", "").split(" ")[-1]
        is_one = mode in ("CW", "SSB") and self.template.allows(cabrillo_code(mode), self.day.year)
        self.entry_mode = mode if is_one else ""
        self.columns = self.template.entry_fields, self.template.sent_items

    def _find(self, call: str) -> Country | None:
        return self.countries.find(call, self.wae) if self.countries else None


class Facts(dict[str, str | None]):
    """Each is worked out when first asked for. None is a fact that cannot be told."""

    __slots__ = ("contact", "setting")

    def __init__(self, contact: Contact, setting: Surroundings) -> None:
        self.contact, self.setting = contact, setting

    def __missing__(self, name: str) -> str | None:
        value = self[name] = _GETTERS[name](self)
        return value


_Getter = Callable[[Facts], str | None]
_OfSide = Callable[[str, Exchange, Surroundings], str | None]  # from a station's call and exchange


def _place(exchange: Exchange, *kinds: str) -> places.Place | None:
    """The place that was sent. A US call may be in Canada, and the other way round."""
    word = exchange.word_of("sp", "sec", "loc")
    return (
        places.find_place(word, "US", *kinds) or places.find_place(word, "CA", *kinds)
        if word
        else None
    )


def _country(call: str, exchange: Exchange, setting: Surroundings) -> Country | None:
    """A state sent by a US call beats the country file, which may have it in a territory."""
    country = setting.country_of(call)
    if country and exchange.sender.country == "US" and exchange.pattern.has("sp"):
        place = _place(exchange, "state")
        return _HOMES.get(place.dxcc, country) if place and not is_at_sea(call) else country
    return country


def _state(call: str, exchange: Exchange, setting: Surroundings) -> str:
    """Only from a station that is there: HI from HI3MM is no Hawaii, but 4U1WB is in DC."""
    country = setting.country_of(call)
    is_there = exchange.sender.country in ("US", "CA") or (
        country and country.prefix in ("K", "VE")
    )
    place = _place(exchange, "state", "callarea", "alias") if is_there else None
    if county := exchange.pattern.has("loc") and _county(call, exchange, setting):
        return county_table(exchange.pattern.parties.own[0])[county].state
    return place.state if place else ""


def _area(call: str, exchange: Exchange, setting: Surroundings) -> str:
    """One of the 48 states, DC, or a province, with Labrador apart from Newfoundland."""
    state, word = _state(call, exchange, setting), exchange.word_of("sp")
    if state == "NL":
        is_labrador = word in _LABRADOR or (word == "NL" and wpx_prefix(call) == "VO2")
        return "LB" if is_labrador else "NF"
    return "" if state in ("AK", "HI") else state


def _mexican_state(call: str, exchange: Exchange, setting: Surroundings) -> str:
    place = places.find_place(exchange.word_of("sp"), exchange.sender.country, "mexico")
    return place.state if place else ""


def _section(call: str, exchange: Exchange, setting: Surroundings) -> str:
    word = exchange.word_of("sec")
    section = places.place_table().get(("section", word))
    return word if section and section.exists_on(setting.day) else ""


def _county(call: str, exchange: Exchange, setting: Surroundings) -> str:
    """In the QSO party's own state. Of a county line, the first."""
    code = exchange.word_of("loc").partition("/")[0]
    is_county = any(code in county_table(party) for party in exchange.pattern.parties.own)
    return code if is_county else ""


def _home_itu(call: str, exchange: Exchange, setting: Surroundings) -> str | None:
    """The zone sent; for a station that sends something else, the country file's."""
    if sent := exchange.word_of("itu"):
        return sent.lstrip("0")
    country = setting.country_of(call)
    return country.itu_zone if country else None


def _located(call: str, exchange: Exchange, setting: Surroundings) -> str | None:
    if (country := setting.country_of(call)) is None:
        return None
    return "land" if country.prefix else "sea" if is_at_sea(call) else "unknown"


def _call_area(call: str, exchange: Exchange, setting: Surroundings) -> str | None:
    country = _country(call, exchange, setting)
    return None if country is None else f"{country.prefix} {wpx_prefix(call)[-1]}"


def _first_digit(call: str, exchange: Exchange, setting: Surroundings) -> str:
    """After the prefix's first character: 7S3A is in area 3, and so is SM30X."""
    return next(char for char in f"{wpx_prefix(call)[1:]}0" if char.isdigit())


def _item(*kinds: str) -> _OfSide:
    def word(call: str, exchange: Exchange, setting: Surroundings) -> str:
        found = exchange.word_of(*kinds)
        return found and KINDS[kinds[0]].spell(found).lstrip("0")

    return word


def _dok_letter(call: str, exchange: Exchange, setting: Surroundings) -> str:
    letter = re.search("[A-Z]", exchange.fields.get("DARC_DOK", ""))
    return letter[0] if letter else ""


def _itu_region(call: str, exchange: Exchange, setting: Surroundings) -> str:
    region = re.fullmatch(r"(?:R|MM|0*)([123])", exchange.text)
    return f"R{region[1]}" if region and is_at_sea(call) else ""


_OF_A_SIDE: dict[str, _OfSide] = {
    **{kind: _item(kind) for kind in ("nr", "cq", "itu", "code", "iota", "member", "name")},
    "call": lambda call, *_: call,
    "prefix": lambda call, *_: wpx_prefix(call),
    "country": lambda *side: None if (found := _country(*side)) is None else found.prefix,
    "continent": lambda *side: None if (found := _country(*side)) is None else found.continent,
    "located": _located,
    "call area": _call_area,
    "first digit": _first_digit,
    "state": _state,
    "area": _area,
    "mexican state": _mexican_state,
    "section": _section,
    "county": _county,
    "home itu": _home_itu,
    "grid": lambda call, exchange, _: exchange.word_of("grid", "grid4")[:4],
    "dok letter": _dok_letter,
    "itu region": _itu_region,
}


def _power(facts: Facts) -> str | None:
    headers = facts.setting.headers
    words = f"{headers.get('CATEGORY-POWER', '')} {headers.get('CATEGORY', '')}".split()
    return next((word for word in words if word in ("HIGH", "LOW", "QRP")), None)


def _is_rover(facts: Facts) -> str:
    categories = (v for tag, v in facts.setting.headers.items() if tag.startswith("CATEGORY"))
    is_rover = facts.contact.line.own_call.endswith("/R") or "ROVER" in " ".join(categories)
    return "yes" if is_rover else "no"


def _mode_spelling(facts: Facts) -> str:
    written, codes = facts.contact.line.qso.mode, facts.setting.template.mode_codes
    names = (
        name for code in (written, cabrillo_code(written)) for name in codes if codes[name] == code
    )
    return next(names, written)


def _column(name: str, side: int) -> _Getter:
    """A column of a definition's line. It expects two digits of a zone; other loggers write 9."""

    def value(facts: Facts) -> str | None:
        names = facts.setting.columns[side]
        if name not in names:
            return None
        exchange = facts.contact.sent if side else facts.contact.received
        word = exchange.columns(len(names))[names.index(name)]
        is_zone = word.isdigit() and word == exchange.word_of("cq", "itu")
        return word.zfill(2) if is_zone else word

    return value


def _both_sides(name: str, get: _OfSide) -> dict[str, _Getter]:
    return {
        name: lambda f: get(f.contact.line.qso.call, f.contact.received, f.setting),
        f"my {name}": lambda f: get(f.contact.line.own_call, f.contact.sent, f.setting),
    }


_GETTERS: dict[str, _Getter] = {
    **{
        n: getter
        for name, get in _OF_A_SIDE.items()
        for n, getter in _both_sides(name, get).items()
    },
    "band": lambda f: band.name if (band := f.contact.line.qso.band) else "",
    "mode": lambda f: family(f.contact.line.qso.mode),
    "contest": lambda f: f.setting.template.name,
    "my power": _power,
    "rover": _is_rover,
    # For DXLog.net's definitions.
    "BAND": lambda f: f.setting.spellings.get(band) if (band := f.contact.line.qso.band) else None,
    "MODE": _mode_spelling,
    **{name: _column(name, 0) for name in ("RCVD", "RECINFO", "RECINFO2", "RECINFO3")},
    **{name: _column(name, 1) for name in ("MYCQZONE", "EXCHANGE")},
    "OWN": lambda f: f["MYCQZONE"] if f["EXCHANGE"] is None else f["EXCHANGE"],
    "unknown": lambda f: None,
}
NAMES = frozenset(_GETTERS)
