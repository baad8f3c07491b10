"""rfix batch: a whole folder of old contests in one step."""

import gc
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from rfix._core import options, progress
from rfix._core.problems import Level, OptionError, Problem, RfixError, counted
from rfix._core.results import RepairResult
from rfix._core.times import date_of
from rfix._files.identity import same_file
from rfix._formats.adif import fixed
from rfix._jobs.batch import inputs, logbook, partners, report
from rfix._jobs.batch.entries import Job, as_they_are
from rfix._jobs.batch.folder import Folder
from rfix._jobs.batch.partners import Partners, same_station
from rfix._jobs.batch.results import BatchFile, BatchResult
from rfix._jobs.batch.shelf import Shelf
from rfix._jobs.batch.survey import File, overlaps, survey
from rfix._match.matcher import Matching, TimeOffset
from rfix._match.outcomes import FIXED, NEAR, UNCHANGED, VHF

_Path = str | os.PathLike[str]


def fix_batch(
    paths: _Path | Sequence[_Path] | Mapping[str, bytes],
    *,
    output: _Path | None = None,
    power: float | str | None = None,
    fields: fixed.Pairs = (),
    tolerance: int = 2,
    exact: bool = False,
    time_offset: TimeOffset = 0,
    outcomes: bool = False,
) -> BatchResult:
    """Pair the entries in some folders, files and ZIP archives with their logs, and repair them.

    `paths` may also be file contents by name. Nothing is written: `output` is the folder that the
    result is meant for, which is not read as input and whose other files are respected.

    >>> result = fix_batch("fixtures/trlog/naqp-ssb")
    >>> sorted(result.files)
    ['band-only.cbr', 'logbook.adi', 'no-freq.adi', 'report.csv']
    """
    job = Job(Matching(tolerance, exact, time_offset), options.watts(power), fixed.checked(fields))
    folder = None if output is None else Path(output)
    files = list(_surveyed(_inputs(paths, folder)))
    votes = overlaps(files, job.matching.shift)
    if not votes:
        raise RfixError(_nothing_to_do(files))
    run = _Run(job, Folder(folder), Shelf(job.matching.shift), votes, outcomes)
    found = partners.find(files, votes, run.shelf, job.matching)
    # Cabrillo's exchanges make the richer records, and the first record of a QSO is the one kept.
    entries = sorted(
        votes,
        key=lambda e: (not e.is_cabrillo, date_of(e.first), -e.qsos, e.with_frequency, e.name),
    )
    for number, entry in enumerate(entries):
        with progress.step("repairing", number, len(entries)):
            run.add(entry, found[entry])
        gc.collect(0)  # commands run with the collector off, and a conversion's caches are cyclic
    return run.finish(files, found)


def _inputs(
    paths: _Path | Sequence[_Path] | Mapping[str, bytes], folder: Path | None
) -> Iterator[inputs.Found]:
    if isinstance(paths, Mapping):
        return inputs.given(paths)
    roots = [paths] if isinstance(paths, str | os.PathLike) else paths
    if folder and os.path.lexists(folder) and not os.path.isdir(folder):
        raise OptionError(f"-o {folder} is a file, and a folder is needed")
    if folder and any(same_file(Path(root), folder) for root in roots):
        raise OptionError(f"-o {folder} holds the originals; choose another folder")
    return inputs.walk(roots, skip=folder)


def _surveyed(found: Iterable[inputs.Found]) -> Iterator[File]:
    """Files of one name in two of the folders given are told apart by a number."""
    names = Counter[str]()
    for number, each in enumerate(found, 1):
        names[each.name] += 1
        name = each.name if names[each.name] == 1 else f"{each.name} ({names[each.name]})"
        with progress.step(f"reading file {number}"):
            file = survey(each._replace(name=name))
        yield file


def _nothing_to_do(files: list[File]) -> str:
    known = [file for file in files if file.is_log or file.is_trouble]
    listed = [f"{f.name} is {f.what}" + f" ({f.why_left})" * bool(f.why_left) for f in known[:5]]
    more = [f"and {len(known) - 5} more"] * (len(known) > 5)
    what = f"no readable Cabrillo or ADIF file is among the {counted(len(files), 'file')}"
    return "; ".join([f"nothing to repair: {what}", *listed, *more])


@dataclass
class _Run:
    job: Job
    folder: Folder
    shelf: Shelf
    votes: dict[File, Counter[File]]
    keeps_outcomes: bool
    book: logbook.Logbook = field(default_factory=logbook.Logbook)
    outputs: dict[str, bytes] = field(default_factory=dict)
    rows: dict[File, BatchFile] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def add(self, entry: File, found: Partners) -> None:
        logs = [
            self.shelf.part(fit.log, None if fit.is_misdated else entry) for fit in found.chosen
        ]
        row = replace(_row(entry), partners=tuple(fit.log.name for fit in found.chosen))
        repaired = None
        try:
            if logs:
                repaired = self.job.repair(entry, logs)
                row = self._repaired(row, entry, repaired)
            else:
                row = self._lonely(row, entry, found)
        except RfixError as error:
            row = self._left(row, str(error).removeprefix(f"{entry.name}: "))
        if self.keeps_outcomes and not repaired:
            row = replace(row, outcomes=tuple(as_they_are(entry)))
        others = {o: same_station(entry, o) for o in self.votes[entry] if o.is_entry}
        kin = {other.name: is_same for other, is_same in others.items() if is_same is not False}
        records = self.job.records(entry, logs, repaired, self.problems)
        self.rows[entry] = replace(row, new_in_logbook=self.book.add(entry.name, records, kin))

    def _repaired(self, row: BatchFile, entry: File, result: RepairResult) -> BatchFile:
        self.problems += result.problems
        counts, total = result.counts, sum(result.counts.values())
        mended = counts.get(FIXED, 0) + counts.get(NEAR, 0)
        right = counts.get(UNCHANGED, 0) + counts.get(VHF, 0)
        row = replace(
            row, qsos=total, fixed=mended, already_right=right, left=total - mended - right
        )
        row = replace(row, outcomes=tuple(result.outcomes()) if self.keeps_outcomes else ())
        place = self.folder.place_for(entry.input.place)
        if why := self._deliver(place, result.data, entry.name):
            return replace(row, remark=why)
        return replace(row, remark=result.summary, output=place)

    def _lonely(self, row: BatchFile, entry: File, found: Partners) -> BatchFile:
        row = replace(
            row, fixed=0, already_right=entry.with_frequency, left=entry.qsos - entry.with_frequency
        )
        if not row.left:
            return replace(row, remark="it has its frequencies already")
        refused = "".join(
            f"; {log.name} is not used, as {why}" for log, why in found.refused.items()
        )
        level: Level = "note" if entry.is_log else "warning"
        return self._left(row, f"no log holds its QSOs, so it is not repaired{refused}", level)

    def _left(self, row: BatchFile, why: str, level: Level = "warning") -> BatchFile:
        self.problems.append(Problem(row.file, 0, "left", why, level))
        if row.is_entry and row.left is None:
            row = replace(row, fixed=0, already_right=0, left=row.qsos)
        return replace(row, remark=why)

    def _deliver(self, place: str, data: bytes, about: str) -> str:
        """Add a file to the result, or return why not."""
        if why := self.folder.obstacle(place, data):
            self.problems.append(Problem(about, 0, "not-written", why, "error"))
        else:
            self.outputs[place] = data
        return why

    def finish(self, files: list[File], found: dict[File, Partners]) -> BatchResult:
        served: dict[File, list[str]] = {}
        refused: dict[File, str] = {}
        for entry, each in found.items():
            refused |= each.refused
            for fit in each.chosen:
                served.setdefault(fit.log, []).append(entry.name)
        rows = tuple(
            self._final_row(file, served.get(file, []), refused.get(file, "")) for file in files
        )
        if qsos := len(self.book):
            self._deliver(logbook.NAME, self.book.finish(), logbook.NAME)
        delivered = bool(self.outputs)
        self._deliver(report.NAME, report.write(rows, self.outputs), report.NAME)
        if not delivered:
            why = next((p for p in self.problems if p.level == "error"), "no QSO can be used")
            raise RfixError(f"nothing can be delivered: {why}")
        return BatchResult(
            files=self.outputs,
            rows=rows,
            problems=tuple(dict.fromkeys(self.problems)),
            summary=_summary(files, rows, qsos),
        )

    def _final_row(self, file: File, entries: list[str], refusal: str) -> BatchFile:
        if row := self.rows.get(file):
            return replace(row, partners=tuple(dict.fromkeys((*row.partners, *entries))))
        row = replace(_row(file), partners=tuple(entries))
        if entries:
            self.problems += file.problems
            return row
        if file.is_log:
            return self._left(
                row, f"not used: {refusal or 'no Cabrillo or ADIF file here has its QSOs'}"
            )
        if file.is_trouble:
            what = f"this is {file.what}; " * (
                file.what != File.what and "this " not in file.why_left
            )
            return replace(self._left(row, what + file.why_left), remark=file.why_left)
        return replace(row, remark=file.why_left)


def _row(file: File) -> BatchFile:
    return BatchFile(
        file=file.name,
        what=file.what.partition(" ")[2] if file.what != File.what else "other",
        is_entry=file.is_entry,
        contest=file.contest,
        station=file.station,
        date=str(date_of(file.first)) if file.qsos else "",
        qsos=file.qsos or None,
    )


def _summary(files: list[File], rows: Sequence[BatchFile], qsos: int) -> str:
    entries, logs = sum(f.is_entry for f in files), sum(f.is_log and not f.is_entry for f in files)
    kinds = [
        counted(entries, "entry", "entries"),
        counted(logs, "log"),
        *[f"{len(files) - entries - logs} other"] * (len(files) > entries + logs),
    ]
    mended, left = (sum(getattr(row, name) or 0 for row in rows) for name in ("fixed", "left"))
    work = f"{counted(mended, 'QSO')} fixed, {left} left"
    book = f"{counted(qsos, 'QSO')} in the logbook"
    return f"{counted(len(files), 'file')}: {', '.join(kinds)}; {work}; {book}"
