"""Which file is the user's general logbook."""

import os
from collections.abc import Sequence
from pathlib import Path

from rfix._archive.read.file import File
from rfix._archive.read.identify import in_order_of_preference
from rfix._archive.source import Role, Source
from rfix._archive.write.file_messages import dates
from rfix._core.advice import Remedy, advice
from rfix._core.problems import OptionError, Problem, counted
from rfix._core.times import DAY
from rfix._formats.adif.file import AdifFile

_A_MONTH = 31 * DAY


def appoint(files: Sequence[File], wanted: str | None) -> list[Problem]:
    """Give one file that role: the one `wanted`, or the largest that spans over a month."""
    if wanted is not None:
        chosen: Source | None = _named(files, wanted)
    else:
        candidates = filter(_may_be_general, in_order_of_preference(files))
        chosen = max(candidates, key=lambda file: len(file.qsos), default=None)
    if not chosen:
        return []
    chosen.role = Role.LOGBOOK
    cause = f"this is taken as your general logbook: {counted(len(chosen.qsos), 'QSO')}"
    cause += f", {dates(chosen.qsos)}"
    message = cause if wanted else advice(cause, Remedy.NAME_LOGBOOK, "--logbook picks another")
    return [Problem(chosen.name, 0, "general-logbook", message, "note")]


def _may_be_general(file: Source) -> bool:
    return file.role is Role.EXPORT and spans_months(file)


def spans_months(file: Source) -> bool:
    minutes = [qso.minute for qso in file.qsos]
    return bool(minutes) and max(minutes) - min(minutes) > _A_MONTH


def _named(files: Sequence[File], wanted: str) -> Source:
    """By its path, or by its name in the report."""
    path = Path(os.path.realpath(wanted)) if os.path.isfile(wanted) else None
    file = next((file for file in files if path and file.path == path), None)
    file = file or next((file for file in files if file.name == wanted), None)
    if not file:
        raise OptionError(f"--logbook {wanted}: no such file; check the name")
    if not (isinstance(file.rewritable, AdifFile) and file.contents and file.contents.qsos):
        raise OptionError(f"--logbook {wanted} is no ADIF file with QSOs of your own")
    return file.contents
