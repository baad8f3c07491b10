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


class CabrilloFile(NamedTuple):
    text: Text
    qsos: list[Qso]  # one for each QSO line, even if it cannot be read
    starts: "array[int]"  # the offset of each line that can

    def good(self) -> list[Qso]:
        return [qso for qso in self.qsos if qso.call]


def collected(cabrillo: Cabrillo, lines: Iterable[QsoLine]) -> CabrilloFile:
    """Walk the lines, and let go of their words."""
    qsos, starts = [], array("q")
    for line in lines:
        qsos.append(line.qso)
        starts.append(line.start)
    if cabrillo.unreadable:
        qsos += (Qso(cabrillo.name, line, 0, "", None, "") for line, _ in cabrillo.unreadable)
        qsos.sort(key=lambda qso: qso.line)
    return CabrilloFile(cabrillo.text, qsos, starts)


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


def patch(file: CabrilloFile, frequencies: Iterable[str]) -> bytes:
    """With a new freq field for each of its QSOs, or nothing for one that stays."""
    return file.text.spliced(_edits(file, frequencies))


def _edits(file: CabrilloFile, frequencies: Iterable[str]) -> Iterator[Edit]:
    """A wider value takes spare blanks from either side, so that the columns stay in line."""
    content, starts = file.text.content, iter(file.starts)
    for qso, new in zip(file.qsos, frequencies, strict=True):
        old, line_start = qso.written.FREQ, next(starts) if qso.call else 0
        if not new or old is None:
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
