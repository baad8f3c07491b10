"""questions.csv, as a spreadsheet may have saved it. It holds the user's own work.

A row that looks answered and cannot be understood stops the run.
"""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from rfix.batch.answers import Answer, among, is_a_key, key_of, plain
from rfix.batch.doubts import KEEP, NO, YES
from rfix.files.text import decode
from rfix.model.batch_files import KEY, NOTE, QUESTION_COLUMNS
from rfix.model.problems import RfixError, quoted

_SEPARATORS = ",;\t"
_SEPARATOR_LINE = re.compile(r'"?sep=.?"?\r?\n', re.IGNORECASE)  # which Excel understands
_ID = r"(?:logbook|station|add|clock|mode|band|frequency)-[a-z]{5,}"
_ROW_WITHIN = re.compile(rf'(?:^|[\r\n])"?{_ID}"?[,;\t]', re.IGNORECASE)
_is_key_column = re.compile(rf"{KEY}(?: \d+)?").fullmatch

Row = dict[str, str]


class Stored(NamedTuple):
    answers: dict[str, Answer]  # by id
    rows: dict[str, Row]  # by id and column: all that has to outlast a run
    data: bytes = b""  # the file as it was read


NOTHING = Stored({}, {})


def read_answers(data: bytes, name: str) -> Stored:
    """Columns are found by their names, so a user or a later release may add some or move them."""
    stored = Stored({}, {}, data)
    heads, *rows = _table(data, name)
    columns = _columns(heads, max(map(len, [heads, *rows])))
    for number, cells in enumerate(rows, 2):
        place, row = f"{name}:{number}", dict(zip(columns, cells, strict=False))
        if any(_ROW_WITHIN.search(cell) for cell in cells):
            raise RfixError(f"{place}: {_OPEN_QUOTE}")
        row = {column: cell for column, cell in row.items() if cell.strip()}
        row |= {column: row[column].strip() for column in QUESTION_COLUMNS if column in row}
        row[KEY] = "".join(row.pop(c, "").strip().lower() for c in columns if _is_key_column(c))
        if "answer" not in row and (text := _misplaced_answer(row, columns, place)):
            row["answer"] = text
        if row.keys() - {KEY} - (set(QUESTION_COLUMNS) - {"answer"}):
            _keep(stored, row, place)
    return stored


_OPEN_QUOTE = (
    'a quotation mark (") is not closed, so the rows from here on cannot be read; remove it'
)


def _misplaced_answer(row: Row, columns: list[str], place: str) -> str:
    """One that was typed over the default, or too far to the right. It is taken out of the row."""
    choices, default = row.get("choices", f"{YES}|{NO}").split("|"), row.get("default", "")
    after = columns[columns.index("answer") + 1 :]
    typed = [
        c
        for c in after
        if among(row.get(c, ""), choices) and (c in (after[0], KEY) or c.startswith("column "))
    ]
    is_key = is_a_key(row[KEY]) and KEY not in typed
    if default and _is_typed_over(default, row, is_key):
        typed.append("default")
    if "choices" in row and len(choices) == 1 and among(choices[0], (YES, NO, KEEP)):
        typed.append("choices")
    if not typed:
        return ""
    column = typed[0]
    is_plain = column in ("default", NOTE, KEY) or column.startswith("column ")
    if typed[1:] or not is_plain or not among(row[column], choices):
        raise RfixError(
            f"{place}: {quoted(row[column])} in the column {quoted(column)} looks like an answer; "
            f'write your answer into the column "answer", or delete the row'
        )
    text, row[column] = row[column].strip(), ""
    return text


def _is_typed_over(default: str, row: Row, has_a_key: bool) -> bool:
    if has_a_key:
        return not row[KEY].startswith(key_of(default, []))
    # Release 8ab02ad wrote no key. Its defaults follow from its words, unless an option set them.
    question, is_refusal = row.get("question", ""), plain(default) in (NO, KEEP)
    set_by_an_option = "Which of these files|Was a clock|another frequency for"
    if not question or re.search(set_by_an_option, question):
        return False
    return is_refusal == bool(re.search("Put them into|with another call:", question))


def _keep(stored: Stored, row: Row, place: str) -> None:
    identifier, text = row.get("id", "").lower(), row.get("answer", "")
    if not re.fullmatch(_ID if text else ".+", identifier):
        raise RfixError(f"{place}: this row has no id of rfix; put the id back, or delete the row")
    if row[KEY] and not is_a_key(row[KEY]):
        raise RfixError(
            f"{place}: the column {KEY} was changed; empty that cell, or delete the row"
        )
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
        # A spreadsheet may have written the date in its own way.
        date = row["date"] if re.fullmatch(r"\d{4}-\d\d-\d\d", row.get("date", "")) else ""
        count = int(row["qsos"]) if re.fullmatch(r"\d{1,9}", row.get("qsos", "")) else 0
        stored.answers[identifier] = Answer(text, place, choices, row[KEY], date, count)


def _table(data: bytes, name: str) -> list[list[str]]:
    """The rows, of which the first has the columns' names."""
    rows: list[list[str]] = []
    try:
        text, encoding = decode(data)
        text = encoding.readable(text).lstrip("\ufeff")
        text = text[match.end() :] if (match := _SEPARATOR_LINE.match(text)) else text
        if not text.strip():
            return [["answer"]]
        for separator in sorted(_SEPARATORS, key=lambda mark: mark == ","):
            if separator in text.lstrip().partition("\n")[0]:
                found = _rows(text.lstrip("\r\n"), separator)
                heads = next(found)
                if {"id", "answer"} <= {head.strip().lower() for head in heads}:
                    rows.append(heads)
                    for row in found:
                        rows.append(row)
                    return rows
    except (csv.Error, UnicodeError):
        if rows:
            raise RfixError(f"{name}:{len(rows) + 1}: {_OPEN_QUOTE}") from None
    raise RfixError(
        f"{name}: the answers in this file cannot be read; save it as CSV, with the column names "
        "id and answer in its first row, or move it out of the folder"
    )


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    """A spreadsheet that expects another separator puts a whole row into one cell, or a few."""
    for cells in csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True):
        if cells and re.match(rf'"?(?:id|{_ID})"?[,;\t]', cells[0], re.IGNORECASE):
            line = cells.pop(0)
            while cells and line.count('"') % 2:
                line += separator + cells.pop(0)
            inner = next(mark for mark in line if mark in _SEPARATORS)
            (own,) = list(csv.reader(io.StringIO(line, newline=""), delimiter=inner))[:1]
            cells = own + cells
        yield cells


def _columns(heads: list[str], width: int) -> list[str]:
    """A name for each column, also for one that the user has filled and not named."""
    columns: list[str] = []
    for number, head in enumerate([*map(str.strip, heads), *[""] * (width - len(heads))], 1):
        is_ours = head.lower() in QUESTION_COLUMNS or _is_key_column(head.lower())
        name = head.lower() if is_ours else head
        columns.append(name if name and name not in columns else f"column {number}")
    return columns
