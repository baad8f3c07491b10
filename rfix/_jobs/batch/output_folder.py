"""What the output folder holds before a run: the user's answers, and perhaps some originals."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from rfix._archive.read import questions, walking
from rfix._archive.read.file import File, Reading
from rfix._archive.read.identify import read_all
from rfix._archive.results import EARLIER, QUESTIONS
from rfix._archive.write.folder import Folder
from rfix._core.problems import Problem, RfixError
from rfix._files.identity import real_path
from rfix._files.in_use import reason

_BACKUP = re.compile(r"\.bak(?:\.\d+)?$")


def stored_answers(folder: Path | None) -> questions.Stored:
    if folder is None or not os.path.isfile(path := folder / QUESTIONS):
        return questions.NOTHING
    try:
        data = path.read_bytes()
    except OSError as error:
        raise RfixError(f"{path}: your answers cannot be read: {reason(error)}") from None
    return questions.read(data, str(path))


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
        if _BACKUP.sub("", found.name) not in results and not found.name.startswith(f"{EARLIER}/")
    )
    for file in read_all(others, Reading()):
        if (file.contents or file.is_trouble) and (not file.path or file.path not in paths):
            message = (
                "this file lies in the output folder, so its QSOs were not read; "
                "choose an output folder that holds none of your own files"
            )
            yield Problem(str(folder / file.name), 0, "in-output-folder", message)
