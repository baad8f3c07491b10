"""What rfix batch prints. It fits on one screen, however large the archive; -v gives it all."""

import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import click
from more_itertools import map_reduce

from rfix._archive.results import MESSAGES, BatchFile
from rfix._archive.write import overview
from rfix._archive.write.delivery import Delivery
from rfix._archive.write.kinds import is_worth_showing, title_of, worst_first
from rfix._cli import messages, progress
from rfix._cli.job import Job, write_all
from rfix._cli.tables import aligned
from rfix._core.problems import Problem, counted, printable

_MOST_LINES = 30  # the height of a new console window on Windows
_A_FEW = 5  # messages of one kind are read; more are only counted


def show(
    delivery: Delivery, folder: Path | None, job: Job, remarks: Sequence[str], will_ask: bool
) -> None:
    """`folder` is None in a dry run. `remarks` tell what became of the files that were there."""
    result = delivery.result
    if job.quiet:
        job.tell(result.problems, "")
        return
    progress.clear()
    findings = list(map(printable, [*overview.findings(delivery, folder), *remarks]))
    ending = list(map(printable, overview.next_steps(delivery, folder, will_ask)))
    if job.verbose:
        write_all([], _table(result.rows).encode())
        problems = list(messages.render(result.problems, verbose=True))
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
        kind: list(messages.render(some, verbose=False)) if len(some) <= _A_FEW else [_count(some)]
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
