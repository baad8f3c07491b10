"""The QSOs of several files that overlap, each QSO once."""

from collections.abc import Iterator, Sequence

from rfix._bands import KHZ
from rfix._match.anchors import direction
from rfix._match.groups import grouped
from rfix._match.pairing import Targets, pair
from rfix._modes import family
from rfix._qso import Qso

_SLACK = 2
_ENOUGH_FOR_A_CLOCK = 5


def copies_of(known: Sequence[Qso], more: Sequence[Qso]) -> dict[Qso, Qso]:
    """For each of `more` that is among the `known` already, that QSO.

    Dropping a QSO is worse than keeping it twice. So a copy has the same call, band and mode, and
    the same minute, unless most of one file is in the other under one clock.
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
    return qso.minute, qso.call, qso.band, family(qso.mode)


def _under_one_clock(known: Sequence[Qso], more: Sequence[Qso]) -> Iterator[tuple[Qso, Qso]]:
    pairing = pair(Targets(more, backwards=direction(more) < 0), known, 0, _SLACK)
    pairs, links = pairing.pairs, pairing.links
    if len(pairs) < max(_ENOUGH_FOR_A_CLOCK, min(len(more), len(pairing.entries)) / 2):
        return
    for qso, entry in pairs.items():
        link = links.get(qso)
        entry = pairing.entries[link.position] if link else entry
        is_elsewhere = qso.hz and entry.hz and abs(qso.hz - entry.hz) > KHZ
        if not link or (link.same_call and link.on_time and not is_elsewhere):
            yield qso, entry
