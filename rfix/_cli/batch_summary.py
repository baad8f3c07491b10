"""What rfix batch prints. It fits on one screen, however large the archive; -v gives it all."""

import shutil
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TextIO

import click

from rfix._archive.results import MESSAGES, BatchFile
from rfix._archive.write import overview
from rfix._archive.write.delivery import Delivery
from rfix._archive.write.kinds import SAID_BY_THE_OVERVIEW, is_worth_showing, title_of, worst_first
from rfix._cli import messages, progress
from rfix._cli.job import Job, write_all
from rfix._cli.tables import aligned
from rfix._core.groups import grouped
from rfix._core.problems import Problem, counted, printable

_MOST_LINES = 30  # the height of a new console window on Windows

_Height = Callable[[Iterable[str]], int]


def show(
    delivery: Delivery, folder: Path | None, job: Job, backups: Sequence[str], will_ask: bool
) -> None:
    """`folder` is None in a dry run."""
    result = delivery.result
    table = _table(result.rows)
    where = f"in {folder}" if folder else "dry run: nothing was written"
    summary = printable(f"{result.summary} ({where})")
    if job.quiet:
        write_all([], b"" if folder else table.encode())
        job.tell(result.problems, summary)
        return

    progress.clear()
    height = _height_on(sys.stderr)
    findings = list(map(printable, overview.findings(delivery, folder)))
    ending = [*map(printable, overview.next_steps(delivery, folder, will_ask)), summary]
    if job.verbose:
        problems = [*messages.render(result.problems, verbose=True), *map(printable, backups)]
    else:
        if backups[1:]:
            backups = [f"{len(backups)} earlier results had other QSOs, and are kept as .bak files"]
        findings += map(printable, backups)
        room = _MOST_LINES - height([*findings, *ending])
        shown = [p for p in result.problems if p.kind not in SAID_BY_THE_OVERVIEW]
        problems = _problems(list(filter(is_worth_showing, shown)), room, height, bool(folder))
    lines = [*findings, *problems, *ending]
    if job.verbose or not _is_terminal(sys.stdout):
        write_all([], table.encode())  # whole, since scripts read it
    elif height([*table.splitlines(), *lines]) <= _MOST_LINES:
        write_all([], table.encode())
    click.echo("\n".join(lines), err=True)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _height_on(stream: TextIO | None) -> _Height:
    """At a terminal, a long line takes several."""
    width = shutil.get_terminal_size().columns if _is_terminal(stream) else sys.maxsize
    return lambda lines: sum(max(0, len(line) - 1) // width + 1 for line in lines)


def _problems(problems: list[Problem], room: int, height: _Height, has_list: bool) -> list[str]:
    """Each kind gets a line. Then, the worst first, their messages take the place of those."""
    by_kind = grouped(worst_first(problems), lambda problem: problem.kind)
    in_full = {kind: list(messages.render(some, verbose=False)) for kind, some in by_kind.items()}
    everything = [line for lines in in_full.values() for line in lines]
    if height(everything) <= room:
        return everything
    where = f"{MESSAGES} and -v have" if has_list else "-v gives"
    heading = f"Problems and notes, the worst first ({where} them all):"
    blocks = {kind: [f"{len(some):7,}  {title_of(kind)}"] for kind, some in by_kind.items()}

    def spare() -> int:
        return room - height([heading, *(line for lines in blocks.values() for line in lines)])

    if spare() < 0:
        while blocks and spare() < 1:
            blocks.popitem()
        rest = counted(len(by_kind) - len(blocks), "more kind")
        return [heading, *(lines[0] for lines in blocks.values()), f"         and {rest}"]
    for kind, lines in in_full.items():
        if height(lines) - height(blocks[kind]) <= spare():
            blocks[kind] = lines
    return [heading, *(line for lines in blocks.values() for line in lines)]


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
