"""Finding, among the QSOs that an operation has so far, those that one more file has too.

Dropping a QSO is worse than keeping it twice. So two records must agree on call, band and minute,
unless the file has most of the operation's QSOs. Then it is another version of the same log, and
the matcher can follow what was corrected.
"""

from dataclasses import dataclass, field

from rfix._archive.group.likeness import (
    SLACK,
    Difference,
    difference,
    frequencies_differ,
    lists_several_parks,
    may_be_corrected,
    same_band_and_mode,
    serials_differ,
)
from rfix._archive.group.operation import Operation
from rfix._archive.group.overlap import MANY, Overlap, drop_second_qsos, overlap_of
from rfix._archive.source import Role, Source
from rfix._core.calls import home_call
from rfix._core.groups import grouped
from rfix._core.qso import Qso
from rfix._match.anchors import direction
from rfix._match.pairing import Pairing, Targets, pair


@dataclass
class Found:
    is_version: bool = False
    first_of: dict[Qso, Qso] = field(default_factory=dict)  # these three are as in an Operation
    uncertain: set[Qso] = field(default_factory=set)
    retimed: set[Qso] = field(default_factory=set)


def find(operation: Operation, file: Source, qsos: list[Qso], is_its_station: bool) -> Found:
    known = operation.qsos_not_in(file)
    if not known or not qsos:
        return Found()
    pairing = pair(Targets(qsos, backwards=direction(qsos) < 0), known, 0, SLACK, needs_spare=False)
    drop_second_qsos(pairing)
    overlap = overlap_of(qsos, pairing)
    found = Found(is_version=overlap.is_good and _shows_one_clock(pairing, overlap))
    if found.is_version:
        _add_paired(found, operation, pairing, is_many=overlap.common >= MANY)
    if len(found.first_of) == min(len(qsos), len(known)):
        return found
    needs_seconds = not (is_its_station or found.is_version)
    _add_same_minute(found, operation, *_open(found, qsos, known), needs_seconds)
    if found.is_version and len(found.first_of) >= MANY:
        _add_corrected(found, operation, *_open(found, qsos, known), overlap.offset)
        _add_slightly_different(found, operation, *_open(found, qsos, known))
    elif qsos and _is_logbook_and_its_backup(file, operation):
        _add_corrected(found, operation, *_open(found, qsos, known), offset=0)
        _add_other_band(found, operation, *_open(found, qsos, known))
    return found


def _is_logbook_and_its_backup(file: Source, operation: Operation) -> bool:
    """Two files that agree over the years are versions of one log on a quiet day too."""
    files = [file, *operation.by_file]
    are_alike = all(each.role is Role.LOGBOOK or each.is_like_logbook for each in files)
    return are_alike and any(each.role is Role.LOGBOOK for each in files)


def _open(found: Found, qsos: list[Qso], known: list[Qso]) -> tuple[list[Qso], list[Qso]]:
    taken = set(found.first_of.values())
    return [q for q in qsos if q not in found.first_of], [k for k in known if k not in taken]


def _shows_one_clock(pairing: Pairing, overlap: Overlap) -> bool:
    """The same stations at another time, on other frequencies or with other serials, are others."""
    if abs(overlap.offset) <= SLACK:
        return True
    pairs = pairing.pairs.items()
    contradictions = sum(frequencies_differ(*each) or serials_differ(*each) for each in pairs)
    return overlap.common >= MANY and contradictions < len(pairs) / 2


def _difference(operation: Operation, qso: Qso, first: Qso) -> Difference:
    if first not in operation.further:
        return difference(qso, first)
    records = operation.records(first)
    found = max([difference(qso, record) for record in records])
    if found is Difference.SLIGHT and (lists := list(filter(lists_several_parks, records))):
        return max(difference(qso, record) for record in lists)  # each park has a file of its own
    return found


def _add_paired(found: Found, operation: Operation, pairing: Pairing, is_many: bool) -> None:
    for qso, paired in pairing.pairs.items():
        link = pairing.links.get(qso)
        first = pairing.log_qsos[link.position] if link else paired
        is_plain = qso.minute == first.minute and (not link or link.same_call)
        if not is_plain:
            is_rounded = abs(qso.minute - first.minute) <= SLACK and qso.call == first.call
            if not (is_many or is_rounded) or frequencies_differ(qso, first):
                continue
        if _difference(operation, qso, first) is Difference.NONE:
            found.first_of[qso] = first
            if paired is not first:  # the matcher found several equally good
                found.uncertain.add(qso)
            if link and not link.on_time:
                found.retimed.add(qso)
    if is_many and pairing.elsewhere:
        _add_with_corrected_band(found, operation, pairing)


def _add_with_corrected_band(found: Found, operation: Operation, pairing: Pairing) -> None:
    taken = set(found.first_of.values())
    for qso, first in pairing.elsewhere.items():
        if first not in taken and _difference(operation, qso, first) is Difference.NONE:
            found.first_of[qso] = first


def _moment(qso: Qso) -> tuple[int, str]:
    return qso.true_minute, home_call(qso.call)


def _add_same_minute(
    found: Found, operation: Operation, qsos: list[Qso], known: list[Qso], needs_seconds: bool
) -> None:
    """`needs_seconds`: the file may be another station's, so only the very second is proof."""
    waiting, own = grouped(known, _moment), grouped(qsos, _moment)
    for moment in own.keys() & waiting.keys():
        firsts = waiting[moment]
        is_crowded = len(firsts) > 1 or len(own[moment]) > 1
        for qso in own[moment]:
            possible = (
                first
                for first in firsts
                if same_band_and_mode(qso, first)
                and _difference(operation, qso, first) is Difference.NONE
                and (
                    not needs_seconds or qso.second == first.second != 0 or qso.shift != first.shift
                )
            )
            if first := next(possible, None):
                firsts.remove(first)
                found.first_of[qso] = first
                if is_crowded:
                    found.uncertain.add(qso)


def _add_corrected(
    found: Found, operation: Operation, qsos: list[Qso], known: list[Qso], offset: int
) -> None:
    """Each version has just one QSO left at some minute, and the two resemble each other."""
    waiting = grouped(known, lambda first: (first.minute + offset, first.band))
    for moment, (qso, *more) in grouped(qsos, lambda qso: (qso.minute, qso.band)).items():
        firsts = waiting.get(moment, [])
        if more or len(firsts) != 1 or not may_be_corrected(qso, firsts[0]):
            continue
        if _difference(operation, qso, firsts[0]) is Difference.NONE:
            found.first_of[qso] = firsts[0]


def _add_other_band(found: Found, operation: Operation, qsos: list[Qso], known: list[Qso]) -> None:
    """Each version has just one QSO left with some station at some minute."""
    waiting = grouped(known, _moment)
    for moment, (qso, *more) in grouped(qsos, _moment).items():
        firsts = waiting.get(moment, [])
        is_alone = not more and len(firsts) == 1 and firsts[0].band is not qso.band
        if is_alone and _difference(operation, qso, firsts[0]) is Difference.NONE:
            found.first_of[qso] = firsts[0]


def _add_slightly_different(
    found: Found, operation: Operation, qsos: list[Qso], known: list[Qso]
) -> None:
    """A county line is two QSOs in one file. One in each, among many that agree, is one QSO."""
    waiting = grouped(known, _moment)
    paired_moments = set(map(_moment, found.first_of)) if qsos and known else set()
    exceptions = {
        qso: firsts[0]
        for moment, (qso, *more) in grouped(qsos, _moment).items()
        if len(firsts := waiting.get(moment, [])) == 1
        and not more
        and moment not in paired_moments
        and same_band_and_mode(qso, firsts[0])
        and _difference(operation, qso, firsts[0]) is Difference.SLIGHT
    }
    if len(exceptions) < len(found.first_of):
        found.first_of |= exceptions
