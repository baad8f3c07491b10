"""CSV that is safe to open in a spreadsheet."""

import codecs
import re
from collections.abc import Iterable, Sequence
from io import BytesIO
from itertools import islice

from rfix._core.memo import Memo
from rfix._core.problems import printable

_ROWS_AT_ONCE = 1000
# Where a spreadsheet would see a formula start, even one that splits at semicolons.
_BEFORE_A_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@])")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')


def as_csv(
    heads: Sequence[str],
    rows: Iterable[Iterable[object]],
    says_utf8: bool = False,
    as_typed: bool = False,
) -> bytes:
    """With `says_utf8`, text beyond ASCII gets the mark without which Excel garbles it.

    With `as_typed`, line breaks and the like stay. That is for what the user has written himself.
    """
    file, cell, rows = (
        BytesIO(),
        Memo[object, str](lambda value: _cell(value, as_typed)).__getitem__,
        iter(rows),
    )
    lines = [",".join(map(cell, heads))]
    while lines:
        file.write("\r\n".join([*lines, ""]).encode())
        lines = [",".join(map(cell, row)) for row in islice(rows, _ROWS_AT_ONCE)]
    data = file.getvalue()
    return codecs.BOM_UTF8 + data if says_utf8 and not data.isascii() else data


def _cell(value: object, as_typed: bool) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    if value.isalnum():
        return value
    text = value if as_typed else printable(value)
    if ";" in text or not text[:1].isalnum():
        text = _BEFORE_A_FORMULA.sub(r"\1'", text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
