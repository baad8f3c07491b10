"""Finding, among the QSOs that an operation has so far, those that one more file has too.

Dropping a QSO is worse than keeping it twice. So two witnesses must agree on call, band and minute,
unless the file has most of the operation's QSOs. Then it is another version of the same log, and
the matcher can follow what was corrected.
"""

from dataclasses import dataclass, field

from rfix._archive.group.likeness import (
    SLACK,
    Difference,
    difference,
    frequencies_differ,
    may_be_corrected,
    same_band_and_mode,
    serials_differ,
)
from rfix._archive.group.operation import Operation
from rfix._archive.group.overlap import MANY, Fit, fit_of
from rfix._core.calls import home_call
from rfix._core.groups import grouped
from rfix._core.qso import Qso
from rfix._match.anchors import direction
from rfix._match.pairing import Pairing, Targets, pair


@dataclass
class Found:
    is_version: bool = False
    leads: dict[Qso, Qso] = field(default_factory=dict)  # by witness
    uncertain: set[Qso] = field(default_factory=set)  # these two are as in an Operation
    retimed: set[Qso] = field(default_factory=set)


def find(operation: Operation, known: list[Qso], qsos: list[Qso], is_its_station: bool) -> Found:
    """`known` are the leads that the file has no witness of yet."""
    if not known or not qsos:
        return Found()
    pairing = pair(Targets(qsos, backwards=direction(qsos) < 0), known, 0, SLACK, needs_spare=False)
    fit = fit_of(qsos, pairing)
    found = Found(is_version=fit.is_good and _shows_one_clock(pairing, fit))
    if found.is_version:
        _add_paired(found, operation, pairing, is_many=fit.common >= MANY)
    if len(found.leads) < min(len(qsos), len(known)):
        needs_seconds = not (is_its_station or found.is_version)
        _add_same_minute(found, operation, *_open(found, qsos, known), needs_seconds)
        if found.is_version and len(found.leads) >= MANY:
            _add_corrected(found, operation, *_open(found, qsos, known), fit.offset)
            _add_slightly_different(found, operation, *_open(found, qsos, known))
    return found


def _open(found: Found, qsos: list[Qso], known: list[Qso]) -> tuple[list[Qso], list[Qso]]:
    taken = set(found.leads.values())
    return [q for q in qsos if q not in found.leads], [k for k in known if k not in taken]


def _shows_one_clock(pairing: Pairing, fit: Fit) -> bool:
    """The same stations at another time, on other frequencies or with other serials, are others."""
    if abs(fit.offset) <= SLACK:
        return True
    pairs = pairing.pairs.items()
    contradictions = sum(frequencies_differ(*each) or serials_differ(*each) for each in pairs)
    return fit.common >= MANY and contradictions < len(pairs) / 2


def _difference(operation: Operation, qso: Qso, lead: Qso) -> Difference:
    if lead not in operation.followers:
        return difference(qso, lead)
    return max([difference(qso, witness) for witness in operation.witnesses(lead)])


def _add_paired(found: Found, operation: Operation, pairing: Pairing, is_many: bool) -> None:
    for qso, paired in pairing.pairs.items():
        link = pairing.links.get(qso)
        lead = pairing.log_qsos[link.position] if link else paired
        is_plain = qso.minute == lead.minute and (not link or link.same_call)
        if not is_plain:
            is_rounded = abs(qso.minute - lead.minute) <= SLACK and qso.call == lead.call
            if not (is_many or is_rounded) or frequencies_differ(qso, lead):
                continue
        if _difference(operation, qso, lead) is Difference.NONE:
            found.leads[qso] = lead
            if paired is not lead:  # the matcher found several equally good
                found.uncertain.add(qso)
            if link and not link.on_time:
                found.retimed.add(qso)
    if is_many and pairing.elsewhere:
        _add_with_corrected_band(found, operation, pairing)


def _add_with_corrected_band(found: Found, operation: Operation, pairing: Pairing) -> None:
    taken = set(found.leads.values())
    for qso, lead in pairing.elsewhere.items():
        if lead not in taken and _difference(operation, qso, lead) is Difference.NONE:
            found.leads[qso] = lead


def _moment(qso: Qso) -> tuple[int, str]:
    return qso.minute, home_call(qso.call)


def _add_same_minute(
    found: Found, operation: Operation, qsos: list[Qso], known: list[Qso], needs_seconds: bool
) -> None:
    """`needs_seconds`: the file may be another station's, so only the very second is proof."""
    waiting, own = grouped(known, _moment), grouped(qsos, _moment)
    for moment in own.keys() & waiting.keys():
        leads = waiting[moment]
        is_crowded = len(leads) > 1 or len(own[moment]) > 1
        for qso in own[moment]:
            possible = (
                lead
                for lead in leads
                if same_band_and_mode(qso, lead)
                and _difference(operation, qso, lead) is Difference.NONE
                and (not needs_seconds or qso.second == lead.second != 0)
            )
            if lead := next(possible, None):
                leads.remove(lead)
                found.leads[qso] = lead
                if is_crowded:
                    found.uncertain.add(qso)


def _add_corrected(
    found: Found, operation: Operation, qsos: list[Qso], known: list[Qso], offset: int
) -> None:
    """Each version has just one QSO left at some minute, and the two resemble each other."""
    waiting = grouped(known, lambda lead: (lead.minute + offset, lead.band))
    for moment, (qso, *more) in grouped(qsos, lambda qso: (qso.minute, qso.band)).items():
        leads = waiting.get(moment, [])
        if more or len(leads) != 1 or not may_be_corrected(qso, leads[0]):
            continue
        if _difference(operation, qso, leads[0]) is Difference.NONE:
            found.leads[qso] = leads[0]


def _add_slightly_different(
    found: Found, operation: Operation, qsos: list[Qso], known: list[Qso]
) -> None:
    """A county line is two QSOs in one file. One in each, among many that agree, is one QSO."""
    waiting = grouped(known, _moment)
    paired_moments = set(map(_moment, found.leads)) if qsos and known else set()
    exceptions = {
        qso: leads[0]
        for moment, (qso, *more) in grouped(qsos, _moment).items()
        if len(leads := waiting.get(moment, [])) == 1
        and not more
        and moment not in paired_moments
        and same_band_and_mode(qso, leads[0])
        and _difference(operation, qso, leads[0]) is Difference.SLIGHT
    }
    if len(exceptions) < len(found.leads):
        found.leads |= exceptions
