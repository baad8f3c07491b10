from typing import TYPE_CHECKING, Any

import click

import rfix
from rfix._cli import options
from rfix._cli.base import define, unless_closed

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from pathlib import Path

    from rfix._cli.job import Job


@define("batch", 'rfix batch "old logs" my-logbook.adi -o repaired')
@click.argument("paths", nargs=-1, metavar="PATH...")
@click.option(
    "-o", "--output", metavar="FOLDER", help="Where the results go. It is made if need be."
)
@options.value("--logbook", "FILE", "Your general logbook.  [default: the largest ADIF file]")
@options.flag("--dry-run", help="Show what would be done; write nothing.")
@options.defaults
@options.no_rst
@options.modes
@options.overwrite
@options.matching
@options.messages
def command(paths: tuple[str, ...], dry_run: bool, **given: Any) -> None:
    """Repair a whole folder of old contests, and your logbook.

    Each PATH is a folder, a file or a ZIP archive. FOLDER gets a repaired copy of each Cabrillo
    and ADIF file, logbook.adi with each QSO once, missing.adi with those that your own logbook
    lacks, and report.csv with a row for each file. The originals are never touched.
    """
    from pathlib import Path

    from rfix._cli.job import Job, write_all

    if not paths:
        from rfix._cli import prompts

        prompts.require_terminal("Name a folder of old contests.")
        paths = prompts.batch(given)
    output, given["output"] = given["output"], None  # a folder, which Job would take for a file
    if output in ("", "-") or (output is None and not dry_run):
        raise click.UsageError("Name the folder for the results with -o FOLDER.")
    job = Job.take(given)
    result = rfix.fix_batch(paths, output=output, **given)
    if output and not dry_run:
        _save(job, Path(output), result.files)
    with unless_closed():
        if dry_run or not job.quiet:
            write_all([], _table(result.rows).encode())
        shown = result.problems if job.verbose else _without_details(result.problems)
        where = "dry run: nothing was written" if dry_run else f"in {output}"
        job.tell(shown, f"{result.summary} ({where})")
    job.exit_for(result.problems)


def _without_details(problems: "Sequence[rfix.Problem]") -> "Sequence[rfix.Problem]":
    from rfix._archive.results import OVERVIEW
    from rfix._cli.messages import of_many_files

    return of_many_files([p for p in problems if p.level != "note" or p.kind in OVERVIEW])


def _save(job: "Job", folder: "Path", files: "Mapping[str, bytes]") -> None:
    from rfix._archive.results import MISSING
    from rfix._files.save import Output, remove_temporaries

    outputs = [Output(folder / place, data) for place, data in files.items()]
    for parent in {output.path.parent for output in outputs}:
        parent.mkdir(parents=True, exist_ok=True)
    remove_temporaries(folder)
    changed = [o for o in outputs if not (o.path.is_file() and o.path.read_bytes() == o.data)]
    # missing.adi is meant to shrink, as its QSOs get into the user's logbook.
    shrinking = [output for output in changed if output.path == folder / MISSING]
    job.write_keeping([output for output in changed if output not in shrinking], shrinking)


def _table(rows: "Sequence[rfix.BatchFile]") -> str:
    from rfix._cli.tables import aligned

    table: list[tuple[str, ...]] = [
        ("Date", "Contest", "Station", "QSOs", "Fixed", "Right", "Left", "File")
    ]
    for row in sorted((row for row in rows if row.is_entry), key=lambda row: row.date):
        counts = [
            "-" if n is None else str(n) for n in (row.qsos, row.fixed, row.already_right, row.left)
        ]
        table.append((row.date, row.contest[:24] or "-", row.station or "-", *counts, row.file))
    return aligned(table)
