"""Finding the records of an ADI file. Only a field's length says where its value ends."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile
from string import whitespace
from typing import NamedTuple

from rfix.files.text import Text
from rfix.model.problems import quoted

_NAME = r"[^<>:,{}\r\n]{1,200}"
_FIELD = rf"({_NAME}):(\d{{1,1000}})(?::\w?)?>"
_TAG = re.compile(rf"<(?:(EO[HR])(?::0+)?>|{_FIELD})", re.ASCII | re.IGNORECASE)
_LONGEST_PLAIN_RECORD = 16 * 1024  # a file with no <EOR> must not be searched again and again
END_OF_RECORD = re.compile(r"<[Ee][Oo][Rr](?::0+)?>")
_AFTER_VALUE = re.compile(r"\s*(?:<|//|\Z)", re.ASCII)  # LoTW puts remarks between fields
# Blanks round these values mean nothing. Any other value is text, and is kept whole.
CODED_FIELDS = frozenset(
    """CALL STATION_CALLSIGN OPERATOR QSO_DATE TIME_ON QSO_DATE_OFF TIME_OFF BAND FREQ FREQ_RX MODE
    SUBMODE RST_SENT RST_RCVD TX_PWR STX SRX SRX_STRING""".split()
)


@dataclass(slots=True)
class AdiRecord:
    start: int
    end: int  # where its <EOR> begins
    after: int  # where the next one may start
    fields: dict[str, str]  # names in upper case; none for the header
    damage: str = ""  # why it cannot be trusted or changed
    faults: Iterable[str] = ()  # in its syntax


class Tag(NamedTuple):
    name: str  # empty for a `<` that opens no valid tag
    start: int
    end: int  # after the value
    value: str = ""
    overlong: bool = False  # the length runs into the next tag or past the end of the file


def records(text: Text, position: int) -> Iterator[AdiRecord]:
    """Those from `position` on. A last one that lacks <EOR> comes as damaged."""
    while (start := text.content.find("<", position)) >= 0:
        yield (record := _plain_record(text, start) or _walked_record(text, start))
        position = record.after


def tags_named(text: Text, start: int, end: int, name: str) -> Iterable[Tag]:
    """A field that the record from `start` to `end` is known to have. It may have it twice."""
    openings = list(_opening(name).finditer(text.content, start, end))
    if len(openings) == 1:  # so it is no text inside another value
        return [_tag_at(text, openings[0].start())]
    return [
        tag for tag in takewhile(lambda t: t.start < end, tags(text, start)) if tag.name == name
    ]


@lru_cache
def _opening(name: str) -> re.Pattern[str]:
    return re.compile(f"<{re.escape(name)}:", re.IGNORECASE)


def _plain_record(text: Text, start: int) -> AdiRecord | None:
    """The quick way, for the usual record, in which every `<` opens a whole, new field."""
    end = END_OF_RECORD.search(text.content, start, start + _LONGEST_PLAIN_RECORD)
    body = text.content[start + 1 : end.start()] if end else ""
    if not end or not (body.isascii() or text.encoding.is_unicode):
        return None
    pieces = body.split("<")
    fields = dict(map(_whole_field, pieces))
    if "" in fields or len(fields) < len(pieces):
        return None
    return AdiRecord(start, end.start(), end.end(), fields)


@lru_cache(maxsize=8192)
def _whole_field(piece: str) -> tuple[str, str]:
    head, closed, rest = piece.partition(">")
    name, length = name_and_length(head)
    if not rest.isascii():  # then its length has to count just its bytes
        rest = rest.rstrip(whitespace)
        length = len(rest) if length == len(rest.encode(errors="replace")) else len(piece)
    is_whole = name and closed and length <= len(rest)
    return (name, trimmed(name, rest[:length])) if is_whole else ("", "")


def trimmed(name: str, value: str) -> str:
    if name == "SRX_STRING" or value.isspace():  # the last byte of a letter may look like a blank
        return value.strip(whitespace)
    return value.strip() if name in CODED_FIELDS else value


@lru_cache(maxsize=1024)
def name_and_length(head: str) -> tuple[str, int]:
    match = _TAG.fullmatch(f"<{head}>")
    return (match[2].upper(), int(match[3])) if match and match[2] else ("", 0)


def _walked_record(text: Text, start: int) -> AdiRecord:
    faults: dict[str, str] = {}  # one of each kind is enough
    record = AdiRecord(start, len(text.content), len(text.content), {}, faults=faults.values())
    for tag in tags(text, start):
        if tag.name == "EOH":
            return AdiRecord(start, tag.start, tag.end, {})
        if tag.name == "EOR":
            record.end, record.after = tag.start, tag.end
            return record
        shown = text.content[tag.start : tag.start + 30]
        if not tag.name:
            if not shown.upper().startswith("<APP_LOTW_EOF>"):
                faults.setdefault(
                    "text", f"{quoted(shown)} is not a valid tag, so it stays as text"
                )
            continue
        if tag.overlong and not tag.value:
            record.damage = f"the length in {quoted(shown)} runs past the end of the file"
        elif tag.overlong:
            faults.setdefault("long", f"the length of {tag.name} is too great; correct that number")
        if record.fields.setdefault(tag.name, tag.value) != tag.value:
            if tag.name in ("CALL", "QSO_DATE", "TIME_ON", "BAND", "FREQ"):
                record.damage = f"there are two {tag.name} fields, so an <EOR> may be lost"
            twice = f"this record has {tag.name} twice, and {quoted(tag.value)} is not read"
            faults.setdefault(tag.name, f"{twice}; remove one")
    record.damage = record.damage or "there is no <EOR>, so the file may be cut off"
    return record


def tags(text: Text, position: int) -> Iterator[Tag]:
    """Walk the tags from `position` on, skipping each value by its length."""
    while (start := text.content.find("<", position)) >= 0:
        yield (tag := _tag_at(text, start))
        position = tag.end


def _tag_at(text: Text, start: int) -> Tag:
    if not (match := _TAG.match(text.content, start)):
        return Tag("", start, start + 1)
    if match[1]:
        return Tag(match[1].upper(), start, match.end())
    end, overlong = _end_of_value(text, match.end(), int(match[3]))
    name, value = match[2].upper(), text.content[match.end() : end]
    value = value.strip(whitespace) if overlong else trimmed(name, value)
    return Tag(name, start, end, value, overlong)


def _end_of_value(text: Text, start: int, length: int) -> tuple[int, bool]:
    """Where the value ends, and whether its length is too great."""
    content, end = text.content, start + length
    if not content[start:end].isascii():
        end = _end_beyond_ascii(text, start, length)
    if end > len(content):
        return start, True
    # Changing CR LF to LF leaves multi-line values with lengths that end inside the next tag.
    last = content.rfind("<", start, end)
    if last > start and (cut := _TAG.match(content, last)) and cut.end() > end:
        return last, True
    return end, False


def _end_beyond_ascii(text: Text, start: int, length: int) -> int:
    """Some programs count bytes, and some count characters, even those of two bytes each.

    The reading that ends before a tag is taken; bytes if both do, since that swallows no field. If
    neither does, the value goes on to the next tag, so that nothing of it is lost.
    """
    content = text.content
    by_bytes = by_characters = start + length
    if text.encoding.is_unicode:
        data = content[start:by_characters].encode("utf-8", "replace")
        by_bytes = start + len(data[:length].decode("utf-8", "ignore"))
    for end in (by_bytes, by_characters):
        if end <= len(content) and _AFTER_VALUE.match(content, end):
            return end
    last = content.rfind("<", start, by_bytes)
    tag = _TAG.search(content, max(last, start))
    if not tag or tag.start() < by_bytes:  # then the length is too great, or the value has a tag
        return by_bytes
    return start + len(content[start : tag.start()].rstrip(whitespace))
