"""changes.csv, messages.csv and questions.csv."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from operator import attrgetter

from rfix._archive.decide.answers import Answers
from rfix._archive.read.file import File
from rfix._archive.read.questions import Stored
from rfix._archive.results import CHANGE_COLUMNS, MESSAGE_COLUMNS, QUESTION_COLUMNS, Question
from rfix._archive.write.copies import Copy
from rfix._core.problems import Problem
from rfix._files.csv import as_csv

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


def questions(current: Sequence[Question], stored: Stored, answers: Answers) -> bytes:
    """Every answer stays, also one whose question did not arise; and so do the user's columns."""
    rows = {each.id: stored.rows.get(each.id, {}) | _cells(each) for each in current}
    for identifier in dict.fromkeys(chain(stored.rows, answers)):
        if identifier not in rows:
            row = stored.rows.get(identifier) or {"kind": identifier.partition("-")[0]}
            answer = answers[identifier].text if identifier in answers else ""
            rows[identifier] = row | {"id": identifier, "answer": answer}
    columns = list(dict.fromkeys(chain(QUESTION_COLUMNS, *rows.values())))
    table = ([row.get(column, "") for column in columns] for row in rows.values())
    return as_csv(columns, table, says_utf8=True)


def _cells(question: Question) -> dict[str, str]:
    """A file that an answer names stays among the choices, so that it is not taken for a slip."""
    choices = dict.fromkeys(filter(None, (*question.choices, question.answer)))
    cells = {column: str(getattr(question, column)) for column in QUESTION_COLUMNS}
    return cells | {"choices": "|".join(choices)}
