"""The result of judging. Every file that rfix writes, and every message, is a view of these."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from rfix._archive.group.operation import Operation
from rfix._core.bands import Band
from rfix._core.qso import Qso
from rfix._match.matcher import Kind, Match, Timing

_WITHHELD = Kind.TOO_FAR, Kind.OTHER_MODE, Kind.ELSEWHERE


class Finding(NamedTuple):
    """What the files say of one QSO."""

    first: Qso  # the record by which its operation knows it
    records: tuple[Qso, ...]  # best first; that one is the base of its record in logbook.adi
    matches: tuple[Match, ...]  # for each record, what the sources give to its own file
    identity: Qso  # the record whose call and time count
    band: Band | None
    frequency: Qso | None  # the record whose frequency counts

    def others(self) -> tuple[Qso, ...]:
        """All its records but the base; also a log's that gives nothing, since it differs."""
        match = self.matches[0]
        if match.source or match.kind not in _WITHHELD or match.others[0] in self.records:
            return self.records[1:]
        return self.records[1:] + match.others


@dataclass
class Usage:
    """How the sources served one file, taken as a whole."""

    sources: set[str] = field(default_factory=set)  # the files that may give it frequencies
    refusals: dict[str, str] = field(default_factory=dict)  # why a log with its QSOs is not used
    timings: list[Timing] = field(default_factory=list)
    lacking: list[Qso] = field(default_factory=list)  # logged in its period, and not in it

    def add(self, more: "Usage") -> None:
        self.sources |= more.sources
        self.refusals |= {
            log: why for log, why in more.refusals.items() if log not in self.refusals
        }
        self.timings += more.timings
        self.lacking += more.lacking


class Judgement(NamedTuple):
    """What the files say of one operation."""

    operation: Operation
    findings: list[Finding]
    usage: dict[str, Usage]  # by the file's name


def matches_by_file(
    judgements: Iterable[Judgement], files: Iterable[str]
) -> dict[str, dict[Qso, Match]]:
    """For each of these files, the match of each of its records."""
    by_file: dict[str, dict[Qso, Match]] = {name: {} for name in files}
    for judgement in judgements:
        for finding in judgement.findings:
            for record, match in zip(finding.records, finding.matches):  # noqa: B905 (for speed)
                if record.file in by_file:
                    by_file[record.file][record] = match
    return by_file


def usage_by_file(judgements: Iterable[Judgement], files: Iterable[str]) -> dict[str, Usage]:
    total = {name: Usage() for name in files}
    for judgement in judgements:
        for name, usage in judgement.usage.items():
            total[name].add(usage)
    return total
