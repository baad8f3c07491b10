"""The QSOs that only a log has. They count too, unless deleted or perhaps known already."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from rfix._archive.group import duplicates
from rfix._archive.group.gathering import Gathering, Part
from rfix._archive.group.likeness import SLACK, Lookalikes, may_be_of, own_call
from rfix._archive.group.operation import Operation, PairedLog
from rfix._archive.source import ByFile, Source
from rfix._core.groups import grouped
from rfix._core.qso import Qso
from rfix._match.longlog import Merged

_NEAR_THE_LOG = 60  # minutes; what LONGLOG.DAT has further from LOG.DAT's QSOs was never in it


@dataclass
class LogOnly:
    operations: list[Operation] = field(default_factory=list)
    doubts: list[tuple[Qso, Qso]] = field(default_factory=list)
    deleted: list[Qso] = field(default_factory=list)
    perhaps_known: list[tuple[Qso, Qso]] = field(default_factory=list)  # with that other QSO
    moved: list[tuple[Qso, int]] = field(default_factory=list)  # by so many minutes
    contradicted: list[list[Qso]] = field(default_factory=list)  # in LOG.DAT and LONGLOG.DAT


def find(by_file: ByFile, operations: list[Operation], merged: Merged, shift: int) -> LogOnly:
    log_only = LogOnly()
    files = {file.name: file for file in by_file}
    gatherings: dict[Operation | None, Gathering] = {}
    for name, qsos in merged.logs:
        uses = [
            (operation, log)
            for operation in operations
            for log in operation.logs + operation.worse_logs
            if log.name == name
        ]
        rest = _undeleted(_unpaired(qsos, uses, log_only), qsos, merged, log_only)
        if not rest:
            continue
        log_only.contradicted += [merged.conflicts[qso] for qso in rest if qso in merged.conflicts]
        rest = [replace(qso, hz=0) if qso in merged.conflicts else qso for qso in rest]
        main, log = max(uses, key=lambda use: use[1].overlap.common, default=(None, None))
        if main and log:
            own = [qso for qso in rest if may_be_of(qso, main.station)]
            rest = [qso for qso in rest if not may_be_of(qso, main.station)]
            own = _unknown_to_main(_by_main_clock(own, log, log_only), main, log, log_only)
            owner = main if log in main.logs else None
            _gather(gatherings.setdefault(owner, Gathering()), files[name], own, owner)
        rest = [replace(qso, minute=qso.minute + shift) for qso in rest] if shift else rest
        rest = _unknown_to_all(rest, operations, log_only)
        _gather(gatherings.setdefault(None, Gathering()), files[name], rest, None)
    for gathering in gatherings.values():
        log_only.operations += gathering.operations
        log_only.doubts += gathering.doubts
    return log_only


def _gather(gathering: Gathering, file: Source, qsos: list[Qso], main: Operation | None) -> None:
    own_duplicates = duplicates.find(qsos)
    qsos = duplicates.without(qsos, own_duplicates)
    by_station = {(main.station, False): qsos} if main else grouped(qsos, own_call)
    for (station, by_operator), some in by_station.items():
        gathering.add(Part(file, some, own_duplicates, station, by_operator))
    for operation in gathering.operations:
        operation.main = main


def _unpaired(
    qsos: Sequence[Qso], uses: list[tuple[Operation, PairedLog]], log_only: LogOnly
) -> list[Qso]:
    paired: set[Qso] = set()
    possible: dict[Qso, Qso] = {}
    for _, (_, pairing, _) in uses:
        paired.update(pairing.pairs.values())
        paired.update(pairing.log_qsos[link.position] for link in pairing.links.values())
        possible |= {logged: first for first, logged in pairing.elsewhere.items()}
        for first, links in pairing.unsure.items():
            possible |= {pairing.log_qsos[link.position]: first for link in links}
    log_only.perhaps_known += [each for each in possible.items() if each[0] not in paired]
    return [qso for qso in qsos if qso not in paired and qso not in possible]


def _undeleted(rest: list[Qso], log: Sequence[Qso], merged: Merged, log_only: LogOnly) -> list[Qso]:
    if merged.deleted.isdisjoint(rest):
        return rest
    kept = [qso.minute for qso in log if qso not in merged.deleted]
    first, last = min(kept) - _NEAR_THE_LOG, max(kept) + _NEAR_THE_LOG
    deleted = {qso for qso in rest if qso in merged.deleted and first <= qso.minute <= last}
    log_only.deleted += [qso for qso in rest if qso in deleted]
    return [qso for qso in rest if qso not in deleted]


def _by_main_clock(rest: list[Qso], log: PairedLog, log_only: LogOnly) -> list[Qso]:
    """A log that ran on local time must not put its own times among the others."""
    links = log.pairing.links
    offsets = sorted(
        (logged.minute, first.minute - logged.minute)
        for first, logged in log.pairing.pairs.items()
        if first not in links or links[first].on_time
    )
    corrected = []
    for qso in rest:
        at = bisect_left(offsets, (qso.minute,))
        neighbours = offsets[max(0, at - 1) : at + 1] or [(0, log.overlap.offset)]
        _, offset = min(neighbours, key=lambda each: abs(each[0] - qso.minute))
        if abs(offset) > SLACK:
            log_only.moved.append((qso, offset))
            qso = replace(qso, minute=qso.minute + offset)
        corrected.append(qso)
    return corrected


def _unknown_to_main(
    rest: list[Qso], main: Operation, log: PairedLog, log_only: LogOnly
) -> list[Qso]:
    lacking = (first for first in main.qsos if first not in log.pairing.pairs)
    lookalikes = Lookalikes(lacking, of_one_version=True)
    known = {qso: other for qso in rest if (other := lookalikes.find(qso))}
    log_only.perhaps_known += known.items()
    return [qso for qso in rest if qso not in known]


def _unknown_to_all(rest: list[Qso], operations: list[Operation], log_only: LogOnly) -> list[Qso]:
    """A logbook may have just a few QSOs of a contest, too few to make the log its own."""
    for operation in operations:
        if rest and not operation.is_busy_during(rest):
            lookalikes = Lookalikes(operation.qsos, of_one_version=False)
            possible = (qso for qso in rest if may_be_of(qso, operation.station))
            known = {
                qso: other for qso in possible if (other := lookalikes.find(qso, within=SLACK))
            }
            log_only.perhaps_known += known.items()
            rest = [qso for qso in rest if qso not in known]
    return rest
