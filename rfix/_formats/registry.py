"""The formats that rfix reads, told apart by content."""

import re
from collections.abc import Callable
from typing import NamedTuple

from rfix._core.problems import RfixError, no_qsos
from rfix._core.qso import Log
from rfix._files.load import ForeignFileError, load
from rfix._files.text import Text
from rfix._formats.logs import adif, tlf, tlf_qtc, tr4w, trlog, xlog

_FURTHEST = 1024 * 1024  # how far into a file its format is looked for


class Format(NamedTuple):
    article: str
    name: str
    evidence: Callable[[str], int]  # how many signs of the format the start of a file shows
    read: Callable[[Text], Log] | None  # None: recognised only to say that it is no source

    @property
    def description(self) -> str:
        return f"{self.article} {self.name}"


def _cabrillo_evidence(head: str) -> int:
    return len(re.findall(r"^[ >]*(?:START-OF-LOG|QSO|X-QSO) *:", head, re.MULTILINE))


ADIF = Format("an", "ADIF file", adif.evidence, adif.read)
CABRILLO = Format("a", "Cabrillo file", _cabrillo_evidence, None)
# On equal evidence the earlier one wins.
_FORMATS = (
    Format("a", "TR4W log", tr4w.evidence, tr4w.read),
    Format("a", "TLF log", tlf.evidence, tlf.read),
    Format("a", "TRLog log", trlog.evidence, trlog.read),
    Format("an", "Xlog log", xlog.evidence, xlog.read),
    Format("a", "TLF log of QTCs", tlf_qtc.evidence, None),
    ADIF,
    CABRILLO,
)


def detect(text: Text) -> Format | None:
    for size in (16 * 1024, _FURTHEST):
        head = text.head(size)
        signs = {format: format.evidence(head) for format in _FORMATS}
        best = max(signs, key=signs.__getitem__)
        if signs[best]:
            return best
    text.check_line_lengths()
    return None


def what_is_at(path: str) -> tuple[str, bool]:
    """The description of the log or entry in a file, if any; and whether a logger keeps it."""
    try:
        with open(path, "rb") as file:
            format = detect(load(file.read(_FURTHEST)))
    except ForeignFileError as error:
        return (error.kind.description, True) if error.kind.is_log else ("", False)
    except (OSError, RfixError):
        return "", False
    return (format.description, format not in (ADIF, CABRILLO)) if format else ("", False)


def read_log(text: Text) -> Log:
    """Read any frequency source. One with no readable QSO is an error."""
    format = detect(text)
    if not format or not format.read:
        found = f"this is {format.description}" if format else "no QSOs found"
        raise RfixError(
            f"{text.name}: {found}; a TRLog, TLF, Xlog, TR4W or ADIF log is needed here"
        )
    return read_as(format, text)


def read_as(format: Format, text: Text) -> Log:
    assert format.read
    log = format.read(text)
    if not log.qsos:
        raise no_qsos(text.name, log.problems)
    return log
