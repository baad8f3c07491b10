"""Reading one side's exchange. Words go to fields by their shape, not by their position."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations, permutations
from typing import NamedTuple

from rfix._exchange.kinds import ISLAND, KINDS, PLACE_KINDS
from rfix._exchange.pattern import Field, Pattern
from rfix._files.encoding import to_ascii
from rfix._rst import REPORT, is_usual

_MOST_WORDS = 8
_REPORT_JOINED = re.compile(r"([3-5][1-9]9|5[1-9])[-/](\w+)")
_ISLAND_JOINED = re.compile(rf"(\d+)({ISLAND})")

_Assignment = tuple[tuple[int, int], ...]  # pairs of (index of a field, index of a word)


class Exchange(NamedTuple):
    report: str
    words: tuple[str, ...]  # those after the report, with any hyphens that mark an empty field
    fields: dict[str, str]  # by ADIF's names for the station worked
    placed: tuple[tuple[Field, str], ...]
    strays: tuple[str, ...]  # words that fit no field
    missing: tuple[str, ...]  # what the contest asks for and the line lacks

    @property
    def text(self) -> str:
        return " ".join(word for word in self.words if word.strip("-"))


@lru_cache(maxsize=4096)
def read_exchange(pattern: Pattern, words: tuple[str, ...], country: str) -> Exchange:
    """Understand the words that a station in `country` sent."""
    needed = [not field.optional or expects_place(field, country) for field in pattern.fields]
    report, words = _take_report(words, sum(needed)) if pattern.report else ("", words)
    filled = _pieces(pattern, words)
    pairs, certain = _assign(pattern, filled, needed, country)
    fields: dict[str, str] = {}
    # Earlier fields win, which puts a zone that was sent before one derived from a state.
    for field, word in reversed(certain):
        fields |= _meaning(pattern.fields[field], filled[word], country)
    fields_used, words_used = {field for field, _ in pairs}, {word for _, word in pairs}
    missing = [
        " or ".join(KINDS[kind].what for kind in field.kinds)
        for index, field in enumerate(pattern.fields)
        if needed[index] and index not in fields_used
    ]
    return Exchange(
        report,
        words,
        fields,
        tuple((pattern.fields[field], filled[word]) for field, word in certain),
        () if pattern.open_ended else tuple(w for i, w in enumerate(filled) if i not in words_used),
        ("report", *missing) if pattern.report and not report else tuple(missing),
    )


def expects_place(field: Field, country: str) -> bool:
    """Whether a station in `country` must fill this field with a state, province or section."""
    return country in ("US", "CA") and field.kinds[0] in PLACE_KINDS


def _take_report(words: tuple[str, ...], needed: int) -> tuple[str, tuple[str, ...]]:
    if not words:
        return "", words
    first, rest = words[0], words[1:]
    if joined := _REPORT_JOINED.fullmatch(first):
        return joined[1], (joined[2], *rest)
    # When a word is lacking it may be the report, and a lone 123 is then more likely a serial.
    if REPORT.fullmatch(first) and (len(rest) >= needed or is_usual(first, "PH")):
        return first.replace("N", "9"), rest
    # Hyphens, or TLF's 0, stand in for a report that was not logged.
    return "", rest if len(rest) >= needed and not first.strip("-0") else words


def _pieces(pattern: Pattern, words: tuple[str, ...]) -> list[str]:
    has_island = any("iota" in field.kinds for field in pattern.fields)
    pieces: list[str] = []
    for word in (word if word.isascii() else to_ascii(word).upper() for word in words):
        if has_island and (joined := _ISLAND_JOINED.fullmatch(word)):
            pieces += joined.groups()
        elif word.strip("-"):
            pieces.append(word)
    return pieces


def _fits(field: Field, word: str) -> bool:
    return any(KINDS[kind].fits(word) for kind in field.kinds)


def _meaning(field: Field, word: str, country: str) -> dict[str, str]:
    for name in field.kinds:
        kind = KINDS[name]
        if kind.fits(word) and (meaning := kind.meaning(word, country)) is not None:
            return meaning
    return {}


def _assign(
    pattern: Pattern, words: list[str], needed: list[bool], country: str
) -> tuple[_Assignment, _Assignment]:
    """A best way to give the words to the fields, and the part that all best ways agree on."""
    fields = pattern.fields
    words = words[: len(fields) if pattern.open_ended else _MOST_WORDS]
    if len(words) == len(fields) and all(map(_fits, fields, words)):
        in_place = tuple((index, index) for index in range(len(words)))
        return in_place, in_place
    fitting = {
        (f, w)
        for f, field in enumerate(fields)
        for w, word in enumerate(words)
        if _fits(field, word)
    }

    def merit(pairs: _Assignment) -> tuple[int, bool, int]:
        order = [word for _, word in pairs]
        understood = sum(bool(_meaning(fields[f], words[w], country)) for f, w in pairs)
        return sum(needed[f] for f, _ in pairs), order == sorted(order), understood

    for size in range(min(len(fields), len(words)), 0, -1):
        # Words may have changed places, but only if that accounts for every one of them.
        orders = permutations if size == len(words) else combinations
        ways = {
            way: merit(way)
            for way in _ways(len(fields), size, list(orders(range(len(words)), size)))
            if fitting.issuperset(way)
        }
        if ways:
            top = max(ways.values())
            best, *others = (way for way in ways if ways[way] == top)
            return best, tuple(pair for pair in best if all(pair in way for way in others))
    return (), ()


def _ways(fields: int, size: int, word_orders: list[tuple[int, ...]]) -> Iterable[_Assignment]:
    for chosen in combinations(range(fields), size):
        for order in word_orders:
            yield tuple(zip(chosen, order, strict=True))
