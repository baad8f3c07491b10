"""Pairing the QSOs of a file (targets) with those of the logs (entries). No format is known here.

Each log is matched by itself, and only then are a target's copies from all logs merged. So a call
corrected in LOG.DAT still finds its old form, and its frequency, in LONGLOG.DAT.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from rfix import _progress
from rfix._match import exact, near
from rfix._match.copies import merge
from rfix._match.offset import find_offset, undo_coincidences
from rfix._match.pairing import Pairing
from rfix._problems import OptionError
from rfix._qso import Qso

_FOREVER = 100 * 366 * 24 * 60


@dataclass(frozen=True)
class Rules:
    tolerance: int = 2
    exact: bool = False
    time_offset: int = 0

    def __post_init__(self) -> None:
        if self.tolerance < 0:
            raise OptionError("--tolerance takes a number of minutes, 0 or more")
        if abs(self.time_offset) > _FOREVER:
            raise OptionError("--time-offset takes a number of minutes, within a century")


@dataclass
class Matches:
    entries: dict[Qso, Qso] = field(default_factory=dict)  # by target
    near: set[Qso] = field(default_factory=set)
    ambiguous: set[Qso] = field(default_factory=set)
    conflicts: dict[Qso, list[Qso]] = field(default_factory=dict)
    better_offset: int | None = None  # a time offset with which much more would match


def match(targets: Sequence[Qso], logs: Sequence[Sequence[Qso]], rules: Rules) -> Matches:
    _progress.tell("matching")
    if shift := rules.time_offset:
        logs = [[replace(entry, minute=entry.minute + shift) for entry in log] for log in logs]
    pairings = exact.pair(targets, logs)
    left = targets
    for pairing in pairings:
        left = [target for target in left if target not in pairing.pairs]
    spare = [entry for pairing in pairings for entry in pairing.spare]
    offset = find_offset(left, spare, len(targets)) if left else 0
    if offset:
        undo_coincidences(pairings, logs, offset)

    matches = _merged(targets, pairings)
    tolerance = 0 if rules.exact else rules.tolerance
    if abs(offset) > tolerance:
        # With the clocks apart, whatever looks near is so by chance.
        matches.better_offset = rules.time_offset + offset
    elif not rules.exact:
        _add_near(matches, targets, pairings, tolerance, min(len(targets), max(map(len, logs))))
    return matches


def _merged(targets: Sequence[Qso], pairings: list[Pairing]) -> Matches:
    matches = Matches()
    if len(pairings) == 1:
        matches.entries = dict(pairings[0].pairs)
    else:
        for target in targets:
            if copies := [each.pairs[target] for each in pairings if target in each.pairs]:
                _settle(matches, target, copies)
    matches.ambiguous = {
        target
        for pairing in pairings
        for target in pairing.unsure
        if target not in matches.entries or not matches.entries[target].hz
    }
    return matches


def _settle(matches: Matches, target: Qso, copies: list[Qso]) -> None:
    if entry := merge(target, copies):
        matches.entries[target] = entry
    else:
        matches.entries.pop(target, None)
        matches.conflicts[target] = copies


def _add_near(
    matches: Matches, targets: Sequence[Qso], pairings: list[Pairing], tolerance: int, possible: int
) -> None:
    found: dict[Qso, list[Qso]] = {}
    for pairing in pairings:
        pairs, rivalled = near.pair(targets, pairing, tolerance)
        matches.ambiguous.update(target for target in rivalled if target not in matches.entries)
        for target, entry in pairs.items():
            found.setdefault(target, []).append(entry)
    # In two unrelated logs, a few QSOs are near each other by chance.
    if 10 * (len(matches.entries) + len(found)) < possible:
        return
    for target, copies in found.items():
        known = matches.entries.get(target)
        if target in matches.conflicts or target in matches.ambiguous:
            continue
        if known is None:
            matches.near.add(target)
            _settle(matches, target, copies)
        elif copies := [copy for copy in copies if _is_earlier_form(copy, known)]:
            if not known.hz:
                matches.near.add(target)
            _settle(matches, target, [known, *copies])


def _is_earlier_form(copy: Qso, known: Qso) -> bool:
    """Whether a near entry can be the QSO that another log has exactly, before its correction."""
    same_serial = None in (copy.serial, known.serial) or copy.serial == known.serial
    return bool(copy.hz) and same_serial and (not known.hz or copy.khz == known.khz)
