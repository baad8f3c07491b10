"""The sent serial and the received exchange of QSO lines, for telling similar QSOs apart."""

from collections.abc import Iterator
from sys import intern

from rfix._core.rst import are_reports
from rfix._formats.cabrillo.lines import EXCHANGE
from rfix._formats.cabrillo.read import Cabrillo, QsoLine

_MOST_DIGITS = 6  # leading zeros included
_LONGEST_EXCHANGE = 4  # words, as in Sweepstakes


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
