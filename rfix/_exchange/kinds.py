"""The kinds of exchange field: the shape of each, and what it means in ADIF's terms."""

import re
from collections.abc import Callable
from typing import NamedTuple

from rfix._exchange import places

# From a word and the sender's country to ADIF fields, named as for the station worked.
# None leaves the word to the next kind of an a/b field.
Meaning = Callable[[str, str], dict[str, str] | None]


class Kind(NamedTuple):
    what: str
    shape: str
    meaning: Meaning
    sources: tuple[str, ...] = ()  # the ADIF fields that can supply it, for writing Cabrillo

    def fits(self, word: str) -> bool:
        return bool(re.fullmatch(self.shape, word, re.ASCII))


def _nothing(word: str, country: str) -> dict[str, str]:
    return {}


def _text(name: str) -> Meaning:
    return lambda word, country: {name: word}


def _number(name: str, *stand_ins: int) -> Meaning:
    """Some values are sent by those who have no real one, such as serial 000 or age 00."""
    return lambda word, country: {} if int(word) in stand_ins else {name: str(int(word))}


def _only_from(wanted: str, meaning: Meaning) -> Meaning:
    return lambda word, country: meaning(word, country) if country == wanted else None


def _state(word: str, country: str) -> dict[str, str] | None:
    place = places.find(word, country, "state", "callarea", "alias", "mexico")
    return place.fields if place else None


def _state_or_county(word: str, country: str) -> dict[str, str] | None:
    """County codes have three letters or more, and some equal a spelling such as MAN."""
    return None if len(word) > 2 and word.isalpha() else _state(word, country)


def _section(word: str, country: str) -> dict[str, str] | None:
    place = places.find(word, country, "section")
    return {"ARRL_SECT": word, **place.fields} if place else None


def _power(word: str, country: str) -> dict[str, str]:
    number, kilo, _ = word.removesuffix("W").partition("K")
    digits = number.translate(str.maketrans("TOAN", "0019")) or "1"
    watts = float(digits) * (1000 if kilo else 1)
    return {"RX_PWR": f"{watts:f}".rstrip("0").rstrip(".")} if watts else {}


def _island(word: str, country: str) -> dict[str, str]:
    return {"IOTA": f"{word[:2]}-{int(word[2:].lstrip('-')):03}"}


def _voivodeship(word: str, country: str) -> dict[str, str]:
    return {"STATE": word, "DXCC": "269"}


def _dok(word: str, country: str) -> dict[str, str]:
    return {} if word == "NM" else {"DARC_DOK": word}


_HAS_LETTER = r"(?=.*[A-Z])[A-Z\d/-]+"
_STATE_FIELDS = ("STATE", "VE_PROV")
ISLAND = r"(?:AF|AN|AS|EU|NA|OC|SA)-?(?!0+$)\d{1,3}"

KINDS = {
    "nr": Kind("serial", r"0{0,5}[12]?\d{1,4}", _number("SRX", 0), ("SRX",)),
    "cq": Kind("CQ zone", r"0?[1-9]|[1-3]\d|40", _number("CQZ"), ("CQZ",)),
    "itu": Kind("ITU zone", r"0?[1-9]|[1-8]\d|90", _number("ITUZ"), ("ITUZ",)),
    "age": Kind("age", r"\d\d?|1[01]\d|120", _number("AGE", 0, 1, 99), ("AGE",)),
    "sp": Kind("state or province", _HAS_LETTER, _state, _STATE_FIELDS),
    "loc": Kind("location", _HAS_LETTER, _state_or_county, _STATE_FIELDS),
    "sec": Kind("section", _HAS_LETTER, _section, ("ARRL_SECT",)),
    "name": Kind("name", r"[A-Z][A-Z'.-]*", _text("NAME"), ("NAME",)),
    "grid": Kind(
        "locator",
        r"(?!RR73$)[A-R]{2}\d\d(?:[A-X]{2}(?:\d\d)?)?",
        _text("GRIDSQUARE"),
        ("GRIDSQUARE",),
    ),
    "iota": Kind("island", ISLAND, _island, ("IOTA",)),
    "precedence": Kind("precedence", r"[ABMQSU]", _text("PRECEDENCE"), ("PRECEDENCE",)),
    "check": Kind("check", r"\d\d?", lambda word, _: {"CHECK": word.zfill(2)}, ("CHECK",)),
    "class": Kind("class", r"\d{1,3}[A-Z]{1,2}", _text("CLASS"), ("CLASS",)),
    # Telegraphists send 0 as T or O, 1 as A and 9 as N.
    "power": Kind(
        "power",
        r"KW?|\d{1,5}(?:\.\d{1,3})?K?W?|[1-9AN][\dTOAN]{1,3}W?",
        _power,
        ("RX_PWR",),
    ),
    "dok": Kind("DOK", r"(?=.*[A-Z])[A-Z\d]+", _only_from("DE", _dok), ("DARC_DOK",)),
    "voivodeship": Kind(
        "Polish province", r"[BCDFGJKLMOPRSUWZ]", _only_from("PL", _voivodeship), ("STATE",)
    ),
    "prefecture": Kind("prefecture", r"[0-5]?\d", _only_from("JP", _nothing)),
    "member": Kind("member number", r"\d{1,6}", _nothing),
    "year": Kind("year", r"\d\d", _nothing),
    "hhmm": Kind("time", r"(?:[01]\d|2[0-3]):?[0-5]\d", _nothing),
    "code": Kind("code", _HAS_LETTER, _nothing),
    "word": Kind("exchange", r"\S+", _nothing),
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
    "DXCC": "MY_DXCC",
    "ARRL_SECT": "MY_ARRL_SECT",
    "GRIDSQUARE": "MY_GRIDSQUARE",
    "IOTA": "MY_IOTA",
    "DARC_DOK": "MY_DARC_DOK",
}
