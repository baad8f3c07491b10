"""All that the files of the output folder are made from."""

from collections.abc import Sequence
from typing import NamedTuple

from rfix.batch.answers import Answers
from rfix.batch.decision import Decision
from rfix.batch.stored import Stored
from rfix.model.problems import Problem
from rfix.pairing.grouping import Period
from rfix.pairing.matcher import Matching
from rfix.reading.file import File, Reading
from rfix.reading.identify import in_order_of_preference
from rfix.reading.source import Source
from rfix.repair.adif_fields import Wishes


class Settings(NamedTuple):
    matching: Matching
    wishes: Wishes
    reading: Reading
    logbook: str | None = None
    fill: bool = False
    merge: bool = False


class Material(NamedTuple):
    files: Sequence[File]
    logbook: File | None
    periods: Sequence[Period]
    decision: Decision
    settings: Settings
    stored: Stored
    answers: Answers
    problems: Sequence[Problem]  # those met so far

    @property
    def has_logbook_adi(self) -> bool:
        """A logbook that rfix cannot write, such as ADX, is mended only there."""
        return self.settings.merge or not self.logbook or self.logbook.is_read_only

    def sources(self) -> dict[str, Source]:
        return {file.name: file.contents for file in self.files if file.contents}

    def preferred_files(self) -> list[File]:
        """Those that could be read, the best first."""
        by_name = {file.name: file for file in self.files}
        return [by_name[source.name] for source in in_order_of_preference(self.files)]
