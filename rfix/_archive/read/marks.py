"""The first line of the ADIF files that a batch writes, which proves that one is untouched."""

from codecs import BOM_UTF8
from collections.abc import Sequence
from hashlib import sha256
from io import BytesIO

from rfix._archive.results import CHANGE_COLUMNS, MESSAGE_COLUMNS, QUESTION_COLUMNS

LOGBOOK_TITLE = "Logbook made by rfix batch"
MISSING_TITLE = "Missing QSOs found by rfix batch"

_CHECK = 16  # digits


def sealed(title: str, parts: Sequence[bytes]) -> bytes:
    file = BytesIO()  # `join` needs 80 more bytes for each of a great many records
    file.write(_first_line(title, parts) + b"\n")
    file.writelines(parts)
    return file.getvalue()


def is_untouched(data: bytes) -> bool:
    for title in (LOGBOOK_TITLE, MISSING_TITLE):
        if data.startswith(title.encode()):
            first_line, _, rest = data.partition(b"\n")
            return first_line == _first_line(title, [rest])
    return False


def is_a_list(data: bytes) -> bool:
    """True for changes.csv and its like, which name QSOs and are no log."""
    heads = data[:200].removeprefix(BOM_UTF8).partition(b"\r\n")[0].decode("latin-1").split(",")
    return tuple(heads) in (CHANGE_COLUMNS, MESSAGE_COLUMNS, QUESTION_COLUMNS)


def _first_line(title: str, parts: Sequence[bytes]) -> bytes:
    check = sha256()
    for part in parts:
        check.update(part)
    return f"{title}, check {check.hexdigest()[:_CHECK]}".encode()
