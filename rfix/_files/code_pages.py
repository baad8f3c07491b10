"""Guessing the code page of some names and places.

A log has a few words in each of many languages. Detectors made for running text cannot tell
"Müller Göteborg" from Czech, so here each word is asked whether it could be one of some language.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple


class _Alphabet(NamedTuple):
    """A language's letters beyond ASCII, in lower case."""

    common: str
    rare: str = ""
    is_latin: bool = True


_WESTERN = (
    _Alphabet("äöüß"),
    _Alphabet("éèç", "àâêëîïôùû"),
    _Alphabet("áéíóñ", "úü"),
    _Alphabet("ãáéçí", "àâêóôõú"),
    _Alphabet("àò", "èéìù"),
    _Alphabet("åäö", "é"),
    _Alphabet("æøå", "é"),
)
_CENTRAL = (
    _Alphabet("ěščřžýáíé", "ďňťůúóľô"),
    _Alphabet("łńóśż", "ąćęź"),
    _Alphabet("áéóöő", "íúüű"),
    _Alphabet("ćčšž", "đ"),
    _Alphabet("ăşţ", "âî"),
    _Alphabet("äöüß"),
)
_TURKISH = (_Alphabet("ışğçöü", "â"),)
_CYRILLIC = (_Alphabet("оеаинтсрвлкмдйгья", "бёжзпуфхцчшщъыэюіїєј", is_latin=False),)
_GREEK = (_Alphabet("αοιετσςνηκρμλάέίόή", "βγδζθξπυφχψωύώ", is_latin=False),)
# On equal evidence the earlier one wins, so the most widespread come first.
_SINGLE_BYTE = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1251": _CYRILLIC,
    "cp850": _WESTERN,
    "cp1254": _TURKISH,
    "cp1253": _GREEK,
    "cp866": _CYRILLIC,
    "koi8_r": _CYRILLIC,
    "cp852": _CENTRAL,
}
# Words of each code page's everyday characters, as bytes: kana and first-level kanji, and so on.
_DOUBLE_BYTE = {
    "cp932": rb"(?:[\x82\x83\x88-\x98][\x40-\x7e\x80-\xfc]|\x81[\x40\x58\x5b])+",
    "cp949": rb"(?:[\xb0-\xc8][\xa1-\xfe])+",
    "gbk": rb"(?:[\xb0-\xd7][\xa1-\xfe])+",
    "big5": rb"(?:[\xa4-\xc5][\x40-\x7e\xa1-\xfe])+",
}
_COMMON, _RARE = 1.0, 0.6  # what a letter counts for
_HALF_A_CHARACTER = 0.8  # below a common letter, since almost any two bytes make a character
_ENOUGH_WORDS = 500
_WORD = re.compile(rb"(?:[\x80-\xff][\x40\x5b-\x60\x7b-\x7e]?|[A-Za-z])+")


def guess(values: Iterable[bytes]) -> str:
    """The code page in which the values read most like words.

    >>> guess(["Müller Göteborg".encode("cp1252")]), guess(["Иван".encode("cp1251")])
    ('cp1252', 'cp1251')
    """
    found = {word for value in values for word in _WORD.findall(value) if not word.isascii()}
    words = sorted(found)[:: len(found) // _ENOUGH_WORDS + 1]
    scores = {
        codec: sum(_as_letters(word.decode(codec, "replace"), alphabets) for word in words)
        for codec, alphabets in _SINGLE_BYTE.items()
    }
    for codec, shape in _DOUBLE_BYTE.items():
        fitting = [word for word in words if re.fullmatch(shape, word)]
        scores[codec] = _HALF_A_CHARACTER * sum(map(len, fitting))
    return max(scores, key=scores.__getitem__)


def _as_letters(word: str, alphabets: tuple[_Alphabet, ...]) -> float:
    if not (word.islower() or word.isupper() or word.istitle()):
        return 0
    return max(_in_alphabet(word.lower(), alphabet) for alphabet in alphabets)


def _in_alphabet(word: str, alphabet: _Alphabet) -> float:
    special = [letter for letter in word if not letter.isascii()]
    has_ascii_letters = len(special) < len(word)
    if has_ascii_letters != alphabet.is_latin:
        return 0
    if any(letter not in alphabet.common + alphabet.rare for letter in special):
        return 0
    return sum(_COMMON if letter in alphabet.common else _RARE for letter in special)
