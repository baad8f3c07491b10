"""What to say of a repaired file as a whole, and of its logs' clocks."""

from collections.abc import Iterator, Mapping
from operator import attrgetter

from more_itertools import consecutive_groups

from rfix.model.bands import format_khz
from rfix.model.problems import NOT_IN_ENTRY, Level, Problem, Remedy, advice, counted
from rfix.model.qso import Qso
from rfix.model.times import DAY, date_of, hhmm
from rfix.model.words import described, listed
from rfix.pairing.matcher import NO_LOG, Kind, Match, Matching, Timing

_MOST_SPELLS = 4
_MOST_CLOCKS = 4  # a logbook can have a log for each of its contests
_AT_AN_END = 10  # minutes

_WITHHELD = {
    Kind.TOO_FAR: ("other times", "time-offset", "answer the question, or use --time-offset auto"),
    Kind.OTHER_MODE: (
        "another mode or own call",
        "other-mode",
        "answer the question of rfix batch",
    ),
}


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


def describe_clock(timing: Timing, shift: int) -> str:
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


def clock_remedy(
    matches: Mapping[Qso, Match], timings: list[Timing], matching: Matching, opening: str = ""
) -> str:
    """What the clocks did, and how to get the pairs that were beyond the tolerance."""
    apart = {qso: match.others[0] for qso, match in matches.items() if match.kind is Kind.TOO_FAR}
    gaps = [qso.minute - logged.minute for qso, logged in apart.items()]
    used = sum(match.source is not None for match in matches.values())
    told = [describe_clock(timing, matching.shift) for timing in timings[:_MOST_CLOCKS]]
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


def clock_problems(
    file: str, matches: Mapping[Qso, Match], timings: list[Timing], matching: Matching
) -> Iterator[Problem]:
    """`matches` are those of this one file."""
    if any_too_far(matches):
        yield Problem(file, 0, "time-offset", clock_remedy(matches, timings, matching))
        return
    for timing in timings:
        clock = describe_clock(timing, matching.shift)
        if timing.used:
            made = counted(timing.used, "near match", "near matches")
            level: Level = "note" if timing.is_followed else "warning"
            yield Problem(
                file, 0, "clock", f"{clock}; rfix allowed for that, and made {made}", level
            )
        elif matching.exact and not timing.is_followed:
            effect = "with --exact those QSOs are left; add --time-offset auto to match them"
            yield Problem(file, 0, "time-offset", f"{clock}; {effect}")


def uncovered_problems(file: str, matches: Mapping[Qso, Match], level: Level) -> Iterator[Problem]:
    """One message for all the QSOs with no frequency, of days that no log is about."""
    left = [qso for qso, match in matches.items() if match is NO_LOG and not qso.hz]
    if left:
        message = (
            f"no log holds {counted(len(left), 'QSO')} of this file, from {dates(left)}, so "
            "nothing was changed there; if you have a log of those days, add it"
        )
        yield Problem(file, 0, "no-log", message, level)


def withheld_problems(file: str, matches: Mapping[Qso, Match], kind: Kind) -> Iterator[Problem]:
    """One message for all the QSOs that lack a frequency because their source differs so."""
    pairs = [(qso, m.others[0]) for qso, m in matches.items() if m.kind is kind and not qso.hz]
    if pairs:
        how, problem, words = _WITHHELD[kind]
        qso, other = pairs[0]
        cause = (
            f"{counted(len(pairs), 'QSO')} got no frequency, since another file has {how}: "
            f"{described(qso)} is {described(other)} in {other.place}"
        )
        yield Problem(file, 0, problem, advice(cause, Remedy.FOLLOW_CLOCK, words))


def lacking_problems(file: str, log_qsos: list[Qso]) -> Iterator[Problem]:
    if log_qsos:
        example = f"{'such as ' if log_qsos[1:] else ''}{log_qsos[0]}"
        count = counted(len(log_qsos), "QSO")
        cause = f"this file lacks {count} that the log has in the same period ({example})"
        message: str = advice(cause, Remedy.LIST_ALL, "use -v to list them")
        yield Problem(file, 0, "lacking", message, "note")
    for logged in log_qsos:
        message = f"{logged} is not in {file}"
        yield logged.problem(NOT_IN_ENTRY, message, "note")


def dates(qsos: list[Qso]) -> str:
    first, last = (date_of(pick(qso.minute for qso in qsos)) for pick in (min, max))
    return str(first) if first == last else f"{first} to {last}"


def stock_values(qsos: list[Qso]) -> str:
    """Such as "7025 and 14025 kHz"; empty if the QSOs have none."""
    values = [format_khz(hz) for hz in sorted({qso.stock for qso in qsos if qso.stock})]
    return f"{listed(values, most=len(values))} kHz" if values else ""
