"""Telling a file's encoding. Whatever is chosen, encoding again gives the very same bytes."""

import codecs
import re
import unicodedata
from typing import NamedTuple

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SAMPLE = 8192
_NEARLY_ALL, _HARDLY_ANY = 0.8, 0.1  # leave room for a name in another script, and for padding
_ACCENTED = "[\xc0-\xd6\xd8-\xf6\xf8-\xfe]"
_NATURAL = (
    rf"(?<=[A-Za-z]){_ACCENTED}|{_ACCENTED}(?=[A-Za-z])"  # an accent in a word
    r"|(?<=[\d :\xa0])\xa0"  # a no-break space between words
    r"|\u201c(?=.{1,200}\u201d)"  # a pair of curly quotes
)
# Letters that Unicode does not take apart into a plain letter and an accent.
_SPELLED_OUT = dict(zip("ßÆæØøŁłĐđÞþ", "ss AE ae O o L l D d TH th".split(), strict=True))


class Encoding(NamedTuple):
    codec: str
    mark: bytes = b""
    tail: bytes = b""  # the half character at the end of a cut-off UTF-16 file

    @property
    def is_unicode(self) -> bool:
        return self.codec.startswith("utf")

    @property
    def errors(self) -> str:
        return "surrogatepass" if self.codec.endswith(("-le", "-be")) else "surrogateescape"

    def encode(self, text: str) -> bytes:
        return text.encode(self.codec, self.errors)

    def encode_freely(self, text: str) -> bytes:
        """For text that may have changed since it was decoded, as by being put in capitals."""
        try:
            return self.encode(text)
        except UnicodeEncodeError:
            return text.encode(self.codec, "backslashreplace")


def decode(data: bytes) -> tuple[str, Encoding]:
    """Decode a file; raises UnicodeDecodeError only for damaged UTF-32."""
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    codec = _MARKS.get(mark) or _unmarked_utf16(data[:_SAMPLE])
    if not codec:
        try:
            return data.decode(), Encoding("utf-8")
        except UnicodeDecodeError as error:
            codec = _code_page(data[max(0, error.start - 1) :][:_SAMPLE])
    end = len(data) - len(data) % len("A".encode(codec))
    encoding = Encoding(codec, mark, data[end:])
    return str(memoryview(data)[len(mark) : end], codec, encoding.errors), encoding


def _unmarked_utf16(sample: bytes) -> str:
    """In UTF-16 every second byte of Latin text is zero."""
    even, odd = (sample[start::2].count(0) / (len(sample) / 2 or 1) for start in (0, 1))
    if odd > _NEARLY_ALL and even < _HARDLY_ANY:
        return "utf-16-le"
    return "utf-16-be" if even > _NEARLY_ALL and odd < _HARDLY_ANY else ""


def _code_page(sample: bytes) -> str:
    """Windows or DOS: the one in which the text reads more naturally."""
    return max(
        ("cp1252", "cp437"),
        key=lambda codec: len(re.findall(_NATURAL, sample.decode(codec, "replace"))),
    )


def to_ascii(text: str) -> str:
    """One line of printable ASCII: accents are dropped, and anything else becomes `?`."""
    if text.isascii() and text.isprintable():
        return text
    plain = "".join(
        " " if char.isspace() else _SPELLED_OUT.get(char, char)
        for char in unicodedata.normalize("NFKD", text)
        if not unicodedata.combining(char)
    )
    return re.sub(r"[^ -~]", "?", plain)
