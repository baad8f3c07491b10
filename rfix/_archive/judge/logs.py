"""What an operation's logs say of one file's records.

A log is paired only once, with the first record of each QSO. That pairing serves all the files.
"""

from dataclasses import replace

from rfix._archive.group.likeness import SLACK, same_band_and_mode
from rfix._archive.group.operation import Operation
from rfix._archive.judge.findings import Usage
from rfix._core.qso import Qso
from rfix._match.evidence import Link, gaps, is_same_call
from rfix._match.longlog import Merged
from rfix._match.matcher import Match, Matching, conclude
from rfix._match.pairing import Pairing


def matches(
    records: list[Qso], operation: Operation, merged: Merged, matching: Matching
) -> tuple[dict[Qso, Match], Usage]:
    usage = Usage(refusals=operation.refusals)
    if not operation.logs:
        return {}, usage
    pairings = [
        (log.name, _for_one_file(records, operation, log.pairing, matching.shift))
        for log in operation.logs
    ]
    for name, pairing in pairings:
        if pairing.pairs or pairing.unsure or pairing.elsewhere:
            usage.sources |= {name, *merged.originals.get(name, ())}
    found, usage.timings, usage.lacking = conclude(records, pairings, merged, matching)
    return found, usage


def _for_one_file(
    records: list[Qso], operation: Operation, pairing: Pairing, shift: int
) -> Pairing:
    """The operation's pairing, with these records in the place of the first ones."""
    if len(operation.by_file) == 1 and not operation.first_of:
        return replace(pairing, pairs=dict(pairing.pairs), spare=list(pairing.spare))
    own = Pairing(pairing.log_qsos)
    firsts = [operation.first_of.get(record, record) for record in records]
    for record, first in zip(records, firsts, strict=True):
        logged, link = pairing.pairs.get(first), pairing.links.get(first)
        if logged is None:
            if first in pairing.unsure:
                own.unsure[record] = pairing.unsure[first]
            elif first in pairing.elsewhere:
                own.elsewhere[record] = pairing.elsewhere[first]
            continue
        if not same_band_and_mode(record, logged):
            own.elsewhere[record] = logged
            continue
        if record.minute != first.minute or record.call != first.call:
            link = link_between(record, logged, shift, record in operation.retimed, link)
        if record in operation.uncertain and not _repeats_agree(operation, first, pairing):
            own.unsure[record] = [link or link_between(record, logged, shift, is_retimed=False)]
            continue
        own.pairs[record] = logged
        if link:
            own.links[record] = link
    in_file = set(firsts)
    own.spare = pairing.spare + [each for qso, each in pairing.pairs.items() if qso not in in_file]
    return own


def link_between(
    record: Qso, source: Qso, shift: int, is_retimed: bool, of_first: Link | None = None
) -> Link:
    """`of_first` is the link that the matcher made for the first record of this QSO."""
    link = of_first or Link(record, 0, 0, 0, 0, on_time=True, same_call=True, elsewhere=False)
    gap = gaps(record, source, shift)[0]
    on_time = not gap or (link.on_time and not is_retimed)
    return link._replace(gap=gap, on_time=on_time, same_call=is_same_call(record.call, source.call))


def repeats(operation: Operation, first: Qso) -> list[Qso]:
    """This QSO, and those with the same station so close in time that they can be mistaken."""
    return [
        other
        for other in operation.with_call(first.call)
        if other.band is first.band and abs(other.minute - first.minute) <= 2 * SLACK
    ]


def _repeats_agree(operation: Operation, first: Qso, pairing: Pairing) -> bool:
    logged = [pairing.pairs.get(other) for other in repeats(operation, first)]
    return len({each.khz if each else 0 for each in logged}) == 1
