"""Changing fields of an ADI file and nothing else."""

from collections.abc import Iterable, Iterator, Mapping

from rfix._adif.read import Record, tags
from rfix._adif.write import field
from rfix._files.text import Edit, Text


def patch(text: Text, changes: Iterable[tuple[Record, Mapping[str, str]]]) -> bytes:
    """Set fields of records, given in file order: in place if present, else before <EOR>."""
    return text.spliced(_edits(text, changes))


def _edits(text: Text, changes: Iterable[tuple[Record, Mapping[str, str]]]) -> Iterator[Edit]:
    for record, values in changes:
        added = ""
        for name, value in values.items():
            if name not in record.fields:
                added += field(name, value)
        if not record.fields.keys().isdisjoint(values):
            yield from _replacements(text, record, values)
        if added:
            yield record.end, record.end, added


def _replacements(text: Text, record: Record, values: Mapping[str, str]) -> Iterator[Edit]:
    for tag in tags(text, record.start):
        if tag.start >= record.end:
            return
        if tag.name in values:
            name_as_written = text.content[tag.start + 1 : text.content.index(":", tag.start)]
            yield tag.start, tag.end, field(name_as_written, values[tag.name])
