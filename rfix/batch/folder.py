"""The output folder: what it holds before a run, and which of its files may be replaced."""

import csv
import io
import os
from codecs import BOM_UTF8
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path

from rfix.batch import stored
from rfix.files.csv import as_csv
from rfix.files.foreign import JOURNAL_ENDINGS, SQLITE
from rfix.files.load import MAX_FILE
from rfix.files.paths import CLOSE_IT, is_in_use, real_path, reason
from rfix.files.save import NotUndoneError, backup_path, original_of
from rfix.model import batch_files as names
from rfix.model.batch_files import CHANGED, EARLIER, LOGBOOK, MISSING, REPORT, SPARE_REPORT
from rfix.model.problems import Problem, RfixError, counted
from rfix.reading import walking
from rfix.reading.file import File
from rfix.reading.identify import read_all
from rfix.reading.record import Reading

_LARGEST_RESULT = 8 * MAX_FILE  # a logbook joins many files
UNFINISHED = ".rfix-unfinished"  # the checksums of the results, while they are being saved
_LISTS = {names.CHANGES: names.CHANGE_COLUMNS, names.MESSAGES: names.MESSAGE_COLUMNS}
_LISTS[names.DUPLICATES] = names.DUPLICATE_COLUMNS


class Folder:
    """Gives out places in the folder, which need not exist. It writes nothing."""

    def __init__(
        self, path: Path | None, inputs: Collection[Path] = (), has_logbook_adi: bool = False
    ) -> None:
        """`inputs` are the real paths of the files that were read. None is ever replaced."""
        self._path, self._inputs = path, inputs
        self._files = {*names.OWN_NAMES, EARLIER} - (set() if has_logbook_adi else {LOGBOOK})
        self._folders: set[str] = set()
        reports = [_checksums_in(path / name) for name in (REPORT, SPARE_REPORT)] if path else []
        self._written_before = {place for each in reports for place in each}
        self._checksums = {checksum for each in reports for checksum in each.values()}
        # A run that was killed between two renames has left files that no report lists.
        for line in ((_content(path / UNFINISHED) if path else None) or b"").splitlines():
            checksum, _, place = line.decode(errors="replace").partition(" ")
            self._checksums.add(checksum)
            self._written_before.add(place)

    @property
    def earlier_places(self) -> set[str]:
        """Where earlier runs have written, if there were any."""
        places = set(self._written_before)
        return places.union(names.OWN_NAMES) if places else set()

    def place_for(self, wanted: str) -> str:
        """The place itself, unless another result has it; Windows ignores letter case."""
        *folders, name = wanted.split("/")
        place = ""
        for folder in folders:
            place += _numbered(folder, place, self._files) + "/"
            self._folders.add(place[:-1].lower())
        place += _numbered(name, place, self._files, self._folders)
        self._files.add(place.lower())
        return place

    def is_held_open(self, place: str, data: bytes) -> bool:
        """True if another program keeps this file from being brought up to date."""
        if not self._path or not is_in_use(path := self._path / place):
            return False
        with suppress(OSError):
            return path.read_bytes() != data
        return True

    def obstacle(self, place: str, data: bytes) -> str:
        """Why this must not be written; nothing if the place is free, or holds rfix's own work."""
        if not self._path:
            return ""
        path = self._path / place
        if not real_path(path).is_relative_to(real_path(self._path)) or os.path.islink(path):
            return f"{path} is behind a link, and is not written"
        if any(os.path.lexists(up) and not os.path.isdir(up) for up in path.parents):
            return f"{path} is not written, since a file has the name of its folder"
        journals = (f"{path}{ending}" for ending in JOURNAL_ENDINGS if data.startswith(SQLITE))
        if journal := next(filter(os.path.lexists, journals), None):
            return f"{journal} would damage the new {path.name}; close its program, or move it"
        if not os.path.lexists(path):
            return ""
        old = _content(path)
        if old == data:
            return ""
        if real_path(path) in self._inputs:
            return f"{path} is one of your own files, so it is not replaced; choose another folder"
        if old is not None and self._is_ours(place, old):
            return ""
        return f"{path} is not as rfix wrote it, so it is not replaced; move it, or write elsewhere"

    def older_results(self, written_now: Collection[str]) -> Iterator[tuple[str, str]]:
        """The place and checksum of each untouched file that only an earlier run wrote."""
        if not self._path:
            return
        statements = (path.name for path in self._path.glob("*.sql"))
        places = {*self._written_before, MISSING, CHANGED, LOGBOOK, names.DUPLICATES, *statements}
        places -= {*written_now, *names.LISTS, SPARE_REPORT}
        for place in sorted(place for place in places if place and _stays_inside(place)):
            # The report puts a mark before a name that a spreadsheet would take for a formula.
            place = place if (self._path / place).exists() else place.removeprefix("'")
            data = None if place in written_now else _content(self._path / place)
            is_input = real_path(self._path / place) in self._inputs
            if data is not None and not is_input and self._is_ours(place, data):
                yield place, sha256(data).hexdigest()

    def stale_results(
        self, written_now: Collection[str], older: Collection[str]
    ) -> Iterator[Problem]:
        """Those of an earlier run that the user has changed, and that therefore stay."""
        if not (self._path and self._written_before):
            return
        for place in (MISSING, CHANGED):
            path = self._path / place
            is_known = place in written_now or place in older or real_path(path) in self._inputs
            if path.is_file() and not is_known:
                message = "this file is not from today's run, so do not import it"
                yield Problem(place, 0, "older-result", message)

    def _is_ours(self, place: str, data: bytes) -> bool:
        if place == names.QUESTIONS:
            return True  # it has been read, and all that the user wrote is in the new one
        if place in _LISTS:
            return _rows(data.removeprefix(BOM_UTF8))[:1] == [list(_LISTS[place])]
        if place in (REPORT, SPARE_REPORT):
            return checksums_of_report(data) is not None
        return names.is_untouched(data) or sha256(data).hexdigest() in self._checksums


@contextmanager
def noting_unfinished(folder: Path, files: Mapping[str, bytes]) -> Iterator[None]:
    """Around the renames, so that a later run knows these files even if this one is killed."""
    note = folder / UNFINISHED
    was_there = note.exists()
    with open(note, "a", encoding="utf-8", errors="replace") as file:
        file.writelines(f"{sha256(data).hexdigest()} {place}\n" for place, data in files.items())
    try:
        yield
    except BaseException as error:
        if not was_there and not isinstance(error, NotUndoneError):
            note.unlink(missing_ok=True)
        raise
    note.unlink(missing_ok=True)
    with suppress(OSError, RfixError):
        if REPORT in files and _checksums_in(folder / SPARE_REPORT):
            (folder / SPARE_REPORT).unlink()


def qsos_in(data: bytes) -> Counter[object]:
    """Those of an entry or an ADIF file. A result that had more than the new one is kept."""
    (file,) = read_all([walking.Found("result", "", data, is_named=True)], Reading())
    qsos = file.rewritable.qsos if file.rewritable else []
    return Counter((qso.minute, qso.call or qso.get("CALL")) for qso in qsos)


def move_aside(folder: Path, places: Sequence[str]) -> Iterator[str]:
    """What there is to say, once these results of an earlier run are out of today's way."""
    moved = 0
    for place in places:
        old, new = folder / place, folder / EARLIER / place
        try:
            new.parent.mkdir(parents=True, exist_ok=True)
            old.rename(backup_path(new) if os.path.lexists(new) else new)
        except OSError as error:
            yield f"Do not use {old}: it is an old result, and cannot be moved: {reason(error)}."
            continue
        moved += 1
        with suppress(OSError):  # the folders that are now empty
            os.removedirs(old.parent)
    if moved:
        yield f"{counted(moved, 'result')} of an earlier run went to {folder / EARLIER}."


def _rows(data: bytes) -> list[list[str]]:
    """Those of a list; none unless it still has the shape in which rfix wrote it, with no notes."""
    try:
        rows = list(csv.reader(io.StringIO(data.decode(), newline="")))
    except (ValueError, csv.Error):
        return []
    return rows if len(set(map(len, rows))) == 1 else []


def checksums_of_report(data: bytes) -> dict[str, str] | None:
    """Those of the files that earlier runs wrote, by place; None if the report was touched."""
    heads, *rows = _rows(data) or [[]]
    if (
        heads not in (names.FIRST_REPORT_COLUMNS, names.REPORT_COLUMNS)
        or as_csv(heads, rows) != data
    ):
        return None
    return {row[heads.index("output")]: row[heads.index("sha256")] for row in rows}


def _checksums_in(path: Path) -> dict[str, str]:
    data = _content(path)
    return (checksums_of_report(data) if data else None) or {}


def _stays_inside(place: str) -> bool:
    return not os.path.isabs(place) and ".." not in place.split("/")


def _numbered(name: str, folder: str, *taken: set[str]) -> str:
    (stem, ending), number = os.path.splitext(name), 1
    while any((folder + name).lower() in each for each in taken):
        number += 1
        name = f"{stem} ({number}){ending}"
    return name


def _content(path: Path) -> bytes | None:
    try:
        if path.is_file() and path.stat().st_size <= _LARGEST_RESULT:
            return path.read_bytes()
    except OSError:
        if is_in_use(path):  # then nothing shows whose work it is
            raise RfixError(f"{path} cannot be read, so nothing is written: {CLOSE_IT}") from None
    return None


def stored_answers(folder: Path | None) -> stored.Stored:
    if folder is None or not os.path.isfile(path := folder / names.QUESTIONS):
        return stored.NOTHING
    try:
        data = path.read_bytes()
    except OSError as error:
        raise RfixError(f"{path}: your answers cannot be read: {reason(error)}") from None
    return stored.read_answers(data, str(path))


def unread_originals(
    folder: Path | None, roots: Sequence[str | os.PathLike[str]], read: Sequence[File]
) -> Iterator[Problem]:
    """An output folder among the old contests is not read, so any log in there must be named."""
    if folder is None or not os.path.isdir(folder):
        return
    if not any(real_path(folder).is_relative_to(real_path(Path(root))) for root in roots):
        return
    results, paths = Folder(folder).earlier_places, {file.path for file in read}
    others = (
        found
        for found in walking.walk([folder], skip=None)
        if original_of(found.name) not in results and not found.name.startswith(f"{EARLIER}/")
    )
    for file in read_all(others, Reading()):
        if (file.contents or file.is_trouble) and (not file.path or file.path not in paths):
            message = (
                "this file lies in the output folder, so its QSOs were not read; "
                "choose an output folder that holds none of your own files"
            )
            yield Problem(str(folder / file.name), 0, "in-output-folder", message)
