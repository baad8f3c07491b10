"""Xlog's native log: a line of column names, then one QSO a line beneath them."""

import re
from functools import lru_cache
from itertools import pairwise

from rfix.files.text import Text, to_ascii
from rfix.model import bands
from rfix.model.bands import BY_NOMINAL, KHZ, MHZ, Band, band_of, parse_frequency
from rfix.model.calls import could_be_call, plain_call
from rfix.model.modes import REPORT, are_reports, family
from rfix.model.problems import quoted
from rfix.model.qso import Log, Qso
from rfix.model.times import midnight, parse_clock, second_of

# Xlog saves with these widths whatever it loaded, and a longer value then shifts its line.
WIDTHS = {
    "DATE": 15,
    "GMT": 8,
    "CALL": 15,
    "BAND": 15,
    "MODE": 15,
    "RST": 15,
    "MYRST": 15,
    "AWARDS": 30,
    "REMARKS": 0,
}
# The other columns, by ADIF's names.
_FIELDS = {"NAME": "NAME", "QTH": "QTH", "LOCATOR": "GRIDSQUARE", "REMARKS": "COMMENT"}
# These are free text too, but ADIF wants them typed. A value of another form gets a private field.
_TYPED_COLUMNS = "GMTEND AWARDS QSLOUT QSLIN POWER U1 U2".split()
_CARDS = {"QSLOUT": "QSL_SENT", "QSLIN": "QSL_RCVD"}
_MARKS = {"Y": "Y", "X": "Y", "N": "N"}
_WATTS = re.compile(r"([1-9]\d{0,3}(?:\.\d+)?|0\.\d*[1-9]) *W?")
_SAMPLE = 200  # QSOs; plenty to tell reports from serials
_OVERFLOW = re.compile(r"\[(CALL|MODE|RST|MYRST) ([^\]]+)\]")
_HEADER = re.compile(r" *DATE +GMT +(?:\w+ +)*?CALL(?!\S)")
_OPENINGS = re.compile(r" *\d\d? \S+ \d{4} +\d")
_DATE = re.compile(r"(\d\d?) +(\S+?)\.? +(\d{4})")
# Xlog writes the month in the user's language.
_MONTH_NAMES = (
    "JAN JANV ENE GEN STY",
    "FEB FEVR FEV LUT",
    "MAR MARS MRT MRZ MAA",
    "APR AVR AVRIL ABR KWI",
    "MAY MAI MAG MEI MAJ",
    "JUN JUIN JUNI GIU CZE",
    "JUL JUIL JULI LUG LIP",
    "AUG AOUT AOU AGO SIE",
    "SEP SEPT SET WRZ",
    "OCT OKT OTT OUT PAZ",
    "NOV LIS",
    "DEC DEZ DIC DES GRU",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}


def read(text: Text) -> Log:
    log = Log(text.name, text.path, "xlog", may_have_stock=True)
    log.why_no_frequencies = "its BAND column names only bands (no radio was connected)"
    layout: dict[str, slice] = {}
    reports: list[tuple[str, str]] = []
    tab_width = 8
    for number, _, raw in text.lines():
        line = raw.expandtabs(tab_width).rstrip()
        if _HEADER.match(line.upper()):
            # If an editor made tabs, its width is the one that puts GMT where Xlog has it.
            headers = {width: raw.upper().expandtabs(width) for width in (8, 4, 2)}
            tab_width = next((w for w in headers if headers[w].find("GMT") == WIDTHS["DATE"]), 8)
            layout = _layout(headers[tab_width])
        elif line and layout:
            cells = _cells(line, layout)
            if qso := _qso(log.name, number, cells):
                log.qsos.append(qso)
                reports.append((cells.get("RST", ""), cells.get("MYRST", "")))
            else:
                log.skip(number, f"cannot read the date, time, call or band of {quoted(line)}")
        elif _OPENINGS.match(line):
            log.skip(number, f"{quoted(line)} stands above the line that names the columns")
    _set_exchanges(log.qsos, reports)
    return log


def _layout(header: str) -> dict[str, slice]:
    names = list(re.finditer(r"\S+", header))
    edges = pairwise([*(name.start() for name in names), None])
    return {name[0]: slice(*edge) for name, edge in zip(names, edges, strict=True)}


def _cells(line: str, layout: dict[str, slice]) -> dict[str, str]:
    """Widths count bytes, so in UTF-8 a month such as `Mär` moves the rest a character left."""
    time = layout["GMT"].start
    if not line.isascii() and line[time - 1 : time].strip():
        line = " " * (len(line[: time - 1].encode("utf-8", "replace")) - time + 1) + line
    cells = {name: line[span].strip() for name, span in layout.items()}
    whole = _OVERFLOW.findall(cells.get("REMARKS", ""))
    # A cell that was edited in Xlog since then no longer starts the remark.
    return cells | {name: value for name, value in whole if value.startswith(cells.get(name, ""))}


def overflow(column: str, value: str) -> tuple[str, str]:
    """For a value that is too long: the words that fit its column, and a remark with all of it."""
    fitting = value[: WIDTHS[column] + 1].rpartition(" ")[0] or value[: WIDTHS[column]]
    return fitting, f"[{column} {value}]"


def _qso(file: str, number: int, cells: dict[str, str]) -> Qso | None:
    day, clock, call = _day(cells["DATE"]), parse_clock(cells["GMT"]), cells["CALL"].upper()
    call = call if call.isascii() else plain_call(call)
    band, hz, step = _band_and_frequency(cells.get("BAND", "").upper())
    if day is None or clock is None or not band or not could_be_call(call):
        return None
    qso = Qso(file, number, day + clock, call, band, cells.get("MODE", "").upper(), hz, step)
    qso.second = second_of(cells["GMT"])
    fields = {name: cells[column] for column, name in _FIELDS.items() if cells.get(column)}
    fields.update(_typed(column, cells[column]) for column in _TYPED_COLUMNS if cells.get(column))
    qso.fields = fields
    return qso


def _typed(column: str, cell: str) -> tuple[str, str]:
    time = "".join(filter(str.isdecimal, cell))
    if column == "GMTEND" and parse_clock(cell) is not None and len(time) in (4, 6):
        return "TIME_OFF", time
    if column == "POWER" and (watts := _WATTS.fullmatch(cell.upper())):
        return "TX_PWR", watts[1]
    if column in _CARDS and cell.upper() in _MARKS:
        return _CARDS[column], _MARKS[cell.upper()]
    return f"APP_XLOG_{column}", cell


@lru_cache(maxsize=1024)
def _day(text: str) -> int | None:
    match = _DATE.fullmatch(to_ascii(text).upper())
    return midnight(int(match[3]), _MONTHS.get(match[2], 0), int(match[1])) if match else None


@lru_cache(maxsize=4096)
def _band_and_frequency(text: str) -> tuple[Band | None, int, int]:
    hz, step = parse_frequency(text, MHZ)
    if not hz:
        return bands.BY_NAME.get(text) or bands.BY_DESIGNATOR.get(text), 0, KHZ
    # Xlog's own Cabrillo import leaves some frequencies in kHz.
    as_khz = band_of(hz // KHZ)
    if as_khz and as_khz.is_hf and hz >= 1800 * MHZ:
        hz, step = parse_frequency(text, KHZ)
    if nominal := BY_NOMINAL.get(hz) or BY_NOMINAL.get(hz // KHZ):
        return nominal, 0, KHZ
    band = band_of(hz)
    return band, hz if band else 0, step


def report_length(mode: str) -> int:
    """How many characters of an RST column are the report; the exchange follows directly."""
    return 2 if family(mode) == "phone" else 3


def _set_exchanges(qsos: list[Qso], columns: list[tuple[str, str]]) -> None:
    """Split the exchanges off the reports. A Sweepstakes log has only exchanges there."""
    pairs = list(zip(qsos, columns, strict=True))
    sample = pairs[:: len(pairs) // _SAMPLE + 1]
    filled = [(cell, qso.mode) for qso, both in sample for cell in both if cell]
    has_reports = are_reports([(cell[: report_length(mode)], mode) for cell, mode in filled])
    for qso, (sent, received) in pairs:
        length = report_length(qso.mode) if has_reports else 0
        qso.rst_sent, sent_exchange = _split(sent, length)
        qso.rst_rcvd, qso.exchange = _split(received, length)
        qso.fields = {"STX_STRING": sent_exchange, **(qso.fields or {})}


def _split(cell: str, length: int) -> tuple[str, str]:
    report = cell[:length].strip()
    return (report, cell[length:].strip()) if REPORT.fullmatch(report) else ("", cell)
