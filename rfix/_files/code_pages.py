"""Guessing the code page of some names and places.

A log has a few words in each of many languages. Detectors made for running text cannot tell
"Müller Göteborg" from Czech, so here each word is asked whether it could be one of some language.
"""

import re
from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from rfix._core.groups import grouped


class _Alphabet(NamedTuple):
    """A language's letters beyond ASCII, in lower case."""

    common: str
    rare: str = ""
    is_latin: bool = True
    never: str = ""  # a pattern that no word of the language has
    endings: tuple[str, ...] = ("",)  # with any other, a word's letters count for little


_WESTERN = (
    _Alphabet("äöüß"),
    _Alphabet("éèç", "àâêëîïôùû", never="^è|è(?![^aeiouy]{1,2}u?[es])"),
    _Alphabet("áéíóñºª", "úü", never="^ñ|ñ(?![aeiouáéíóú])|^[ºª]|[ºª]."),
    _Alphabet("ãáéçí", "àâêóôõú"),
    _Alphabet("àò", "èéìù", never="[àèìòù].|[aeou]ò|[aeiou]è"),
    _Alphabet("åäö", "é"),
    _Alphabet("æøå", "é", never="æ$|iæ"),
)
_AMID_CONSONANTS = "[b-df-hj-np-tv-z][čć][b-df-hj-np-tv-z]"
_CENTRAL = (
    _Alphabet("ěščřžýáíé", "ďňťůúóľô", never=_AMID_CONSONANTS),
    _Alphabet("łńóśż", "ąćęź", never="[ńćśź][aeiouy]"),
    _Alphabet("áéóöő", "íúüű", never="őe"),
    _Alphabet("ćčšž", "đ", never=_AMID_CONSONANTS),
    _Alphabet("ăşţ", "âî", never="ă[eo]"),
    _Alphabet("äöüß"),
)
_TURKISH = (_Alphabet("ışğçöü", "â", never="^ğ"),)
# These letters have the bytes of French and Danish ones, so a word's ending must speak for them.
_BALTIC_ENDINGS = ("as", "is", "us", "ys", "ai", "ė", "ņš", "ņa", "pils", "ga", "ja", "da")
_BALTIC = (
    _Alphabet("ąčęėįšųūž", never="[qwx]", endings=_BALTIC_ENDINGS),
    _Alphabet("āčēģīķļņšūž", never="[qwxy]", endings=_BALTIC_ENDINGS),
)
_CYRILLIC = (_Alphabet("оеаинтсрвлкмдйгья", "бёжзпуфхцчшщъыэюіїєј", is_latin=False),)
_GREEK = (_Alphabet("αοιετσςνηκρμλάέίόή", "βγδζθξπυφχψωύώ", is_latin=False),)
# On equal evidence the earlier one wins, so the most widespread come first.
_SINGLE_BYTE = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1251": _CYRILLIC,
    "cp1257": _BALTIC,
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
_COMMON, _RARE, _UNLIKELY = 1.0, 0.6, 0.5  # what a letter counts for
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
    scores, own_words = dict.fromkeys(_SINGLE_BYTE, 0.0), Counter[str]()
    for word in words:
        # A word that reads the same in two code pages counts for both, whatever its language.
        # Only between equals does the language decide.
        readings = grouped(_SINGLE_BYTE, partial(word.decode, errors="replace"))
        for reading, codecs in readings.items():
            own = {codec: _as_letters(reading, _SINGLE_BYTE[codec]) for codec in codecs}
            own_words.update(codec for codec in codecs if own[codec])
            for codec in codecs:
                scores[codec] += max(own.values())
    for codec, shape in _DOUBLE_BYTE.items():
        fitting = [word for word in words if re.fullmatch(shape, word)]
        scores[codec] = _HALF_A_CHARACTER * sum(map(len, fitting))
    return max(scores, key=lambda codec: (round(scores[codec], 1), own_words[codec]))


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
    if alphabet.never and re.search(alphabet.never, word):
        return 0
    if not word.endswith(alphabet.endings):
        return _UNLIKELY * len(special)
    return sum(_COMMON if letter in alphabet.common else _RARE for letter in special)
