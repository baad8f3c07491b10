"""The part that cbrfrfix and adifrfix share: --in-place, --dry-run and --report."""

import os
from collections.abc import Callable, Sequence
from operator import attrgetter
from pathlib import Path
from typing import Any

from rfix.cli.job import (
    STANDARD,
    Job,
    as_input,
    as_inputs,
    check_not_a_log,
    check_not_in_folders,
    check_output,
)
from rfix.files.load import beside
from rfix.files.paths import real_path, same_file
from rfix.files.save import Output, backup_path
from rfix.model.problems import ABOUT_OUTPUT, OptionError, RfixError, printable
from rfix.model.results import OUTCOME_COLUMNS, QsoOutcome, RepairResult

_values = attrgetter(*OUTCOME_COLUMNS)


def report_file(name: str, outcomes: list[QsoOutcome]) -> bytes:
    import json

    from rfix.files.csv import as_csv

    if name.lower().endswith(".json"):
        rows = (
            json.dumps(dict(zip(OUTCOME_COLUMNS, _values(each), strict=True))) for each in outcomes
        )
        return ("[\n" + ",\n".join(rows) + "\n]\n").encode()
    return as_csv(OUTCOME_COLUMNS, map(_values, outcomes))


def changes_table(outcomes: list[QsoOutcome]) -> bytes:
    rows = [("Line", "UTC", "Call", "Old", "New", "Outcome", "Also")]
    for each in outcomes:
        old, new = each.old_frequency or "-", each.new_frequency or "-"
        rows.append(
            (str(each.line), each.utc, each.call, old, new, each.outcome, each.other_changes)
        )
    if not any(each.other_changes for each in outcomes):
        return aligned([row[:-1] for row in rows]).encode()
    return aligned(rows).encode()


def aligned(rows: Sequence[Sequence[str]]) -> str:
    from tabulate import tabulate

    cells = [list(map(printable, row)) for row in rows]
    return tabulate(cells, tablefmt="plain", disable_numparse=True) + "\n"


def rewrite(
    fix: Callable[..., RepairResult], files: Sequence[str], options: dict[str, Any]
) -> None:
    *logs, target = files
    in_place, dry_run, report = (options.pop(name) for name in ("in_place", "dry_run", "report"))
    if in_place and options["output"]:
        raise OptionError("use either --in-place or -o, not both")
    if in_place and (target == STANDARD or (os.path.exists(target) and not os.path.isfile(target))):
        raise OptionError("--in-place needs an ordinary file to change")
    job = Job.take(options, *files)
    is_missing = target != STANDARD and not os.path.lexists(target)
    if logs[1:] and is_missing and not job.output and not beside(Path(target), Path(target).name):
        raise RfixError(
            f"{target}: no such file; the last name is the file to repair, and {ABOUT_OUTPUT}"
        )
    _check_report(job, report, needs_standard_output=dry_run or not (job.output or in_place))
    result = fix(as_inputs(logs), as_input(target), **options)

    outputs: list[Output] = []
    results: list[Output] = []
    printed, summary = b"", result.summary
    rows = result.outcomes() if report or dry_run else []
    if report:
        data = report_file(report, rows)
        if report == STANDARD:
            printed = data
        else:
            outputs.append(Output(Path(report), data))
    if dry_run:
        printed = changes_table(rows)
        summary += " (dry run: nothing was changed)"
    elif in_place:
        replacing, remark = _in_place(target, result.data)
        outputs += replacing
        summary += f" ({remark})"
    elif job.output:
        check_not_in_folders(job.output, logs, result.data)
        results.append(Output(Path(job.output), result.data))
    else:
        printed = result.data
    job.write_keeping(results, outputs, printed)
    job.finish(result.problems, summary)


def _check_report(job: Job, report: str | None, needs_standard_output: bool) -> None:
    if report == STANDARD:
        if needs_standard_output:
            raise OptionError("--report - needs standard output for itself; add -o FILE")
        return
    check_output("--report", report, job.inputs)
    check_not_a_log("--report", report, entries_too=True)
    if report and job.output and same_file(report, job.output):
        raise OptionError("--report and -o name the same file")


def _in_place(name: str, data: bytes) -> tuple[list[Output], str]:
    """The backup and the new file, and what to say about them."""
    path = real_path(name) if os.path.islink(name) else Path(name)
    original = path.read_bytes()
    if original == data:
        return [], "the file needed no change"
    backup = backup_path(path)
    outputs = [Output(backup, original, replace=False, like=path), Output(path, data)]
    return outputs, f"the original is kept as {backup}"
