"""Turning bytes into text. Whatever the guess, encoding again gives the very same bytes."""

import codecs
import re
from itertools import chain, filterfalse, islice
from typing import NamedTuple

# With every encoding that it knows, chardet takes a few names for some rare one.
_LIKELY = """ascii utf-8 utf-8-sig utf-16 utf-16-le utf-16-be cp1250 cp1251 cp1252 cp1253 cp1254
    cp1257 cp850 cp932 cp949 gb18030""".split()
# These do not give every pair of bytes back, and a wrong guess of them would shift the columns.
_MULTIBYTE = ("cp932", "cp949", "gb18030")
_START = 100  # bytes, among which UTF-16 has some zeros
_MOST_WORDS = 20_000  # more than it reads
_MARKS = {"utf-8": codecs.BOM_UTF8, "utf-16-le": codecs.BOM_UTF16_LE}
_MARKS["utf-16-be"] = codecs.BOM_UTF16_BE
# A no-break space among plain letters is no letter, and would mislead it.
_BETWEEN_WORDS = re.compile(rb"[\s<>]+|(?<![\x80-\xff])\xa0+")


class Encoding(NamedTuple):
    guess: str
    mark: bytes = b""
    tail: bytes = b""  # the half character at the end of a cut-off UTF-16 file

    @property
    def is_unicode(self) -> bool:
        return self.guess.startswith("utf")

    @property
    def codec(self) -> str:
        """The one that the file is read with. In a code page it has a character for each byte."""
        return "ascii" if self.guess in _MULTIBYTE else self.guess

    @property
    def errors(self) -> str:
        return "surrogatepass" if self.guess.startswith("utf-16") else "surrogateescape"

    def encode(self, text: str) -> bytes:
        return text.encode(self.codec, self.errors)

    def encode_freely(self, text: str) -> bytes:
        """For text that may have changed since it was decoded, as by being put in capitals."""
        try:
            return self.encode(text)
        except UnicodeEncodeError:
            return text.encode(self.codec, "backslashreplace")

    def readable(self, text: str) -> str:
        """A piece of the file as its author saw it, for showing or for copying to another file."""
        if text.isascii() or self.codec == self.guess:
            return text
        return self.encode_freely(text).decode(self.guess, self.errors)


UTF8 = Encoding("utf-8")


def decode(data: bytes) -> tuple[str, Encoding]:
    if data.isascii() and b"\0" not in data:
        return data.decode(), UTF8
    import chardet

    # It reads only the start of what it gets, and takes calls and tags for words of some language.
    lines = filterfalse(bytes.isascii, data.splitlines())
    words = filterfalse(bytes.isascii, chain.from_iterable(map(_BETWEEN_WORDS.split, lines)))
    sample = data if b"\0" in data[:_START] else b" ".join(islice(words, _MOST_WORDS))
    found = chardet.detect(sample, include_encodings=_LIKELY, empty_input_encoding="cp1252")
    guess = codecs.lookup(found["encoding"] or "cp1252")
    by_mark = "utf-16-be" if data.startswith(codecs.BOM_UTF16_BE) else "utf-16-le"
    name = {"ascii": "utf-8", "utf-8-sig": "utf-8", "utf-16": by_mark}.get(guess.name, guess.name)
    mark = _MARKS[name] if name in _MARKS and data.startswith(_MARKS[name]) else b""
    end = len(data) - len(data) % len("A".encode(name))
    encoding = Encoding(name, mark, data[end:])
    return str(memoryview(data)[len(mark) : end], encoding.codec, encoding.errors), encoding


def to_ascii(text: str) -> str:
    """One line of printable ASCII. What has no spelling in Latin letters becomes `?`."""
    if text.isascii() and text.isprintable():
        return text
    from anyascii import anyascii

    return re.sub(r"[^ -~]", "?", "".join(anyascii(c) or "?" for c in re.sub(r"\s", " ", text)))
