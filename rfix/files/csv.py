"""CSV that is safe to open in a spreadsheet."""

import codecs
import csv
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from io import BytesIO, TextIOWrapper
from itertools import chain

from rfix.model.problems import printable

# Where a spreadsheet would see a formula start, even one that splits at semicolons.
_BEFORE_A_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@])")


def as_csv(
    heads: Sequence[str],
    rows: Iterable[Iterable[object]],
    says_utf8: bool = False,
    as_typed: bool = False,
) -> bytes:
    """With `says_utf8`, text beyond ASCII gets the mark without which Excel garbles it.

    With `as_typed`, line breaks and the like stay. That is for what the user has written himself.
    """
    cell, buffer = lru_cache(maxsize=20_000)(partial(_cell, as_typed)), BytesIO()
    file = TextIOWrapper(buffer, "utf-8", "surrogateescape", newline="")
    csv.writer(file).writerows(map(cell, row) for row in chain([heads], rows))
    file.flush()
    data = buffer.getvalue()
    return codecs.BOM_UTF8 + data if says_utf8 and not data.isascii() else data


def _cell(as_typed: bool, value: object) -> object:
    if not isinstance(value, str) or value.isalnum():
        return value
    text = value if as_typed else printable(value)
    return _BEFORE_A_FORMULA.sub(r"\1'", text) if ";" in text or not text[:1].isalnum() else text
