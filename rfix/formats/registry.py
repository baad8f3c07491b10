"""The formats that rfix reads, told apart by content."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from rfix.files.foreign import OLD_ZLOG
from rfix.files.load import ForeignFileError, load
from rfix.files.text import Text
from rfix.formats import strays
from rfix.formats.logs import columns, tlf
from rfix.model.problems import RfixError, no_qsos
from rfix.model.qso import Log

_FURTHEST = 1024 * 1024  # how far into a file its format is looked for
# How much of a file is looked at, and how many signs in that are enough to look no further.
_LOOKS = ((1024, 8), (3 * 1024, 20), (16 * 1024, 1), (_FURTHEST, 1))
_CERTAIN = 1_000_000  # more signs than any text can show


class Format(NamedTuple):
    article: str
    name: str
    evidence: Callable[[str], int]  # how many signs of the format the start of a file shows
    read: Callable[[Text], Log] | None  # None: recognised only to say that it is no source

    @property
    def description(self) -> str:
        return f"{self.article} {self.name}"


def _lines(pattern: str) -> Callable[[str], int]:
    return lambda head: len(re.findall(pattern, head, re.MULTILINE))


def _signature(pattern: str) -> Callable[[str], int]:
    return lambda head: _CERTAIN if re.match(pattern, head, re.DOTALL) else 0


def _xlog_evidence(head: str) -> int:
    has_header = "GMT" in head and re.search(r"(?m)^ *DATE +GMT +(?:\w+ +)*?CALL(?!\S)", head)
    return 1 + _lines(r"^ *\d\d? \S+ \d{4} +\d")(head) if has_header else 0


def _reader(module: str) -> Callable[[Text], Log]:
    """It is loaded only when a file needs it, which keeps every command quick to start."""

    def read(text: Text) -> Log:
        log: Log = import_module(f"rfix.formats.logs.{module}").read(text)
        return log

    return read


# <ADX> is the first element, and another follows it. Anywhere else it is only text.
_ADX_START = (
    r"[^<]{0,4096}(?:<\?[^>]*>\s*|<!--(?:(?!-->).)*-->\s*)*"
    r"(?:<!DOCTYPE\s+ADX|<ADX(?:\s[^>]*)?>\s*(?:<!--|<HEADER[\s/>]|<RECORDS[\s/>]|$))"
)
# Two dates with their times, also as a spreadsheet saves them; or the one of early versions.
_WSJTX_LINE = (
    r'^ *(?:(?:"?\d{1,4}[-/.]\d\d?[-/.]\d{1,4}"? *[,; ] *"?[\d:]{4,8}(?: ?[AP]M)?"? *[,; ] *){2}'
    r'"?[\w/]+"? *(?:[,;]| "?\w*"? "?\d+[.,]\d)|\d{4}-[A-Z]{3}-\d\d,\d\d:\d\d,)'
)

ADIF = Format("an", "ADIF file", _lines(r"<\w+:\d+[:>]|<EO[HR]>"), _reader("adif"))
ADX = Format("an", "ADX file", _signature(_ADX_START), _reader("adx"))
CABRILLO = Format("a", "Cabrillo file", _lines(r"^[ >]*(?:START-OF-LOG|QSO|X-QSO) *:"), None)
EDI = Format("an", "EDI file", _signature(r"(?:.{0,4096}\n)?[ >]*\[REG[1I]TEST;"), None)
DATABASE = Format("an", "SQLite database", _signature("SQLITE FORMAT 3"), _reader("database"))
# On equal evidence the earlier one wins.
_FORMATS = (
    Format("a", "TR4W log", _signature(r".{8}TR4W LOG FILE"), _reader("tr4w")),
    DATABASE,
    Format("an", "N3FJP database", _signature(r".{4}STANDARD JET DB"), _reader("n3fjp")),
    Format("a", "zLog log", _signature(f"ZLOX|{OLD_ZLOG}"), _reader("zlog")),
    Format("a", "WSJT-X log", _lines(_WSJTX_LINE), _reader("wsjtx")),
    Format("a", "TLF log", tlf.evidence, tlf.read),
    Format("a", "TRLog log", columns.count_openings, _reader("trlog")),
    Format("an", "Xlog log", _xlog_evidence, _reader("xlog")),
    Format("a", "TLF log of QTCs", tlf.qtc_evidence, None),
    ADX,
    ADIF,
    EDI,
    CABRILLO,
)


def detect(text: Text) -> Format | None:
    for size, enough in _LOOKS:
        head = text.head(size)
        signs = {format: format.evidence(head) for format in _FORMATS}
        best = max(signs, key=signs.__getitem__)
        if signs[best] >= enough:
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
            f"{text.name}: {found}; a logger's own log, or its ADIF export, is needed here"
        )
    return read_as(format, text)


def read_as(format: Format, text: Text) -> Log:
    assert format.read
    log = format.read(text)
    if not log.qsos:
        raise no_qsos(text.name, log.problems)
    has_further_lines = text.content.count("\n", 0, -1) + 1 != len(log.qsos)
    if has_further_lines or format in (ADIF, ADX):
        if format not in (ADIF, ADX):
            strays.add_adif_records(log, text)
        log.problems += strays.problems(text, format.name, log.problems)
    return log
