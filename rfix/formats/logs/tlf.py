"""TLF's native log, and its QTC files."""

import re
from contextlib import suppress
from pathlib import Path

from rfix.files.load import EmptyFileError, load
from rfix.files.text import Text
from rfix.formats.logs import columns
from rfix.model.bands import KHZ, MHZ, Band, band_of, parse_frequency
from rfix.model.calls import CALL_CHARACTER
from rfix.model.modes import as_report, family
from rfix.model.problems import Problem, quoted
from rfix.model.qso import TRANSMITTER_FIELD, Log, Qso, Qtc
from rfix.model.times import parse_clock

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
    rf"{columns.OPENING}(\d{{1,4}}|\?{{4}})[A-Z]? +({CALL_CHARACTER}{{2,{LONGEST_CALL}}})", re.ASCII
)
# Up to the exchange, when an editor has closed up the blanks.
_OUT_OF_COLUMNS = re.compile(r" +(\S+) +(\S+) (.*?)(?: \d\d? +(\*?) *(\d{4,8}\.\d))?\s*$")
_OWN_SIGNS = re.compile(
    rf"^{columns.OPENING}(?:0\d{{3}}[A-Z]? |\d.{{48,}}[ *]\d{{4,8}}\.\d *$|\d.{{60,63}} $)",
    re.MULTILINE,
)
_TRLOG_SIGNS = re.compile(rf"^{columns.OPENING}(?:\.|.*FREQUENCY=)", re.MULTILINE)

IMPORTED = "IMPORT_"
FILE_NAMES = {False: "QTC_recv.log", True: "QTC_sent.log"}  # by whether they were sent

_LINE = re.compile(
    r"(\d{1,3}) ?(CW|PH|SSB|DIG) (\d{1,4})(?: \d{1,4})? (\S+) (\S+) (?:(\S) )?(\S\S+) "
    r"(\d{1,4}) (\d{1,4}) (\d{4}) (\S+) (\d{1,4})(?: (\S+))?",
    re.ASCII,
)
_MODES = {"CW": "CW", "phone": "PH"}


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
        hz, step = parse_frequency(khz, KHZ)
        log.tune(qso, hz, step)
        if not hz and khz.strip("0."):
            log.outside_band(qso, f"{quoted(khz)} kHz")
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
    reports = row[RST_SENT:RST_RCVD], row[RST_RCVD:EXCHANGE]
    _set_reports_and_node(qso, *reports, row[OTHER_NODE:FREQUENCY])
    # Outside contests there are no points, and a comment may run on over the multipliers.
    end = columns.MULTIPLIERS
    if not row[POINTS:OTHER_NODE].strip() and row[end - 2 : end].strip():
        end = POINTS
    qso.exchange = row[EXCHANGE:end].strip()
    return row[OTHER_NODE:].strip("* ")


def _read_words(log: Log, qso: Qso, rest: str) -> str:
    match = _OUT_OF_COLUMNS.match(rest[:200])
    if not match:
        return ""
    sent, received, _, node, khz = match.groups("")
    _set_reports_and_node(qso, sent, received, node)
    message = "the columns are out of place, so the exchange is not read; use TLF's own file"
    log.warn(qso.line, "columns", message, "note")
    return khz


def _set_reports_and_node(qso: Qso, sent: str, received: str, mark: str) -> None:
    qso.rst_sent, qso.rst_rcvd = as_report(sent.strip()), as_report(received.strip())
    if mark == "*":
        qso.fields, qso.computer = {TRANSMITTER_FIELD: "1"}, mark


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
        why = f"the digits {digits:03} fit no single frequency on {band.name}"
        log.warn(qso.line, "outside-band", f"{why}, so they are not used")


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


# TLF's QTC files, one for those received and one for those sent:
#
# 20DIG 0003 09-Nov-24 12:14   K1XYZ          0013 0002 0230 G0XYZ           074    14086.0
# 80DIG 0004 0001 09-Nov-24 20:21   VE3XYZ         0001 0002 1200 OK1KXZ         012     3593.0


def qtc_evidence(head: str) -> int:
    return sum(bool(_LINE.fullmatch(" ".join(line.split()))) for line in head[:1000].splitlines())


def files_beside(log: Path) -> dict[Path, bool]:
    """The QTC files of a log, and whether each holds sent ones. An import has its own."""
    prefixes = (IMPORTED,) if log.name.startswith(IMPORTED) else ("", IMPORTED)
    for prefix in prefixes:
        paths = {log.with_name(prefix + name): sent for sent, name in FILE_NAMES.items()}
        if found := {path: sent for path, sent in paths.items() if path.is_file()}:
            return found
    return {}


def read_qtcs(path: Path, sent: bool, problems: list[Problem]) -> list[Qtc]:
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
    opening = columns.parse_opening(f"{label}{mode.replace('PH', 'SSB')} {date}", FIRST_YEAR)
    clock = parse_clock(time)
    if not opening or clock is None:
        return None
    band, mode, day = opening
    hz = parse_frequency(khz, KHZ)[0]
    exchanged = band, hz if hz in band else 0, mode, day + clock
    about = sent, partner, int(series), int(size)
    return Qtc(*exchanged, *about, when, call, int(serial), int(after), other_node=bool(node))


def format_qtc_line(qtc: Qtc, reported: int) -> str:
    """`reported` is the number of the QSO that a sent QTC is about, or 0."""
    numbers = f"{qtc.after:04} {reported:04}" if qtc.sent else f"{qtc.after:04}"
    call = f"{qtc.call:<{14 if qtc.sent else 15}}"
    return (
        f"{qtc.band.label:>3}{_MODES.get(family(qtc.mode), 'DIG'):<3} {numbers} "
        f"{columns.format_time(qtc.minute)}   {qtc.partner:<14} {qtc.series:04} {qtc.size:04} "
        f"{qtc.time} {call}{f'{qtc.serial:03}':>4}    {format_frequency(qtc.hz):>7}"
    )
