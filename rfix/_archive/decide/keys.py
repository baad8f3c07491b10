"""A question's id and key, by which a later run finds the QSOs that an answer was given for.

Both are in users' files, so how they are made must never change. They start with letters, since a
spreadsheet would change what looks like a number or a date.
"""

from collections.abc import Iterable
from hashlib import sha256
from string import ascii_lowercase, digits
from zlib import crc32

from more_itertools import sliced

from rfix._archive.judge.doubts import Case, Cause, Doubt
from rfix._core.problems import printable
from rfix._core.qso import Qso
from rfix._core.times import timestamp

LOGBOOK_ID = "logbook-which"  # an archive has only one such question
NAME_LETTERS = 8  # with a thousand questions, two get one name in one archive of 400,000

_CHECK_LETTERS = 4
_DIGITS = digits + ascii_lowercase
_TIME, _CALL = 5, 3  # characters of a mark; five count the minutes of 114 years
_DEFAULT_LETTERS = 3


def name_of(cause: Cause, station: str, records: Iterable[Qso]) -> str:
    """The start of an id, made from the question's first QSO. Release 8ab02ad had no more."""
    qsos = [f"{timestamp(r.minute)} {r.call} {r.band.name if r.band else ''}" for r in records]
    return f"{cause.kind}-{_letters([cause.value, station, *qsos], NAME_LETTERS)}"


def id_of(doubt: Doubt) -> str:
    """It is another one as soon as the QSOs are others. A call is the user's for all its QSOs."""
    if doubt.cause is Cause.WHICH_LOGBOOK:
        return LOGBOOK_ID
    if doubt.cause is Cause.UNKNOWN_CALL:
        return name_of(doubt.cause, doubt.station, [])
    name = name_of(doubt.cause, doubt.station, [doubt.cases[0].record])
    return name + _letters(marks_of(doubt), _CHECK_LETTERS)


def marks_of(doubt: Doubt) -> list[str]:
    cases = () if doubt.cause is Cause.UNKNOWN_CALL else doubt.cases
    return [mark(case, case.record) for case in cases]


def mark(case: Case, record: Qso) -> str:
    """The QSO's minute, and a checksum of what else the user has seen of it."""
    typed = case.record.hz if case.cause is Cause.OTHER_VALUE else 0
    seen = f"{case.cause.value} {record.call} {record.band.name if record.band else ''} {typed}"
    return _base_36(record.minute, _TIME) + _base_36(crc32(seen.encode(errors="replace")), _CALL)


def halves(mark: str) -> tuple[int, str]:
    """Its minute, less some whole centuries; and its checksum."""
    return int(mark[:_TIME], len(_DIGITS)), mark[_TIME:]


def key_of(default: str, marks: Iterable[str]) -> str:
    """It starts with a checksum of the default, which shows if that was typed over."""
    return _letters([plain(default)], _DEFAULT_LETTERS) + "".join(marks)


def marks_in(key: str) -> list[str]:
    return list(sliced(key[_DEFAULT_LETTERS:], _TIME + _CALL))


def is_key(text: str) -> bool:
    return (
        len(text) % (_TIME + _CALL) == _DEFAULT_LETTERS
        and not text.strip(_DIGITS)
        and text.isalnum()
    )


def plain(text: str) -> str:
    """Less the marks that keep a spreadsheet from taking text for a formula."""
    return printable(text).replace("'", "").replace("\\", "/").strip().casefold()


def _letters(lines: list[str], count: int) -> str:
    digest = sha256("\n".join(lines).encode(errors="replace")).digest()
    return "".join(ascii_lowercase[byte % len(ascii_lowercase)] for byte in digest[:count])


def _base_36(number: int, width: int) -> str:
    base = len(_DIGITS)
    return "".join([_DIGITS[number // base**place % base] for place in reversed(range(width))])
