"""Call signs: their shape, and where they say the station is."""

import re
from functools import lru_cache
from string import ascii_uppercase
from typing import NamedTuple

# What may stand in a call's column: a miscopied or unfinished call still names a QSO.
CALL_CHARACTER = r"[A-Z\d/?.-]"
CALL_TEXT = rf"{CALL_CHARACTER}{{2,32}}"
# TRLog cuts calls to 12 characters. POST cuts them to 13, or to 10 in some contests.
CUT_IN_LOG = (12, 13)
CUT_IN_EXPORT = (10, 12, 13)
SHORTEST_CUT = min(CUT_IN_EXPORT)

_BASE = r"(?:[A-Z]{1,3}|\d[A-Z]{1,2})\d[A-Z\d]{0,9}[A-Z]"
_GRID = r"[A-R]{2}\d\d[A-X]{2}"
_CALL = rf"(?:[A-Z\d]{{1,6}}/){{0,2}}{_BASE}(?:/[A-Z\d]{{0,8}}){{0,3}}"

is_call = re.compile(_CALL, re.ASCII).fullmatch
# A six-character locator has the shape of a call, and some special calls have a locator's.
is_surely_call = re.compile(rf"(?!{_GRID}$){_CALL}", re.ASCII).fullmatch
could_be_call = re.compile(rf"(?=[^A-Z]*+[A-Z]){CALL_TEXT}", re.ASCII).fullmatch
is_plain_call = re.compile(r"(?:[A-PR-Z][A-Z]?|[2-9][A-Z])\d{1,4}[A-Z]{1,8}", re.ASCII).fullmatch
lotw_accepts = re.compile(
    r"(?=.{3,20}$)(?=.*[A-Z])(?=.*\d)(?![0Q]|1[^AMS])[A-Z\d]+(?:/[A-Z\d]+)*", re.ASCII
).fullmatch

# The countries whose stations send something else than the rest in some contest.
_PREFIX_RANGES = {
    "US": "K N W AA-AL",
    "CA": "VA-VG VO VX VY CF-CK CY CZ XJ-XO",
    "MX": "XA-XI 4A-4C 6D-6J",
    "PL": "SN-SR 3Z HF",
    "DE": "DA-DR",
    "FR": "F TK TM",
    "JP": "JA-JS 7J-7N 8J-8N",
}
_ISLANDS = ("XF4", "CY0", "CY9")  # entities of their own inside those ranges
_OVERSEAS = re.compile(r"[AKNW][HLP]\d")
_GLUED = re.compile(r"[A-Z]\d+[A-Z]+\d+[A-Z]|(?:^|/)\d\d+[A-Z]+\d|[A-Z]{4}\d+[A-Z]")
_NO_PLACE = re.compile(r"\d*|[ABJMPRT]|AE|AG|KT|LH|[A-Z]{3,}")  # suffixes such as /7, /P, /QRP


def _prefixes(span: str) -> list[str]:
    if len(span) == 1:
        return [span + second for second in ("", *ascii_uppercase, *"0123456789")]
    return [span[0] + letter for letter in ascii_uppercase if span[1] <= letter <= span[-1]]


_COUNTRIES = {
    prefix: name
    for name, spans in _PREFIX_RANGES.items()
    for span in spans.split()
    for prefix in _prefixes(span)
    if prefix not in ("FG", "FH", "FJ", "FK", "FM", "FO", "FP", "FR", "FS", "FT", "FW", "FY")
}


def one_edit_apart(one: str, other: str) -> bool:
    """Whether one character changed, added or dropped makes the one call of the other."""
    short, long = sorted((one, other), key=len)
    at = next((i for i, char in enumerate(short) if char != long[i]), len(short))
    was_changed = len(short) == len(long)
    rest_of_short = short[at + 1 :] if was_changed else short[at:]
    return one != other and long[at + 1 :] == rest_of_short


def home_call(call: str) -> str:
    """The call without its portable marks: G4AAA in W1/G4AAA/P."""
    return max(call.split("/"), key=len) if "/" in call else call


def locating_part(call: str) -> str:
    """The part of a call that tells the country: W1 in G4AAA/W1. Empty at sea or in the air."""
    if "/" not in call:
        return call
    first, *suffixes = call.split("/")
    if "MM" in suffixes or "AM" in suffixes:
        return ""
    parts = [first, *(part for part in suffixes if not _NO_PLACE.fullmatch(part))]
    return min(parts, key=lambda part: (bool(is_call(part)), len(part)))


class Sender(NamedTuple):
    """What a call says about the exchange to expect from it."""

    country: str = ""  # a key of _PREFIX_RANGES; empty for anywhere else
    area: str = ""  # the digit of a US call
    is_overseas: bool = False  # a US call outside the 48 states


def sender_of(call: str) -> Sender:
    if "/" in call:
        moved = re.search(r"/(\d)(?:/|$)", call)
        sender = _sender(locating_part(call)[:3])
        return Sender("US", moved[1]) if moved and sender.country == "US" else sender
    return _sender(call[:3])


@lru_cache(maxsize=20_000)
def _sender(start: str) -> Sender:
    country = "" if start in _ISLANDS else _COUNTRIES.get(start[:2], "")
    if country != "US":
        return Sender(country)
    area = next(filter("0123456789".__contains__, start), "")
    return Sender(country, area, bool(_OVERSEAS.match(start)))


def plain_call(word: str) -> str:
    """Operators write a slashed zero to tell it from the letter O."""
    plain = word.replace("\xd8", "0").replace("\u2205", "0")
    return plain if is_call(plain) else word


def may_be_glued(call: str) -> bool:
    """Whether this looks like an exchange and a call with no blank between them: KV456RA3BBB."""
    return bool(_GLUED.search(call))
