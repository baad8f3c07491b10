"""The bytes of logbook.adi and missing.adi."""

import re
from collections.abc import Sequence

from rfix._archive.read.file import File
from rfix._archive.write.logbook.charset import Charset
from rfix._core.version import VERSION
from rfix._formats.adif.file import AdifFile, header_tags
from rfix._formats.adif.write import ADIF_VERSION, fields

_NO_FULL_EXPORT = "This is no full export: of a logbook database it has only the main fields.\n"
_USERDEF = re.compile(r"USERDEF\d+")
_TYPE = re.compile(r"<[^:]+:\d+(:\w)>")


def header(files: Sequence[File], charset: Charset) -> bytes:
    """It defines the users' own fields of all the files, numbered afresh."""
    definitions: dict[str, tuple[str, bytes]] = {}
    for file in files:
        if not isinstance(file.rewritable, AdifFile):
            continue
        text = file.rewritable.text
        for tag in header_tags(text):
            if _USERDEF.fullmatch(tag.name) and tag.value:
                typed = _TYPE.match(text.content, tag.start)
                value = charset.encoding.encode_freely(charset.text(file.name, tag.value))
                name = tag.value.partition(",")[0].upper()
                definitions.setdefault(name, (typed[1] if typed else "", value))
    about = fields({"ADIF_VER": ADIF_VERSION, "PROGRAMID": "rfix", "PROGRAMVERSION": VERSION})
    lines = [
        f"\n<USERDEF{number}:{len(value)}{kind}>".encode() + value + b" "
        for number, (kind, value) in enumerate(definitions.values(), 1)
    ]
    caution = _NO_FULL_EXPORT if any(file.is_logbook_database for file in files) else ""
    return b"".join([caution.encode(), about.encode(), *lines, b"<EOH>\n"])
