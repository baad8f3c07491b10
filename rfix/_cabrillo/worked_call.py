"""Finding the worked call among the words of a QSO line, in any contest."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rfix._cabrillo.lines import EXCHANGE, Line
from rfix._calls import could_be_call, is_call, is_surely_call
from rfix._contests.template import Template

_STARTS_AS_CALL = re.compile(r"(?![A-R]{2}\d\d$).{0,6}[A-Z]\d")  # but is no locator


class Habit(NamedTuple):
    """Where the lines of one file have the call."""

    word: int  # its index
    length: int  # of the line, in words
    column: int  # counted from 1
    classic_column: int


def _columns(line: str, words: list[str]) -> dict[int, int]:
    """The column at which each word after the own call starts, by its index."""
    starts = [word.start() + 1 for word in re.finditer(r"\S+", line.expandtabs())]
    return dict(zip(range(len(words) - 1, EXCHANGE - 1, -1), reversed(starts), strict=False))


def learn(sample: Sequence[Line], template: Template) -> Habit:
    """The call stands where most lines have one, and where they differ from each other."""
    classic_column, sent = template.call_column, template.sent[0]
    by_template = EXCHANGE + sent.report + len(sent.fields)
    candidates: dict[int, list[Line]] = {}
    for line in sample:
        words = line[3]
        for index in _candidates(words):
            candidates.setdefault(index, []).append(line)
    if not candidates:
        return Habit(EXCHANGE, 0, 0, classic_column)

    def merit(index: int) -> tuple[int, bool, bool, bool]:
        lines = candidates[index]
        varies = len({words[index] for *_, words in lines}) > 1
        is_classic = _columns(*lines[0][2:]).get(index) == classic_column
        return len(lines), varies, is_classic, index == by_template

    index = max(sorted(candidates), key=merit)
    lines = candidates[index][:50]
    length = Counter(len(words) for *_, words in lines).most_common(1)[0][0]
    column = Counter(_columns(*line[2:]).get(index, 0) for line in lines).most_common(1)[0][0]
    return Habit(index, length, column, classic_column)


def _candidates(words: list[str]) -> list[int]:
    indexes = range(EXCHANGE, len(words))
    sure = [index for index in indexes if is_surely_call(words[index])]
    return sure or [index for index in indexes if is_call(words[index])]


def locate(habit: Habit, line: str, words: list[str]) -> int | None:
    """The call's index in a line that does not simply have a clear call in the usual place."""
    usual_length = len(words) == habit.length
    if usual_length and is_call(words[habit.word]):
        return habit.word
    candidates = _candidates(words)
    if len(candidates) == 1 and is_surely_call(words[candidates[0]]):
        return candidates[0]
    index_at = {column: index for index, column in _columns(line, words).items()}
    in_column = index_at.get(habit.column) == habit.word
    # A miscopied or very odd call. Only its place tells it from an exchange whose call is missing.
    if usual_length or in_column:
        word = words[habit.word]
        if could_be_call(word) and (_STARTS_AS_CALL.match(word) or (usual_length and in_column)):
            return habit.word
    for column in (habit.column, habit.classic_column):
        index = index_at.get(column)
        if index and could_be_call(words[index]) and (index in candidates or not habit.length):
            return index
    return habit.word if habit.word in candidates else None


def at_column(column: int, line: str, words: list[str]) -> int | None:
    """The index of the word that covers a column. `X-QSO:` may push it two to the right."""
    starts = _columns(line, words)
    for wanted in (column, column + len(words[0]) - len("QSO:")):
        for index, start in starts.items():
            if start <= wanted < start + len(words[index]) and could_be_call(words[index]):
                return index
    return None
