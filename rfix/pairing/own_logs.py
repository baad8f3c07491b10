"""Which logs are an operation's own. Names and places tell nothing; the QSOs decide."""

from collections.abc import Iterator
from itertools import permutations

from rfix.model.calls import SHORTEST_CUT
from rfix.model.qso import Qso
from rfix.pairing import longlog
from rfix.pairing.clock import direction
from rfix.pairing.compare import MANY, may_be_of
from rfix.pairing.longlog import Merged
from rfix.pairing.matcher import Matching
from rfix.pairing.one_log import Targets, pair
from rfix.pairing.operation import Operation, Overlap, PairedLog, drop_second_qsos, overlap_of
from rfix.reading.source import ByFile, Role

_CLEARLY_MORE = 0.1  # between two shares; a station's own log lacks a few QSOs, not a tenth
_FEW = 3  # one or two QSOs that differ are slips, and say nothing of a whole log
_MOST_LOGS = 50  # of one period; more are no computers and backups, but a file for each QSO


def merged(by_file: ByFile) -> Merged:
    return longlog.merged([file.log.with_qsos(qsos) for file, qsos in by_file.items() if file.log])


def pair_named_logs(
    operation: Operation, merged: Merged, matching: Matching, is_whole_file: bool
) -> None:
    """The user has chosen these, so only one that is plainly another station's is turned down."""
    for log in _paired(operation, merged, matching):
        if log.overlap.common and not log.overlap.is_good and _worked_others(operation, log):
            operation.refusals[log.name] = _few_in_common(log.overlap)
        elif is_whole_file or not log.overlap.is_chance(matching.shift):
            operation.logs.append(log)


def _worked_others(operation: Operation, log: PairedLog) -> bool:
    """Whether each side has many QSOs, and several with stations that the other never worked."""
    ours = {first.call[:SHORTEST_CUT] for first in operation.qsos}
    theirs = {logged.call[:SHORTEST_CUT] for logged in log.pairing.log_qsos}
    return log.overlap.fewer >= MANY and min(len(ours - theirs), len(theirs - ours)) >= _FEW


def pair_found_logs(operations: list[Operation], merged: Merged, matching: Matching) -> None:
    for operation in operations:
        for log in _paired(operation, merged, matching):
            if not log.overlap.has_a_clock:
                continue  # then only the order of the calls can pair it
            if log.overlap.is_good and not log.overlap.is_chance(matching.shift):
                operation.logs.append(log)
            elif log.overlap.common and not log.overlap.is_good:
                operation.refusals[log.name] = _few_in_common(log.overlap)
    _leave_to_their_owners([operation for operation in operations if operation.logs])
    for operation in operations:
        if len(operation.logs) > 1:
            _drop_worse_logs(operation)


def _paired(operation: Operation, merged: Merged, matching: Matching) -> Iterator[PairedLog]:
    if not merged.logs:
        return
    # Sponsors want the oldest QSO first, so in an entry one step back in time proves nothing.
    is_entry = next(iter(operation.by_file)).role is Role.ENTRY
    backwards = direction(operation.qsos, bias=1 if is_entry else 0) < 0
    targets = Targets(operation.qsos, backwards)
    for name, qsos in merged.logs:
        if len(qsos) < MANY and len(merged.logs) > _MOST_LOGS:
            continue  # the alignment finds these without looking at all the targets for each
        if operation.station and qsos[0].fields:
            qsos = [qso for qso in qsos if may_be_of(qso, operation.station)]
        pairing = pair(targets, qsos, matching.shift, matching.slack, merged.deleted)
        drop_second_qsos(pairing)
        yield PairedLog(name, pairing, overlap_of(operation.qsos, pairing))


def _few_in_common(overlap: Overlap) -> str:
    counts = f"{overlap.common} of {overlap.fewer}"
    return f"only {counts} QSOs are in both files, so the log looks like another station's"


def _leave_to_their_owners(operations: list[Operation]) -> None:
    """Where two stations claim the same QSOs of a log, it belongs to the one that it fits best."""
    for operation, other in permutations(operations, 2):
        theirs = {log.name: log for log in other.logs}
        for log in list(operation.logs):
            rival = theirs.get(log.name)
            fits_better = rival and rival.overlap.share > log.overlap.share + _CLEARLY_MORE
            if rival and fits_better and _share_qsos(log, rival):
                operation.logs.remove(log)
                owner = next(iter(other.by_file)).name
                operation.refusals[log.name] = (
                    f"the log fits better to {owner}, which is another station's file"
                )


def _share_qsos(one: PairedLog, other: PairedLog) -> bool:
    claimed = set(one.pairing.pairs.values())
    return len(claimed.intersection(other.pairing.pairs.values())) > len(claimed) / 2


def _drop_worse_logs(operation: Operation) -> None:
    """The best fit first; then each further log, unless it mainly contradicts a better one."""
    known: dict[Qso, tuple[int, PairedLog]] = {}  # each QSO's kHz, and where that is from
    for log in sorted(operation.logs, key=lambda log: -log.overlap.likeness):
        own = {first: logged.khz for first, logged in log.pairing.pairs.items() if logged.hz}
        common = [first for first in own if first in known]
        rivals = [known[first][1] for first in common if known[first][0] != own[first]]
        adds_little = len(rivals) >= len(own) - len(common)
        mostly_disagrees = len(common) >= _FEW and len(rivals) > len(common) / 2
        fits_worse = rivals and rivals[0].overlap.likeness > log.overlap.likeness
        if fits_worse and (adds_little or mostly_disagrees):
            operation.logs.remove(log)
            operation.worse_logs.append(log)
            operation.refusals[log.name] = (
                f"the log disagrees with {rivals[0].name}, which fits better"
            )
        else:
            known = {first: (khz, log) for first, khz in own.items()} | known
