"""Changing the freq field of QSO lines and nothing else."""

from collections.abc import Iterable, Iterator

from rfix._files.text import Edit, Text

_Changes = Iterable[tuple[int, str, str]]


def patch(text: Text, changes: _Changes) -> bytes:
    """Apply changes of (offset of the line, old field, new field), given in file order."""
    return text.spliced(_edits(text.content, changes))


def _edits(content: str, changes: _Changes) -> Iterator[Edit]:
    """A wider value takes spare blanks from either side, so that the columns stay in line."""
    for line_start, old, new in changes:
        if old == new:
            continue
        start = content.index(old, line_start)
        end = start + len(old)
        if len(old) != len(new):
            while end - start < len(new) and content.endswith("  ", line_start, start):
                start -= 1
            while end - start < len(new) and content.startswith("  ", end):
                end += 1
            new = new.rjust(end - start)
        yield start, end, new
