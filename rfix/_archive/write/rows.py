"""What became of each file: its row in the report, and the line that sums them up."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rfix._archive.judge.findings import Usage
from rfix._archive.read.file import File
from rfix._archive.results import LOGBOOK, MISSING, BatchFile
from rfix._archive.write.copies import Copy
from rfix._archive.write.logbook.book import Book
from rfix._archive.write.steps import Handover
from rfix._core.problems import counted
from rfix._core.times import date_of


def rows(
    files: Sequence[File],
    copies: dict[File, Copy],
    places: dict[File, str],
    whole: Book | None,
    missing: Book | None,
    usage: Mapping[str, Usage],
) -> list[BatchFile]:
    """`places` are those of the copies that are written."""
    served: dict[str, list[str]] = {}
    refusals: dict[str, str] = {}
    for name, each in usage.items():
        refusals |= {log: f"not used for {name}: {why}" for log, why in each.refusals.items()}
        for source in each.sources:
            served.setdefault(source, []).append(name)

    found = []
    for file in files:
        row = _plain_row(file)
        if own := file.contents:
            partners = (*sorted(usage[file.name].sources), *served.get(file.name, ()))
            row = replace(
                row,
                partners=tuple(dict.fromkeys(partners)),
                new_in_logbook=whole.bases[file.name] if whole else None,
                missing=missing.bases[file.name] if missing else None,
            )
            if not partners and own.log:
                row = replace(
                    row, remark=refusals.get(file.name, "no entry here has the QSOs of this log")
                )
        if copy := copies.get(file):
            row = _with_copy(row, copy, places.get(file, ""))
        found.append(row)
    return found


def _plain_row(file: File) -> BatchFile:
    qsos = file.contents.qsos if file.contents else []
    return BatchFile(
        file=file.name,
        what=file.kind,
        is_entry=file.contents is not None and file.contents.log is None,
        contest=file.contest,
        station=file.station,
        date=str(date_of(min(qso.minute for qso in qsos))) if qsos else "",
        qsos=len(qsos) or None,
        remark=file.why_left,
    )


def _with_copy(row: BatchFile, copy: Copy, place: str) -> BatchFile:
    return replace(
        row,
        qsos=copy.fixed + copy.already_right + copy.left,
        fixed=copy.fixed,
        already_right=copy.already_right,
        left=copy.left,
        remark=copy.remark,
        output=place,
    )


def summary(table: Sequence[BatchFile], handover: Handover) -> str:
    """The totals are the logbook's; with none, those of all the other files."""
    entries = sum(row.is_entry for row in table)
    logs = sum(bool(row.qsos) and not row.is_entry for row in table)
    kinds = [counted(entries, "entry", "entries"), counted(logs, "log")]
    if others := len(table) - entries - logs:
        kinds.append(f"{others} other")
    name = handover.logbook.name if handover.logbook else ""
    rows = [row for row in table if row.file == name or not name]
    fixed, left = sum(row.fixed or 0 for row in rows), sum(row.left or 0 for row in rows)
    parts = [
        f"{counted(len(table), 'file')}: {', '.join(kinds)}",
        f"in {name or 'all of them'} {counted(fixed, 'QSO')} fixed, {left} left",
    ]
    if handover.all_qsos:
        parts.append(f"{counted(handover.all_qsos, 'QSO')} in {LOGBOOK}")
    if handover.missing:
        parts.append(f"{handover.missing} in {MISSING}")
    return "; ".join(parts)
