"""What is known of a batch so far. Each step of `run` adds to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from rfix.batch.answers import Answer, Asked, Asking
from rfix.batch.decision import Decision, Judged
from rfix.batch.doubts import Doubt
from rfix.batch.folder import stored_answers
from rfix.batch.stored import Stored
from rfix.formats.adif.wishes import Wishes
from rfix.model.problems import Problem
from rfix.pairing.findings import Cause
from rfix.pairing.grouping import Period
from rfix.pairing.matcher import Matching
from rfix.reading.file import File
from rfix.reading.record import Reading
from rfix.reading.source import Source


class Settings(NamedTuple):
    matching: Matching
    reading: Reading
    logbook: str | None = None
    fill: bool = False
    merge: bool = False
    in_place: bool = False  # the logbook gets no copy, since the command changes it itself

    @property
    def wishes(self) -> Wishes:
        return self.reading.wishes


@dataclass
class Batch:
    """Only the answer on the logbook must be there before the pairing."""

    files: list[File]
    settings: Settings
    folder: Path | None
    stored: Stored
    answers: dict[str, Answer]
    problems: list[Problem]
    candidates: list[File]  # for the logbook, the likeliest first
    named: File | None  # the one of those that the user gave beside a folder
    # Once it is paired.
    logbook: File | None = None
    preferred: Sequence[File] = ()  # those that could be read, the best first
    periods: Sequence[Period] = ()
    judged: Judged | None = None
    # Once the answers are applied.
    decision: Decision = field(default_factory=Decision)

    @cached_property
    def sources(self) -> dict[str, Source]:
        return {file.name: file.contents for file in self.files if file.contents}

    @property
    def has_logbook_adi(self) -> bool:
        """A logbook that rfix cannot write, such as ADX, is mended only there."""
        return self.settings.merge or not self.logbook or self.logbook.is_read_only

    def logbook_question(self) -> Asked | None:
        """None if the user has named the logbook, or if only one file can be it."""
        if self.settings.logbook is not None or not self.candidates:
            return None
        names = tuple(file.name for file in self.candidates)
        (asked,) = Asking(self.answers).ask([Doubt(Cause.WHICH_LOGBOOK, names, default=names[0])])
        is_clear = len(self.candidates) == 1 or self.named
        return asked if asked.chosen or asked.gone or not is_clear else None

    def read_answers_again(self) -> bool:
        """True if questions.csv has changed. A user may save it at any time, or run rfix twice."""
        stored = stored_answers(self.folder)
        has_changed = stored.data != self.stored.data
        self.stored, self.answers = stored, stored.answers
        return has_changed
