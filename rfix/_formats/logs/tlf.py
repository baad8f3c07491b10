"""TLF's native log."""

import re

from rfix._core.bands import BY_NOMINAL, KHZ, MHZ, Band, band_of, parse_frequency
from rfix._core.calls import CALL_CHARACTER
from rfix._core.problems import Problem, quoted
from rfix._core.qso import TRANSMITTER_FIELD, Log, Qso
from rfix._core.rst import as_report
from rfix._core.times import parse_clock
from rfix._files.text import Text
from rfix._formats.logs import columns

FIRST_YEAR = 1969
NO_REPORT = "---"
# Offsets in a line, after those shared with TRLog.
RST_SENT = 44
RST_RCVD = 49
EXCHANGE = 54
POINTS = 76
OTHER_NODE = 79
FREQUENCY = 80
WIDTH = 87
LONGEST_CALL = RST_SENT - columns.CALL

_UNKNOWN_BAND = "???"
_LAST_NUMBER = re.compile(r"[ *](\d{4,7}(?:\.\d?)?)\s*$")  # TLF cuts it to seven characters
_QSO = re.compile(
    rf"{columns.OPENING}(\d{{1,4}}|\?{{4}})[A-Z]? +({CALL_CHARACTER}{{2,{LONGEST_CALL}}})",
    re.ASCII,
)
# Up to the exchange, when an editor has closed up the blanks.
_OUT_OF_COLUMNS = re.compile(r" +(\S+) +(\S+) (.*?)(?: \d\d? +(\*?) *(\d{4,8}\.\d))?\s*$")
_OWN_SIGNS = re.compile(
    rf"^{columns.OPENING}(?:0\d{{3}}[A-Z]? |\d.{{48,}}[ *]\d{{4,8}}\.\d *$|\d.{{60,63}} $)",
    re.MULTILINE,
)
_TRLOG_SIGNS = re.compile(rf"^{columns.OPENING}(?:\.|.*FREQUENCY=)", re.MULTILINE)


def evidence(head: str) -> int:
    """Zero-padded serials, a frequency at the end or the padding to 87 tell TLF from TRLog."""
    openings = columns.count_openings(head)
    is_tlf = openings and len(_OWN_SIGNS.findall(head)) > len(_TRLOG_SIGNS.findall(head))
    return openings if is_tlf else 0


def read(text: Text) -> Log:
    log = Log(text.name, text.path, "tlf")
    for number, _, line in columns.plain_lines(text):
        if not (match := _QSO.match(line.upper())):
            columns.report_if_qso(log, number, line.upper())
            continue
        start, time, figure, call = match.groups()
        opening, clock = _opening(start, line), parse_clock(time)
        if not opening or clock is None:
            columns.report_unreadable(log, number, line)
            continue
        band, mode, day = opening
        qso = Qso(text.name, number, day + clock, call, band, mode)
        qso.serial = int(figure) if figure.isdigit() else None
        # Count from the call, so that an indent or a four-digit year moves nothing.
        row = " " * columns.CALL + line[match.start(4) :].rstrip()
        if row[RST_SENT : RST_SENT + 1].strip() and row[RST_RCVD - 1 : RST_RCVD] in ("", " "):
            khz = _read_columns(qso, row)
        else:
            khz = _read_words(log, qso, line[match.end() :])
        if khz:
            _set_frequency(log, qso, band, khz)
        if len(figure) < 4 and not row[POINTS:OTHER_NODE].strip():
            _read_logfrequency(log, qso, band, int(figure), has_frequency=bool(khz))
        log.qsos.append(qso)
    return log


def _opening(start: str, line: str) -> tuple[Band, str, int] | None:
    """TLF knows no band above 10 m. Then the frequency at the line's end tells it."""
    if not start.startswith(_UNKNOWN_BAND):
        return columns.parse_opening(start, FIRST_YEAR)
    khz = _LAST_NUMBER.search(line)
    band = band_of(parse_frequency(khz[1], KHZ)[0]) if khz else None
    on_any_band = columns.parse_opening(start.replace(_UNKNOWN_BAND, "20"), FIRST_YEAR)
    return (band, *on_any_band[1:]) if band and on_any_band else None


def _read_columns(qso: Qso, row: str) -> str:
    """Fill in reports and exchange, and return the frequency column."""
    _set_reports(qso, row[RST_SENT:RST_RCVD].strip(), row[RST_RCVD:EXCHANGE].strip())
    # Outside contests there are no points, and a comment may run on over the multipliers.
    end = columns.MULTIPLIERS
    if not row[POINTS:OTHER_NODE].strip() and row[end - 2 : end].strip():
        end = POINTS
    qso.exchange = row[EXCHANGE:end].strip()
    _set_node(qso, row[OTHER_NODE:FREQUENCY])
    return row[OTHER_NODE:].strip("* ")


def _read_words(log: Log, qso: Qso, rest: str) -> str:
    match = _OUT_OF_COLUMNS.match(rest[:200])
    if not match:
        return ""
    sent, received, _, node, khz = match.groups("")
    _set_reports(qso, sent, received)
    _set_node(qso, node)
    message = "the columns are out of place, so the exchange is not read; use TLF's own file"
    log.problems.append(Problem(log.name, qso.line, "columns", message, "note"))
    return khz


def _set_reports(qso: Qso, *words: str) -> None:
    qso.rst_sent, qso.rst_rcvd = map(as_report, words)


def _set_node(qso: Qso, mark: str) -> None:
    if mark == "*":
        qso.fields, qso.computer = {TRANSMITTER_FIELD: "1"}, mark


def _set_frequency(log: Log, qso: Qso, band: Band, khz: str) -> None:
    hz, step = parse_frequency(khz, KHZ)
    if not khz.strip("0.") or BY_NOMINAL.get(hz) is band:
        return
    if hz in band:
        qso.hz, qso.step = hz, step
    else:
        log.outside_band(qso.line, f"{quoted(khz)} kHz", band)


def _read_logfrequency(log: Log, qso: Qso, band: Band, digits: int, has_frequency: bool) -> None:
    """With LOGFREQUENCY, the serial's column holds the last three digits of the kHz."""
    qso.serial = None
    if has_frequency or not digits:
        return
    choices = range(band.low // MHZ * MHZ + digits * KHZ, band.high + 1, MHZ)
    inside = [hz for hz in choices[:3] if hz in band]
    if len(inside) == 1:
        qso.hz = inside[0]
    else:
        message = (
            f"the digits {digits:03} fit no single frequency on {band.name}, so they are not used"
        )
        log.warn(qso.line, "outside-band", message)


def format_frequency(hz: int) -> str:
    return f"{hz // KHZ}.{hz % KHZ // 100}"


def format_line(qso: Qso, band: Band, number: int, multipliers: str, points: str) -> str:
    """A log line. An exchange that needs the multipliers' column takes it."""
    has_room = len(qso.exchange) < columns.MULTIPLIERS - EXCHANGE
    line = f"{band.label:>3}{qso.mode}"
    for offset, cell in (
        (columns.DATE, columns.format_time(qso.minute)),
        (columns.NUMBER, f"{number:04}" if number < 10_000 else "????"),
        (columns.CALL, qso.call),
        (RST_SENT, qso.rst_sent or NO_REPORT),
        (RST_RCVD, qso.rst_rcvd or NO_REPORT),
        (EXCHANGE, qso.exchange[: POINTS - EXCHANGE]),
        (columns.MULTIPLIERS, multipliers if has_room else ""),
        (POINTS, points.rjust(2)),
        (FREQUENCY, f"{format_frequency(qso.hz) if qso.hz else '':>{WIDTH - FREQUENCY}}"),
    ):
        line = line.ljust(offset) + cell
    return line
