"""One run of rfix batch, through the archive's steps: read, group, judge, decide and write."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from rfix._archive.decide.answers import Asked, Asking
from rfix._archive.decide.coverage import Answer
from rfix._archive.decide.decision import Decision, decide
from rfix._archive.group.operations import Grouped, group
from rfix._archive.judge import general_logbook
from rfix._archive.judge.archive import Judged, judge
from rfix._archive.read.file import File
from rfix._archive.read.identify import in_order_of_preference, read_all
from rfix._archive.read.questions import NOTHING, Stored
from rfix._archive.read.walking import Found
from rfix._archive.results import LOGBOOK, QUESTIONS
from rfix._archive.source import Role, Source
from rfix._archive.write.delivery import Delivery, deliver
from rfix._archive.write.file_messages import dates
from rfix._archive.write.folder import Folder
from rfix._archive.write.material import Material, Settings
from rfix._archive.write.repairs import Repairs
from rfix._core.advice import Remedy, advice
from rfix._core.problems import Problem, RfixError, counted
from rfix._jobs.batch import output_folder
from rfix._jobs.to_adif.convert import unknown_modes

_FILES_SHOWN = 5


class Batch:
    """The files are read at once, and paired when that is first needed.

    `answers` may be changed at any time, and cause no new pairing. The one exception is which file
    is the logbook: that answer must be there before the first decision.
    """

    def __init__(
        self,
        found: Iterable[Found],
        settings: Settings,
        folder: Path | None = None,
        stored: Stored = NOTHING,
        answers: dict[str, Answer] | None = None,
    ) -> None:
        self.settings, self.folder, self.stored = settings, folder, stored
        self.answers = answers or {}
        self.files = read_all(found, settings.reading)
        for file in self.files:
            if file.is_logbook_database and file.found.is_named and file.why_left:
                raise RfixError(f"{file.name}: {file.why_left}")
        if not any(file.contents for file in self.files):
            raise RfixError(_nothing_to_do(self.files))
        self.sources = {file.name: file.contents for file in self.files if file.contents}
        reading = settings.reading
        self.problems = unknown_modes(LOGBOOK, reading.phone_mode, reading.digital_mode)
        self.candidates = general_logbook.candidates(self.files)
        self.named = general_logbook.named_by_itself(self.files)

    def logbook_question(self) -> Asked | None:
        """None if the user has named the logbook, or if only one file can be it."""
        if self.settings.logbook is not None or not self.candidates:
            return None
        (asked,) = Asking(self.answers).ask([general_logbook.doubt_between(self.candidates)])
        is_clear = len(self.candidates) == 1 or self.named
        return asked if asked.chosen or asked.gone or not is_clear else None

    @cached_property
    def logbook(self) -> File | None:
        if self.settings.logbook is not None:
            chosen = general_logbook.by_option(self.files, self.settings.logbook)
        elif asked := self.logbook_question():
            chosen = self.sources[asked.choice]
        elif self.candidates:
            chosen = self.candidates[0]
        else:
            return None
        chosen.role = Role.LOGBOOK
        self.problems += self._on_logbook(chosen)
        file = next(file for file in self.files if file.contents is chosen)
        for qso in file.in_other_units:  # such a value gives way to any other file's
            qso.hz = 0
        file.problems = [
            each for each in file.problems if each.kind not in ("unit", "outside-band")
        ]
        return file

    def _on_logbook(self, chosen: Source) -> Iterable[Problem]:
        cause = f"this is taken as your general logbook: {counted(len(chosen.qsos), 'QSO')}"
        cause += f", {dates(chosen.qsos)}"
        message: str = advice(cause, Remedy.NAME_LOGBOOK, "use --logbook to pick another file")
        is_by_option = self.settings.logbook is not None
        yield Problem(chosen.name, 0, "general-logbook", cause if is_by_option else message, "note")
        if (named := self.named) and named is not chosen and not is_by_option:
            message = (
                f"this file is not taken as your logbook, since the answer in {QUESTIONS} names "
                f"{chosen.name}; if that is wrong, delete the answer"
            )
            yield Problem(named.name, 0, "other-logbook", message)

    @cached_property
    def _grouped(self) -> Grouped:
        logbook = self.logbook  # its role decides the order of preference
        grouped = group(in_order_of_preference(self.files), self.settings.matching)
        if logbook:
            logbook.accept_placed()
        return grouped

    @cached_property
    def _judged(self) -> Judged:
        grouped, (matching, wishes, *_) = self._grouped, self.settings
        return judge(grouped, in_order_of_preference(self.files), matching, wishes.overwrite)

    def read_answers_again(self) -> bool:
        """True if questions.csv has changed. A user may save it at any time, or run rfix twice."""
        stored = output_folder.stored_answers(self.folder)
        has_changed = stored.data != self.stored.data
        self.stored, self.answers = stored, stored.answers
        return has_changed

    def has_another_logbook(self) -> bool:
        """True if the answers now name another one than the files were paired with."""
        asked = self.logbook_question()
        return bool(asked and self.logbook and asked.choice != self.logbook.name)

    def decide(self) -> Decision:
        decision = decide(self._judged, self.answers, self.settings.merge)
        if asked := self.logbook_question():
            decision.asked.append(asked)
        return decision

    def material(self) -> Material:
        decision = self.decide()
        return Material(
            self.files,
            self.logbook,
            self._grouped.periods,
            decision,
            self.settings,
            self.stored,
            self.answers,
            self.problems,
        )

    def deliver(self) -> Delivery:
        inputs = {file.path for file in self.files if file.path}
        material = self.material()
        return deliver(Repairs(material), Folder(self.folder, inputs, material.has_logbook_adi))


def _nothing_to_do(files: list[File]) -> str:
    troubles = [f"{file.name}: {file.why_left}" for file in files if file.is_trouble]
    parts = [f"nothing to do: no log that rfix can read is among the {counted(len(files), 'file')}"]
    parts += troubles[:_FILES_SHOWN]
    if len(troubles) > _FILES_SHOWN:
        parts.append(f"and {len(troubles) - _FILES_SHOWN} more")
    return "; ".join(parts)
