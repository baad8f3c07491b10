"""Bytes as text that can be walked by lines, and that gives the very same bytes back."""

import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from io import BytesIO
from itertools import accumulate, chain, compress, count, filterfalse, islice
from pathlib import Path
from typing import NamedTuple

from rfix.model import progress
from rfix.model.problems import RfixError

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

MAX_LINE = 64 * 1024

# Start, end and new text.
Edit = tuple[int, int, str]

# Tabs are left to each reader, since some formats count columns.
_ODD_BLANKS = "\0\v\f\x1a\x1c\x1d\x1e\x85\xa0\u2007\u2028\u2029\u202f\u200b\ufeff"
_PIECES_AT_ONCE = 4096  # so that a large file is not held a second time as text
_LINE_END = re.compile(r"\r\n?|\n")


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


@dataclass(frozen=True, slots=True)
class Text:
    name: str
    path: Path | None
    content: str
    encoding: Encoding
    data: bytes = b""  # all of a binary log, whose `content` is only its start
    journal: bytes = b""  # what lies beside a database as NAME-wal
    alone: bytes = b""  # the file itself, if SQLite has already taken its journal into `data`

    def lines(self) -> Iterator[tuple[int, int, str]]:
        """The number, offset and text, with its line end, of each line that is not blank.

        Odd blanks become spaces, so offsets stay true.
        """
        return chain.from_iterable(self._lines_by_block())

    def _lines_by_block(self) -> Iterator[Iterable[tuple[int, int, str]]]:
        number = 1
        for start, end in self._blocks():
            progress.tell(f"reading {self.name}", start, len(self.content))
            block = _plain_blanks(self.content[start:end])
            if block.isspace():
                returns = block.count("\r") - block.count("\r\n") if "\r" in block else 0
                number += block.count("\n") + returns
                continue
            lines = block.splitlines(keepends=True)
            starts = accumulate(map(len, lines), initial=start)
            yield compress(zip(count(number), starts, lines), map(str.strip, lines))
            number += len(lines)

    def head(self, size: int, keeps_tabs: bool = False) -> str:
        """The start in upper case with LF line ends, for telling the format."""
        head = _plain_blanks(self.content[:size]).replace("\r", "\n").upper()
        return head if keeps_tabs else head.replace("\t", " ")

    def check_line_lengths(self) -> None:
        self._blocks()

    def _blocks(self) -> list[tuple[int, int]]:
        """Cut the content at line ends into pieces no longer than the longest line allowed."""
        content, start, blocks = self.content, 0, []
        while len(content) - start > MAX_LINE:
            limit = start + MAX_LINE + 1
            end = 1 + max(content.rfind("\n", start, limit), content.rfind("\r", start, limit))
            if not end:
                line = 1 + sum(1 for _ in _LINE_END.finditer(content, 0, start))
                raise RfixError(
                    f"{self.name}:{line}: this line is over the limit of 64 KB; "
                    "no log has such lines, so check that it is the right file"
                )
            if content.startswith("\r\n", end - 1):
                end += 1
            blocks.append((start, end))
            start = end
        return [*blocks, (start, len(content))]

    def spliced(self, edits: Iterable[Edit]) -> bytes:
        """The file's bytes with these edits, which come in file order and do not overlap."""
        content, encode, position = self.content, self.encoding.encode, 0
        out = BytesIO()
        pieces: list[str] = []
        out.write(self.encoding.mark)
        for start, end, new in edits:
            pieces += (content[position:start], new)
            position = end
            if len(pieces) > _PIECES_AT_ONCE:
                progress.tell("rewriting", position, len(content))
                out.write(encode("".join(pieces)))
                pieces.clear()
        out.write(encode("".join(pieces) + content[position:]) + self.encoding.tail)
        return out.getvalue()


def _plain_blanks(text: str) -> str:
    for blank in _ODD_BLANKS:
        text = text.replace(blank, " ")
    return text
