"""Every QSO's outcome: as a report for programs, and as a table for the eye."""

import json
from collections.abc import Sequence
from dataclasses import fields
from operator import attrgetter

from rfix._core.problems import printable
from rfix._core.results import QsoOutcome
from rfix._files.csv import as_csv

_NAMES = [field.name for field in fields(QsoOutcome)]
_values = attrgetter(*_NAMES)


def report_file(name: str, outcomes: list[QsoOutcome]) -> bytes:
    if name.lower().endswith(".json"):
        rows = (json.dumps(dict(zip(_NAMES, _values(each), strict=True))) for each in outcomes)
        return ("[\n" + ",\n".join(rows) + "\n]\n").encode()
    return as_csv(_NAMES, map(_values, outcomes))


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
