"""questions.csv, as a spreadsheet may have saved it. It holds the user's own work."""

import csv
import io
import re
from typing import NamedTuple

from rfix._archive.decide.answers import Answer
from rfix._archive.results import QUESTION_COLUMNS
from rfix._core.problems import RfixError, quoted
from rfix._files.encoding import decode

_SEPARATORS = ",;\t"
_SEPARATOR_LINE = re.compile(r'"?sep=.?"?\r?\n', re.IGNORECASE)  # which Excel understands


class Stored(NamedTuple):
    answers: dict[str, Answer]  # by id
    rows: dict[str, dict[str, str]]  # by id and column: all that has to outlast a run


NOTHING = Stored({}, {})


def read(data: bytes, name: str) -> Stored:
    """Columns are found by their names, so a user or a later release may add some or move them."""
    stored = Stored({}, {})
    heads, *rows = _table(data, name)
    columns = _columns(heads, max(map(len, [heads, *rows])))
    for number, cells in enumerate(rows, 2):
        row = dict(zip(columns, map(str.strip, cells), strict=False))
        place, identifier, text = f"{name}:{number}", row.get("id", "").lower(), row.get("answer")
        if not text and not any(row[column] for column in row if column not in QUESTION_COLUMNS):
            continue
        if not identifier:
            raise RfixError(f"{place}: this row has no id; put the id back, or delete the row")
        earlier = stored.answers.get(identifier)
        if earlier and text and earlier.text.casefold() != text.casefold():
            raise RfixError(
                f"{place}: the question {identifier} has two answers, {quoted(earlier.text)} and "
                f"{quoted(text)}; delete one of the two rows"
            )
        filled = {column: cell for column, cell in row.items() if cell}
        stored.rows[identifier] = stored.rows.get(identifier, {}) | filled | {"id": identifier}
        if text:
            choices = tuple(filter(None, row.get("choices", "").split("|")))
            stored.answers[identifier] = Answer(text, place, choices)
    return stored


def _table(data: bytes, name: str) -> list[list[str]]:
    """The rows, of which the first has the columns' names."""
    try:
        text = _text(data).lstrip("\ufeff")
        text = text[match.end() :] if (match := _SEPARATOR_LINE.match(text)) else text
        if not text.strip():
            return [[]]
        for separator in _SEPARATORS:
            lines = io.StringIO(text.lstrip("\r\n"), newline="")
            rows = csv.reader(lines, delimiter=separator)
            heads = next(rows)
            if {"id", "answer"} <= {head.strip().lower() for head in heads}:
                return [heads, *rows]
    except (csv.Error, UnicodeError):
        pass
    raise RfixError(
        f"{name}: the answers in this file cannot be read; save it as CSV, with the column names "
        "id and answer in its first row, or move it out of the folder"
    )


def _text(data: bytes) -> str:
    text, encoding = decode(data)
    if encoding.is_unicode:
        return text
    from rfix._files import code_pages

    return data.decode(code_pages.guess(data.splitlines()), "replace")


def _columns(heads: list[str], width: int) -> list[str]:
    """A name for each column, also for one that the user has filled and not named."""
    columns: list[str] = []
    for number, head in enumerate([*map(str.strip, heads), *[""] * (width - len(heads))], 1):
        name = head.lower() if head.lower() in QUESTION_COLUMNS else head
        columns.append(name if name and name not in columns else f"column {number}")
    return columns
