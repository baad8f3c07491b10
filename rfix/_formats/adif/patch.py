"""Changing fields of an ADI file and nothing else."""

from collections.abc import Iterator, Mapping

from rfix._files.text import Edit, Text
from rfix._formats.adif.read import tags
from rfix._formats.adif.write import field


def replacements(text: Text, start: int, end: int, values: Mapping[str, str]) -> Iterator[Edit]:
    """The edits that give new values to fields which the record from `start` to `end` has."""
    for tag in tags(text, start):
        if tag.start >= end:
            return
        if tag.name in values:
            name_as_written = text.content[tag.start + 1 : text.content.index(":", tag.start)]
            yield tag.start, tag.end, field(name_as_written, values[tag.name])
