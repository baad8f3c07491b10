"""fix_batch, and its story: read, pair, ask, change and write."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from rfix.batch.answers import Answer, Asked, Asking
from rfix.batch.decision import Judged, Material, Settings, decide, judge
from rfix.batch.delivery import Delivery, deliver
from rfix.batch.folder import Folder, stored_answers, unread_originals
from rfix.batch.logbook import candidates, doubt_between, named_by_itself, take_as_logbook
from rfix.batch.repairs import Repairs
from rfix.batch.stored import Stored
from rfix.files.paths import same_file
from rfix.formats.adif import fixed
from rfix.model.batch_files import LOGBOOK, BatchResult
from rfix.model.problems import (
    OptionError,
    Problem,
    RfixError,
    checked_mode,
    counted,
)
from rfix.pairing.grouping import Period, group
from rfix.pairing.matcher import Matching, TimeOffset
from rfix.reading import walking
from rfix.reading.entry import unknown_modes
from rfix.reading.file import File, Reading
from rfix.reading.identify import in_order_of_preference, read_all
from rfix.reading.source import Source
from rfix.reading.walking import Found
from rfix.repair import adif_fields

_FILES_SHOWN = 5

_Path = str | os.PathLike[str]
_Paths = _Path | Sequence[_Path] | Mapping[str, bytes]


@dataclass
class Batch:
    """What is known so far. Only the answer on the logbook must be there before the pairing."""

    files: list[File]
    settings: Settings
    folder: Path | None
    stored: Stored
    answers: dict[str, Answer]
    problems: list[Problem]
    sources: dict[str, Source]
    candidates: list[Source]  # for the logbook, the likeliest first
    named: Source | None  # the one of those that the user gave beside a folder
    # Once it is paired.
    logbook: File | None = None
    periods: Sequence[Period] = ()
    judged: Judged | None = None

    def logbook_question(self) -> Asked | None:
        """None if the user has named the logbook, or if only one file can be it."""
        if self.settings.logbook is not None or not self.candidates:
            return None
        (asked,) = Asking(self.answers).ask([doubt_between(self.candidates)])
        is_clear = len(self.candidates) == 1 or self.named
        return asked if asked.chosen or asked.gone or not is_clear else None

    def read_answers_again(self) -> bool:
        """True if questions.csv has changed. A user may save it at any time, or run rfix twice."""
        stored = stored_answers(self.folder)
        has_changed = stored.data != self.stored.data
        self.stored, self.answers = stored, stored.answers
        return has_changed


def run_batch(
    paths: _Paths,
    folder: Path | None,
    settings: Settings,
    answers: Mapping[str, str],
    ask: Callable[[Batch], None] = lambda batch: None,
    save: Callable[[Batch, Delivery], bool] = lambda batch, delivery: True,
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
        material = apply_answers(batch)
        repairs = Repairs(material)
        inputs = {file.path for file in batch.files if file.path}
        delivery = deliver(repairs, Folder(folder, inputs, material.has_logbook_adi))
        if save(batch, delivery):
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
    for file in files:
        if file.is_logbook_database and file.found.is_named and file.why_left:
            raise RfixError(f"{file.name}: {file.why_left}")
    if not any(file.contents for file in files):
        raise RfixError(_nothing_to_do(files))
    problems = unknown_modes(LOGBOOK, reading.phone_mode, reading.digital_mode)
    sources = {file.name: file.contents for file in files if file.contents}
    likely, named = candidates(files), named_by_itself(files)
    return Batch(files, settings, folder, stored, answers, problems, sources, likely, named)


def pair(batch: Batch) -> None:
    """All the slow work, which no later answer makes it do again."""
    settings, question = batch.settings, batch.logbook_question()
    answer = question.choice if question else ""
    batch.logbook = take_as_logbook(batch.files, settings.logbook, answer, batch.problems)
    sources = in_order_of_preference(batch.files)
    grouped = group(sources, settings.matching)
    if batch.logbook:
        batch.logbook.accept_placed()
    batch.periods = grouped.periods
    batch.judged = judge(grouped, sources, settings.matching, settings.wishes.overwrite)


def apply_answers(batch: Batch) -> Material:
    assert batch.judged
    decision = decide(batch.judged, batch.answers, batch.settings.merge)
    if asked := batch.logbook_question():
        decision.asked.append(asked)
    return Material(
        batch.files,
        batch.logbook,
        batch.periods,
        decision,
        batch.settings,
        batch.stored,
        batch.answers,
        batch.problems,
    )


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
    chosen = checked_settings(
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
    return run_batch(paths, None if output is None else Path(output), chosen, answers or {}).result


def checked_settings(
    *,
    logbook: _Path | None,
    power: float | str | None,
    rst_sent: str | None,
    rst_rcvd: str | None,
    no_rst: bool,
    phone_mode: str | None,
    digital_mode: str | None,
    fields: fixed.Pairs,
    overwrite: bool,
    fill: bool,
    tolerance: int,
    exact: bool,
    time_offset: TimeOffset,
    merge: bool,
) -> Settings:
    matching = Matching(tolerance, exact, time_offset)
    wishes = adif_fields.wishes(power, rst_sent, rst_rcvd, no_rst, overwrite, fields)
    phone = checked_mode("--phone-mode", phone_mode)
    digital = checked_mode("--digital-mode", digital_mode)
    named = None if logbook is None else os.fspath(logbook)
    return Settings(matching, wishes, Reading(wishes.fixed, phone, digital), named, fill, merge)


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
