"""Judging a column of numbers as a whole. One small number does not show what it is."""

from collections.abc import Container, Sequence
from itertools import pairwise

from rfix._contests.exchange.model import Exchange
from rfix._core.qso import Qso
from rfix._core.times import DAY

_Lines = Sequence[tuple[Qso, Exchange, Exchange]]

_FEW = 3  # fewer numbers show no pattern
_MANY = 10  # among so many stations, zones repeat
_BANDS = 6  # where each band counts for itself, a serial occurs up to so often
_SELDOM = 0.25  # miscopying, or two radios, account for no more
_MOSTLY = 0.7  # the rest may be portable or miscopied
_FIXED_KINDS = ("cq", "itu", "power", "age")  # one station sends the same all through
_HIGHEST_ZONE = 90
_ZONES: dict[str, dict[str, Container[int]]] = {
    "cq": {"US": (1, 3, 4, 5, 8, 31), "CA": range(1, 6), "DE": (14,), "PL": (15,), "JP": (25,)},
    "itu": {"US": (1, 6, 7, 8, 11, 61), "CA": (2, 3, 4, 9), "DE": (28,), "PL": (28,), "JP": (45,)},
}


def doubts(lines: _Lines) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The kinds that the sent column is not, and those that the received column is not."""
    sent, received = [each[1] for each in lines], [each[2] for each in lines]
    sent_doubts, received_doubts = [], []
    serials = _numbers(sent, "nr")
    if len(serials) >= _FEW and not _counts_up(lines, "nr"):
        sent_doubts.append("nr")
        # Then it is some other contest's number, unless the logger merely never counted.
        theirs = _numbers(received, "nr")
        if set(serials) != {1} and theirs and max(theirs) <= _HIGHEST_ZONE:
            received_doubts.append("nr")
    sends_serials = bool(sent) and not sent[0].pattern.has("nr") and _counts_up(lines, "")
    for kind in _FIXED_KINDS:
        if sends_serials and _numbers(sent, kind):
            sent_doubts.append(kind)
        if _numbers(received, kind) and not _looks_like(kind, received, sends_serials):
            received_doubts.append(kind)
    return tuple(sent_doubts), tuple(received_doubts)


def _numbers(side: Sequence[Exchange], kind: str) -> list[int]:
    if not side or not side[0].pattern.has(kind):
        return []
    return [int(word) for exchange in side if (word := exchange.word_of(kind)).isdigit()]


def _counts_up(lines: _Lines, kind: str) -> bool:
    """Whether the sent items of a kind, or else the first numbers sent, rise on each band."""
    runs: dict[object, list[tuple[int, int]]] = {}
    words = []
    for qso, sent, _ in sorted(lines, key=lambda each: each[0].minute):
        word = sent.word_of(kind) if kind else next(filter(str.isdecimal, sent.words), "")
        if word.isdecimal() and len(word) < 7:
            runs.setdefault((qso.band, qso.minute // DAY), []).append((qso.minute, int(word)))
            words.append(word)
    numbers = sorted(set(map(int, words)))
    if len(words) < _FEW:
        return len(numbers) == 2 and numbers[1] == numbers[0] + 1 and words[0].startswith("00")
    steps = [step for run in runs.values() for step in pairwise(run)]
    falls = sum(a[0] < b[0] and a[1] > b[1] for a, b in steps)
    is_varied = len(numbers) > 1 if kind else len(numbers) >= max(_FEW, len(words) / _BANDS)
    seldom_falls = falls <= _SELDOM * (len(steps) + 1)
    return is_varied and seldom_falls


def _looks_like(kind: str, received: Sequence[Exchange], sends_serials: bool) -> bool:
    """`sends_serials` says that the other side is not the contest's, so this needs proof."""
    numbers = _numbers(received, kind)
    too_big = sum(
        any(map(str.isdecimal, each.strays)) and not each.word_of(kind) for each in received
    )
    if too_big > 1 and too_big > _SELDOM * len(numbers):
        return False
    if kind == "power":
        return _look_like_watts(received, sends_serials)
    if not sends_serials:
        return True
    zones = _ZONES.get(kind, {})
    known = [
        int(word) in zones[each.sender.country]
        for each in received
        if each.sender.country in zones and (word := each.word_of(kind))
    ]
    if known:
        return sum(known) >= _MOSTLY * len(known)
    often_repeat = len(set(numbers)) <= len(numbers) / 2
    return len(numbers) >= _MANY and not too_big and often_repeat


def _look_like_watts(received: Sequence[Exchange], sends_serials: bool) -> bool:
    numbers = _numbers(received, "power")
    if len(numbers) >= _FEW and all(b - a in (1, 2) for a, b in pairwise(numbers)):
        return False
    powers = [word for each in received if (word := each.word_of("power"))]
    if len(powers) < _FEW:
        return not sends_serials
    return sum(map(_is_usual_power, powers)) > len(powers) / 2


def _is_usual_power(word: str) -> bool:
    """Such as KW, 100, 99 or 3."""
    return not word.isdigit() or int(word) % 5 == 0 or int(word) % 100 == 99 or int(word) < 5
