"""The QSOs of several files that overlap, each QSO once."""

from collections.abc import Iterator, Sequence

from rfix._core.bands import KHZ
from rfix._core.calls import home_call
from rfix._core.groups import grouped
from rfix._core.modes import family
from rfix._core.qso import Qso
from rfix._match.anchors import direction
from rfix._match.pairing import Targets, pair

_SLACK = 2  # minutes by which a corrected time may have moved
_ENOUGH_FOR_A_CLOCK = 5  # fewer QSOs at one offset may be the same stations, worked again


def copies_of(known: Sequence[Qso], more: Sequence[Qso]) -> dict[Qso, Qso]:
    """For each of `more` that is among the `known` already, that QSO.

    Dropping a QSO is worse than keeping it twice. So a copy has the same call, band and mode, and
    the same minute, unless most of one file is in the other: then they are two versions of one
    log, and the matcher can follow what was corrected.
    """
    if not known or not more:
        return {}
    copies = dict(_under_one_clock(known, more))
    taken = set(copies.values())
    waiting = grouped((qso for qso in reversed(known) if qso not in taken), _moment)
    for qso in more:
        if qso not in copies and (same := waiting.get(_moment(qso))):
            copies[qso] = same.pop()
    return copies


def _moment(qso: Qso) -> tuple[object, ...]:
    return qso.minute, home_call(qso.call), qso.band, family(qso.mode)


def _under_one_clock(known: Sequence[Qso], more: Sequence[Qso]) -> Iterator[tuple[Qso, Qso]]:
    pairing = pair(Targets(more, backwards=direction(more) < 0), known, 0, _SLACK)
    pairs, links = pairing.pairs, pairing.links
    are_versions = len(pairs) > min(len(more), len(pairing.log_qsos)) / 2
    if not are_versions:
        return
    is_many = len(pairs) >= _ENOUGH_FOR_A_CLOCK
    for qso, logged in pairs.items():
        link = links.get(qso)
        logged = pairing.log_qsos[link.position] if link else logged
        is_elsewhere = qso.hz and logged.hz and abs(qso.hz - logged.hz) > KHZ
        is_plain = qso.minute == logged.minute and (not link or link.same_call)
        if is_plain or (is_many and not (link and is_elsewhere)):
            yield qso, logged
