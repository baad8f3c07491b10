from typing import TYPE_CHECKING, Any

import click

import rfix
from rfix._cli import options
from rfix._cli.base import define, unless_closed

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from pathlib import Path


@define("batch", 'rfix batch "old logs" more.zip -o repaired')
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option(
    "-o", "--output", metavar="FOLDER", help="Where the results go. It is made if need be."
)
@options.flag("--dry-run", help="Show what would be done; write nothing.")
@options.power
@options.fixed_fields
@options.matching
@options.messages
def command(paths: tuple[str, ...], dry_run: bool, **given: Any) -> None:
    """Repair a whole folder of old contests.

    Each PATH is a folder, a file or a ZIP archive. Every Cabrillo and ADIF file in them is paired
    with its logs by content. FOLDER gets the repaired copies, logbook.adi with each QSO once, and
    report.csv with a row for each file. The originals are never touched.
    """
    from pathlib import Path

    from rfix._cli.job import Job, write_all

    output, given["output"] = given["output"], None  # a folder, which Job would take for a file
    if output in ("", "-") or (output is None and not dry_run):
        raise click.UsageError("Name the folder for the results with -o FOLDER.")
    job = Job.take(given)
    result = rfix.fix_batch(paths, output=output, **given)
    if output and not dry_run:
        _save(Path(output), result.files)
    with unless_closed():
        job.tell([each for each in result.problems if job.verbose or each.level != "note"], "")
        if dry_run or not job.quiet:
            write_all([], _table(result.rows).encode())
        job.tell(
            (),
            result.summary + (" (dry run: nothing was written)" if dry_run else f" (in {output})"),
        )
    job.exit_for(result.problems)


def _save(folder: "Path", files: "Mapping[str, bytes]") -> None:
    from rfix._cli.job import write_all
    from rfix._files.save import Output

    outputs = [Output(folder / place, data) for place, data in files.items()]
    for parent in {output.path.parent for output in outputs}:
        parent.mkdir(parents=True, exist_ok=True)
    write_all([o for o in outputs if not (o.path.is_file() and o.path.read_bytes() == o.data)])


def _table(rows: "Sequence[rfix.BatchFile]") -> str:
    from rfix._cli.tables import aligned

    table: list[tuple[str, ...]] = [
        ("Date", "Contest", "Station", "QSOs", "Fixed", "Right", "Left", "File")
    ]
    for row in sorted((row for row in rows if row.is_entry), key=lambda row: row.date):
        counts = map(str, (row.qsos, row.fixed, row.already_right, row.left))
        table.append((row.date, row.contest[:24] or "-", row.station or "-", *counts, row.file))
    return aligned(table)
