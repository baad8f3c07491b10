"""The first line of the ADIF files that a batch writes, which proves that one is untouched."""

from codecs import BOM_UTF8
from collections.abc import Iterable
from hashlib import sha256
from io import BytesIO

from rfix._archive.results import CHANGE_COLUMNS, MESSAGE_COLUMNS, QUESTION_COLUMNS

LOGBOOK_TITLE = "Logbook made by rfix batch"
MISSING_TITLE = "Missing QSOs found by rfix batch"
CHANGED_TITLE = "Changed QSOs of a logbook mended by rfix batch"
SQL_TITLE = "-- Made by rfix batch"

_COLUMNS = CHANGE_COLUMNS, MESSAGE_COLUMNS, QUESTION_COLUMNS
_CHECK = 16  # digits


class Sealed:
    """A file whose first line will hold a checksum of all that follows."""

    def __init__(self, title: str) -> None:
        self._title, self._file = title, BytesIO()
        self._start = self._file.write(_first_line(title, b"") + b"\n")

    def write(self, parts: Iterable[bytes]) -> None:
        self._file.writelines(parts)

    def finish(self) -> bytes:
        with self._file.getbuffer() as whole, whole[self._start :] as rest:
            first_line = _first_line(self._title, rest)
        self._file.seek(0)
        self._file.write(first_line)
        return self._file.getvalue()


def is_untouched(data: bytes) -> bool:
    for title in (LOGBOOK_TITLE, MISSING_TITLE, CHANGED_TITLE, SQL_TITLE):
        if data.startswith(title.encode()):
            first_line, _, rest = data.partition(b"\n")
            return first_line == _first_line(title, rest)
    return False


def is_a_list(data: bytes) -> bool:
    """True for changes.csv and its like, which name QSOs and are no log."""
    heads = data[:200].removeprefix(BOM_UTF8).partition(b"\r\n")[0].decode("latin-1").split(",")
    return any(tuple(heads[: len(each)]) == each for each in _COLUMNS)


def _first_line(title: str, rest: bytes | memoryview) -> bytes:
    return f"{title}, check {sha256(rest).hexdigest()[:_CHECK]}".encode()
