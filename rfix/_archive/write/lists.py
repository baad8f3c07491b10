"""changes.csv, messages.csv and questions.csv."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from operator import attrgetter

from more_itertools import sliced

from rfix._archive.decide import keys
from rfix._archive.decide.answers import Asked
from rfix._archive.decide.coverage import Answer, Answers
from rfix._archive.read.file import File
from rfix._archive.read.questions import Stored
from rfix._archive.results import (
    CHANGE_COLUMNS,
    KEY,
    MESSAGE_COLUMNS,
    NOTE,
    QUESTION_COLUMNS,
    Question,
)
from rfix._archive.write.copies import Copy
from rfix._core.problems import Problem, printable
from rfix._files.csv import as_csv

_LONGEST_CELL = 32_000  # Excel cuts off a longer one

_problem_cells = attrgetter(*MESSAGE_COLUMNS)


def changes(copies: Mapping[File, Copy]) -> bytes:
    rows = ((*row, file.name) for file, copy in copies.items() for row in copy.listed_rows())
    return as_csv(CHANGE_COLUMNS, rows, says_utf8=True)


def messages(problems: Iterable[Problem]) -> bytes:
    return as_csv(MESSAGE_COLUMNS, map(_problem_cells, problems), says_utf8=True)


def is_untouched(data: bytes, columns: Sequence[str]) -> bool:
    """True if a list still has the shape in which rfix wrote it, with no notes added."""
    try:
        rows = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""))
        return next(rows, []) == list(columns) and set(map(len, rows)) <= {len(columns)}
    except (ValueError, csv.Error):
        return False


def questions(
    asked: Sequence[Asked], worded: Sequence[Question], stored: Stored, answers: Answers
) -> bytes:
    """Every answer stays, also one whose question did not arise; and so do the user's columns."""
    rows = {each.id: stored.rows.get(each.id, {}) | _cells(each) for each in worded}
    marks = {each.id: keys.marks_of(each.doubt) for each in asked}
    answered = {mark for each in asked if each.chosen for mark in marks[each.id]}
    for each in asked:
        # An answer also holds for those of its QSOs whose files are away just now.
        earlier = keys.marks_in(answers[each.id].key) if each.chosen and each.id in answers else []
        away = [mark for mark in earlier if mark not in answered]
        rows[each.id][KEY] = keys.key_of(each.doubt.default, marks[each.id] + away)
    for identifier in dict.fromkeys(chain(stored.rows, answers)):
        if identifier not in rows:
            row = stored.rows.get(identifier) or {"kind": identifier.partition("-")[0]}
            answer = answers.get(identifier, Answer(""))
            rows[identifier] = row | {"id": identifier, "answer": answer.text, KEY: answer.key}
    for row in rows.values():
        for number, piece in enumerate(sliced(row[KEY], _LONGEST_CELL), 1):
            row[f"{KEY} {number}" if number > 1 else KEY] = piece
    own = (name for row in rows.values() for name in row if not name.startswith(KEY))
    columns = list(dict.fromkeys(chain(QUESTION_COLUMNS, [NOTE], own, [KEY], *rows.values())))
    table = ([row.get(column, "") for column in columns] for row in rows.values())
    return as_csv(columns, table, says_utf8=True, as_typed=True)


def _cells(question: Question) -> dict[str, str]:
    """A file that an answer names stays among the choices, so that it is not taken for a slip."""
    choices = dict.fromkeys(filter(None, (*question.choices, question.answer)))
    cells = {column: str(getattr(question, column)) for column in QUESTION_COLUMNS}
    cells["choices"] = "|".join(choices)
    return {column: printable(cell) for column, cell in cells.items()}
