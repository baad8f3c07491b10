"""The QSOs that only a log has. They count too, unless deleted or perhaps known already."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from rfix._archive.group import duplicates
from rfix._archive.group.gathering import Gathering, Part
from rfix._archive.group.likeness import SLACK, Lookalikes, may_be_of, own_call
from rfix._archive.group.operation import Operation, PairedLog
from rfix._archive.source import QsoFile, Slices
from rfix._core.groups import grouped
from rfix._core.qso import Qso
from rfix._match.longlog import Merged

_NEAR_THE_LOG = 60  # minutes; what LONGLOG.DAT has further from LOG.DAT's QSOs was never in it


@dataclass
class Leftovers:
    operations: list[Operation] = field(default_factory=list)
    doubts: list[tuple[Qso, Qso]] = field(default_factory=list)
    deleted: list[Qso] = field(default_factory=list)
    perhaps_known: list[tuple[Qso, Qso]] = field(default_factory=list)  # with that other QSO
    moved: list[tuple[Qso, int]] = field(default_factory=list)  # by so many minutes
    contradicted: list[list[Qso]] = field(default_factory=list)  # in LOG.DAT and LONGLOG.DAT


def find(slices: Slices, operations: list[Operation], merged: Merged, shift: int) -> Leftovers:
    leftovers = Leftovers()
    files = {file.name: file for file in slices}
    gatherings: dict[Operation | None, Gathering] = {}
    for name, qsos in merged.logs:
        uses = [
            (operation, log)
            for operation in operations
            for log in operation.logs + operation.outdone_logs
            if log.name == name
        ]
        rest = _undeleted(_unpaired(qsos, uses, leftovers), qsos, merged, leftovers)
        if not rest:
            continue
        leftovers.contradicted += [merged.conflicts[qso] for qso in rest if qso in merged.conflicts]
        rest = [replace(qso, hz=0) if qso in merged.conflicts else qso for qso in rest]
        host, log = max(uses, key=lambda use: use[1].fit.common, default=(None, None))
        if host and log:
            own = [qso for qso in rest if may_be_of(qso, host.station)]
            rest = [qso for qso in rest if not may_be_of(qso, host.station)]
            own = _unknown_to_host(_by_hosts_clock(own, log, leftovers), host, log, leftovers)
            owner = host if log in host.logs else None
            _gather(gatherings.setdefault(owner, Gathering()), files[name], own, owner)
        rest = [replace(qso, minute=qso.minute + shift) for qso in rest] if shift else rest
        rest = _unknown_to_all(rest, operations, leftovers)
        _gather(gatherings.setdefault(None, Gathering()), files[name], rest, None)
    for gathering in gatherings.values():
        leftovers.operations += gathering.operations
        leftovers.doubts += gathering.doubts
    return leftovers


def _gather(gathering: Gathering, file: QsoFile, qsos: list[Qso], host: Operation | None) -> None:
    own_twins = duplicates.find(qsos)
    qsos = duplicates.without(qsos, own_twins)
    by_station = {(host.station, False): qsos} if host else grouped(qsos, own_call)
    for (station, by_operator), some in by_station.items():
        gathering.add(Part(file, some, own_twins, station, by_operator))
    for operation in gathering.operations:
        operation.host = host


def _unpaired(
    qsos: Sequence[Qso], uses: list[tuple[Operation, PairedLog]], leftovers: Leftovers
) -> list[Qso]:
    paired: set[Qso] = set()
    possible: dict[Qso, Qso] = {}
    for _, (_, pairing, _) in uses:
        paired.update(pairing.pairs.values())
        paired.update(pairing.log_qsos[link.position] for link in pairing.links.values())
        possible |= {logged: lead for lead, logged in pairing.elsewhere.items()}
        for lead, links in pairing.unsure.items():
            possible |= {pairing.log_qsos[link.position]: lead for link in links}
    leftovers.perhaps_known += [each for each in possible.items() if each[0] not in paired]
    return [qso for qso in qsos if qso not in paired and qso not in possible]


def _undeleted(
    rest: list[Qso], log: Sequence[Qso], merged: Merged, leftovers: Leftovers
) -> list[Qso]:
    if merged.deleted.isdisjoint(rest):
        return rest
    kept = [qso.minute for qso in log if qso not in merged.deleted]
    first, last = min(kept) - _NEAR_THE_LOG, max(kept) + _NEAR_THE_LOG
    deleted = {qso for qso in rest if qso in merged.deleted and first <= qso.minute <= last}
    leftovers.deleted += [qso for qso in rest if qso in deleted]
    return [qso for qso in rest if qso not in deleted]


def _by_hosts_clock(rest: list[Qso], log: PairedLog, leftovers: Leftovers) -> list[Qso]:
    """A log that ran on local time must not put its own times among the others."""
    links = log.pairing.links
    offsets = sorted(
        (logged.minute, lead.minute - logged.minute)
        for lead, logged in log.pairing.pairs.items()
        if lead not in links or links[lead].on_time
    )
    corrected = []
    for qso in rest:
        at = bisect_left(offsets, (qso.minute,))
        neighbours = offsets[max(0, at - 1) : at + 1] or [(0, log.fit.offset)]
        _, offset = min(neighbours, key=lambda each: abs(each[0] - qso.minute))
        if abs(offset) > SLACK:
            leftovers.moved.append((qso, offset))
            qso = replace(qso, minute=qso.minute + offset)
        corrected.append(qso)
    return corrected


def _unknown_to_host(
    rest: list[Qso], host: Operation, log: PairedLog, leftovers: Leftovers
) -> list[Qso]:
    lacking = (lead for lead in host.leads if lead not in log.pairing.pairs)
    lookalikes = Lookalikes(lacking, of_one_version=True)
    known = {qso: other for qso in rest if (other := lookalikes.find(qso))}
    leftovers.perhaps_known += known.items()
    return [qso for qso in rest if qso not in known]


def _unknown_to_all(
    rest: list[Qso], operations: list[Operation], leftovers: Leftovers
) -> list[Qso]:
    """A logbook may have just a few QSOs of a contest, too few to make the log its own."""
    for operation in operations:
        if rest and not operation.is_busy_during(rest):
            lookalikes = Lookalikes(operation.leads, of_one_version=False)
            possible = (qso for qso in rest if may_be_of(qso, operation.station))
            known = {
                qso: other for qso in possible if (other := lookalikes.find(qso, within=SLACK))
            }
            leftovers.perhaps_known += known.items()
            rest = [qso for qso in rest if qso not in known]
    return rest
