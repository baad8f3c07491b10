"""changes.csv, messages.csv, questions.csv and report.csv."""

from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256
from itertools import chain
from operator import attrgetter

from more_itertools import sliced

from rfix.batch.answers import Answer, Asked, key_of, marks_in, marks_of
from rfix.batch.copies import Copy
from rfix.batch.state import Batch
from rfix.files.csv import as_csv
from rfix.model import batch_files as names
from rfix.model.batch_files import KEY, NOTE, QUESTION_COLUMNS, REPORT_COLUMNS, BatchFile, Question
from rfix.model.problems import Problem, printable
from rfix.model.qso import Qso
from rfix.model.times import timestamp
from rfix.model.words import field_in_words, later

_LONGEST_CELL = 32_000  # Excel cuts off a longer one

_problem_cells = attrgetter(*names.MESSAGE_COLUMNS)


def report(
    rows: Iterable[BatchFile], files: Mapping[str, bytes], older: Mapping[str, str]
) -> bytes:
    """A row for each file. It also tells a later run which files are rfix's own.

    `older` are the places and checksums of results that an earlier run left in the folder.
    """
    table: list[dict[str, object]] = []
    for row in rows:
        checksum = sha256(files[row.output]).hexdigest() if row.output else ""
        table.append(vars(row) | {"partners": " | ".join(row.partners), "sha256": checksum})
    earlier = {"what": "older result", "remark": "written by an earlier run"}
    table += (earlier | {"output": place, "sha256": checksum} for place, checksum in older.items())
    return as_csv(REPORT_COLUMNS, ([cells.get(name) for name in REPORT_COLUMNS] for cells in table))


def changes(copies: Iterable[Copy]) -> bytes:
    rows = ((*each.row(), each.qso.file) for copy in copies for each in copy.listed)
    return as_csv(names.CHANGE_COLUMNS, rows, says_utf8=True)


def duplicates(copies: Mapping[Qso, Qso]) -> bytes:
    """A row for each second copy, with the first beside it."""

    def row(second: Qso, first: Qso) -> tuple[object, ...]:
        both = {*(second.fields or ()), *(first.fields or ())} - {"QSO_DATE", "TIME_ON"}
        words = [
            field_in_words(name) for name in sorted(both) if second.get(name) != first.get(name)
        ]
        if shift := second.minute - first.minute:
            words.insert(0, later(shift))
        return *_which(second), *_which(first), ", ".join(dict.fromkeys(words))

    in_order = sorted(copies.items(), key=lambda each: each[0].line)
    return as_csv(names.DUPLICATE_COLUMNS, (row(*each) for each in in_order), says_utf8=True)


def _which(qso: Qso) -> tuple[object, ...]:
    return qso.line, timestamp(qso.minute), qso.call, qso.band.name if qso.band else "", qso.mode


def messages(problems: Iterable[Problem]) -> bytes:
    return as_csv(names.MESSAGE_COLUMNS, map(_problem_cells, problems), says_utf8=True)


def questions(asked: Sequence[Asked], worded: Sequence[Question], batch: Batch) -> bytes:
    """Every answer stays, also one whose question did not arise; and so do the user's columns."""
    stored, answers = batch.stored, batch.answers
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
