"""rfix batch --ask: the waiting questions, one after the other."""

import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

import click

from rfix._archive.decide.answers import Answer, Asked
from rfix._archive.results import QUESTIONS, Question
from rfix._archive.write import lists, questions
from rfix._cli import progress
from rfix._cli.job import write_all
from rfix._cli.tables import aligned
from rfix._core.bands import format_khz
from rfix._core.problems import printable
from rfix._core.qso import Qso
from rfix._core.times import timestamp
from rfix._files.save import Output
from rfix._jobs.batch.batch import Batch

_QSOS_SHOWN = 5
_STOP = "stop"


def check_usage(dry_run: bool) -> None:
    if dry_run:
        raise click.UsageError("--ask stores your answers, so it cannot go with --dry-run.")
    if not (sys.stdin and sys.stdin.isatty()):
        raise click.UsageError(f"--ask needs a terminal. Write your answers into {QUESTIONS}.")


def go_through_questions(batch: Batch, folder: Path) -> None:
    """Each answer is stored at once, so that none is lost if the run is interrupted."""
    for asked, others in _waiting(batch):
        question = questions.question(asked, batch.sources)
        _show(question, asked, remaining=sum(not each.chosen for each in others))
        choice = _choice(question)
        if choice == _STOP:
            break
        if choice:
            batch.answers[question.id] = Answer(choice)
            _store(batch, folder, others)
    click.echo(err=True)


def _waiting(batch: Batch) -> Iterator[tuple[Asked, list[Asked]]]:
    """Each with all the questions that there are just then. An answer can raise further ones."""
    seen = set()
    if (first := batch.logbook_question()) and not first.chosen:
        seen.add(first.doubt.id)
        yield first, [first]
    while True:
        current = questions.in_order(batch.decide().asked)
        waiting = [each for each in current if not each.chosen and each.doubt.id not in seen]
        if not waiting:
            return
        seen.add(waiting[0].doubt.id)
        yield waiting[0], current


def _store(batch: Batch, folder: Path, current: Sequence[Asked]) -> None:
    answered = (
        each._replace(chosen=answer.text, gone="")
        if (answer := batch.answers.get(each.doubt.id)) and not answer.place
        else each
        for each in current
    )
    worded = [questions.question(each, batch.sources) for each in answered]
    folder.mkdir(parents=True, exist_ok=True)
    write_all([Output(folder / QUESTIONS, lists.questions(worded, batch.stored, batch.answers))])


def _show(question: Question, asked: Asked, remaining: int) -> None:
    progress.clear()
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
    meanings |= {choice[0]: choice for choice in question.choices if choice in ("yes", "no")}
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
