"""The QSOs that only a log has. They count too, unless they were deleted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from rfix._archive.group import duplicates, shifts
from rfix._archive.group.gathering import Gathering, Part
from rfix._archive.group.likeness import SLACK, Lookalikes, may_be_of, own_call
from rfix._archive.group.operation import Operation, PairedLog
from rfix._archive.source import ByFile, Source
from rfix._core.groups import grouped
from rfix._core.qso import Qso
from rfix._match.longlog import Merged

_NEAR_THE_LOG = 60  # minutes; what LONGLOG.DAT has further from LOG.DAT's QSOs was never in it

_Use = tuple[Operation, PairedLog]


@dataclass
class LogOnly:
    operations: list[Operation] = field(default_factory=list)
    doubts: list[tuple[Qso, Qso]] = field(default_factory=list)
    deleted: list[Qso] = field(default_factory=list)
    repeated: list[Qso] = field(default_factory=list)  # logged twice
    ambiguous: list[tuple[Qso, Qso]] = field(default_factory=list)  # with a QSO that it may be
    contradicted: list[list[Qso]] = field(default_factory=list)  # in LOG.DAT and LONGLOG.DAT


def find(by_file: ByFile, operations: list[Operation], merged: Merged, shift: int) -> LogOnly:
    found = LogOnly()
    files = {file.name: file for file in by_file}
    # By the operation that has the log's other QSOs, and by whether they may be known already.
    gatherings: dict[tuple[Operation | None, bool], Gathering] = {}
    similar: dict[Qso, Qso] = {}
    for name, qsos in merged.logs:
        uses = [
            (operation, log)
            for operation in operations
            for log in operation.logs + operation.worse_logs
            if log.name == name
        ]
        rest = _undeleted(_unpaired(qsos, uses, found), qsos, merged, found)
        if not rest:
            continue
        found.contradicted += [merged.conflicts[qso] for qso in rest if qso in merged.conflicts]
        rest = [replace(qso, hz=0) if qso in merged.conflicts else qso for qso in rest]
        own, main = _beside_the_others(rest, uses, similar)
        rest = _without(rest, own)
        rest = [replace(qso, minute=qso.minute + shift) for qso in rest] if shift else rest
        similar |= _similar_in_any(rest, operations)
        for operation, some in ((main, own), (None, rest)):
            for is_similar, part in grouped(some, similar.__contains__).items():
                gathering = gatherings.setdefault((operation, is_similar), Gathering())
                _gather(gathering, files[name], part, operation)
    for (main, is_similar), gathering in gatherings.items():
        for operation in gathering.operations:
            operation.main = main
            operation.may_be = {qso: similar[qso] for qso in operation.qsos if is_similar}
        found.operations += gathering.operations
        found.doubts += [] if is_similar else gathering.doubts
    return found


def _without(qsos: Iterable[Qso], unwanted: Iterable[Qso]) -> list[Qso]:
    unwanted = set(unwanted)
    return [qso for qso in qsos if qso not in unwanted]


def _gather(gathering: Gathering, file: Source, qsos: list[Qso], main: Operation | None) -> None:
    own_duplicates = duplicates.find(qsos)
    qsos = duplicates.without(qsos, own_duplicates)
    by_station = {(main.station, False): qsos} if main else grouped(qsos, own_call)
    for (station, by_operator), some in by_station.items():
        gathering.add(Part(file, some, own_duplicates, station, by_operator))


def _unpaired(qsos: Sequence[Qso], uses: list[_Use], found: LogOnly) -> list[Qso]:
    paired: set[Qso] = set()
    possible: dict[Qso, Qso] = {}
    for _, (_, pairing, _) in uses:
        paired.update(pairing.pairs.values())
        paired.update(pairing.log_qsos[link.position] for link in pairing.links.values())
        for first, links in pairing.unsure.items():
            possible |= {pairing.log_qsos[link.position]: first for link in links}
    found.ambiguous += [each for each in possible.items() if each[0] not in paired]
    rest = [qso for qso in qsos if qso not in paired and qso not in possible]
    if not rest or not paired:
        return rest
    alike = ([first, *later] for first, later in duplicates.find(list(qsos)).items())
    known = {qso for some in alike if not paired.isdisjoint(some) for qso in some}
    found.repeated += [qso for qso in rest if qso in known]
    return _without(rest, known)


def _undeleted(rest: list[Qso], log: Sequence[Qso], merged: Merged, found: LogOnly) -> list[Qso]:
    if merged.deleted.isdisjoint(rest):
        return rest
    kept = [qso.minute for qso in log if qso not in merged.deleted]
    first, last = min(kept) - _NEAR_THE_LOG, max(kept) + _NEAR_THE_LOG
    deleted = [qso for qso in rest if qso in merged.deleted and first <= qso.minute <= last]
    found.deleted += deleted
    return _without(rest, deleted)


def _beside_the_others(
    rest: list[Qso], uses: list[_Use], similar: dict[Qso, Qso]
) -> tuple[list[Qso], Operation | None]:
    """Those that belong with the log's paired QSOs, and their operation. It adds to `similar`."""
    if not uses:
        return [], None
    main, log = max(uses, key=lambda use: use[1].overlap.common)
    own = [qso for qso in rest if may_be_of(qso, main.station)]
    shifts.mark_logged(own, log, main)
    lookalikes = Lookalikes(_without(main.qsos, log.pairing.pairs), of_one_version=True)
    similar |= {qso: other for qso in own if (other := lookalikes.find(qso))}
    for _, (_, pairing, _) in uses:
        similar |= {logged: first for first, logged in pairing.elsewhere.items()}
    return own, main if log in main.logs else None


def _similar_in_any(rest: list[Qso], operations: list[Operation]) -> dict[Qso, Qso]:
    """A logbook may have just a few QSOs of a contest, too few to make the log its own."""
    similar: dict[Qso, Qso] = {}
    for operation in reversed(operations):
        if rest and not operation.is_busy_during(rest):
            lookalikes = Lookalikes(operation.qsos, of_one_version=False)
            possible = (qso for qso in rest if may_be_of(qso, operation.station))
            similar |= {q: other for q in possible if (other := lookalikes.find(q, within=SLACK))}
    return similar
