"""TRLog's LOG.DAT and LONGLOG.DAT."""

import re
from functools import lru_cache
from itertools import groupby
from sys import intern

from rfix._bands import BY_LABEL, KHZ, MHZ, Band, format_khz
from rfix._calls import CALL_TEXT, could_be_call, is_call
from rfix._files.text import Text
from rfix._logs import columns
from rfix._qso import Log, Qso
from rfix._rst import are_reports
from rfix._times import DAY, parse_clock

_FIRST_YEAR = 1980
# After a dot, the serial's column holds whole kHz above these bases. Higher bands have base 0.
_BASES = {band: band.low // MHZ * MHZ for band in BY_LABEL.values() if band.low < 200 * MHZ}
_BASES[BY_LABEL["6"]] = 54 * MHZ
# Room for the dot, the digits and the computer's letter. More pushes the call to the right.
_ROOM = columns.CALL - columns.NUMBER

_QSO = re.compile(
    columns.OPENING
    # The serial or frequency, the computer's letter and the call; or all of these touching.
    + rf"(?:(\.-?\d{{3,12}}|\d{{1,5}})([A-Z]?) +({CALL_TEXT})|(\.{CALL_TEXT}))"
    + r"(?![^\s*]) *\*? *",
    re.ASCII,
)
_LONGLOG = re.compile(r"FREQUENCY=(-?\d{1,15})(?: +NUMBERSENT=(\d{1,9}))?", re.ASCII)
# Two reports side by side, or a sent one and blanks where the received one would be.
_REPORTS = re.compile(r"([1-5][1-9][1-9]?)(?: {1,4}([1-5][1-9][1-9]?)(?!\S)| {5})")


def evidence(head: str) -> int:
    return columns.count_openings(head)


def read(text: Text) -> Log:
    log = Log(text.name, text.path, "trlog")
    computers: set[str] = set()
    pushed: list[Qso] = []
    for number, _, line in columns.plain_lines(text):
        line = line.upper()
        if not (match := _QSO.match(line)):
            columns.report_if_qso(log, number, line)
            continue
        start, time, figure, computer, call, touching = match.groups()
        opening, clock = columns.parse_opening(start, _FIRST_YEAR), parse_clock(time)
        if opening and touching:
            figure, computer, call = _take_apart(touching, opening[0])
        if not opening or clock is None or not call:
            columns.report_unreadable(log, number, line)
            continue
        band, mode, day = opening
        qso = Qso(text.name, number, day + clock, intern(call), band, mode)
        end = match.start(2) + columns.MULTIPLIERS - columns.TIME
        qso.exchange = intern(line[match.end() : end])
        if figure[0] != ".":
            qso.serial = int(figure)
        if "=" in line and (long := _LONGLOG.search(line, match.end())):
            hz, qso.step, log.keeps_deleted = int(long[1]), 1, True
            qso.serial = int(long[2]) if long[2] else qso.serial
        else:
            hz = _frequency(figure, band)
        if band.low <= hz <= band.high:
            qso.hz = hz
        elif hz:
            log.outside_band(number, f"{format_khz(max(hz, 0))} kHz", band)
        if computer is None:
            pushed.append(qso)
        else:
            computers.add(computer)
            qso.computer = computer
        log.qsos.append(qso)
    _drop_computer_letters(pushed, computers)
    # One LONGLOG.DAT can span several contests, and contests fall on weekends.
    for _, contest in groupby(log.qsos, key=lambda qso: (qso.minute // DAY - 3) // 7):
        _separate_reports(list(contest))
    if not log.keeps_deleted and any(qso.serial for qso in log.qsos):
        log.why_no_frequencies = (
            "it has serial numbers in that column (LOG FREQUENCY ENABLE was off)"
        )
    return log


@lru_cache(maxsize=4096)
def _frequency(figure: str, band: Band) -> int:
    """Hz from the serial's column, possibly outside the band; 0 for a serial or no reading."""
    digits = int(figure[1:]) if figure[0] == "." else 0
    return _BASES.get(band, 0) + digits * KHZ if digits else 0


def _take_apart(word: str, band: Band) -> tuple[str, str | None, str]:
    """Split `.1010BPY2XBB` or `.432100W0HHH` into figure, computer letter and call.

    A call may start with a digit, so the band decides where the figure ends. The letter is None
    when the call was pushed right, for it then cannot be told from the call's own first letter.
    """
    digits = re.match(r"\.-?\d{3,12}", word, re.ASCII)
    if not digits:
        return "", "", ""
    if digits.end() < _ROOM:
        figure, rest = word[: digits.end()], word[digits.end() :]
        fits = digits.end() == _ROOM - 1 and could_be_call(rest[1:])
        return figure, rest[:1], rest[1:] if fits else ""
    splits = [(word[:end], word[end:]) for end in range(digits.end(), _ROOM - 1, -1)]

    def plausibility(split: tuple[str, str]) -> tuple[bool, bool]:
        hz = _frequency(split[0], band)
        return hz == 0 or hz in band, bool(is_call(split[1]))

    figure, call = max(splits, key=plausibility)
    return figure, None, call if could_be_call(call) else ""


def _drop_computer_letters(pushed: list[Qso], computers: set[str]) -> None:
    """Where every other line has a computer's letter, a pushed call starts with one too."""
    if "" not in computers:
        for qso in pushed:
            if qso.call[0] in computers and is_call(qso.call[1:]):
                qso.computer, qso.call = qso.call[0], qso.call[1:]


def _separate_reports(qsos: list[Qso]) -> None:
    """Take the reports off the exchanges, if this contest has any: a serial can look like one."""
    sample = qsos[:: len(qsos) // 200 + 1]
    if are_reports([(_split_reports(qso.exchange)[0], qso.mode) for qso in sample]):
        for qso in qsos:
            qso.rst_sent, qso.rst_rcvd, qso.exchange = _split_reports(qso.exchange)


@lru_cache(maxsize=1024)
def _split_reports(exchange: str) -> tuple[str, str, str]:
    match = _REPORTS.match(exchange)
    if not match:
        return "", "", exchange
    return intern(match[1]), intern(match[2] or ""), exchange[match.end() :]
