"""changes.csv, messages.csv, questions.csv and report.csv."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256
from itertools import chain
from operator import attrgetter

from more_itertools import sliced

from rfix.batch.answers import Answer, Answers, Asked, key_of, marks_in, marks_of
from rfix.batch.stored import Stored
from rfix.files.csv import as_csv
from rfix.model.batch_files import (
    CHANGE_COLUMNS,
    KEY,
    MESSAGE_COLUMNS,
    NOTE,
    QUESTION_COLUMNS,
    BatchFile,
    Question,
)
from rfix.model.problems import Problem, printable
from rfix.reading.file import File
from rfix.repair.copies import Copy

# Every release's report starts with these. Further columns go last.
_FIRST_COLUMNS = """file what contest station date partners qsos fixed already_right left
    new_in_logbook remark output sha256""".split()
COLUMNS = [*_FIRST_COLUMNS, "missing"]

_LONGEST_CELL = 32_000  # Excel cuts off a longer one

_problem_cells = attrgetter(*MESSAGE_COLUMNS)


# report.csv: a row for each file. It also tells a later run which files are rfix's own.


def report_csv(
    rows: Iterable[BatchFile], files: Mapping[str, bytes], older: Iterable[tuple[str, str]]
) -> bytes:
    """`older` are the places and checksums of results that an earlier run left in the folder."""
    table: list[dict[str, object]] = []
    for row in rows:
        cells = {name: getattr(row, name) for name in COLUMNS if name != "sha256"}
        cells["partners"] = " | ".join(row.partners)
        cells["sha256"] = sha256(files[row.output]).hexdigest() if row.output else ""
        table.append(cells)
    for place, checksum in older:
        remark = "written by an earlier run"
        table.append(
            {"what": "older result", "remark": remark, "output": place, "sha256": checksum}
        )
    return as_csv(COLUMNS, ([cells.get(name) for name in COLUMNS] for cells in table))


def checksums_of_report(data: bytes) -> dict[str, str] | None:
    """Those of the files that earlier runs wrote, by place; None if the report was touched."""
    try:
        heads, *rows = csv.reader(io.StringIO(data.decode(), newline=""))
    except (ValueError, csv.Error):
        return None
    is_ours = heads in (_FIRST_COLUMNS, COLUMNS) and all(len(row) == len(heads) for row in rows)
    if not is_ours or as_csv(heads, rows) != data:
        return None
    return {row[heads.index("output")]: row[heads.index("sha256")] for row in rows}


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
    marks = {each.id: marks_of(each.doubt) for each in asked}
    answered = {mark for each in asked if each.chosen for mark in marks[each.id]}
    for each in asked:
        # An answer also holds for those of its QSOs whose files are away just now.
        earlier = marks_in(answers[each.id].key) if each.chosen and each.id in answers else []
        away = [mark for mark in earlier if mark not in answered]
        rows[each.id][KEY] = key_of(each.doubt.default, marks[each.id] + away)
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
