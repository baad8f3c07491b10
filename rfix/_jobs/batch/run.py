"""fix_batch: from its arguments to a batch."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from rfix._archive.decide.coverage import Answer
from rfix._archive.read import walking
from rfix._archive.read.file import Reading
from rfix._archive.results import BatchResult
from rfix._archive.write import adif_fields
from rfix._archive.write.material import Settings
from rfix._core import options
from rfix._core.problems import OptionError
from rfix._files.identity import same_file
from rfix._formats.adif import fixed
from rfix._jobs.batch import output_folder
from rfix._jobs.batch.batch import Batch
from rfix._match.matcher import Matching, TimeOffset

_Path = str | os.PathLike[str]
_Paths = _Path | Sequence[_Path] | Mapping[str, bytes]


def fix_batch(
    paths: _Paths,
    *,
    output: _Path | None = None,
    logbook: _Path | None = None,
    answers: Mapping[str, str] | None = None,
    power: float | str | None = None,
    rst_sent: str | None = None,
    rst_rcvd: str | None = None,
    no_rst: bool = False,
    phone_mode: str | None = None,
    digital_mode: str | None = None,
    fields: fixed.Pairs = (),
    overwrite: bool = False,
    fill: bool = False,
    tolerance: int = 2,
    exact: bool = False,
    time_offset: TimeOffset = 0,
    merge: bool = False,
) -> BatchResult:
    """Repair the entries and the logbook in some folders, files and ZIPs.

    `paths` may also be file contents by name. Nothing is written: `output` is the folder that the
    result is meant for, which is not read as input and whose other files are respected. The
    answers in its questions.csv hold, unless `answers` has another choice for that id.

    >>> result = fix_batch("fixtures/example")
    >>> [(question.kind, question.qsos, question.default) for question in result.questions][0]
    ('add', 90, 'yes')
    """
    chosen = settings(
        logbook=logbook,
        power=power,
        rst_sent=rst_sent,
        rst_rcvd=rst_rcvd,
        no_rst=no_rst,
        phone_mode=phone_mode,
        digital_mode=digital_mode,
        fields=fields,
        overwrite=overwrite,
        fill=fill,
        tolerance=tolerance,
        exact=exact,
        time_offset=time_offset,
        merge=merge,
    )
    return start(paths, output, chosen, answers or {}).deliver().result


def settings(
    *,
    logbook: _Path | None = None,
    power: float | str | None = None,
    rst_sent: str | None = None,
    rst_rcvd: str | None = None,
    no_rst: bool = False,
    phone_mode: str | None = None,
    digital_mode: str | None = None,
    fields: fixed.Pairs = (),
    overwrite: bool = False,
    fill: bool = False,
    tolerance: int = 2,
    exact: bool = False,
    time_offset: TimeOffset = 0,
    merge: bool = False,
) -> Settings:
    """The options, checked."""
    matching = Matching(tolerance, exact, time_offset)
    wishes = adif_fields.wishes(power, rst_sent, rst_rcvd, no_rst, overwrite, fields)
    phone = options.mode("--phone-mode", phone_mode)
    digital = options.mode("--digital-mode", digital_mode)
    named = None if logbook is None else os.fspath(logbook)
    return Settings(matching, wishes, Reading(wishes.fixed, phone, digital), named, fill, merge)


def start(
    paths: _Paths, output: _Path | None, chosen: Settings, answers: Mapping[str, str]
) -> Batch:
    folder = None if output is None else Path(output)
    if isinstance(paths, Mapping):
        roots, found = [], walking.given(paths)
    else:
        roots = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
        found = _found(roots, folder, chosen.logbook)
    stored = output_folder.stored_answers(folder)
    given = {name.strip().lower(): Answer(str(text).strip()) for name, text in answers.items()}
    for name in given.keys() & stored.answers.keys():
        given[name] = given[name]._replace(key=stored.answers[name].key)
    batch = Batch(found, chosen, folder, stored, stored.answers | given)
    batch.problems += output_folder.unread_originals(folder, roots, batch.files)
    return batch


def _found(roots: list[_Path], folder: Path | None, logbook: str | None) -> Iterator[walking.Found]:
    if folder and os.path.lexists(folder) and not os.path.isdir(folder):
        raise OptionError(f"-o {folder} is a file, and a folder is needed")
    if folder and any(same_file(Path(root), folder) for root in roots):
        raise OptionError(f"-o {folder} holds the originals; choose another folder")
    if logbook and os.path.isfile(logbook):
        roots = [*roots, logbook]  # each file is read once, so it does no harm if it is among them
    return walking.walk(roots, skip=folder)
