"""Saying what a log's clock did, once for the whole log."""

from collections.abc import Iterator, Mapping
from operator import attrgetter

from more_itertools import consecutive_groups

from rfix._core.advice import Remedy, advice
from rfix._core.problems import Level, Problem, counted
from rfix._core.qso import Qso
from rfix._core.times import DAY, date_of, hhmm
from rfix._match.matcher import Kind, Match, Matching, Timing

_MOST_SPELLS = 4
_MOST_CLOCKS = 4  # a logbook can have a log for each of its contests
_AT_AN_END = 10  # minutes


def _spells(timing: Timing) -> list[tuple[int, int, list[int]]]:
    """The least and greatest offset, and the QSOs' times, of each run of adjoining offsets."""
    minutes = timing.minutes
    runs = map(list, consecutive_groups(sorted(minutes)))
    return [(run[0], run[-1], [m for offset in run for m in minutes[offset]]) for run in runs]


def _amount(least: int, greatest: int) -> str:
    way = "behind" if least > 0 else "ahead"
    low, high = sorted((abs(least), abs(greatest)))
    if low >= 2 * DAY:
        return f"about {round(low / DAY)} days {way}"
    return f"{counted(low, 'minute') if low == high else f'{low} to {high} minutes'} {way}"


def describe(timing: Timing, shift: int) -> str:
    """Such as "LOG.DAT ran 60 minutes behind until 14:02", by the file's times."""
    first, last = timing.span

    def at(minute: int) -> str:
        return hhmm(minute, ":") + (f" on {date_of(minute)}" if first // DAY != last // DAY else "")

    spells = sorted(_spells(timing), key=lambda spell: -len(spell[2]))
    parts = []
    for least, greatest, minutes in sorted(spells[:_MOST_SPELLS], key=lambda s: min(s[2])):
        start, end = min(minutes), max(minutes)
        edge = min(_AT_AN_END, (last - first) // 20)
        parts.append(
            _amount(least, greatest)
            + (f" from {at(start)}" if start > first + edge else "")
            + (f" until {at(end)}" if end < last - edge else "")
        )
    if len(spells) > _MOST_SPELLS:
        parts.append("by other amounts at other times")
    return f"{timing.log} ran {', and '.join(parts)}" + (" after --time-offset" if shift else "")


def remedy(
    matches: Mapping[Qso, Match], timings: list[Timing], matching: Matching, opening: str = ""
) -> str:
    """What the clocks did, and how to get the pairs that were beyond the tolerance."""
    apart = {qso: match.others[0] for qso, match in matches.items() if match.kind is Kind.TOO_FAR}
    gaps = [qso.minute - logged.minute for qso, logged in apart.items()]
    used = sum(match.source is not None for match in matches.values())
    told = [describe(timing, matching.shift) for timing in timings[:_MOST_CLOCKS]]
    if more_clocks := timings[_MOST_CLOCKS:]:
        told.append(f"so did {counted(len(more_clocks), 'more log')}")
    qso, logged = next(iter(apart.items()))
    cause = "; ".join(told) or (
        f"the log has {counted(len(apart), 'QSO')} at a time that is over "
        f"{counted(matching.tolerance, 'minute')} away, such as {qso} ({logged} in {logged.place})"
    )
    is_constant = len(set(gaps)) == 1 and len(gaps) >= used
    more = counted(len(gaps), "more QSO") if used else "these QSOs"
    fixed = f", or --time-offset {gaps[0]}" if is_constant else ""
    words = f"to match {more}, use --time-offset auto{fixed}"
    return advice(opening + cause, Remedy.FOLLOW_CLOCK, words)


def any_too_far(matches: Mapping[Qso, Match]) -> bool:
    return Kind.TOO_FAR in map(attrgetter("kind"), matches.values())


def problems(
    file: str, matches: Mapping[Qso, Match], timings: list[Timing], matching: Matching
) -> Iterator[Problem]:
    """`matches` are those of this one file."""
    if any_too_far(matches):
        yield Problem(file, 0, "time-offset", remedy(matches, timings, matching))
        return
    for timing in timings:
        level: Level = "note" if timing.is_followed else "warning"
        if used := timing.used:
            matched = counted(used, "near match", "near matches")
            effect = f"rfix allowed for that, and made {matched}"
            yield Problem(file, 0, "clock", f"{describe(timing, matching.shift)}; {effect}", level)
        elif matching.exact and not timing.is_followed:
            effect = "with --exact those QSOs are left; add --time-offset auto to match them"
            yield Problem(file, 0, "time-offset", f"{describe(timing, matching.shift)}; {effect}")
