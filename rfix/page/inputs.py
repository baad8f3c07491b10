"""What the user has given to the page, as the command would have found it on a disk."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from io import BytesIO
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.batch.folder import checksums_of_report
from rfix.batch.stored import NOTHING, Stored, read_answers
from rfix.files import foreign
from rfix.model.batch_files import QUESTIONS, REPORT
from rfix.model.problems import RfixError
from rfix.page.words import Json, many, plain
from rfix.reading import walking
from rfix.reading.file import File
from rfix.reading.identify import COUNTRY_FILE, DEFINITION
from rfix.reading.walking import Found

_LARGEST_LIST = 64 * 1024 * 1024  # bytes; far more than any questions.csv or report.csv
_NAMED_LIKE_QUESTIONS = re.compile(r"questions.*\.csv", re.IGNORECASE)  # "questions (1).csv" too


class Given(NamedTuple):
    folder: str  # the name of the one that was chosen; empty for a file that was given by itself
    path: str  # within that folder
    modified: float
    turn: int  # the user's actions are numbered, so that the later of two answers can win
    data: bytes

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def key(self) -> str:
        """What the page knows it by."""
        return f"{self.folder}/{self.path}"


class Inputs(NamedTuple):
    logs: list[Given]
    stored: Stored = NOTHING
    stored_turn: int = 0
    notices: tuple[str, ...] = ()
    answers_key: str = ""  # of the file that the answers are from


class Origin(NamedTuple):
    """Where a file of the batch is from."""

    keys: list[str]  # a file may be in a folder, and given by itself too
    turn: int
    is_in_a_zip: bool
    lacks_wal: bool


def sort_out(given: Sequence[Given]) -> Inputs:
    """Earlier results play the part of the command's output folder: they give only answers."""
    logs: list[Given] = []
    results: list[Given] = []
    lists: list[Given] = []
    for folder, files in map_reduce(given, lambda each: each.folder).items():
        is_output = bool(folder) and any(f.path == REPORT and _is_a_report(f.data) for f in files)
        for file in files:
            if zipped := _questions_in_results(file):
                lists.append(zipped)
            elif _holds_questions(file):
                lists.append(file)
                if not folder:
                    continue
            (results if is_output or (zipped and not folder) else logs).append(file)
    notices = []
    if logs and results:
        names = dict.fromkeys(file.folder or file.path for file in results)
        notices += [f"{name} has results of rfix, so its QSOs are not read." for name in names]
    inputs = Inputs(logs or results, notices=tuple(notices))
    return _with_answers(inputs, max(lists, key=_newness)) if lists else inputs


def _newness(file: Given) -> tuple[int, float]:
    return file.turn, file.modified


def _with_answers(inputs: Inputs, file: Given) -> Inputs:
    stored = read_answers(file.data, file.path)
    notices = inputs.notices
    if stored.answers or not file.folder:
        notices += (f"{many(len(stored.answers), 'answer')} taken from {file.path}.",)
    return Inputs(inputs.logs, stored, file.turn, notices, file.key)


def _holds_questions(file: Given) -> bool:
    """One that was given by itself may have been renamed. If it is damaged, that must be said."""
    is_named_so = bool(_NAMED_LIKE_QUESTIONS.fullmatch(file.name))
    if is_named_so and not file.folder:
        return True
    if not file.name.lower().endswith(".csv") or (file.folder and not is_named_so):
        return False
    try:
        return bool(read_answers(file.data, file.path).answers)
    except RfixError:
        return False


def _is_a_report(data: bytes) -> bool:
    return checksums_of_report(data) is not None


def _questions_in_results(file: Given) -> Given | None:
    """The questions.csv of a ZIP that the page has made."""
    if not file.data.startswith(foreign.ZIP_SIGNATURES):
        return None
    with (
        suppress(KeyError, RuntimeError, *walking.DAMAGE),
        zipfile.ZipFile(BytesIO(file.data)) as archive,
        archive.open(REPORT) as rows,
        archive.open(QUESTIONS) as answers,
    ):
        if _is_a_report(rows.read(_LARGEST_LIST)):
            return file._replace(path=f"{file.path}/{QUESTIONS}", data=answers.read(_LARGEST_LIST))
    return None


def found(logs: list[Given], origins: list[Origin]) -> Iterator[Found]:
    """In the command's order. It empties `logs`, since a browser has little memory to spare.

    `origins` gets one for each that is found.
    """
    alone = {_identity(file): file for file in logs if not file.folder}
    in_folders = {_identity(file) for file in logs if file.folder}
    by_folder = map_reduce(logs, lambda file: file.folder)
    beside = {folder: {f.path: f.data for f in files} for folder, files in by_folder.items()}
    numbers = {folder: number for number, folder in enumerate(by_folder)}

    def order(file: Given) -> tuple[bool, int, list[str]]:
        is_later = bool(file.folder) or file.data.startswith(foreign.ZIP_SIGNATURES)
        return is_later, numbers[file.folder], file.path.split("/") if file.folder else []

    for file in sorted(logs, key=order):
        # The command reads a file once, even if it is named and lies in a folder too.
        if file.folder or _identity(file) not in in_folders:
            named = alone.get(_identity(file))
            each = Found(
                file.path, file.path, file.data, modified=file.modified, is_named=bool(named)
            )
            keys = list(dict.fromkeys([file.key, (named or file).key]))
            # A folder that was chosen shows whether there is one.
            may_lack_wal = not file.folder and f"{file.path}-wal" not in beside[""]
            for inner in walking.in_memory(each, beside[file.folder], is_given=not file.folder):
                lacks_wal = may_lack_wal and not inner.journal and foreign.is_wal(inner.content)
                origins.append(
                    Origin(keys, (named or file).turn, inner.name != each.name, lacks_wal)
                )
                yield inner
    logs.clear()


def _identity(file: Given) -> tuple[str, float, bytes]:
    """A browser does not say where a file lies."""
    return file.name, file.modified, file.data


def taken_for(files: Sequence[File], logbook: File | None) -> Json:
    """What became of a given file. A ZIP is several."""
    qsos = sum(len(file.contents.qsos) for file in files if file.contents)
    file = files[0]
    if files[1:]:
        what = f"ZIP archive of {many(len(files), 'file')}"
    elif file.kind == COUNTRY_FILE.name:
        what = "country file, used for scoring"
    elif file.kind == DEFINITION.name:
        what = f"{file.kind}; only the rfix program can use it"
    elif file.name.endswith(foreign.JOURNAL_ENDINGS):
        what = "journal, which is read with the database of that name"
    elif file.why_left:
        what = plain(file.why_left) if file.is_trouble else f"{file.kind}, {file.why_left}"
    else:
        what = f"your logbook, {file.kind}" if file is logbook else file.kind
    return {"what": f"{what}, {many(qsos, 'QSO')}" if qsos else what, "hasQsos": bool(qsos)}
