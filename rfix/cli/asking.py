"""rfix batch --ask: the waiting questions, one after the other."""

import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence

import click

from rfix.batch import lists, questions
from rfix.batch.answers import Answer, Answers, Asked, Asking
from rfix.batch.run import apply_answers
from rfix.batch.state import Batch
from rfix.cli.base import clear_progress
from rfix.cli.job import write_all
from rfix.cli.rewrite import aligned
from rfix.files.save import Output
from rfix.model.bands import format_khz
from rfix.model.batch_files import MISSING, QUESTIONS, Question
from rfix.model.problems import counted, printable
from rfix.model.qso import Qso
from rfix.model.times import timestamp

_QSOS_SHOWN = 5
_STOP = "stop"


def check_usage(dry_run: bool) -> None:
    if dry_run:
        raise click.UsageError("--ask stores your answers, so it cannot go with --dry-run.")
    if not (sys.stdin and sys.stdin.isatty()):
        raise click.UsageError(f"--ask needs a terminal. Write your answers into {QUESTIONS}.")


class Interview:
    """It is called before the pairing, and again after it."""

    def __init__(self) -> None:
        self._seen: set[str] = set()
        self._is_over = False

    def __call__(self, batch: Batch) -> None:
        self._is_over = self._is_over or not _go_through_questions(batch, self._seen)
        if batch.judged:
            click.echo(err=True)


def _go_through_questions(batch: Batch, seen: set[str]) -> bool:
    """False if the user stops. Each answer is stored at once, so that an interrupt loses none."""
    for some, current in _waiting(batch, seen):
        question = questions.question(some[0], batch.sources)
        if some[0].waits:
            _show(question, some[0], remaining=sum(each.waits for each in current))
        else:
            _show_additions(some)
        choice = _choice(question)
        if choice == _STOP:
            return False
        if choice:
            _store(batch, current, {each.id: Answer(choice, key=each.key) for each in some})
    return True


def _waiting(batch: Batch, seen: set[str]) -> Iterator[tuple[list[Asked], list[Asked]]]:
    """Each with all the questions that there are just then. An answer can raise further ones.

    Those on QSOs that are surely missing come last, as one.
    """
    while True:
        if batch.judged:
            current = questions.in_order(apply_answers(batch).decision.asked)
        else:
            current = [first] if (first := batch.logbook_question()) and first.waits else []
        unanswered = [each for each in current if not each.chosen and each.id not in seen]
        if not (some := [each for each in unanswered if each.waits][:1] or unanswered):
            return
        seen.update(each.id for each in some)
        yield some, current


def _store(batch: Batch, current: Sequence[Asked], given: Answers) -> None:
    """The file may have been saved while the question was on the screen."""
    batch.read_answers_again()
    batch.answers = {**batch.answers, **given}
    asked = list(Asking(batch.answers).ask(each.doubt for each in current))
    worded = [questions.question(each, batch.sources) for each in asked]
    data = lists.questions(asked, worded, batch)
    assert batch.folder
    batch.folder.mkdir(parents=True, exist_ok=True)
    write_all([Output(batch.folder / QUESTIONS, data)])
    batch.read_answers_again()


def _show_additions(some: Sequence[Asked]) -> None:
    clear_progress()
    qsos = counted(sum(len(each.doubt.cases) for each in some), "QSO")
    click.echo(
        f"\nYour logbook surely lacks {qsos}. Put them into {MISSING}?\n"
        f"To leave out single contests, answer no in their rows of {QUESTIONS}.",
        err=True,
    )


def _show(question: Question, asked: Asked, remaining: int) -> None:
    clear_progress()
    about = ", ".join(filter(None, (question.date, question.contest, question.station)))
    lines = ["", printable(f"Question {question.id} ({about}); {remaining} not answered yet")]
    lines += textwrap.wrap(printable(question.question), shutil.get_terminal_size().columns - 1)
    rows = [("", "UTC", "Call", "Band", "kHz", "Mode", "File")]
    cases = asked.doubt.cases
    for case in cases[:_QSOS_SHOWN]:
        rows += [_row("", case.record), *(_row("or", other) for other in case.others)]
    if cases:
        lines += ["", aligned(rows).rstrip()]
    if cases[_QSOS_SHOWN:]:
        lines.append(f"    and {len(cases) - _QSOS_SHOWN} more QSOs")
    lines += ["", *(printable(f"  {n}: {each}") for n, each in enumerate(question.choices, 1))]
    click.echo("\n".join(lines), err=True)


def _row(label: str, qso: Qso) -> tuple[str, str, str, str, str, str, str]:
    hz, band = qso.hz or qso.stock, qso.band.name if qso.band else "-"
    khz = format_khz(hz) if hz else "-"
    return label.rjust(2), timestamp(qso.minute), qso.call, band, khz, qso.mode, qso.place


def _choice(question: Question) -> str:
    """Empty if the question is to wait."""
    meanings = {"": "", "q": _STOP, _STOP: _STOP}
    meanings |= {
        choice[0]: choice for choice in question.choices if choice in ("yes", "no", "correct")
    }
    meanings |= {str(number): choice for number, choice in enumerate(question.choices, 1)}
    meanings |= {choice.casefold(): choice for choice in question.choices}
    prompt = printable(f"Your answer (Enter: leave it at {question.default}; q: stop asking)")
    while True:
        try:
            typed = str(click.prompt(prompt, "", show_default=False, err=True)).strip().casefold()
        except click.Abort as abort:
            if isinstance(abort.__context__, EOFError):
                return _STOP
            raise
        if typed in meanings:
            return meanings[typed]
        click.echo(f"Type a number from 1 to {len(question.choices)}.", err=True)
