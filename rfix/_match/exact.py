"""Pairing by minute, call and band."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rfix._bands import Band
from rfix._calls import CUT_IN_EXPORT, CUT_IN_LOG, SHORTEST_CUT
from rfix._match.crowds import Crowd, resolve
from rfix._match.pairing import Pairing, grouped
from rfix._modes import family
from rfix._qso import Qso

_Key = tuple[int, str, Band | None]


def pair(targets: Sequence[Qso], logs: Sequence[Sequence[Qso]]) -> list[Pairing]:
    bands, homeless = _infer_bands(targets, logs)
    first: dict[_Key, Qso] = {}
    twins: dict[Qso, list[Qso]] = {}  # targets with the same key, under the first of them
    for target in targets:
        key = target.minute, target.call, target.band or bands.get(target)
        if (earlier := first.setdefault(key, target)) is not target:
            twins.setdefault(earlier, [earlier]).append(target)

    pairings, crowds = [], []
    for log in logs:
        pairing = Pairing(unsure=set(homeless))
        crowds += _pair_one_log(pairing, log, first, twins)
        pairings.append(pairing)
    resolve(crowds, pairings)
    if homeless:
        wanted = {(target.minute, target.call) for target in homeless}
        for pairing in pairings:
            pairing.disputed.update(e for e in pairing.spare if (e.minute, e.call) in wanted)
    return pairings


def _pair_one_log(
    pairing: Pairing, log: Sequence[Qso], first: dict[_Key, Qso], twins: dict[Qso, list[Qso]]
) -> list[Crowd]:
    """Make the pairs that need no thought, and return the groups that do."""
    pairs, spare = pairing.pairs, pairing.spare
    contested: dict[Qso, list[Qso]] = {}
    for entry in log:
        target = first.get((entry.minute, entry.call, entry.band))
        if target is None:
            spare.append(entry)
        elif (earlier := pairs.setdefault(target, entry)) is not entry:
            contested.setdefault(target, [earlier]).append(entry)
    contested |= {t: [pairs[t]] for t in twins if t in pairs and t not in contested}
    if any(len(entry.call) >= SHORTEST_CUT for entry in spare):
        free = {key: target for key, target in first.items() if target not in pairs}
        contested |= _cut_calls(pairing, free, twins)
    for target in contested:
        pairs.pop(target, None)
    return [Crowd(pairing, twins.get(t, [t]), entries) for t, entries in contested.items()]


def _cut_calls(
    pairing: Pairing, free: dict[_Key, Qso], twins: dict[Qso, list[Qso]]
) -> dict[Qso, list[Qso]]:
    """Take the spare entries whose call is a target's, but for one of the two being cut short."""
    long_calls = (entry for entry in pairing.spare if len(entry.call) >= SHORTEST_CUT)
    logged = grouped(long_calls, lambda entry: (entry.minute, entry.call, entry.band))
    links = [(key, cut) for key in free for cut in _cuts(key, CUT_IN_LOG) if cut in logged]
    links += [(cut, key) for key in logged for cut in _cuts(key, CUT_IN_EXPORT) if cut in free]
    target_links, entry_links = Counter(key for key, _ in links), Counter(key for _, key in links)
    found = {}
    for target_key, entry_key in links:
        target = free[target_key]
        if target_links[target_key] == entry_links[entry_key] == 1:
            found[target] = logged[entry_key]
        else:
            pairing.unsure.update(twins.get(target, [target]))
            pairing.disputed.update(logged[entry_key])
    taken = {entry for entries in found.values() for entry in entries}
    pairing.spare = [entry for entry in pairing.spare if entry not in taken]
    return found


def _cuts(key: _Key, lengths: tuple[int, ...]) -> Iterator[_Key]:
    minute, call, band = key
    return ((minute, call[:length], band) for length in lengths if length < len(call))


def _infer_bands(
    targets: Sequence[Qso], logs: Sequence[Sequence[Qso]]
) -> tuple[dict[Qso, Band | None], list[Qso]]:
    """A target that names no band gets the one its call was logged on in that minute.

    Also returns the targets for which there are several such bands.
    """

    def moment(qso: Qso) -> tuple[int, str]:
        return qso.minute, qso.call[: min(CUT_IN_LOG)]

    bandless = grouped((target for target in targets if not target.band), moment)
    if not bandless:
        return {}, []
    claimed = Counter((moment(t), t.band) for t in targets if moment(t) in bandless)
    unclaimed: dict[tuple[int, str], set[tuple[Band | None, str]]] = {}
    for log in logs:
        entries = [entry for entry in log if moment(entry) in bandless]
        logged = Counter((moment(entry), entry.band) for entry in entries)
        for entry in entries:
            if logged[moment(entry), entry.band] > claimed[moment(entry), entry.band]:
                unclaimed.setdefault(moment(entry), set()).add((entry.band, family(entry.mode)))
    bands, homeless = {}, []
    for key, options in unclaimed.items():
        for target in bandless[key]:
            in_mode = {band for band, mode in options if mode == family(target.mode)}
            choices = in_mode or {band for band, _ in options}
            if len(choices) == 1:
                bands[target] = choices.pop()
            else:
                homeless.append(target)
    return bands, homeless
