"""Reading an exchange from words. They go to the fields by their shape, not by their position."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, permutations

from rfix.contests.exchange.kinds import KINDS
from rfix.contests.exchange.model import EMPTY, Exchange, Field, Item, Pattern, expects_place
from rfix.files.text import to_ascii
from rfix.model.calls import Sender
from rfix.model.modes import REPORT, is_usual

Words = tuple[str, ...]

_MOST_WORDS = 8
_REPORT_JOINED = re.compile(r"([3-5][1-9]9|5[1-9])[-/](\w+)")
_GLUED = {True: re.compile(r"(5[5-9])(\w{2,})"), False: re.compile(r"(5[5-9]9)(\w+)")}  # by phone
_DECIBELS = re.compile(r"[+-]?\d\d?", re.ASCII)
_NUMBER_AND_MORE = re.compile(r"(\d+)-?([A-Z].*)|([A-Z]{2,})-?(\d+)", re.ASCII)
_CUT_NUMBER = re.compile(r"[TONA]{1,3}")
_VAGUE_KINDS = ("code", "word", "dok", "name")
_SHORT_ISLAND = re.compile(r"(\d+)((?:AF|AN|AS|EU|NA|OC|SA)-?\d{0,2})", re.ASCII)
_NARROWEST_COLUMN = 6

_Assignment = tuple[tuple[int, int], ...]  # pairs of (index of a field, index of a word)


@lru_cache(maxsize=8192)
def read_words(pattern: Pattern, words: Words, sender: Sender, mode: str = "") -> Exchange:
    """Understand what a station sent. `mode` is the QSO's family of modes."""
    needed = [not field.optional or expects_place(field, sender) for field in pattern.fields]
    report, words = _take_report(pattern, words, sum(needed), mode)
    plain = [w if w.isascii() else to_ascii(w).upper() for w in words if w.strip(EMPTY)]
    if cut := _cut_island(pattern, plain):
        serial = _place(pattern, sender, report, words, [cut[1]], needed)
        return serial._replace(strays=(cut[2],), is_whole=False, joined=True)
    best = _place(pattern, sender, report, words, plain, needed)
    faults_of_report = 1 if pattern.report and not report else 0
    if best.faults > faults_of_report or len(plain) < len(needed):
        for pieces in _splits(plain):
            other = _place(pattern, sender, report, words, pieces, needed)
            is_better = other.faults < best.faults and other.is_whole and other.in_order
            if is_better and not _has_cut_number(other, plain):
                return other._replace(joined=True)
    return best


def is_glued(word: str, mode: str) -> bool:
    """Whether a word could be a report with the next item on its heels, such as 59001."""
    return bool(_GLUED[mode == "phone"].fullmatch(word))


def _take_report(pattern: Pattern, words: Words, needed: int, mode: str) -> tuple[str, Words]:
    if not words or not pattern.report:
        return "", words
    first, rest = words[0], words[1:]
    joined = _REPORT_JOINED.fullmatch(first)
    if joined := joined or (_GLUED[mode == "phone"].fullmatch(first) if pattern.glued else None):
        return joined[1], (joined[2], *rest)
    # When a word is lacking it may be the report, and a lone 123 is then more likely a serial.
    if REPORT.fullmatch(first) and (len(rest) >= needed or is_usual(first, "PH")):
        return first.replace("N", "9"), rest
    has_room = 0 < len(pattern.fields) <= len(rest)
    if mode == "digital" and has_room and first != "0" and _DECIBELS.fullmatch(first):
        return first, rest
    # Hyphens, or TLF's 0, stand in for a report that was not logged.
    return "", rest if len(rest) >= needed and not first.strip("-0") else words


def _splits(words: list[str]) -> Iterator[list[str]]:
    """The ways to take joined items apart."""
    if any("/" in word for word in words):
        yield [piece for word in words for piece in word.split("/") if piece]
    for at, word in enumerate(words[:_MOST_WORDS]):
        if match := _NUMBER_AND_MORE.fullmatch(word):
            yield [*words[:at], *filter(None, match.groups()), *words[at + 1 :]]


def _has_cut_number(exchange: Exchange, unsplit: list[str]) -> bool:
    """1TT is a telegraphist's 100, not serial 1 and a code."""
    words = (item.word for item in exchange.items if item and item.kind in _VAGUE_KINDS)
    return any(word not in unsplit and _CUT_NUMBER.fullmatch(word) for word in words)


def _cut_island(pattern: Pattern, words: list[str]) -> re.Match[str] | None:
    """173EU1 fills a column of six, and may be what is left of any of a hundred references."""
    if len(words) == 1 and len(words[0]) >= _NARROWEST_COLUMN and pattern.has("iota"):
        return _SHORT_ISLAND.fullmatch(words[0])
    return None


def _place(
    pattern: Pattern,
    sender: Sender,
    report: str,
    words: Words,
    pieces: list[str],
    needed: list[bool],
) -> Exchange:
    fields = pattern.fields
    considered = pieces[: len(fields) if pattern.open_ended else _MOST_WORDS]
    in_place = [
        understand(pattern, *both, sender) for both in zip(fields, considered, strict=False)
    ]
    lacks_report = ("report",) if pattern.report and not report else ()
    if len(considered) == len(fields) and all(in_place):
        is_whole = len(pieces) == len(fields)
        return Exchange(pattern, sender, report, words, tuple(in_place), (), lacks_report, is_whole)

    options = {
        (f, w): item
        for f, field in enumerate(fields)
        for w, word in enumerate(considered)
        if (item := understand(pattern, field, word, sender))
    }
    pairs, certain = _assign(options, len(considered), needed)
    word_at, words_used = dict(certain), [word for _, word in pairs]
    missing = tuple(
        " or ".join(KINDS[kind].what for kind in field.kinds)
        for index, field in enumerate(fields)
        if needed[index] and index not in dict(pairs)
    )
    items = tuple(options[f, word_at[f]] if f in word_at else None for f in range(len(fields)))
    unused = tuple(word for at, word in enumerate(pieces) if at not in words_used)
    faults = () if pattern.open_ended else unused, lacks_report + missing
    is_whole, in_order = len(certain) == len(pieces), words_used == sorted(words_used)
    return Exchange(pattern, sender, report, words, items, *faults, is_whole, in_order)


def understand(pattern: Pattern, field: Field, word: str, sender: Sender) -> Item | None:
    """The word as the first of the field's kinds that has a meaning for it, or else its shape."""
    shaped = None
    for name in field.kinds:
        kind = KINDS[name]
        if kind.fits(word):
            if (values := kind.meaning(word, sender, pattern.parties)) is not None:
                return Item(word, name, values)
            shaped = shaped or Item(word, name, None)
    return shaped


def _assign(
    options: dict[tuple[int, int], Item], words: int, needed: list[bool]
) -> tuple[_Assignment, _Assignment]:
    """A best way to give the words to the fields, and the part that all best ways agree on."""

    def merit(pairs: _Assignment) -> tuple[int, bool, int]:
        order = [word for _, word in pairs]
        understood = sum(bool(options[pair].values) for pair in pairs)
        return sum(needed[field] for field, _ in pairs), order == sorted(order), understood

    for size in range(min(len(needed), words), 0, -1):
        # Words may have changed places, but only if that accounts for every one of them.
        orders = permutations if size == words else combinations
        ways = {
            way: merit(way)
            for way in _ways(len(needed), size, list(orders(range(words), size)))
            if all(pair in options for pair in way)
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
