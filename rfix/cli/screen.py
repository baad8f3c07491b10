"""What rfix batch prints. It fits on one screen, however large the archive; -v gives it all."""

import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import click
from more_itertools import map_reduce

from rfix.batch.delivery import Delivery
from rfix.batch.programs import into_the_program
from rfix.batch.remarks import is_worth_showing, title_of, worst_first
from rfix.cli.base import clear_progress
from rfix.cli.job import Job, render, write_all
from rfix.cli.rewrite import aligned
from rfix.model.batch_files import CHANGES, DUPLICATES, MESSAGES, MISSING, QUESTIONS, BatchFile
from rfix.model.problems import Problem, counted, printable
from rfix.pairing.findings import Cause
from rfix.repair.messages import dates
from rfix.repair.outcomes import FIXED, LEFT, RIGHT

_MOST_LINES = 30  # the height of a new console window on Windows
_A_FEW = 5  # messages of one kind are read; more are only counted


# A whole run in a few lines: what became of the user's logbook, and what to do next.


def totals(delivery: Delivery, folder: Path | None) -> Iterator[str]:
    """`folder` is None in a dry run."""
    logbook, waiting = delivery.batch.logbook, _waiting(delivery)
    if Cause.WHICH_LOGBOOK in waiting:
        yield "Several files could be your logbook. Check this one before you import anything."
    if logbook and logbook.contents:
        states, span = delivery.repairs.copies[logbook].states, dates(logbook.contents.qsos)
        yield f"Your logbook is {logbook.name}: {counted(states.total(), 'QSO')}, {span}."
        yield f"{states[FIXED]:7}  got their frequency back"
        yield f"{states[RIGHT]:7}  were right already"
        yield f"{states[LEFT]:7}  were left as they are"
        if corrected := delivery.repairs.corrected():
            yield f"{counted(len(corrected), 'QSO')} got another time, mode or band."
        if twice := len(delivery.duplicates):
            where = f": see {_path(folder, DUPLICATES)}" if folder else ""
            yield f"Your logbook has {counted(twice, 'QSO')} twice{where}."
        if missing := delivery.missing:
            where = f": see {_path(folder, MISSING)}" if folder else ""
            yield f"{counted(missing, 'QSO')} can be added to your logbook{where}."
    else:
        yield "No file is taken as your logbook. If you have one, name it with --logbook."
        yield f"Your files have {counted(delivery.whole.qsos, 'QSO')} for a new logbook."
    name = logbook.name if logbook else ""
    if copies := [row for row in delivery.result.rows if row.output and row.file != name]:
        yield f"{counted(len(copies), 'other file' if logbook else 'file')} got a repaired copy."
    if waiting:
        wait = "waits" if len(waiting) == 1 else "wait"
        where = f" in {_path(folder, QUESTIONS)}" if folder else ""
        yield f"{counted(len(waiting), 'question')} {wait}{where}."


def next_steps(delivery: Delivery, folder: Path | None, will_ask: bool) -> Iterator[str]:
    if folder is None:
        yield "This was a dry run: nothing was written."
        return
    steps = [f"See what was changed, and what was left, in {_path(folder, CHANGES)}."]
    if _waiting(delivery) and not will_ask:
        steps.append(
            "Before you import anything: to answer the questions, run this again with --ask."
        )
    steps += (step.text for step in into_the_program(delivery, partial(_path, folder)))
    yield "What to do next:"
    yield from (f"  {number}. {step}" for number, step in enumerate(steps, 1))


def _waiting(delivery: Delivery) -> list[Cause]:
    return [asked.doubt.cause for asked in delivery.asked if asked.waits]


def _path(folder: Path, place: str) -> str:
    return str(folder / place)


def show(
    delivery: Delivery, folder: Path | None, job: Job, remarks: Sequence[str], will_ask: bool
) -> None:
    """`folder` is None in a dry run. `remarks` tell what became of the files that were there."""
    result = delivery.result
    if job.quiet:
        job.tell(result.problems, "")
        return
    clear_progress()
    findings = list(map(printable, [*totals(delivery, folder), *remarks]))
    ending = list(map(printable, next_steps(delivery, folder, will_ask)))
    if job.verbose:
        write_all([], _table(result.rows).encode())
        problems = list(render(result.problems, verbose=True))
    else:
        room = _MOST_LINES - _height([*findings, *ending])
        problems = _problems(list(filter(is_worth_showing, result.problems)), room, bool(folder))
    click.echo("\n".join([*findings, *problems, *ending]), err=True)


def _height(lines: Iterable[str]) -> int:
    """At a terminal, a long line takes several."""
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    width = shutil.get_terminal_size().columns if is_terminal else sys.maxsize
    return sum(max(0, len(line) - 1) // width + 1 for line in lines)


def _problems(problems: list[Problem], room: int, has_list: bool) -> list[str]:
    """Each kind gets a line. Then, the worst first, their messages take the place of those."""
    by_kind = map_reduce(worst_first(problems), lambda problem: problem.kind)
    in_full = {
        kind: list(render(some, verbose=False)) if len(some) <= _A_FEW else [_count(some)]
        for kind, some in by_kind.items()
    }
    everything = [line for lines in in_full.values() for line in lines]
    if _height(everything) <= room and len(everything) == len(problems):
        return everything
    where = f"{MESSAGES} and -v have" if has_list else "-v gives"
    heading = f"Problems, the worst first ({where} them all):"
    blocks = {kind: [_count(some)] for kind, some in by_kind.items()}

    def spare() -> int:
        return room - _height([heading, *(line for lines in blocks.values() for line in lines)])

    if spare() < 0:
        while blocks and spare() < 1:
            blocks.popitem()
        rest = counted(len(by_kind) - len(blocks), "more kind")
        return [heading, *(lines[0] for lines in blocks.values()), f"         and {rest}"]
    for kind, lines in in_full.items():
        if _height(lines) - _height(blocks[kind]) <= spare():
            blocks[kind] = lines
    return [heading, *(line for lines in blocks.values() for line in lines)]


def _count(problems: list[Problem]) -> str:
    return f"{len(problems):7,}  {title_of(problems[0].kind)}"


def _table(rows: Sequence[BatchFile]) -> str:
    table: list[tuple[str, ...]] = [
        ("Date", "Contest", "Station", "QSOs", "Fixed", "Right", "Left", "File")
    ]
    for row in sorted((row for row in rows if row.is_entry), key=lambda row: row.date):
        counts = [
            "-" if n is None else str(n) for n in (row.qsos, row.fixed, row.already_right, row.left)
        ]
        table.append((row.date, row.contest[:24] or "-", row.station or "-", *counts, row.file))
    return aligned(table)
