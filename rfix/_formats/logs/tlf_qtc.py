"""TLF's QTC files, one for those received and one for those sent:

20DIG 0003 09-Nov-24 12:14   K1XYZ          0013 0002 0230 G0XYZ           074    14086.0
80DIG 0004 0001 09-Nov-24 20:21   VE3XYZ         0001 0002 1200 OK1KXZ         012     3593.0
"""

import re
from contextlib import suppress
from pathlib import Path

from rfix._core.bands import KHZ, parse_frequency
from rfix._core.modes import family
from rfix._core.problems import Problem, quoted
from rfix._core.qso import Qtc
from rfix._core.times import parse_clock
from rfix._files.load import EmptyFileError, load
from rfix._formats.logs import columns, tlf

IMPORTED = "IMPORT_"
FILE_NAMES = {False: "QTC_recv.log", True: "QTC_sent.log"}  # by whether they were sent

_LINE = re.compile(
    r"(\d{1,3}) ?(CW|PH|SSB|DIG) (\d{1,4})(?: \d{1,4})? (\S+) (\S+) (?:(\S) )?(\S\S+) "
    r"(\d{1,4}) (\d{1,4}) (\d{4}) (\S+) (\d{1,4})(?: (\S+))?",
    re.ASCII,
)
_MODES = {"CW": "CW", "phone": "PH"}


def evidence(head: str) -> int:
    return sum(bool(_LINE.fullmatch(" ".join(line.split()))) for line in head[:1000].splitlines())


def files_beside(log: Path) -> dict[Path, bool]:
    """The QTC files of a log, and whether each holds sent ones. An import has its own."""
    prefixes = (IMPORTED,) if log.name.startswith(IMPORTED) else ("", IMPORTED)
    for prefix in prefixes:
        paths = {log.with_name(prefix + name): sent for sent, name in FILE_NAMES.items()}
        if found := {path: sent for path, sent in paths.items() if path.is_file()}:
            return found
    return {}


def read(path: Path, sent: bool, problems: list[Problem]) -> list[Qtc]:
    qtcs = []
    with suppress(EmptyFileError):
        for number, _, line in load(path).lines():
            if qtc := _parse(" ".join(line.upper().split()), sent):
                qtcs.append(qtc)
            else:
                message = f"cannot read {quoted(line)}; this QTC is left out, so correct the line"
                problems.append(Problem(str(path), number, "left-out", message, "error"))
    return qtcs


def _parse(line: str, sent: bool) -> Qtc | None:
    if not (match := _LINE.fullmatch(line)) or not (line.isascii() and line.isprintable()):
        return None
    label, mode, after, date, time, node, partner, series, size, when, call, serial, khz = (
        match.groups("")
    )
    opening = columns.parse_opening(f"{label}{mode.replace('PH', 'SSB')} {date}", tlf.FIRST_YEAR)
    clock = parse_clock(time)
    if not opening or clock is None:
        return None
    band, mode, day = opening
    hz = parse_frequency(khz, KHZ)[0]
    return Qtc(
        band=band,
        hz=hz if hz in band else 0,
        mode=mode,
        minute=day + clock,
        sent=sent,
        partner=partner,
        series=int(series),
        size=int(size),
        time=when,
        call=call,
        serial=int(serial),
        after=int(after),
        other_node=bool(node),
    )


def format_line(qtc: Qtc, reported: int) -> str:
    """`reported` is the number of the QSO that a sent QTC is about, or 0."""
    numbers = f"{qtc.after:04} {reported:04}" if qtc.sent else f"{qtc.after:04}"
    call = f"{qtc.call:<{14 if qtc.sent else 15}}"
    return (
        f"{qtc.band.label:>3}{_MODES.get(family(qtc.mode), 'DIG'):<3} {numbers} "
        f"{columns.format_time(qtc.minute)}   {qtc.partner:<14} {qtc.series:04} {qtc.size:04} "
        f"{qtc.time} {call}{f'{qtc.serial:03}':>4}    {tlf.format_frequency(qtc.hz):>7}"
    )
