"""fix_batch, and its story: read, pair, ask, change and write."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from rfix.batch.answers import Answer
from rfix.batch.decision import decide, judge
from rfix.batch.delivery import Delivery
from rfix.batch.folder import Folder, stored_answers, unread_originals
from rfix.batch.logbook import candidates, named_by_itself, refuse_unread_logbook, take_as_logbook
from rfix.batch.repairs import Repairs
from rfix.batch.state import Batch, Settings
from rfix.batch.stored import Stored
from rfix.files.paths import same_file
from rfix.formats.adif.wishes import Pairs, Wishes
from rfix.model.batch_files import LOGBOOK, BatchResult
from rfix.model.problems import OptionError, RfixError, counted
from rfix.pairing.grouping import group
from rfix.pairing.known import stem
from rfix.pairing.matcher import Matching, TimeOffset
from rfix.reading import walking
from rfix.reading.entry import unknown_modes
from rfix.reading.file import File
from rfix.reading.identify import in_order_of_preference, read_all
from rfix.reading.record import Reading
from rfix.reading.walking import Found

_FILES_SHOWN = 5

_Path = str | os.PathLike[str]
_Paths = _Path | Sequence[_Path] | Mapping[str, bytes]


def run_batch(
    paths: _Paths,
    folder: Path | None,
    settings: Settings,
    answers: Mapping[str, str],
    ask: Callable[[Batch], None] = lambda batch: None,
    save: Callable[[Delivery], bool] = lambda delivery: True,
) -> Delivery:
    """The results of a whole batch.

    `ask` may put the waiting questions to the user. `save` says no if new answers have come in.
    """
    batch = _read_paths(paths, folder, settings, answers)
    ask(batch)  # which file is the logbook
    pair(batch)
    ask(batch)  # all the rest
    while True:
        question = batch.logbook_question()
        if question and batch.logbook and question.choice != batch.logbook.name:
            batch = _read_paths(paths, folder, settings, answers)
            pair(batch)
        batch = apply_answers(batch)
        inputs = {file.path for file in batch.files if file.path}
        delivery = Delivery(Repairs(batch), Folder(folder, inputs, batch.has_logbook_adi))
        if save(delivery):
            return delivery


def read(
    found: Iterable[Found],
    settings: Settings,
    stored: Stored,
    answers: dict[str, Answer],
    folder: Path | None = None,
) -> Batch:
    reading = settings.reading
    files = read_all(found, reading)
    if not any(file.contents for file in files):
        refuse_unread_logbook(files)
        raise RfixError(_nothing_to_do(files))
    problems = unknown_modes(LOGBOOK, reading.phone, reading.digital)
    named = named_by_itself(files)
    return Batch(
        files, settings, folder, stored, answers, problems, candidates(files, named), named
    )


def pair(batch: Batch) -> None:
    """All the slow work, which no later answer makes it do again."""
    batch.logbook = take_as_logbook(batch)
    batch.preferred = in_order_of_preference(batch.files)
    settings, sources = batch.settings, [file.source for file in batch.preferred]
    grouped = group(sources, settings.matching)
    if batch.logbook:
        batch.logbook.accept_placed()
    batch.periods = grouped.periods
    batch.judged = judge(grouped, sources, settings.matching, settings.wishes.overwrite)
    stem.cache_clear()  # it has a lifetime's calls


def apply_answers(batch: Batch) -> Batch:
    assert batch.judged
    settings = batch.settings
    decision = decide(batch.judged, batch.answers, settings.merge, settings.wishes.overwrite)
    if asked := batch.logbook_question():
        decision = decision._replace(asked=[*decision.asked, asked])
    return replace(batch, decision=decision)


def _nothing_to_do(files: list[File]) -> str:
    troubles = [f"{file.name}: {file.why_left}" for file in files if file.is_trouble]
    parts = [f"nothing to do: no log that rfix can read is among the {counted(len(files), 'file')}"]
    parts += troubles[:_FILES_SHOWN]
    if len(troubles) > _FILES_SHOWN:
        parts.append(f"and {len(troubles) - _FILES_SHOWN} more")
    return "; ".join(parts)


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
    fields: Pairs = (),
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
    matching = Matching(tolerance, exact, time_offset)
    wishes = Wishes.of(power, rst_sent, rst_rcvd, fields, no_rst, overwrite)
    reading = Reading.of(wishes, phone_mode, digital_mode)
    named = None if logbook is None else os.fspath(logbook)
    settings = Settings(matching, reading, named, fill, merge)
    folder = None if output is None else Path(output)
    return run_batch(paths, folder, settings, answers or {}).result


def _read_paths(
    paths: _Paths, folder: Path | None, chosen: Settings, answers: Mapping[str, str]
) -> Batch:
    if isinstance(paths, Mapping):
        roots, found = [], walking.given(paths)
    else:
        roots = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
        found = _found(roots, folder, chosen.logbook)
    stored = stored_answers(folder)
    given = {name.strip().lower(): Answer(str(text).strip()) for name, text in answers.items()}
    for name in given.keys() & stored.answers.keys():
        given[name] = given[name]._replace(key=stored.answers[name].key)
    batch = read(found, chosen, stored, stored.answers | given, folder)
    refuse_unread_logbook(batch.files)
    batch.problems += unread_originals(folder, roots, batch.files)
    return batch


def _found(roots: list[_Path], folder: Path | None, logbook: str | None) -> Iterator[walking.Found]:
    if folder and os.path.lexists(folder) and not os.path.isdir(folder):
        raise OptionError(f"-o {folder} is a file, and a folder is needed")
    if folder and any(same_file(Path(root), folder) for root in roots):
        raise OptionError(f"-o {folder} holds the originals; choose another folder")
    if logbook and os.path.isfile(logbook):
        roots = [*roots, logbook]  # each file is read once, so it does no harm if it is among them
    return walking.walk(roots, skip=folder)
