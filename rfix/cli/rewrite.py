"""The part that cbrfrfix and adifrfix share: --in-place, --dry-run and --report."""

import os
from collections.abc import Callable, Sequence
from operator import attrgetter
from pathlib import Path
from typing import Any

from rfix.cli import job as jobs
from rfix.cli.base import keep
from rfix.cli.job import STANDARD, Job, as_input, as_inputs, backups, write_all
from rfix.files.load import beside
from rfix.files.paths import same_file
from rfix.files.save import Output
from rfix.model.problems import ABOUT_OUTPUT, OptionError, RfixError, printable
from rfix.model.results import OUTCOME_COLUMNS, QsoOutcome, RepairResult

_NEXT = {
    "-fixed.cbr": "To make ADIF of it, run: cbr2adif {}",
    "-fixed.adi": "Import it only if your logbook lacks its QSOs. To check it, run: rfix check {}",
}
_values = attrgetter(*OUTCOME_COLUMNS)


def report_file(name: str, outcomes: list[QsoOutcome]) -> bytes:
    import json

    from rfix.files.csv import as_csv

    if name.lower().endswith(".json"):
        rows = (json.dumps(dict(zip(OUTCOME_COLUMNS, _values(o), strict=True))) for o in outcomes)
        return ("[\n" + ",\n".join(rows) + "\n]\n").encode()
    return as_csv(OUTCOME_COLUMNS, map(_values, outcomes))


def changes_table(outcomes: list[QsoOutcome]) -> bytes:
    rows = [("Line", "UTC", "Call", "Old", "New", "Outcome", "Also")]
    for each in outcomes:
        old, new = each.old_frequency or "-", each.new_frequency or "-"
        also = each.other_changes
        rows.append((str(each.line), each.utc, each.call, old, new, each.outcome, also))
    if not any(each.other_changes for each in outcomes):
        return aligned([row[:-1] for row in rows]).encode()
    return aligned(rows).encode()


def aligned(rows: Sequence[Sequence[str]]) -> str:
    from tabulate import tabulate

    cells = [list(map(printable, row)) for row in rows]
    return tabulate(cells, tablefmt="plain", disable_numparse=True) + "\n"


def rewrite(
    fix: Callable[..., RepairResult], files: Sequence[str], options: dict[str, Any], ending: str
) -> None:
    """`ending` is that of the name which is proposed for the result."""
    *logs, target = files
    is_saved = jobs.save_at_a_terminal(options, target, ending)
    in_place, dry_run, report = (options.pop(name) for name in ("in_place", "dry_run", "report"))
    if in_place and options["output"]:
        raise OptionError("use either --in-place or -o, not both")
    if in_place and (target == STANDARD or (os.path.exists(target) and not os.path.isfile(target))):
        raise OptionError("--in-place needs an ordinary file to change")
    job = Job.take(options, *files)
    is_missing = target != STANDARD and not os.path.lexists(target)
    if (
        logs[1:]
        and is_missing
        and (is_saved or not job.output)
        and not beside(Path(target), Path(target).name)
    ):
        raise RfixError(
            f"{target}: no such file; the last name is the file to repair, and {ABOUT_OUTPUT}"
        )
    _check_report(job, report, needs_standard_output=dry_run or not (job.output or in_place))
    result = fix(as_inputs(logs), as_input(target), **options)

    keep(result)
    rows, summary = result.outcomes() if report or dry_run else [], result.summary
    listing = report_file(report, rows) if report else b""
    more = [Output(Path(report), listing)] if report and report != STANDARD else []
    printed = listing if report == STANDARD else b""
    if dry_run:
        write_all(more, changes_table(rows))
        summary += " (dry run: nothing was changed)"
    elif in_place:
        kept = backups(changed := Output(Path(target), result.data))
        write_all([*more, *kept, changed] if kept else more, printed)
        summary += (
            f" (the original is kept as {kept[0].path})" if kept else " (the file needed no change)"
        )
    else:
        jobs.check_not_in_folders(job.output or "", logs, result.data)
        job.write(result.data, more, printed)
    job.tell(result.problems, summary)
    if is_saved:
        jobs.tell_next(job, _NEXT[ending])
    job.exit_for(result.problems)


def _check_report(job: Job, report: str | None, needs_standard_output: bool) -> None:
    if report == STANDARD:
        if needs_standard_output:
            raise OptionError("--report - needs standard output for itself; add -o FILE")
        return
    jobs.check_output("--report", report, job.inputs)
    jobs.check_not_a_log("--report", report, entries_too=True)
    if report and job.output and same_file(report, job.output):
        raise OptionError("--report and -o name the same file")
