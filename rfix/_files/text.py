"""A decoded file that can be walked by lines and given back byte for byte."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from io import BytesIO
from itertools import accumulate, chain, compress, count
from pathlib import Path

from rfix._core import progress
from rfix._core.problems import RfixError
from rfix._files.encoding import Encoding

MAX_LINE = 64 * 1024

# Start, end and new text.
Edit = tuple[int, int, str]

# Tabs are left to each reader, since some formats count columns.
_ODD_BLANKS = "\0\v\f\x1a\x1c\x1d\x1e\x85\xa0\u2007\u2028\u2029\u202f\u200b\ufeff"
_PIECES_AT_ONCE = 4096  # so that a large file is not held a second time as text
_LINE_END = re.compile(r"\r\n?|\n")


@dataclass(frozen=True, slots=True)
class Text:
    name: str
    path: Path | None
    content: str
    encoding: Encoding
    data: bytes = b""  # all of a binary log, whose `content` is only its start
    journal: bytes = b""  # what lies beside a database as NAME-wal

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
