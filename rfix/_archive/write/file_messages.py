"""What to say of a repaired file as a whole."""

from collections.abc import Iterator, Mapping

from rfix._archive.write.words import described
from rfix._core.advice import Remedy, advice
from rfix._core.bands import format_khz
from rfix._core.problems import (
    NOT_IN_ENTRY,
    Level,
    Problem,
    counted,
)
from rfix._core.qso import Qso
from rfix._core.times import date_of
from rfix._match.matcher import NO_LOG, Kind, Match

_WITHHELD = {
    Kind.TOO_FAR: ("other times", "time-offset", "answer the question, or use --time-offset auto"),
    Kind.OTHER_MODE: (
        "another mode or own call",
        "other-mode",
        "answer the question of rfix batch",
    ),
}


def uncovered(
    file: str, matches: Mapping[Qso, Match], level: Level, trusts_own: bool = False
) -> Iterator[Problem]:
    """One message for all the QSOs of days that no log is about."""
    left = [
        qso for qso, match in matches.items() if match is NO_LOG and not (qso.hz and trusts_own)
    ]
    if left:
        message = (
            f"no log holds {counted(len(left), 'QSO')} of this file, from {dates(left)}, so "
            "nothing was changed there; if you have a log of those days, add it"
        )
        yield Problem(file, 0, "no-log", message, level)


def withheld(file: str, matches: Mapping[Qso, Match], kind: Kind) -> Iterator[Problem]:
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


def lacking(file: str, log_qsos: list[Qso]) -> Iterator[Problem]:
    if log_qsos:
        example = f"{'such as ' if log_qsos[1:] else ''}{log_qsos[0]}"
        count = counted(len(log_qsos), "QSO")
        cause = f"this file lacks {count} that the log has in the same period ({example})"
        message: str = advice(cause, Remedy.LIST_ALL, "use -v to list them")
        yield Problem(file, 0, "lacking", message, "note")
    for logged in log_qsos:
        message = f"{logged} is not in {file}"
        yield Problem(logged.file, logged.line, NOT_IN_ENTRY, message, "note")


def dates(qsos: list[Qso]) -> str:
    first, last = (date_of(pick(qso.minute for qso in qsos)) for pick in (min, max))
    return str(first) if first == last else f"{first} to {last}"


def stock_values(qsos: list[Qso]) -> str:
    """Such as "7025 and 14025 kHz"; empty if the QSOs have none."""
    values = [format_khz(hz) for hz in sorted({qso.stock for qso in qsos if qso.stock})]
    if len(values) > 1:
        return f"{', '.join(values[:-1])} and {values[-1]} kHz"
    return f"{values[0]} kHz" if values else ""
