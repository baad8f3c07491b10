"""All that the files say of each QSO, and what an operation's logs say of one file's records."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

from rfix.model.bands import Band
from rfix.model.qso import Qso
from rfix.pairing.compare import MODE, bands_differ, difference_in_mode, same_band_and_mode
from rfix.pairing.evidence import link_between
from rfix.pairing.longlog import Merged
from rfix.pairing.matcher import Kind, Match, Matching, Timing, conclude
from rfix.pairing.one_log import Pairing
from rfix.pairing.operation import Operation
from rfix.reading.source import Source

_WITHHELD = Kind.TOO_FAR, Kind.OTHER_MODE, Kind.ELSEWHERE


# The result of judging. Every file that rfix writes, and every message, is a view of these.


class Cause(Enum):
    """Why a QSO is in doubt. The values are in the keys of stored answers: never change them."""

    WHICH_LOGBOOK = "logbook"
    UNKNOWN_CALL = "station"
    OTHER_STATION = "station: other"  # the logbook has the same QSOs under another own call
    ABSENT = "add: absent"
    PERHAPS_THERE = "add: perhaps there"
    TEAM = "add: team"
    SAME_TIME = "add: same time"  # the user was making other QSOs just then
    STRANGE_FILE = "add: strange file"  # nothing shows that it is the user's
    TRIAL = "add: trial"
    CLOCK = "clock"
    MODE = "mode"
    BAND = "band"
    CONFLICT = "frequency: conflict"
    OTHER_VALUE = "frequency: other value"
    STOCK = "frequency: stock"
    OTHER_CALL = "frequency: other call"

    @property
    def kind(self) -> str:
        return self.value.partition(":")[0]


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


def usage_by_file(judgements: Iterable[Judgement], files: Iterable[str]) -> dict[str, Usage]:
    total = {name: Usage() for name in files}
    for judgement in judgements:
        for name, usage in judgement.usage.items():
            total[name].add(usage)
    return total


# What an operation's logs say of one file's records.
#
# A log is paired only once, with the first record of each QSO. That pairing serves all the files.


def obstacle(
    record: Qso, source: Qso, operation: Operation, files: Mapping[str, Source]
) -> Cause | None:
    """What the user must allow before one record of a QSO serves another, its time aside.

    Contest loggers call any phone QSO SSB, so with a log only the kind of mode counts.
    """
    if differs := difference_in_mode(record.mode, source.mode):
        is_exact = not (files[record.file].log or files[source.file].log)
        if differs == MODE or is_exact:
            return Cause.MODE
    strangers = operation.known.under_other_call
    if strangers and (record in strangers) != (source in strangers):
        has_calls = record.get("STATION_CALLSIGN") and source.get("STATION_CALLSIGN")
        return Cause.OTHER_STATION if has_calls else None
    return None


def matches_from_logs(
    records: list[Qso], operation: Operation, merged: Merged, matching: Matching
) -> tuple[dict[Qso, Match], Usage]:
    usage = Usage(refusals=operation.refusals)
    if not (operation.logs and records):
        return {}, usage
    pairings = [
        (log.name, _for_one_file(records, operation, log.pairing, matching))
        for log in operation.logs
    ]
    for name, pairing in pairings:
        if pairing.pairs or pairing.unsure or pairing.elsewhere:
            usage.sources |= {name, *merged.originals.get(name, ())}
    found, usage.timings, usage.lacking = conclude(records, pairings, merged, matching)
    return found, usage


def _for_one_file(
    records: list[Qso], operation: Operation, pairing: Pairing, matching: Matching
) -> Pairing:
    """The operation's pairing, with these records in the place of the first ones."""
    is_as_it_stands = not (matching.any_mode or operation.rivals) and len(operation.by_file) == 1
    if is_as_it_stands and len(records) == len(operation.qsos):
        return replace(pairing, pairs=dict(pairing.pairs), spare=list(pairing.spare))
    own, first_of = Pairing(pairing.log_qsos), operation.known.first_of
    firsts = [first_of.get(record, record) for record in records]
    for record, first in zip(records, firsts, strict=True):
        logged, link = _logged(first, pairing), pairing.links.get(first)
        if logged is None:
            if first in pairing.unsure:
                own.unsure[record] = pairing.unsure[first]
            continue
        is_elsewhere = not same_band_and_mode(record, logged)
        if is_elsewhere and (not matching.any_mode or bands_differ(record, logged)):
            own.elsewhere[record] = logged
            continue
        if record.minute != first.minute or record.call != first.call:
            link = link_between(record, logged, matching.shift, link)
        if rivals := operation.rivals.get(record):
            of_rivals = [_logged(first_of.get(rival, rival), pairing) for rival in rivals]
            if any(not each or each.khz != logged.khz for each in of_rivals):
                own.unsure[record] = [link or link_between(record, logged, matching.shift)]
                continue
        own.pairs[record] = logged
        if link:
            own.links[record] = link
    in_file = set(firsts)
    own.spare = pairing.spare + [each for qso, each in pairing.pairs.items() if qso not in in_file]
    return own


def _logged(first: Qso, pairing: Pairing) -> Qso | None:
    return pairing.pairs.get(first) or pairing.elsewhere.get(first)
