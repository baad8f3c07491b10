"""Noticing a logging computer whose clock was not on UTC."""

from collections import Counter
from collections.abc import Sequence

from rfix._match.pairing import Pairing, grouped
from rfix._qso import Qso
from rfix._times import DAY

_VOTES_EACH = 4  # keeps a log with one call from taking quadratic time


def find_offset(left: Sequence[Qso], spare: list[Qso], total: int) -> int:
    """The minutes to add to the spare entries so that the targets left line up with them, or 0."""
    logged = grouped(spare, lambda entry: (entry.call, entry.band))
    votes: Counter[int] = Counter()
    comparable = 0
    for key, targets in grouped(left, lambda target: (target.call, target.band)).items():
        if entries := logged.get(key):
            comparable += min(len(targets), len(entries))
            times = sorted({entry.minute for entry in entries})
            for rank, minute in enumerate(sorted({target.minute for target in targets})):
                start = max(0, rank - _VOTES_EACH // 2)
                nearby = times[start : start + _VOTES_EACH]
                votes.update(minute - time for time in nearby)
    if not votes:
        return 0
    offset, count = max(votes.items(), key=lambda vote: (vote[1], -abs(vote[0]), vote[0]))
    enough = count > 1 or (total == 1 and abs(offset) <= DAY)
    return offset if enough and 2 * count >= comparable and count >= total - len(left) else 0


def undo_coincidences(pairings: list[Pairing], logs: Sequence[Sequence[Qso]], offset: int) -> None:
    """A station worked twice, just `offset` apart, has matched its other QSO. Unpair those."""
    logged = {(entry.minute + offset, entry.call, entry.band) for log in logs for entry in log}
    for pairing in pairings:
        for target, entry in list(pairing.pairs.items()):
            if (target.minute, entry.call, entry.band) in logged:
                pairing.spare.append(pairing.pairs.pop(target))
