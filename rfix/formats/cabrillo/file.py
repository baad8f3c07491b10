"""The QSOs of a whole Cabrillo file, and changing their freq fields and nothing else."""

from array import array
from collections.abc import Iterable, Iterator
from sys import intern
from typing import NamedTuple

from rfix.files.text import Edit, Text
from rfix.formats.cabrillo.lines import EXCHANGE
from rfix.formats.cabrillo.read import Cabrillo, QsoLine
from rfix.model.modes import are_reports
from rfix.model.qso import Qso

_MOST_DIGITS = 6  # leading zeros included
_LONGEST_EXCHANGE = 4  # words, as in Sweepstakes

_Changes = Iterable[tuple[int, str, str]]


class CabrilloFile(NamedTuple):
    """The first three run side by side, a QSO line at each index."""

    qsos: list[Qso]
    starts: "array[int]"
    freqs: list[str]  # as written
    text: Text
    unreadable: list[int]  # the numbers of lines


def collected(cabrillo: Cabrillo, lines: Iterable[QsoLine]) -> CabrilloFile:
    """Walk the lines, and let go of their words."""
    qsos, starts, freqs = [], array("q"), []
    for line in lines:
        qsos.append(line.qso)
        starts.append(line.start)
        freqs.append(line.freq)
    return CabrilloFile(qsos, starts, freqs, cabrillo.text, [n for n, _ in cabrillo.unreadable])


def lines_with_serials(cabrillo: Cabrillo) -> Iterator[QsoLine]:
    """Walk the QSO lines, with each QSO's exchange filled in, and its serial if it has one."""
    index = _serial_index(cabrillo)
    for line in cabrillo.qso_lines():
        if 0 < index < line.call_index and _is_number(word := line.words[index]):
            line.qso.serial = int(word)
        line.qso.exchange = intern(" ".join(line.words[line.call_index + 1 :]))
        yield line


def _is_number(word: str) -> bool:
    return word.isdecimal() and len(word) <= _MOST_DIGITS


def _serial_index(cabrillo: Cabrillo) -> int:
    """The index of the word that holds the serial, or 0. A zone or an age must not pass for one."""
    template = cabrillo.template
    has_serial = any(pattern.has("nr") for pattern in template.sent)
    if template.knows_exchange and not has_serial:
        return 0
    sample = [(line.sent, line.qso.mode) for line in cabrillo.sample]
    for position in range(_LONGEST_EXCHANGE):
        column = [(sent[position], mode) for sent, mode in sample if position < len(sent)]
        numbers = [word for word, _ in column if _is_number(word)]
        is_mostly_numbers = len(numbers) > len(sample) / 2
        if not is_mostly_numbers or (position == 0 and are_reports(column)):
            continue
        moves = len(set(numbers)) > len(numbers) / 2
        if moves and (has_serial or len(numbers) > 1 or numbers[0].startswith("00")):
            return EXCHANGE + position
    return 0


def patch(text: Text, changes: _Changes) -> bytes:
    """Apply changes of (offset of the line, old field, new field), given in file order."""
    return text.spliced(_edits(text.content, changes))


def _edits(content: str, changes: _Changes) -> Iterator[Edit]:
    """A wider value takes spare blanks from either side, so that the columns stay in line."""
    for line_start, old, new in changes:
        if old == new:
            continue
        start = content.index(old, line_start)
        end = start + len(old)
        if len(old) != len(new):
            while end - start < len(new) and content.endswith("  ", line_start, start):
                start -= 1
            while end - start < len(new) and content.startswith("  ", end):
                end += 1
            new = new.rjust(end - start)
        yield start, end, new
