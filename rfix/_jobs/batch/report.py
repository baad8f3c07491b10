"""report.csv: a row for each file. It also tells a later run which files are rfix's own."""

import csv
import io
from collections.abc import Iterable, Mapping
from hashlib import sha256

from rfix._files.csv import as_csv
from rfix._jobs.batch.results import BatchFile

NAME = "report.csv"

_COLUMNS = """file what contest station date partners qsos fixed already_right left new_in_logbook
    remark output sha256""".split()


def write(rows: Iterable[BatchFile], files: Mapping[str, bytes]) -> bytes:
    def cells(row: BatchFile) -> list[object]:
        own = {
            "partners": " | ".join(row.partners),
            "sha256": sha256(files[row.output]).hexdigest() if row.output else "",
        }
        values = [own[name] if name in own else getattr(row, name) for name in _COLUMNS]
        return ["" if value is None else value for value in values]

    return as_csv(_COLUMNS, map(cells, rows))


def checksums(data: bytes) -> set[str] | None:
    """Those of the files that an earlier run wrote; None if this is not its report, untouched."""
    try:
        heads, *rows = csv.reader(io.StringIO(data.decode(), newline=""))
    except (ValueError, csv.Error):
        return None
    is_ours = heads == _COLUMNS and all(len(row) == len(heads) for row in rows)
    return {row[-1] for row in rows} if is_ours and as_csv(heads, rows) == data else None
