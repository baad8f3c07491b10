"""CSV that is safe to open in a spreadsheet."""

import codecs
import csv
import re
from collections.abc import Iterable, Sequence
from io import BytesIO, StringIO
from itertools import chain

from more_itertools import chunked

from rfix.model.problems import printable

# Where a spreadsheet would see a formula start, even one that splits at semicolons.
_BEFORE_A_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@])")
_MAY_BE_A_FORMULA = re.compile(r"[=+\-@](?<=[\s\",;].)")  # then each cell has to be looked at
_ROWS_AT_ONCE = 500


def as_csv(
    heads: Sequence[str],
    rows: Iterable[Sequence[object]],
    says_utf8: bool = False,
    as_typed: bool = False,
) -> bytes:
    """With `says_utf8`, text beyond ASCII gets the mark without which Excel garbles it.

    With `as_typed`, line breaks and the like stay. That is for what the user has written himself.
    """
    file = BytesIO()
    for some in chunked(chain([heads], rows), _ROWS_AT_ONCE):
        text = _as_text(some)
        unbroken = text.replace("\r\n", " ", len(some))
        if _MAY_BE_A_FORMULA.search(f" {unbroken}") or not unbroken.isprintable():
            text = _as_text([_escaped(cell, as_typed) for cell in row] for row in some)
        file.write(text.encode(errors="surrogateescape"))
    data = file.getvalue()
    return codecs.BOM_UTF8 + data if says_utf8 and not data.isascii() else data


def _as_text(rows: Iterable[Iterable[object]]) -> str:
    file = StringIO()
    csv.writer(file).writerows(rows)
    return file.getvalue()


def _escaped(value: object, as_typed: bool) -> object:
    if not isinstance(value, str):
        return value
    return _BEFORE_A_FORMULA.sub(r"\1'", value if as_typed else printable(value))
