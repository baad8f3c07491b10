"""The kinds of exchange item: the shape of each, and its ADIF fields in both directions."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from rfix.contests.exchange import places
from rfix.contests.exchange.places import Parties, county_fields
from rfix.model.calls import Sender

# From a word and who sent it to ADIF fields, named as for the station worked.
# None leaves the word to the next kind of an a/b field.
Meaning = Callable[[str, Sender, Parties], dict[str, str] | None]


def _nothing(word: str, sender: Sender, parties: Parties) -> dict[str, str]:
    return {}


@dataclass(frozen=True)
class ItemKind:
    what: str
    shape: str
    meaning: Meaning = _nothing
    field_names: tuple[str, ...] = ()  # the ADIF fields that can supply it, for writing Cabrillo
    longest: int | None = None  # how much of such a field the contest wants
    spell: Callable[[str], str] = str  # the form that sponsors ask for

    @cached_property
    def fits(self) -> Callable[[str], object]:
        return re.compile(self.shape, re.ASCII).fullmatch


def _text(name: str, spell: Callable[[str], str] = str) -> Meaning:
    return lambda word, sender, parties: {name: spell(word)}


def _number(name: str, *stand_ins: int) -> Meaning:
    """Some values are sent by those who have no real one, such as serial 000 or age 00."""
    return lambda word, *_: {} if int(word) in stand_ins else {name: str(int(word))}


def _only_from(country: str, meaning: Meaning) -> Meaning:
    return lambda word, sender, parties: (
        meaning(word, sender, parties) if sender.country == country else None
    )


def _state(word: str, sender: Sender, parties: Parties) -> dict[str, str] | None:
    place = places.find_place(word, sender.country, "state", "callarea", "alias", "mexico")
    return place.fields if place else None


def _state_or_county(word: str, sender: Sender, parties: Parties) -> dict[str, str] | None:
    """County codes have three letters or more, and some equal a spelling such as MAN."""
    if len(word) > 2 and (county := county_fields(word, sender, parties)):
        return county
    return None if len(word) > 2 and word.isalpha() else _state(word, sender, parties)


def _section(word: str, sender: Sender, parties: Parties) -> dict[str, str] | None:
    place = places.find_place(word, sender.country, "section")
    return {"ARRL_SECT": word, **place.fields} if place else None


def _power(word: str, sender: Sender, parties: Parties) -> dict[str, str]:
    number, kilo, _ = word.removesuffix("W").partition("K")
    digits = number.translate(str.maketrans("TOAN", "0019")) or "1"
    watts = float(digits) * (1000 if kilo else 1)
    return {"RX_PWR": f"{watts:f}".rstrip("0").rstrip(".")} if watts else {}


def _island(word: str) -> str:
    return f"{word[:2]}-{int(word[2:].lstrip('-')):03}"


def _voivodeship(word: str, sender: Sender, parties: Parties) -> dict[str, str]:
    return {"STATE": word, "DXCC": "269"}


def _dok(word: str, sender: Sender, parties: Parties) -> dict[str, str]:
    return {} if word == "NM" else {"DARC_DOK": word}


def _two_digits(word: str) -> str:
    return word.zfill(2)


_HAS_LETTER = r"(?=.*[A-Z])[A-Z\d/-]+"
_STATE_FIELDS = ("STATE", "VE_PROV")
_GRID = r"(?!RR73$)[A-R]{2}\d\d(?:[A-X]{2}(?:\d\d)?)?"
_ISLAND = r"(?:AF|AN|AS|EU|NA|OC|SA)-?(?!0+$)\d{1,3}"
# Telegraphists send 0 as T or O, 1 as A and 9 as N.
_POWER = r"KW?|\d{1,5}(?:\.\d{1,3})?K?W?|[1-9AN][\dTOAN]{1,3}W?"

KINDS = {
    "nr": ItemKind("serial", r"0{0,5}[12]?\d{1,4}", _number("SRX", 0), ("SRX",)),
    "cq": ItemKind("CQ zone", r"0?[1-9]|[1-3]\d|40", _number("CQZ"), ("CQZ",)),
    "itu": ItemKind("ITU zone", r"0?[1-9]|[1-8]\d|90", _number("ITUZ"), ("ITUZ",)),
    "age": ItemKind("age", r"\d\d?|1[01]\d|120", _number("AGE", 0, 1, 99), ("AGE",)),
    "sp": ItemKind("state or province", _HAS_LETTER, _state, _STATE_FIELDS),
    "loc": ItemKind("location", _HAS_LETTER, _state_or_county, _STATE_FIELDS),
    "sec": ItemKind("section", _HAS_LETTER, _section, ("ARRL_SECT", "APP_N1MM_SECTION")),
    "name": ItemKind("name", r"[A-Z][A-Z'.-]*", _text("NAME"), ("NAME",)),
    "grid": ItemKind("locator", _GRID, _text("GRIDSQUARE"), ("GRIDSQUARE",), longest=6),
    "grid4": ItemKind("locator", _GRID, _text("GRIDSQUARE"), ("GRIDSQUARE",), longest=4),
    "iota": ItemKind("island", _ISLAND, _text("IOTA", _island), ("IOTA",), spell=_island),
    "precedence": ItemKind("precedence", r"[ABMQSU]", _text("PRECEDENCE"), ("PRECEDENCE",)),
    "check": ItemKind(
        "check", r"\d\d?", _text("CHECK", _two_digits), ("CHECK",), spell=_two_digits
    ),
    "class": ItemKind("class", r"\d{1,3}[A-Z]{1,2}", _text("CLASS"), ("CLASS", "APP_N1MM_CLASS")),
    "power": ItemKind("power", _POWER, _power, ("RX_PWR",)),
    "dok": ItemKind("DOK", r"(?=.*[A-Z])[A-Z\d]+", _only_from("DE", _dok), ("DARC_DOK",)),
    "voivodeship": ItemKind(
        "Polish province", r"[BCDFGJKLMOPRSUWZ]", _only_from("PL", _voivodeship), ("STATE",)
    ),
    "prefecture": ItemKind("prefecture", r"[0-5]?\d", _only_from("JP", _nothing)),
    "dept": ItemKind("department", r"0?\d?\d|2[AB]", _only_from("FR", _nothing)),
    "member": ItemKind("member number", r"\d{1,6}"),
    "previous": ItemKind("serial of the QSO before", r"\d{1,5}"),
    "year": ItemKind("year", r"\d\d"),
    "year4": ItemKind("year", r"(?:19|20)\d\d"),
    "hhmm": ItemKind("time", r"(?:[01]\d|2[0-3]):?[0-5]\d"),
    "code": ItemKind("code", _HAS_LETTER, field_names=("APP_N1MM_HQ", "APP_TR4W_HQ")),
    "word": ItemKind("exchange", r"\S+"),
}
# Stations in the US and Canada must send these, even where the rest of the world need not.
PLACE_KINDS = frozenset({"sp", "sec"})
# The ADIF fields that hold the sent counterpart of a received field.
OWN_NAMES = {
    "SRX": "STX",
    "RX_PWR": "TX_PWR",
    "CQZ": "MY_CQ_ZONE",
    "ITUZ": "MY_ITU_ZONE",
    "STATE": "MY_STATE",
    "CNTY": "MY_CNTY",
    "DXCC": "MY_DXCC",
    "ARRL_SECT": "MY_ARRL_SECT",
    "GRIDSQUARE": "MY_GRIDSQUARE",
    "IOTA": "MY_IOTA",
    "DARC_DOK": "MY_DARC_DOK",
}
