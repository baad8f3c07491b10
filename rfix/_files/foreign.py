"""Files that people take for logs and that rfix does not read: what each is, and the way out."""

import re
from typing import NamedTuple


class Foreign(NamedTuple):
    what: str
    way_out: str
    is_log: bool = False  # a logger keeps it
    holds_qsos: bool = False  # or probably does


_AS_TEXT = "open it, save it as plain text, and use that file"
_AS_ADIF = "export it as ADIF from its logger and use that file"

BINARY = Foreign("a binary file, not text", f"if it is your log, {_AS_ADIF}")
ZIP = Foreign("a ZIP archive", 'unpack it, or give it to "rfix batch"')
_SQLITE = b"SQLite format 3\0"
_DATABASES = {b"TR4W": "TR4W 5", b"qsodata": "DXLog.net", b"DXLOG": "N1MM Logger+ or not1mm"}
_OFFICE = {"word/": "a Word document", "xl/": "an Excel workbook"}
OFFICE_FOLDERS = tuple(_OFFICE)
_TEXTS = (
    (r"\{\\rtf", Foreign("an RTF document", _AS_TEXT, holds_qsos=True)),
    (
        r"(?:<\?xml[^>]*>\s*)?(?:<!--(?:[^-]|-[^-])*-->\s*)*<ADX\b",
        Foreign(
            "ADX, the XML form of ADIF",
            "export the log again as .adi and use that file",
            holds_qsos=True,
        ),
    ),
    (
        r"\[REG1TEST;",
        Foreign(
            "an EDI file (REG1TEST)", "export ADIF or Cabrillo from its logger", holds_qsos=True
        ),
    ),
    (
        r"(?:\d{4}-\d\d-\d\d,\d\d:\d\d:\d\d,){2}",
        Foreign("WSJT-X's wsjtx.log", "use wsjtx_log.adi, which lies beside it", is_log=True),
    ),
)


def by_signature(data: bytes) -> Foreign | None:
    if data.startswith(_SQLITE):
        start = data[:262144]
        logger = next((name for sign, name in _DATABASES.items() if sign in start), "a logger")
        return Foreign(f"an SQLite database of {logger}", _AS_ADIF, is_log=True)
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        for folder, what in _OFFICE.items():
            # A member's name follows its 46-byte entry in the archive's directory.
            if re.search(rb"PK\x01\x02.{42}" + folder.encode(), data[-262144:], re.DOTALL):
                return Foreign(what, _AS_TEXT)
        return ZIP
    if data.startswith(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"):
        return Foreign("an old Word or Excel file", _AS_TEXT)
    if re.search(rb"%PDF-\d\.\d\s+(?:%|\d+ \d+ obj)|\A%PDF-", data[:1040]):
        return Foreign("a PDF document", "use the log that it was printed from, or copy its text")
    return None


def by_opening(text: str) -> Foreign | None:
    opening = text[:4096].lstrip()
    return next((kind for sign, kind in _TEXTS if re.match(sign, opening, re.IGNORECASE)), None)
