"""Finding the worked call in a QSO line: in any contest, or by the columns of a user's format."""

import re
from collections import Counter
from collections.abc import Sequence
from os.path import commonprefix
from typing import NamedTuple

from rfix.contests.template import SENT_ITEMS, Form, Template
from rfix.formats.cabrillo.lines import EXCHANGE, Line
from rfix.model.calls import could_be_call, is_call, is_surely_call, may_be_glued

_NEARLY_AS_MANY = 0.8  # some calls are too odd to be known as calls
_LINES_MEASURED = 50  # enough to show the usual place
_BEYOND_CHANCE = 3  # two calls may well begin alike
_WORD = re.compile(r"\S+")
_STARTS_AS_CALL = re.compile(r"(?![A-R]{2}\d\d$).{0,6}[A-Z]\d")  # but is no locator

_OPENING = ("FREQ", "MODE", "DATE", "TIME", "MYCALL")
PIECES = ("EXC1", "EXC2", "EXC3", "EXC4")
RECEIVED_ITEMS = ("EXCH", *PIECES)
_MAY_HOLD_BLANKS = ("EXC_S", "EXCHANGE", *RECEIVED_ITEMS)


class Habit(NamedTuple):
    """Where the lines of one file have the call."""

    word: int  # its index
    length: int  # of the line, in words
    column: int  # counted from 1
    classic_column: int
    glued: str = ""  # a sent item that every line has on the front of the call


def _columns(line: str, words: list[str]) -> dict[int, int]:
    """The column at which each word after the own call starts, by its index."""
    starts = [word.start() + 1 for word in _WORD.finditer(line.expandtabs())]
    return dict(zip(range(len(words) - 1, EXCHANGE - 1, -1), reversed(starts), strict=False))


def learn(sample: Sequence[Line], template: Template) -> Habit:
    """The call stands where most lines have one, and where they differ from each other."""
    classic_column, sent = template.call_column, template.sent[0]
    by_template = EXCHANGE + sent.report + len(sent.fields)
    candidates: dict[int, list[Line]] = {}
    for line in sample[:: len(sample) // _LINES_MEASURED + 1]:
        words = line[3]
        for index in _candidates(words):
            candidates.setdefault(index, []).append(line)
    if not candidates:
        return Habit(EXCHANGE, 0, 0, classic_column)

    most = max(map(len, candidates.values()))

    def merit(index: int) -> tuple[int, ...]:
        lines = candidates[index]
        varies = len({words[index] for *_, words in lines}) > 1
        is_classic = _columns(*lines[0][2:]).get(index) == classic_column
        # As many words are received as sent, and perhaps the transmitter's digit.
        is_in_middle = len(lines[0][3]) - 1 - index - (index - EXCHANGE) in (0, 1)
        is_expected = index == by_template and template.knows_exchange
        is_usual = len(lines) >= _NEARLY_AS_MANY * most
        weighty = is_usual, varies, is_in_middle, is_expected
        return *weighty, len(lines), is_classic, index == by_template

    index = max(sorted(candidates), key=merit)
    lines = candidates[index]
    length = Counter(len(words) for *_, words in lines).most_common(1)[0][0]
    column = Counter(_columns(*line[2:]).get(index, 0) for line in lines).most_common(1)[0][0]
    if glued := _common_front([words[index] for *_, words in lines]):
        return Habit(index + 1, length + 1, column + len(glued), classic_column, glued)
    return Habit(index, length, column, classic_column)


def _common_front(words: list[str]) -> str:
    """What stands before the call in every word, if that leaves no doubt where the call starts."""
    if len(set(words)) < _BEYOND_CHANCE or not all(map(may_be_glued, words)):
        return ""
    front = commonprefix(words)  # noqa: RUF071 (these are no paths)
    calls = [word[len(front) :] for word in words]
    is_certain = front[-1:].isdigit() and all(c[:1].isalpha() and is_call(c) for c in calls)
    return front if is_certain and not any(map(may_be_glued, calls)) else ""


def unglued(habit: Habit, line: str, words: list[str]) -> list[str]:
    """The words, with a sent item that touches the call split off where that is certain."""
    at = habit.word - 1
    if len(words) != habit.length - 1 or not EXCHANGE <= at < len(words):
        return words
    word = words[at]
    if habit.glued:
        cut = len(habit.glued) if word.startswith(habit.glued) else 0
    elif habit.column == habit.classic_column and may_be_glued(word):
        # A value as wide as its column, in a file whose columns are otherwise kept.
        cut = habit.column - _columns(line, words).get(at, habit.column)
    else:
        return words
    if 0 < cut < len(word) and is_surely_call(word[cut:]) and not may_be_glued(word[cut:]):
        return [*words[:at], word[:cut], word[cut:], *words[at + 1 :]]
    return words


def _candidates(words: list[str]) -> list[int]:
    indexes = range(EXCHANGE, len(words))
    sure = [at for at in indexes if not words[at].isdigit() and is_surely_call(words[at])]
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


def rearrange(form: Form, line: str, words: list[str]) -> tuple[list[str], int] | None:
    """The words in Cabrillo's usual order, and the index of the call; None if it does not fit."""
    cells = _by_position(form, line.upper().partition(":")[2].rstrip()) or _by_count(form, words)
    if not cells or not is_call(cells.get("HISCALL", "")):
        return None

    def side(report: str, items: tuple[str, ...]) -> list[str]:
        chosen = [report] if report in cells else []
        chosen += [item for item in cells if item in items]
        return [word for item in chosen for word in cells[item].split() or ["-"]]

    sent, received = side("RST_S", SENT_ITEMS), side("RST_R", RECEIVED_ITEMS)
    opening = [cells.get(item, "") for item in _OPENING]
    rearranged = [words[0], *opening, *sent, cells["HISCALL"], *received]
    return rearranged + cells.get("TX", "").split(), EXCHANGE + len(sent)


def _by_position(form: Form, line: str) -> dict[str, str]:
    cells, position = {}, 0
    for column in form.qso:
        gap, cell = line[position : position + 1], line[position + 1 : position + 1 + column.width]
        cells[column.item] = cell.strip()
        if gap.strip() or (len(cell.split()) > 1 and column.item not in _MAY_HOLD_BLANKS):
            return {}
        position += 1 + column.width
    return cells if len(line) <= position else {}


def _by_count(form: Form, words: list[str]) -> dict[str, str]:
    if len(words) - 1 != len(form.qso):
        return {}
    return {column.item: word for column, word in zip(form.qso, words[1:], strict=True)}
