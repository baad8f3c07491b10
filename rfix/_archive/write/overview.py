"""A whole run in a few lines: what became of the user's logbook, and what to do next."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from rfix._archive.judge.doubts import Cause
from rfix._archive.results import CHANGES, MISSING, QUESTIONS
from rfix._archive.write.delivery import Delivery
from rfix._archive.write.file_messages import dates
from rfix._archive.write.steps import into_the_program
from rfix._core.problems import counted


def findings(delivery: Delivery, folder: Path | None) -> Iterator[str]:
    """`folder` is None in a dry run."""
    logbook, waiting = delivery.material.logbook, _waiting(delivery)
    if Cause.WHICH_LOGBOOK in waiting:
        yield "Several files could be your logbook. Check this one before you import anything."
    if logbook and logbook.contents:
        copy, qsos = delivery.copies[logbook], logbook.contents.qsos
        total = copy.fixed + copy.already_right + copy.left
        yield f"Your logbook is {logbook.name}: {counted(total, 'QSO')}, {dates(qsos)}."
        yield f"{copy.fixed:7}  got their frequency back"
        yield f"{copy.already_right:7}  were right already"
        yield f"{copy.left:7}  were left as they are"
        if missing := delivery.handover.missing:
            where = f": see {_path(folder, MISSING)}" if folder else ""
            yield f"{counted(missing, 'QSO')} can be added to your logbook{where}."
    else:
        yield "No file is taken as your logbook. If you have one, name it with --logbook."
        if delivery.handover.all_qsos:
            yield f"Your files have {counted(delivery.handover.all_qsos, 'QSO')} for a new logbook."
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
        steps.append("To answer the questions, run the same command again with --ask.")
    steps += into_the_program(delivery.handover, partial(_path, folder))
    yield "What to do next:"
    yield from (f"  {number}. {step}" for number, step in enumerate(steps, 1))


def _waiting(delivery: Delivery) -> list[Cause]:
    return [asked.doubt.cause for asked in delivery.asked if asked.waits]


def _path(folder: Path, place: str) -> str:
    return str(folder / place)
