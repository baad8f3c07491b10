"""Pairing the QSOs of a file (targets) with those of the logs. No format is known here.

Each log is always paired under the clock that it turns out to have had. The options only decide
which of those pairs may be used, so a stricter option can withhold a pair but never change one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from rfix._core.problems import OptionError
from rfix._core.qso import Qso
from rfix._match import longlog
from rfix._match.copies import merge
from rfix._match.evidence import MARGIN, gaps
from rfix._match.pairing import Pairing

TimeOffset = int | Literal["auto"]

_FOREVER = 100 * 366 * 24 * 60
_LEAST_SLACK = 2  # minutes; a stricter --tolerance withholds pairs, and must not change them
_ONE_IN = 10  # another station's log can have up to so few of the same QSOs
_AROUND_THE_ENTRY = 60  # minutes before its first QSO and after its last


@dataclass(frozen=True)
class Matching:
    tolerance: int = 2
    exact: bool = False
    time_offset: TimeOffset = 0

    def __post_init__(self) -> None:
        if self.tolerance < 0:
            raise OptionError("--tolerance takes a number of minutes, 0 or more")
        if not self.follows and (isinstance(self.time_offset, str) or abs(self.shift) > _FOREVER):
            raise OptionError("--time-offset takes auto, or a number of minutes within a century")

    @property
    def follows(self) -> bool:
        return self.time_offset == "auto"

    @property
    def shift(self) -> int:
        return 0 if isinstance(self.time_offset, str) else self.time_offset

    @property
    def slack(self) -> int:
        """How many minutes one QSO's time may be from what the clock leads to expect."""
        return max(self.tolerance, _LEAST_SLACK)

    def allow(self, gap: int, on_time: bool = True, same_call: bool = True) -> bool:
        if self.exact:
            return same_call and (not gap or (self.follows and on_time))
        return self.follows or abs(gap) <= self.tolerance


@dataclass
class Timing:
    """What one log's clock did."""

    log: str
    span: tuple[int, int]  # of the targets that it holds
    minutes: dict[int, list[int]]  # by offset, the times of the targets logged at another time
    used: int  # how many of those the options allow


@dataclass
class Matches:
    logged: dict[Qso, Qso] = field(default_factory=dict)  # by target
    near: set[Qso] = field(default_factory=set)  # the time or the call differs
    one_off: set[Qso] = field(default_factory=set)  # those of them that no offset explains
    earlier_forms: dict[Qso, Qso] = field(default_factory=dict)  # by logged QSO, from LONGLOG.DAT
    ambiguous: set[Qso] = field(default_factory=set)
    conflicts: dict[Qso, list[Qso]] = field(default_factory=dict)
    elsewhere: dict[Qso, Qso] = field(default_factory=dict)  # logged on another band or mode
    withheld: dict[Qso, Qso] = field(default_factory=dict)  # pairs beyond the tolerance
    timings: list[Timing] = field(default_factory=list)
    lacking: list[Qso] = field(default_factory=list)  # logged in the file's period, and not in it
    unmeasured: dict[Qso, Qso] = field(default_factory=dict)  # a log's, outdone by another source
    uncovered: set[Qso] = field(default_factory=set)  # targets from times that no log is about
    trusts_own: bool = False  # a target's frequency is right unless a log says otherwise

    @property
    def has_any(self) -> bool:
        """Whether some target was found in a source, even if that gave it nothing."""
        return bool(self.logged or self.ambiguous or self.conflicts or self.elsewhere)

    def absorb(self, more: "Matches") -> None:
        """Add what was found for further targets, or what a further source gives."""
        self.logged |= more.logged
        self.near |= more.near
        self.one_off |= more.one_off
        self.earlier_forms |= more.earlier_forms
        self.ambiguous |= more.ambiguous
        self.conflicts |= more.conflicts
        self.elsewhere |= more.elsewhere
        self.withheld |= more.withheld
        self.timings += more.timings
        self.lacking += more.lacking
        for target in more.logged if self.withheld else ():
            self.withheld.pop(target, None)


def conclude(
    targets: Sequence[Qso],
    by_log: Sequence[tuple[str, Pairing]],
    merged: longlog.Merged,
    matching: Matching,
) -> Matches:
    """Make one result of the logs' pairings, as far as the options allow. It uses them up."""
    pairings = [pairing for _, pairing in by_log]
    matches = Matches(earlier_forms=merged.inferred | merged.moved)
    gaps_by_log = [_gaps(pairing, len(targets), matching.shift) for pairing in pairings]
    if len(pairings) > 1:
        _drop_outranked(pairings)
    for (name, pairing), differing in zip(by_log, gaps_by_log, strict=True):
        _apply_options(matches, name, pairing, differing, matching)
    _combine(matches, pairings, gaps_by_log)
    _apply_longlog(matches, merged, matching)
    matches.lacking = _lacking(targets, pairings, merged.deleted, matches)
    return matches


def _gaps(pairing: Pairing, size: int, shift: int) -> dict[Qso, int]:
    """The pairs that differ in time or call. Drops them if they are few enough to be chance."""
    found = {
        target: gaps(target, logged, shift)[0] if target.duration or logged.duration else gap
        for target, logged in pairing.pairs.items()
        if (gap := target.minute - logged.minute - shift)
    }
    found |= {target: link.gap for target, link in pairing.links.items()}
    other_calls = {target for target, link in pairing.links.items() if not link.same_call}
    for target in [t for t, gap in found.items() if not gap and t not in other_calls]:
        del found[target]
    may_be_chance = len(pairing.pairs) < min(size, len(pairing.log_qsos)) / _ONE_IN
    if may_be_chance:
        for target in found:
            del pairing.pairs[target]
        return {}
    return found


def _doubt(pairing: Pairing, target: Qso) -> int:
    return link.doubt if (link := pairing.links.get(target)) else 0


def _drop_outranked(pairings: list[Pairing]) -> None:
    """Where one log has a QSO as it stands, another's mere likeness of it is some other QSO."""
    for pairing in pairings:
        for target in [t for t, link in pairing.links.items() if link.doubt and t in pairing.pairs]:
            best = min(_doubt(other, target) for other in pairings if target in other.pairs)
            if _doubt(pairing, target) > best + MARGIN:
                pairing.spare.append(pairing.pairs.pop(target))
    for pairing in pairings:
        for target, links in pairing.unsure.items():
            possible = {pairing.log_qsos[link.position].khz for link in links}
            least = min(link.doubt for link in links)
            for other in pairings:
                logged = other.pairs.get(target)
                is_rivalled = logged and least <= _doubt(other, target) + MARGIN
                if logged and is_rivalled and logged.khz not in possible and possible != {0}:
                    del other.pairs[target]


def _apply_options(
    matches: Matches, name: str, pairing: Pairing, differing: dict[Qso, int], matching: Matching
) -> None:
    minutes = {target.minute for target in pairing.pairs} if differing else set()
    timing = Timing(name, (min(minutes, default=0), max(minutes, default=0)), {}, 0)
    for target, gap in differing.items():
        if target not in pairing.pairs:
            continue
        link = pairing.links.get(target)
        on_time, same_call = (link.on_time, link.same_call) if link else (True, True)
        if gap and on_time:
            timing.minutes.setdefault(gap, []).append(target.minute)
        if not matching.allow(gap, on_time, same_call):
            logged = pairing.pairs.pop(target)
            if not matching.follows and abs(gap) > matching.tolerance:
                matches.withheld[target] = logged
        elif on_time and same_call:
            timing.used += 1
        else:
            matches.one_off.add(target)
    if timing.minutes:
        matches.timings.append(timing)
    matches.elsewhere |= pairing.elsewhere
    for target, links in pairing.unsure.items():
        if any(matching.allow(link.gap, link.on_time, link.same_call) for link in links):
            matches.ambiguous.add(target)


def _combine(matches: Matches, pairings: list[Pairing], differing: list[dict[Qso, int]]) -> None:
    """Make one logged QSO of a target's copies in several logs."""
    found = matches.logged = pairings[0].pairs if len(pairings) == 1 else {}
    copies: dict[Qso, list[Qso]] = {}
    for pairing in pairings if len(pairings) > 1 else ():
        for target, logged in pairing.pairs.items():
            if (first := found.setdefault(target, logged)) is not logged:
                copies.setdefault(target, [first]).append(logged)
    for target, own in copies.items():
        if one := merge(target, own):
            found[target] = one
        else:
            del found[target]
            matches.conflicts[target] = own
    matches.near = {target for each in differing for target in each if target in found}
    for pairing, each in zip(pairings, differing, strict=True) if copies else ():
        matches.near -= {
            t for t in copies if t in pairing.pairs and t not in each and pairing.pairs[t].hz
        }
    matches.one_off &= matches.near
    matches.ambiguous = {t for t in matches.ambiguous if t not in found or not found[t].hz}
    matches.withheld = {t: logged for t, logged in matches.withheld.items() if t not in found}


def _apply_longlog(matches: Matches, merged: longlog.Merged, matching: Matching) -> None:
    """What was in doubt between LOG.DAT and LONGLOG.DAT stays so for the file."""
    if not (merged.conflicts or merged.unsure or merged.inferred):
        return
    for target, logged in list(matches.logged.items()):
        if logged in merged.conflicts:
            matches.conflicts[target] = merged.conflicts[matches.logged.pop(target)]
        elif logged in merged.unsure:
            matches.ambiguous.add(target)
        elif logged in merged.inferred and matching.exact:
            del matches.logged[target]
        elif logged in merged.inferred:
            matches.near.add(target)
            matches.one_off.add(target)


def _lacking(
    targets: Sequence[Qso], pairings: list[Pairing], deleted: set[Qso], matches: Matches
) -> list[Qso]:
    spare = [logged for pairing in pairings for logged in pairing.spare if logged not in deleted]
    if not spare:
        return []
    spans = [[target.minute for target in targets]]
    spans.append([logged.minute for logged in matches.logged.values()] or spans[0])
    start = min(map(min, spans)) - _AROUND_THE_ENTRY
    end = max(map(max, spans)) + _AROUND_THE_ENTRY
    inside = (logged for logged in reversed(spare) if start <= logged.minute <= end)
    return list({(e.minute, e.call, e.band, e.mode): e for e in inside}.values())[::-1]
