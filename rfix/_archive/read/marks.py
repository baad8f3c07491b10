"""The first line of the ADIF files that a batch writes, which proves that one is untouched."""

from collections.abc import Sequence
from hashlib import sha256
from io import BytesIO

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


def _first_line(title: str, parts: Sequence[bytes]) -> bytes:
    check = sha256()
    for part in parts:
        check.update(part)
    return f"{title}, check {check.hexdigest()[:_CHECK]}".encode()
