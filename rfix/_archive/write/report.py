"""report.csv: a row for each file. It also tells a later run which files are rfix's own."""

import csv
import io
from collections.abc import Iterable, Mapping
from hashlib import sha256

from rfix._archive.results import BatchFile
from rfix._files.csv import as_csv

# Every release's report starts with these. Further columns go last.
_FIRST_COLUMNS = """file what contest station date partners qsos fixed already_right left
    new_in_logbook remark output sha256""".split()
COLUMNS = [*_FIRST_COLUMNS, "missing"]


def write(
    rows: Iterable[BatchFile], files: Mapping[str, bytes], older: Iterable[tuple[str, str]]
) -> bytes:
    """`older` are the places and checksums of results that an earlier run left in the folder."""
    table: list[dict[str, object]] = []
    for row in rows:
        cells = {name: getattr(row, name) for name in COLUMNS if name != "sha256"}
        cells["partners"] = " | ".join(row.partners)
        cells["sha256"] = sha256(files[row.output]).hexdigest() if row.output else ""
        table.append(cells)
    for place, checksum in older:
        remark = "written by an earlier run"
        table.append(
            {"what": "older result", "remark": remark, "output": place, "sha256": checksum}
        )
    return as_csv(COLUMNS, ([cells.get(name) for name in COLUMNS] for cells in table))


def checksums(data: bytes) -> dict[str, str] | None:
    """Those of the files that earlier runs wrote, by place; None if the report was touched."""
    try:
        heads, *rows = csv.reader(io.StringIO(data.decode(), newline=""))
    except (ValueError, csv.Error):
        return None
    is_ours = heads in (_FIRST_COLUMNS, COLUMNS) and all(len(row) == len(heads) for row in rows)
    if not is_ours or as_csv(heads, rows) != data:
        return None
    return {row[heads.index("output")]: row[heads.index("sha256")] for row in rows}
