"""Telling apart QSOs that have the same call, band and minute."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from rfix._match.copies import shared
from rfix._match.pairing import Pairing, grouped
from rfix._modes import cabrillo_code, family
from rfix._qso import Qso

SerialOf = Callable[[Qso], int | None]


class Crowd(NamedTuple):
    pairing: Pairing
    targets: list[Qso]
    entries: list[Qso]


def resolve(crowds: list[Crowd], pairings: Sequence[Pairing]) -> None:
    serial_of = _serial_finder(pairings)
    # Even crowds go first: their pairs teach the serials that the others need.
    for pairing, targets, entries in sorted(crowds, key=lambda c: len(c.targets) != len(c.entries)):
        for some_targets, some_entries in _by_mode(_by_second(targets), _by_second(entries)):
            _pair(Crowd(pairing, some_targets, some_entries), serial_of)


def _serial_finder(pairings: Sequence[Pairing]) -> SerialOf:
    @cache
    def miscounted() -> set[int]:
        """POST numbers the QSOs afresh when the log has no serials, so they can be wrong."""
        return {
            target.serial
            for pairing in pairings
            for target, entry in pairing.pairs.items()
            if target.serial and entry.serial and target.serial != entry.serial
        }

    def serial_of(target: Qso) -> int | None:
        for pairing in pairings:
            if (entry := pairing.pairs.get(target)) and entry.serial:
                return entry.serial
        own = target.serial
        return own if own and miscounted().isdisjoint((own - 1, own, own + 1)) else None

    return serial_of


def _by_second(qsos: list[Qso]) -> list[Qso]:
    """Some ADIF files run from the newest QSO to the oldest; their seconds give the order."""
    return sorted(qsos, key=lambda qso: qso.second)


def _by_mode(targets: list[Qso], entries: list[Qso]) -> list[tuple[list[Qso], list[Qso]]]:
    """Split a crowd by mode: FM from SSB if the counts bear that out, else by family."""
    fine = _split(targets, entries, lambda qso: cabrillo_code(qso.mode))
    if all(len(some) == len(others) for some, others in fine):
        return fine
    if not all(family(qso.mode) for qso in (*targets, *entries)):
        return [(targets, entries)]
    coarse = _split(targets, entries, lambda qso: family(qso.mode))
    odd_targets = [target for some, others in coarse if not others for target in some]
    odd_entries = [entry for some, others in coarse if not some for entry in others]
    return [*(both for both in coarse if all(both)), (odd_targets, odd_entries)]


def _split(
    targets: list[Qso], entries: list[Qso], key: Callable[[Qso], Hashable]
) -> list[tuple[list[Qso], list[Qso]]]:
    left, right = grouped(targets, key), grouped(entries, key)
    return [(left.get(value, []), right.get(value, [])) for value in left | right]


def _pair(crowd: Crowd, serial_of: SerialOf) -> None:
    pairing, targets, entries = crowd
    if len(targets) == len(entries):
        # In order, unless both sides have the same serials and so know better.
        serials = {target.serial for target in targets}
        if None not in serials and serials == {entry.serial for entry in entries}:
            targets, entries = (
                sorted(side, key=lambda qso: qso.serial or 0) for side in (targets, entries)
            )
        pairing.pairs.update(zip(targets, entries, strict=True))
        return

    logged = grouped(entries, lambda entry: entry.serial)
    for serial, same in grouped(targets, serial_of).items():
        if serial and len(same) == len(logged.get(serial, ())) == 1:
            pairing.pairs[same[0]] = logged[serial][0]
    taken = {pairing.pairs.get(target) for target in targets}
    targets = [target for target in targets if target not in pairing.pairs]
    entries = [entry for entry in entries if entry not in taken]

    if not targets or not entries:
        pairing.spare += entries
    elif len(targets) <= len(entries) and len({entry.khz for entry in entries}) == 1:
        # Which entry it is no longer matters, so long as only what they share is used.
        common = shared(entries)
        for target, entry in zip(targets, entries, strict=False):
            pairing.pairs[target] = replace(common, line=entry.line)
    else:
        pairing.unsure.update(targets)
        pairing.disputed.update(entries)
        pairing.spare += entries
