"""TRLog's LOG.DAT and LONGLOG.DAT."""

import re
from functools import cache, lru_cache
from itertools import groupby
from sys import intern
from typing import cast

from rfix.files.text import Text
from rfix.formats.logs import columns
from rfix.formats.logs.columns import CALL, MULTIPLIERS, NUMBER, TIME
from rfix.model.bands import BY_LABEL, KHZ, MHZ, Band
from rfix.model.calls import CALL_TEXT, could_be_call, is_call
from rfix.model.modes import are_reports
from rfix.model.qso import Log, Qso
from rfix.model.times import DAY, parse_clock

_FIRST_YEAR = 1980
_WEEK, _FIRST_WEDNESDAY = 7 * DAY, 3 * DAY  # day 1 is a Monday
_SAMPLE = 100  # QSOs; plenty to tell reports from serials
# After a dot, the serial's column holds whole kHz above these bases. Higher bands have base 0.
_BASES = {band: band.low // MHZ * MHZ for band in BY_LABEL.values() if band.low < 200 * MHZ}
_BASES[BY_LABEL["6"]] = 54 * MHZ
# Room for the dot, the digits and the computer's letter. More pushes the call to the right.
_ROOM = CALL - NUMBER
_EXCHANGE = 44  # its offset in a line

_QSO = re.compile(
    columns.OPENING
    # The serial or frequency, the computer's letter and the call; or all of these touching.
    + rf"(?:(\.-?\d{{3,12}}|\d{{1,5}})([A-Z]?) +({CALL_TEXT})|(\.{CALL_TEXT}))"
    + r"(?![^\s*]) *\*? *",
    re.ASCII,
)
_FIGURE = re.compile(r" *(\.-?\d{3,4}|\d{1,5})([A-Z]?) +", re.ASCII)
_LONGLOG = re.compile(r"FREQUENCY=(-?\d{1,15})(?: +NUMBERSENT=(\d{1,9}))?", re.ASCII)
# The word before FREQUENCY. As an optional start of the pattern, it would slow every search.
_SECONDS = {f"SECONDS={second:02}": second for second in range(60)}
_SECONDS_WIDTH = len("SECONDS=00")
# Two reports side by side, or a sent one and blanks where the received one would be.
_REPORTS = re.compile(r"([1-5][1-9][1-9]?)(?: {1,4}([1-5][1-9][1-9]?)(?!\S)| {5})")


def read(text: Text) -> Log:
    log = Log(text.name, text.path, "trlog")
    pushed: list[Qso] = []
    name, add = text.name, log.qsos.append
    minute, stripped = 0, cache(str.lstrip)
    for number, _, line in columns.plain_lines(text):
        line, call = line.upper(), ""
        # The quick way, for a line that has all in its usual columns.
        if (opening := _opening(line[:TIME])) and (clock := _clock(line[TIME:NUMBER])) is not None:
            band, mode, day = opening
            if day + clock != minute:
                minute = day + clock  # else the QSOs of one minute share one number
            if figure := _figure(line[NUMBER:CALL], band):
                (hz, serial, computer), call = figure, line[CALL:_EXCHANGE].rstrip()
        if 2 < len(call) < _EXCHANGE - CALL and call.isalnum() and call.isascii():
            qso = Qso(name, number, minute, intern(call), band, mode, hz, KHZ, serial)
            qso.exchange, qso.computer = stripped(line[_EXCHANGE:MULTIPLIERS]), computer
        elif parsed := _parse(log, number, line, pushed):
            qso, hz = parsed, parsed.hz
            band = cast(Band, qso.band)
        else:
            continue
        if "=" in line and (long := _LONGLOG.search(line, CALL)):
            hz, sent = int(long[1]), long[2]
            qso.hz, qso.step, log.keeps_deleted = hz, 1, True
            qso.second = _SECONDS.get(line[: long.start()].rstrip()[-_SECONDS_WIDTH:], 0)
            qso.serial = int(sent) if sent else qso.serial
        if hz and not band.low <= hz <= band.high:
            qso.hz = 0
            log.tune(qso, hz, qso.step)
        add(qso)
    _drop_computer_letters(pushed, log.qsos)
    for week in _weeks(log.qsos):
        _separate_reports(week)
    if not log.keeps_deleted and any(qso.serial for qso in log.qsos):
        log.why_no_frequencies = (
            "TRLog wrote serial numbers in their place (LOG FREQUENCY ENABLE was off)"
        )
    return log


def _weeks(qsos: list[Qso]) -> list[list[Qso]]:
    """Cut on Wednesdays: one LONGLOG.DAT can span several contests, and those fall on weekends."""

    def week_of(minute: int) -> int:
        return (minute - _FIRST_WEDNESDAY) // _WEEK

    if len({week_of(minute) for minute in {qso.minute for qso in qsos}}) == 1:
        return [qsos]
    return [list(week) for _, week in groupby(qsos, lambda qso: week_of(qso.minute))]


def _parse(log: Log, number: int, line: str, pushed: list[Qso]) -> Qso | None:
    """Read any line. The frequency may yet be outside the band."""
    if not (match := _QSO.match(line)):
        columns.report_if_qso(log, number, line)
        return None
    start, time, figure, computer, call, touching = match.groups()
    opening, clock = columns.parse_opening(start, _FIRST_YEAR), parse_clock(time)
    if opening and touching:
        figure, computer, call = _take_apart(touching, opening[0])
    if not opening or clock is None or not call:
        columns.report_unreadable(log, number, line)
        return None
    band, mode, day = opening
    hz, serial = _frequency(figure, band), None if figure[0] == "." else int(figure)
    qso = Qso(log.name, number, day + clock, intern(call), band, mode, hz, KHZ, serial)
    qso.exchange = intern(line[match.end() : match.start(2) + MULTIPLIERS - TIME])
    qso.computer = computer or ""
    pushed += [qso] if computer is None else []
    return qso


@lru_cache(maxsize=1024)
def _opening(cell: str) -> tuple[Band, str, int] | None:
    return columns.parse_opening(cell.strip(" "), _FIRST_YEAR) if cell.endswith(" ") else None


@lru_cache(maxsize=2 * DAY)
def _clock(cell: str) -> int | None:
    return parse_clock(cell[:-1]) if re.fullmatch(r"\d\d:\d\d ", cell) else None


@lru_cache(maxsize=20_000)
def _figure(cell: str, band: Band) -> tuple[int, int | None, str] | None:
    """Hz, serial and computer."""
    if not (match := _FIGURE.fullmatch(cell)):
        return None
    return _frequency(match[1], band), None if match[1][0] == "." else int(match[1]), match[2]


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


def _drop_computer_letters(pushed: list[Qso], qsos: list[Qso]) -> None:
    """Where every other line has a computer's letter, a pushed call starts with one too."""
    computers = {qso.computer for qso in set(qsos) - set(pushed)} if pushed else {""}
    if "" not in computers:
        for qso in pushed:
            if qso.call[0] in computers and is_call(qso.call[1:]):
                qso.computer, qso.call = qso.call[0], qso.call[1:]


def _separate_reports(qsos: list[Qso]) -> None:
    """Take the reports off the exchanges, if this contest has any: a serial can look like one."""
    sample = qsos[:: len(qsos) // _SAMPLE + 1]
    if are_reports([(_split_reports(qso.exchange)[0], qso.mode) for qso in sample]):
        for qso in qsos:
            qso.rst_sent, qso.rst_rcvd, qso.exchange = _split_reports(qso.exchange)


@lru_cache(maxsize=20_000)
def _split_reports(exchange: str) -> tuple[str, str, str]:
    match = _REPORTS.match(exchange)
    if not match:
        return "", "", exchange
    return intern(match[1]), intern(match[2] or ""), intern(exchange[match.end() :])
