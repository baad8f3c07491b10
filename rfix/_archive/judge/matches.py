"""What an operation's one pairing means for each of its files.

A log's measurement comes first. Where no log has one, another record's frequency serves.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from rfix._archive.group import stock
from rfix._archive.group.likeness import SLACK, frequencies_differ, same_band_and_mode
from rfix._archive.group.operation import Operation
from rfix._archive.source import Role, Source
from rfix._core.qso import Qso
from rfix._match.evidence import Link, gaps, is_same_call
from rfix._match.longlog import Merged
from rfix._match.matcher import Matches, Matching, conclude
from rfix._match.pairing import Pairing


def from_logs(operation: Operation, merged: Merged, matching: Matching) -> None:
    for file, qsos in operation.by_file.items():
        pairings = [
            (log.name, _seen_from(qsos, operation, log.pairing, matching.shift))
            for log in operation.logs
        ]
        for name, pairing in pairings:
            if pairing.pairs or pairing.unsure or pairing.elsewhere:
                file.sources |= {name, *merged.originals.get(name, ())}
        file.matches.absorb(conclude(qsos, pairings, merged, matching))


def _seen_from(qsos: list[Qso], operation: Operation, pairing: Pairing, shift: int) -> Pairing:
    """The firsts' pairing, with one file's records in their place."""
    if len(operation.by_file) == 1 and not operation.first_of:
        return replace(pairing, pairs=dict(pairing.pairs), spare=list(pairing.spare))
    seen = Pairing(pairing.log_qsos)
    for qso in qsos:
        first = operation.first_of.get(qso, qso)
        logged, link = pairing.pairs.get(first), pairing.links.get(first)
        if logged is None:
            if first in pairing.unsure:
                seen.unsure[qso] = pairing.unsure[first]
            elif first in pairing.elsewhere:
                seen.elsewhere[qso] = pairing.elsewhere[first]
            continue
        if not same_band_and_mode(qso, logged):
            seen.elsewhere[qso] = logged
            continue
        if qso.minute != first.minute or qso.call != first.call:
            link = _link(qso, logged, link, shift, is_retimed=qso in operation.retimed)
        if qso in operation.uncertain and not _repeats_agree(operation, first, pairing):
            seen.unsure[qso] = [link or _link(qso, logged, None, shift, is_retimed=False)]
            continue
        seen.pairs[qso] = logged
        if link:
            seen.links[qso] = link
    own = {operation.first_of.get(qso, qso) for qso in qsos}
    seen.spare = pairing.spare + [each for first, each in pairing.pairs.items() if first not in own]
    return seen


def _link(qso: Qso, logged: Qso, of_first: Link | None, shift: int, is_retimed: bool) -> Link:
    link = of_first or Link(qso, 0, 0, 0, 0, on_time=True, same_call=True, elsewhere=False)
    gap = gaps(qso, logged, shift)[0]
    on_time = not gap or (link.on_time and not is_retimed)
    return link._replace(gap=gap, on_time=on_time, same_call=is_same_call(qso.call, logged.call))


def _repeats(operation: Operation, first: Qso) -> list[Qso]:
    """The firsts that a record of this one may as well belong to, and itself."""
    return [
        other
        for other in operation.with_call(first.call)
        if other.band is first.band and abs(other.minute - first.minute) <= 2 * SLACK
    ]


def _repeats_agree(operation: Operation, first: Qso, pairing: Pairing) -> bool:
    logged = [pairing.pairs.get(other) for other in _repeats(operation, first)]
    return len({each.khz if each else 0 for each in logged}) == 1


def from_other_files(operation: Operation, matching: Matching) -> None:
    """Only what lacks a frequency gets one in this way. No file corrects its equal."""
    if len(operation.by_file) < 2:
        return
    files = {file.name: file for file in operation.by_file}
    distrusted = cache(lambda name: _distrusted(operation, files[name], files))
    offers: dict[tuple[str, str], dict[Qso, Qso]] = {}  # by the names of target and source
    for first in operation.further:
        records = operation.records(first)
        measured = [qso for qso in records if qso.hz]
        if not measured or len(measured) == len(records):
            continue
        for target in records:
            if target.hz or _is_settled(target, files[target.file].matches):
                continue
            sources = [qso for qso in measured if _may_serve(operation, qso, target, distrusted)]
            if source := _best(sources, target, files):
                offers.setdefault((target.file, source.file), {})[target] = source
    for (name, source_name), pairs in offers.items():
        _take(files[name], source_name, pairs, operation, matching)


def _is_settled(target: Qso, matches: Matches) -> bool:
    """The logs have given a frequency, or have shown that none can be trusted."""
    logged = matches.logged.get(target)
    if logged is None:
        return target in matches.conflicts
    return bool(logged.hz) or logged in matches.earlier_forms


def _may_serve(
    operation: Operation, source: Qso, target: Qso, distrusted: Callable[[str], set[Qso]]
) -> bool:
    if not same_band_and_mode(source, target):
        return False
    if stock.is_round(source) and source in distrusted(source.file):
        return False
    if source in operation.uncertain or target in operation.uncertain:
        firsts = _repeats(operation, operation.first_of.get(target, target))
        values = {max(qso.khz for qso in operation.records(first)) for first in firsts}
        return len(values) == 1
    return True


def _distrusted(operation: Operation, file: Source, files: dict[str, Source]) -> set[Qso]:
    """Round values that nothing bears out, in a file whose others are borne out or are stock."""

    def is_confirmed(qso: Qso) -> bool:
        others = operation.records(qso)
        others = [other for other in others if files[other.file] is not file]
        if logged := file.matches.logged.get(qso):
            others.append(logged)
        return any(other.hz and not frequencies_differ(qso, other) for other in others)

    own = operation.by_file[file]
    measured = [qso for qso in own if qso.hz]
    unconfirmed = [qso for qso in measured if not is_confirmed(qso)]
    is_mixed = len(unconfirmed) < len(measured) or any(qso.stock for qso in own)
    remains = stock.remains(unconfirmed) if is_mixed else set()
    operation.distrusted |= remains
    return remains


def _best(sources: list[Qso], target: Qso, files: dict[str, Source]) -> Qso | None:
    """Of two versions of an entry or an export the newer counts. Other disputes are conflicts."""
    if len(sources) < 2:
        return sources[0] if sources else None
    sources = sorted(sources, key=lambda qso: files[qso.file].rank)
    first, role = sources[0], files[sources[0].file].role
    disputing = [qso for qso in sources if frequencies_differ(first, qso)]
    if any(files[qso.file].role not in (role, Role.LOTW) for qso in disputing):
        files[target.file].matches.conflicts[target] = [first, *disputing]
        return None
    return min((qso for qso in sources if qso not in disputing), key=lambda qso: qso.step)


def _take(
    file: Source, source: str, pairs: dict[Qso, Qso], operation: Operation, matching: Matching
) -> None:
    """The options hold for these pairs as for a log's. A given offset does only if it fits them."""
    target, first = next(iter(pairs.items()))
    gap = target.minute - first.minute
    if abs(gap) < abs(gap - matching.shift):
        matching = replace(matching, time_offset=0)
    pairing = Pairing(list(pairs.values()), dict(pairs))
    for target, qso in pairs.items():
        if target.minute != qso.minute or target.call != qso.call:
            is_retimed = target in operation.retimed or qso in operation.retimed
            pairing.links[target] = _link(target, qso, None, matching.shift, is_retimed)
    found = conclude(list(pairs), [(source, pairing)], Merged(), matching)
    for target, qso in found.logged.items():
        if logged := file.matches.logged.get(target):  # which has reports, but no frequency
            found.logged[target] = replace(qso, rst_sent=logged.rst_sent, rst_rcvd=logged.rst_rcvd)
            file.matches.unmeasured[target] = logged
    file.matches.absorb(found)
    file.sources.add(source)
