"""Changing fields of an ADI file and nothing else."""

from collections.abc import Iterator, Mapping

from rfix._files.text import Edit, Text
from rfix._formats.adif.qsos import is_same_frequency
from rfix._formats.adif.read import Tag, tags_named
from rfix._formats.adif.write import field


def replacements(text: Text, start: int, end: int, values: Mapping[str, str]) -> Iterator[Edit]:
    """The edits that give new values to fields which the record from `start` to `end` has.

    A FREQ_RX that only repeated FREQ follows it. Otherwise the QSO would read as split.
    """
    found = tags_named(text, start, end, {*values, "FREQ_RX"})
    if "FREQ" in values and _repeats_frequency(found):
        values = {"FREQ_RX": values["FREQ"], **values}
    for tag in found:
        if tag.name in values:
            name_as_written = text.content[tag.start + 1 : text.content.index(":", tag.start)]
            yield tag.start, tag.end, field(name_as_written, values[tag.name])


def _repeats_frequency(tags: list[Tag]) -> bool:
    old = {tag.name: tag.value for tag in tags}
    return "FREQ_RX" in old and is_same_frequency(old["FREQ_RX"], old.get("FREQ", ""))
