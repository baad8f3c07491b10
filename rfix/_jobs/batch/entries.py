"""One entry of a batch: its repair, and its records for the logbook."""

from collections.abc import Iterator
from dataclasses import dataclass

from rfix._core.bands import format_khz, format_mhz
from rfix._core.problems import Problem
from rfix._core.qso import Log, Qso
from rfix._core.results import QsoOutcome, RepairResult
from rfix._files.load import load
from rfix._formats.cabrillo.read import read
from rfix._jobs.batch import logbook
from rfix._jobs.batch.survey import File
from rfix._jobs.repair import adif, cabrillo
from rfix._jobs.repair.adif_fields import Wishes
from rfix._jobs.to_adif.converter import Converter
from rfix._jobs.to_adif.from_logs import enriched_lines
from rfix._jobs.to_adif.record import Settings
from rfix._match import outcomes
from rfix._match.matcher import Matches, Matching

# The repair has spoken of these already.
_SAID = ("unreadable", "cut-off", "wrapped")


@dataclass(frozen=True)
class Job:
    matching: Matching
    power: str
    fixed: dict[str, str]

    def repair(self, entry: File, logs: list[Log]) -> RepairResult:
        if entry.is_cabrillo:
            return cabrillo.repair(logs, entry.text(), self.matching)
        return adif.repair(logs, entry.text(), self.matching, Wishes(self.power, fixed=self.fixed))

    def records(
        self, entry: File, logs: list[Log], repaired: RepairResult | None, problems: list[Problem]
    ) -> Iterator[tuple[Qso, str]]:
        if not entry.is_cabrillo:
            text = load(repaired.data, entry.name) if repaired else entry.text()
            yield from logbook.adif_records(
                text, self.fixed | {"TX_PWR": self.power} if self.power else self.fixed, problems
            )
            return
        file, found = read(entry.text()), list[Problem]()
        converter = Converter(file, Settings(self.power, "", "", False, self.fixed), found)
        lines = enriched_lines(file, logs, self.matching, []) if repaired else file.qso_lines()
        for line, record in converter.records(lines):
            yield line.qso, record
        problems += (p for p in found if not repaired or p.level == "error" or p.kind not in _SAID)


def as_they_are(entry: File) -> Iterator[QsoOutcome]:
    """The outcomes of an entry that no log could be used for."""
    for qso in entry.read().qsos:
        value = format_khz(qso.hz) if entry.is_cabrillo else format_mhz(qso.hz, qso.step)
        outcome, value = (outcomes.UNCHANGED, value) if qso.hz else (outcomes.NOT_IN_LOG, "")
        yield outcomes.row(qso, outcome, Matches(), value, value)
