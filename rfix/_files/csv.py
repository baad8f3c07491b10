"""CSV that is safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable

from rfix._core.problems import printable


def as_csv(
    heads: Iterable[str], rows: Iterable[Iterable[object]], says_utf8: bool = False
) -> bytes:
    """With `says_utf8`, text beyond ASCII gets the mark without which Excel garbles it."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_inert, heads))
    writer.writerows(map(_inert, row) for row in rows)
    content = text.getvalue()
    return content.encode("utf-8-sig" if says_utf8 and not content.isascii() else "utf-8")


def _inert(value: object) -> object:
    """Keep a spreadsheet from running text as a formula, even one that splits at semicolons."""
    if not isinstance(value, str):
        return value
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@])", r"\1'", printable(value))
