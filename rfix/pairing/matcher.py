"""Pairing the QSOs of a file (targets) with those of the logs. No format is known here.

Each log is always paired under the clock that it turns out to have had. The options only decide
which of those pairs may be used, so a stricter option can withhold a pair but never change one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Literal, NamedTuple

from rfix.model.problems import OptionError
from rfix.model.qso import Qso
from rfix.pairing import longlog
from rfix.pairing.compare import SLACK, gaps
from rfix.pairing.evidence import MARGIN
from rfix.pairing.one_log import Pairing, merge

TimeOffset = int | Literal["auto"]

_FOREVER = 100 * 366 * 24 * 60
_ONE_IN = 10  # another station's log can have up to so few of the same QSOs
_AROUND_THE_ENTRY = 60  # minutes before its first QSO and after its last


@dataclass(frozen=True)
class Matching:
    tolerance: int = 2
    exact: bool = False
    time_offset: TimeOffset = 0
    answer: bool | None = None  # whether to follow the clock, whatever `time_offset` says
    any_mode: bool = False  # a source may have another mode or own call: the user has said so

    def __post_init__(self) -> None:
        if self.tolerance < 0:
            raise OptionError("--tolerance takes a number of minutes, 0 or more")
        if self.time_offset != "auto" and (
            isinstance(self.time_offset, str) or abs(self.shift) > _FOREVER
        ):
            raise OptionError("--time-offset takes auto, or a number of minutes within a century")

    @property
    def follows(self) -> bool:
        return self.time_offset == "auto" if self.answer is None else self.answer

    @property
    def shift(self) -> int:
        return 0 if isinstance(self.time_offset, str) else self.time_offset

    @property
    def slack(self) -> int:
        """How many minutes one QSO's time may be from what the clock leads to expect.

        A stricter tolerance withholds pairs, and must not change them.
        """
        return max(self.tolerance, SLACK)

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
    is_followed: bool  # the user has asked for that


class Kind(Enum):
    """How a target was found in the sources, or why it was not."""

    SAME = auto()  # with the same time and call
    SHIFTED = auto()  # at a time that the source's clock explains
    NEAR = auto()  # with another call, or at a time that no clock explains
    AMBIGUOUS = auto()  # it could be any of several QSOs
    CONFLICT = auto()  # the sources disagree on its frequency
    ELSEWHERE = auto()  # on another band or mode
    OTHER_MODE = auto()  # or under another own call; the user may say that it is the same QSO
    TOO_FAR = auto()  # at a time beyond the tolerance
    NOT_FOUND = auto()
    NO_LOG = auto()  # no log is about its days
    CHOSEN = auto()  # the user has chosen this source
    KEPT = auto()  # the user has chosen to use none


_FOUND = Kind.AMBIGUOUS, Kind.CONFLICT, Kind.ELSEWHERE, Kind.OTHER_MODE


class Match(NamedTuple):
    """What the sources say of one target."""

    kind: Kind
    source: Qso | None = None  # the same QSO there, if it may be used; it need have no frequency
    # Those in conflict, elsewhere or too far; or else the source as it was first typed.
    others: tuple[Qso, ...] = ()

    @property
    def is_found(self) -> bool:
        """True if a source has the QSO within the tolerance, even if that gives it nothing."""
        return bool(self.source) or self.kind in _FOUND


NOT_FOUND, NO_LOG = Match(Kind.NOT_FOUND), Match(Kind.NO_LOG)


class Conclusion(NamedTuple):
    matches: dict[Qso, Match]  # a target that no log has is left out
    timings: list[Timing]
    lacking: list[Qso]  # logged in the targets' period, and not among them


def conclude(
    targets: Sequence[Qso],
    by_log: Sequence[tuple[str, Pairing]],
    merged: longlog.Merged,
    matching: Matching,
) -> Conclusion:
    """Make one result of the logs' pairings, as far as the options allow. It uses them up."""
    pairings = [pairing for _, pairing in by_log]
    gaps_by_log = [_gaps(pairing, len(targets), matching.shift) for pairing in pairings]
    if len(pairings) > 1:
        _drop_outranked(pairings)
    found: list[dict[Qso, Match]] = []
    timings = []
    for (name, pairing), differing in zip(by_log, gaps_by_log, strict=True):
        found.append(_allowed(pairing, differing, matching))
        timings += _timing(name, pairing, differing, found[-1], matching.follows)
    matches = found[0] if len(found) == 1 else _combined(found)
    _apply_longlog(matches, merged, matching)
    return Conclusion(matches, timings, _lacking(targets, pairings, merged.deleted, matches))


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


def _allowed(pairing: Pairing, differing: dict[Qso, int], matching: Matching) -> dict[Qso, Match]:
    """What one log gives under the options."""
    same, shifted, make = Kind.SAME, Kind.SHIFTED, partial(tuple.__new__, Match)  # for speed
    matches = {target: make((same, logged, ())) for target, logged in pairing.pairs.items()}
    for target, gap in differing.items():
        if not (logged := pairing.pairs.get(target)):
            continue
        link = pairing.links.get(target)
        on_time, same_call = (link.on_time, link.same_call) if link else (True, True)
        if matching.allow(gap, on_time, same_call):
            matches[target] = make((shifted if on_time and same_call else Kind.NEAR, logged, ()))
        elif not matching.follows and abs(gap) > matching.tolerance:
            matches[target] = Match(Kind.TOO_FAR, others=(logged,))
        else:
            del matches[target]
    for target, logged in pairing.elsewhere.items():
        matches[target] = Match(Kind.ELSEWHERE, others=(logged,))
    for target, links in pairing.unsure.items():
        if any(matching.allow(link.gap, link.on_time, link.same_call) for link in links):
            matches[target] = Match(Kind.AMBIGUOUS)
    return matches


def _timing(
    log: str, pairing: Pairing, differing: dict[Qso, int], matches: dict[Qso, Match], follows: bool
) -> list[Timing]:
    """Nothing if the log's clock was right."""
    by_offset: dict[int, list[int]] = {}
    for target, gap in differing.items():
        link = pairing.links.get(target)
        if gap and target in pairing.pairs and (not link or link.on_time):
            by_offset.setdefault(gap, []).append(target.minute)
    if not by_offset:
        return []
    minutes = {target.minute for target in pairing.pairs}
    used = sum(match.kind is Kind.SHIFTED for match in matches.values())
    return [Timing(log, (min(minutes), max(minutes)), by_offset, used, follows)]


def _combined(by_log: list[dict[Qso, Match]]) -> dict[Qso, Match]:
    by_target: dict[Qso, list[Match]] = {}
    for matches in by_log:
        for target, match in matches.items():
            by_target.setdefault(target, []).append(match)
    return {
        target: _of_several_logs(target, matches) if matches[1:] else matches[0]
        for target, matches in by_target.items()
    }


def _of_several_logs(target: Qso, matches: list[Match]) -> Match:
    kinds = {match.kind for match in matches}
    copies = [match.source for match in matches if match.source]
    if not copies:
        kind = next(k for k in (Kind.AMBIGUOUS, Kind.TOO_FAR, Kind.ELSEWHERE) if k in kinds)
        return next(match for match in reversed(matches) if match.kind is kind)
    source = merge(target, copies) if copies[1:] else copies[0]
    if source is None:
        return Match(Kind.CONFLICT, others=tuple(copies))
    if Kind.AMBIGUOUS in kinds and not source.hz:
        return Match(Kind.AMBIGUOUS, source)
    if any(match.kind is Kind.SAME and match.source and match.source.hz for match in matches):
        return Match(Kind.SAME, source)
    return Match(next(k for k in (Kind.NEAR, Kind.SHIFTED, Kind.SAME) if k in kinds), source)


def _apply_longlog(matches: dict[Qso, Match], merged: longlog.Merged, matching: Matching) -> None:
    """What was in doubt between LOG.DAT and LONGLOG.DAT stays so for the file."""
    if not (merged.conflicts or merged.unsure or merged.inferred or merged.moved):
        return
    for target, (kind, logged, _) in list(matches.items()):
        if logged in merged.conflicts:
            matches[target] = Match(Kind.CONFLICT, others=tuple(merged.conflicts[logged]))
        elif logged in merged.unsure:
            matches[target] = Match(Kind.AMBIGUOUS, logged)
        elif logged in merged.inferred and matching.exact:
            del matches[target]
        elif logged in merged.inferred:
            matches[target] = Match(Kind.NEAR, logged, (merged.inferred[logged],))
        elif logged in merged.moved:
            matches[target] = Match(kind, logged, (merged.moved[logged],))


def _lacking(
    targets: Sequence[Qso], pairings: list[Pairing], deleted: set[Qso], matches: dict[Qso, Match]
) -> list[Qso]:
    spare = [logged for pairing in pairings for logged in pairing.spare if logged not in deleted]
    if not spare:
        return []
    spans = [[target.minute for target in targets]]
    spans.append([match.source.minute for match in matches.values() if match.source] or spans[0])
    start = min(map(min, spans)) - _AROUND_THE_ENTRY
    end = max(map(max, spans)) + _AROUND_THE_ENTRY
    inside = (logged for logged in reversed(spare) if start <= logged.minute <= end)
    return list({(e.minute, e.call, e.band, e.mode): e for e in inside}.values())[::-1]
