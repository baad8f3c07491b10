"""Frequency sources, one file a format, told apart by content."""

import re
from collections.abc import Callable
from typing import NamedTuple

from rfix._files.text import Text
from rfix._logs import adif, tlf, trlog, xlog
from rfix._problems import RfixError, no_qsos
from rfix._qso import Log


class Format(NamedTuple):
    description: str
    evidence: Callable[[str], int]  # how many signs of the format the start of a file shows
    read: Callable[[Text], Log] | None  # None: recognised only to say that it is no source


def _cabrillo_evidence(head: str) -> int:
    return len(re.findall(r"^ *(?:START-OF-LOG|QSO|X-QSO) *:", head, re.MULTILINE))


ADIF = Format("an ADIF file", adif.evidence, adif.read)
CABRILLO = Format("a Cabrillo file", _cabrillo_evidence, None)
# On equal evidence the earlier one wins.
_FORMATS = (
    Format("a TLF log", tlf.evidence, tlf.read),
    Format("a TRLog log", trlog.evidence, trlog.read),
    Format("an Xlog log", xlog.evidence, xlog.read),
    ADIF,
    CABRILLO,
)


def detect(text: Text) -> Format | None:
    for size in (16 * 1024, 1024 * 1024):
        head = text.head(size)
        signs = {format: format.evidence(head) for format in _FORMATS}
        best = max(signs, key=signs.__getitem__)
        if signs[best]:
            return best
    text.check_line_lengths()
    return None


def read_log(text: Text) -> Log:
    """Read any frequency source. One with no readable QSO is an error."""
    format = detect(text)
    if not format or not format.read:
        found = f"this is {format.description}" if format else "no QSOs found"
        raise RfixError(f"{text.name}: {found}; a TRLog, TLF, Xlog or ADIF log is needed here")
    log = format.read(text)
    if not log.qsos:
        raise no_qsos(text.name, log.problems)
    return log
