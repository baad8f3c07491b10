"""The QSOs of a whole Cabrillo file, with what it takes to change their frequencies."""

from array import array
from collections.abc import Iterable
from typing import NamedTuple

from rfix._core.qso import Qso
from rfix._files.text import Text
from rfix._formats.cabrillo.read import Cabrillo, QsoLine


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
