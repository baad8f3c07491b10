"""Files that people take for logs and that rfix does not read: what each is, and the way out."""

import re
from typing import NamedTuple


class Foreign(NamedTuple):
    article: str
    name: str
    way_out: str
    is_log: bool = False  # a logger keeps it
    may_hold_qsos: bool = True

    @property
    def description(self) -> str:
        return f"{self.article} {self.name}"


AS_ADIF = "export it as ADIF from its logger and use that file"
_AS_TEXT = "open it, save it as plain text, and use that file, if it holds a log"
_UNPACK = "it is not opened, so unpack it yourself"

BINARY = Foreign("a", "binary file", f"if it is your log, {AS_ADIF}", may_hold_qsos=False)
ZIP = Foreign("a", "ZIP archive", 'unpack it, or give it to "rfix batch"')
ACCESS = Foreign("an", "Access database", AS_ADIF, is_log=True)
JOURNAL = Foreign(
    "a", "database's journal", "give the database itself", is_log=True, may_hold_qsos=False
)
JOURNAL_ENDINGS = ("-wal", "-journal")
_WRITE_AHEAD = b"\x37\x7f\x06"  # how a -wal file starts
ZIP_SIGNATURES = (b"PK\3\4", b"PK\5\6")
SQLITE = b"SQLite format 3\0"
_DATABASES = {b"TR4W": "TR4W 5", b"qsodata": "DXLog.net"}
# How the binary logs begin that rfix does read: TR4W's, zLog's, and Access 2000 and later.
_BINARY_LOG = re.compile(rb".{8}TR4W LOG FILE|ZLOX|\0\x01\0\0Standard Jet DB\0\x01", re.DOTALL)
_BINARY_HEAD = 64  # bytes that tell one from another
# A .ZLO has no signature. After its header comes a day from 1954 to 2079 as a double, a call with
# its length, and then a mode and a band.
OLD_ZLOG, _ZLO_SIZE = "ZLOG WITH NO SIGNATURE", 256
_ZLO_RECORD = re.compile(
    rb".{6}[\xd3-\xef]\x40[\x03-\x0c][A-Z\d/]{3}.{80}[\0-\x07][\0-\x14]", re.DOTALL
)
# The tables of QSOs that rfix reads, as their rows in SQLite's list of tables begin.
_KNOWN_TABLE = re.compile(rb"table(?i:(DXLOG|log|contacts|TABLE_HRD_CONTACTS_V07)\1)")
_TABLE_OF_CONTENTS = 256 * 1024  # bytes: at the start of a database, and at the end of a ZIP
_OFFICE = {
    "word/": Foreign("a", "Word document", _AS_TEXT),
    "xl/": Foreign("an", "Excel workbook", _AS_TEXT),
    "META-INF/manifest.xml": Foreign("an", "OpenDocument file", _AS_TEXT),
}
OFFICE_MEMBERS = tuple(_OFFICE)
_SIGNATURES = (
    (rb"\0\x01\0\0Standard (?:Jet|ACE) DB", ACCESS),
    (rb"\x37\x7f\x06[\x82\x83]|\xd9\xd5\x05\xf9\x20\xa1\x63\xd7", JOURNAL),
    (rb"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", Foreign("an", "old Word or Excel file", _AS_TEXT)),
    (rb"7z\xbc\xaf\x27\x1c", Foreign("a", "7z archive", _UNPACK)),
    (rb"Rar!\x1a\x07", Foreign("a", "RAR archive", _UNPACK)),
    (rb"\x1f\x8b\x08", Foreign("a", "gzip archive", _UNPACK)),
    (rb"BZh\d1AY&SY", Foreign("a", "bzip2 archive", _UNPACK)),
    (rb"\xfd7zXZ\0", Foreign("an", "xz archive", _UNPACK)),
    (rb"\x28\xb5\x2f\xfd", Foreign("a", "Zstandard archive", _UNPACK)),
    (rb"MSCF\0\0\0\0", Foreign("a", "CAB archive", _UNPACK)),
    (rb"\x60\xea.[\0-\x0a]", Foreign("an", "ARJ archive", _UNPACK)),
    (rb"..-l[hz]\w-", Foreign("an", "LHA archive", _UNPACK)),
    (rb".{257}ustar(?:\0|  \0)", Foreign("a", "tar archive", _UNPACK)),
    (
        rb"%PDF-|.{1,1024}%PDF-\d\.\d\s+(?:%|\d+ \d+ obj)",
        Foreign("a", "PDF document", "if it lists QSOs, use the log that it was printed from"),
    ),
)
_TEXTS = (
    (r"\{\\rtf", Foreign("an", "RTF document", _AS_TEXT)),
    (r"<SUMMARYSHEET\b", Foreign("a", "JARL entry", "use zLog's own log, or its ADIF export")),
)


def is_wal(content: object) -> bool:
    """True for a database that keeps its newest rows in a -wal file, while there is one."""
    return isinstance(content, bytes) and content.startswith(SQLITE) and content[18:20] == b"\2\2"


def journal_ending(journal: bytes) -> str:
    return "-wal" if journal.startswith(_WRITE_AHEAD) else "-journal"


def head_of_binary_log(data: bytes, journal: bytes) -> str:
    """What its format can be told by; nothing if it is no binary log that rfix reads."""
    if data.startswith(SQLITE):
        # A new database may have even its tables only in its journal.
        is_log = _KNOWN_TABLE.search(data) or _KNOWN_TABLE.search(journal)
    else:
        is_log = _BINARY_LOG.match(data)
    if is_log:
        return data[:_BINARY_HEAD].decode("latin-1")
    return OLD_ZLOG if _ZLO_RECORD.match(data, _ZLO_SIZE) else ""


def by_signature(data: bytes) -> Foreign | None:
    if data.startswith(SQLITE):
        start = data[:_TABLE_OF_CONTENTS]
        logger = next((name for sign, name in _DATABASES.items() if sign in start), "a logger")
        return Foreign("an", f"SQLite database of {logger}", AS_ADIF, is_log=True)
    if data.startswith(ZIP_SIGNATURES):
        # A member's name follows its 46-byte entry in the archive's directory.
        for member, kind in _OFFICE.items():
            if re.search(rb"(?s)PK\x01\x02.{42}" + member.encode(), data[-_TABLE_OF_CONTENTS:]):
                return kind
        return ZIP
    return next((kind for sign, kind in _SIGNATURES if re.match(sign, data, re.DOTALL)), None)


def by_opening(text: str) -> Foreign | None:
    opening = text[:4096].lstrip()
    return next((kind for sign, kind in _TEXTS if re.match(sign, opening, re.IGNORECASE)), None)
