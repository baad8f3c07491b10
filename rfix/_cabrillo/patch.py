"""Changing the freq field of QSO lines and nothing else."""

from collections.abc import Iterable

from rfix._files.text import Edit, Text


def patch(text: Text, changes: Iterable[tuple[int, str, str]]) -> bytes:
    """Apply changes of (offset of the line, old field, new field), given in file order."""
    return text.spliced(_edit(text.content, *change) for change in changes)


def _edit(content: str, line_start: int, old: str, new: str) -> Edit:
    """A wider value takes spare blanks from either side, so that the columns stay in line."""
    start = content.index(old, line_start)
    end = start + len(old)
    if len(old) == len(new):
        return start, end, new
    while end - start < len(new) and content.endswith("  ", line_start, start):
        start -= 1
    while end - start < len(new) and content.startswith("  ", end):
        end += 1
    return start, end, new.rjust(end - start)
