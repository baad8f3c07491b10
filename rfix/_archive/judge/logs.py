"""What an operation's logs say of one file's records.

A log is paired only once, with the first record of each QSO. That pairing serves all the files.
"""

from collections.abc import Mapping
from dataclasses import replace

from rfix._archive.group.operation import Operation
from rfix._archive.judge.doubts import Cause
from rfix._archive.judge.findings import Usage
from rfix._archive.source import Source
from rfix._core.qso import Qso
from rfix._match.compare import (
    BAND,
    EXACT_MODE,
    MODE,
    differences,
    gaps,
    is_same_call,
    same_band_and_mode,
)
from rfix._match.evidence import Link
from rfix._match.longlog import Merged
from rfix._match.matcher import Match, Matching, conclude
from rfix._match.pairing import Pairing


def obstacle(
    record: Qso, source: Qso, operation: Operation, files: Mapping[str, Source]
) -> Cause | None:
    """What the user must allow before one record of a QSO serves another, its time aside.

    Contest loggers call any phone QSO SSB, so with a log only the kind of mode counts.
    """
    if record.mode != source.mode:
        differs = differences(record, source)
        is_exact = not (files[record.file].log or files[source.file].log)
        if MODE in differs or (is_exact and EXACT_MODE in differs):
            return Cause.MODE
    strangers = operation.known.under_other_call
    if strangers and (record in strangers) != (source in strangers):
        has_calls = record.get("STATION_CALLSIGN") and source.get("STATION_CALLSIGN")
        return Cause.OTHER_STATION if has_calls else None
    return None


def matches(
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
        if not same_band_and_mode(record, logged) and (
            not matching.any_mode or BAND in differences(record, logged)
        ):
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


def link_between(record: Qso, source: Qso, shift: int, of_first: Link | None = None) -> Link:
    """`of_first` is the link that the matcher made for the first record of this QSO."""
    link = of_first or Link(record, 0, 0, 0, 0, on_time=True, same_call=True, elsewhere=False)
    gap, same_call = gaps(record, source, shift)[0], is_same_call(record.call, source.call)
    return link._replace(gap=gap, on_time=not gap or link.on_time, same_call=same_call)
