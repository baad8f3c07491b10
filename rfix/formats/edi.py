"""EDI (REG1TEST), the entry for VHF contests in IARU Region 1. It has a band, and no frequencies.

250906;1400;K0AAA;1;59;001;59;004;;EN35IA;25;;N;N;
"""

import re
from collections.abc import Mapping
from typing import NamedTuple

from rfix.files.text import Text
from rfix.formats import strays
from rfix.formats.adif.table import Row
from rfix.formats.adif.write import band_fields, time_fields
from rfix.model.bands import BY_DESIGNATOR, MHZ, Band, band_of, parse_frequency
from rfix.model.calls import could_be_call, is_call, plain_call
from rfix.model.problems import counted, quoted
from rfix.model.qso import Log, Qso
from rfix.model.times import parse_clock, parse_date

# In a QSO of two modes, 3 and 4, the one sent counts. Programs may use 7 for any digital mode.
_MODES = dict(zip("123456789", "SSB CW SSB CW AM FM RY SSTV ATV".split(), strict=True))
_BAND = re.compile(r"(\d{1,5}(?:[.,]\d{1,3})?) *(MHZ|GHZ)?")
_LOCATOR = re.compile(r"[A-R]{2}\d\d(?:[A-X]{2}(?:\d\d)?)?")
_SERIAL = re.compile(r"(\d{1,6})/?")
_JOINED = re.compile(r"([1-5][1-9][1-9]?)(\d{3})")  # a report with the serial on its heels
_WATTS = re.compile(r"(\d{1,5}(?:[.,]\d{1,3})?) *W?")
_CANCELLED = "ERROR"  # holds the place of a serial, and is no QSO
_FIRST_YEAR = 1970
_FEWEST_CELLS = 14  # in the lines of real files; the specification has 15
_SECTION = re.compile(r"\[(REG[1I]TEST|REMARKS|QSORECORDS|END);? *(\d{0,6})")
_RECORD = re.compile(r"\d{6,8} *; *\d{4} *;")


class _Part(NamedTuple):
    """A section of QSOs."""

    line: int
    stated: int
    lines: list[int]


class _Line(NamedTuple):
    date: str
    time: str
    call: str
    mode: str
    rst_sent: str
    serial_sent: str
    rst_rcvd: str
    serial_rcvd: str
    exchange: str
    locator: str
    points: str


def read(text: Text) -> Log:
    """Each QSO has its whole ADIF record as its fields. Several files may be joined end to end."""
    log = Log(text.name, text.path, "edi")
    header: dict[str, str] = {}
    section, station, band = "", dict[str, str](), None
    parts: list[_Part] = []
    for number, _, raw in text.lines():
        line = raw.strip().lstrip("> ")
        if opening := _SECTION.match(line.upper()):
            section = opening[1]
            if section.startswith("REG"):
                header = {}
            elif section == "QSORECORDS":
                station, band = _station(header), _band(log, header.get("PBAND", ""))
                parts.append(_Part(number, int(opening[2] or 0), []))
        elif section == "QSORECORDS":
            parts[-1].lines.append(number)
            _add(log, number, _without_cut_cell(log, number, line, raw), band, station)
        elif _RECORD.match(line):
            log.skip(number, f"{quoted(line)} is not under [QSORecords], so it is not read")
        elif section != "REMARKS":
            key, _, value = line.partition("=")
            header.setdefault(key.strip().upper(), value.strip())
    for part in (part for part in parts if len(part.lines) < part.stated):
        message = (
            f"this line announces {counted(part.stated, 'QSO')}, but only {len(part.lines)} "
            "follow, so the file may be cut off; look for a complete copy"
        )
        log.warn(part.line, "cut-off", message)
    if digital := sum(qso.mode == "RY" for qso in log.qsos):
        message = f"{counted(digital, 'QSO')} with the mode 7: rfix writes RTTY, but it may be FT8"
        log.warn(0, "mode", f"{message}; check the mode")
    log.problems += strays.problems(text, "EDI file", log.problems)
    return log


def _without_cut_cell(log: Log, number: int, line: str, raw: str) -> str:
    """In a file that ends in mid-line, JO82 may be the start of JO82KJ."""
    is_short = 0 < line.count(";") < _FEWEST_CELLS - 1
    if not is_short or raw.endswith(("\n", "\r")):
        return line
    message = f"the file is cut off inside {quoted(line)}, so the last value is not used"
    log.warn(number, "cut-off", f"{message}; look for a complete copy")
    return line.rpartition(";")[0]


def _band(log: Log, label: str) -> Band | None:
    """The label is no frequency: 144 MHz, 145 and 1,3 GHz all name bands."""
    band = None
    if match := _BAND.fullmatch(label.upper()):
        number = match[1].replace(",", ".")
        hz = parse_frequency(number, 1000 * MHZ if match[2] == "GHZ" else MHZ)[0]
        band = BY_DESIGNATOR.get(f"{number}G") if match[2] == "GHZ" else None
        band = band or band_of(hz)
    if not band or band.is_hf:
        log.warn(0, "no-band", f"PBand {quoted(label)} names no band; correct that line")
    return band if band and not band.is_hf else None


def _station(header: Mapping[str, str]) -> dict[str, str]:
    call, locator = plain_call(header.get("PCALL", "").upper()), header.get("PWWLO", "").upper()
    watts = _WATTS.fullmatch(header.get("SPOWE", "").upper())
    return {
        "STATION_CALLSIGN": call if is_call(call) else "",
        "MY_GRIDSQUARE": locator if _LOCATOR.fullmatch(locator) else "",
        "STX_STRING": header.get("PEXCH", ""),
        "TX_PWR": watts[1].replace(",", ".") if watts and watts[1].strip("0.,") else "",
        "APP_RFIX_CONTEST": header.get("TNAME", ""),
    }


def _day(date: str) -> int | None:
    if len(date) == 6 and date.isascii() and date.isdecimal():
        date = f"{_FIRST_YEAR + (int(date[:2]) - _FIRST_YEAR) % 100}{date[2:]}"
    return parse_date(date)


def _add(log: Log, number: int, text: str, band: Band | None, station: dict[str, str]) -> None:
    cells = [cell.strip().upper() for cell in text.split(";")]
    line = _Line._make((cells + [""] * len(_Line._fields))[: len(_Line._fields)])
    if len(cells) < 3 or not any(cells) or line.call == _CANCELLED:
        if line.date[:6].isdecimal() and line.call != _CANCELLED:
            log.skip(number, f"{quoted(text)} is cut off")
        return
    day, clock, call = _day(line.date), parse_clock(line.time), plain_call(line.call)
    if day is None or clock is None or not could_be_call(call):
        log.skip(number, f"cannot read the date, time or call of {quoted(text)}")
        return
    qso = Qso(log.name, number, day + clock, call, band, _MODES.get(line.mode, ""))
    fields = {"CALL": call, **time_fields(qso.minute), **band_fields(band, 0, 0)}
    fields["MODE"] = "RTTY" if qso.mode == "RY" else qso.mode
    fields["RST_SENT"], fields["STX"], own = _report_and_serial(line.rst_sent, line.serial_sent)
    fields["RST_RCVD"], fields["SRX"], odd = _report_and_serial(line.rst_rcvd, line.serial_rcvd)
    is_locator = bool(_LOCATOR.fullmatch(line.locator))
    fields["GRIDSQUARE"] = line.locator if is_locator else ""
    untyped = [odd, line.exchange, "" if is_locator else line.locator]
    fields["SRX_STRING"] = " ".join(filter(None, untyped))
    fields |= station
    fields["STX_STRING"] = f"{own} {station['STX_STRING']}".strip()
    fields["APP_RFIX_POINTS"] = line.points
    if line.locator and not is_locator:
        message = f"{quoted(line.locator)} is no locator, so it is kept only as text"
        log.warn(number, "exchange", message, "note")
    qso.serial = int(fields["STX"]) if fields["STX"] else None
    qso.exchange = f"{fields['SRX']} {line.locator}".strip()
    qso.fields = Row.of({name: value for name, value in fields.items() if value})
    log.qsos.append(qso)


def _report_and_serial(report: str, serial: str) -> tuple[str, str, str]:
    """The third is what stands in the serial's place and is no number, such as a club's code."""
    if not serial and (joined := _JOINED.fullmatch(report)):
        report, serial = joined.groups()
    number = _SERIAL.fullmatch(serial)
    if not number:
        return report, "", serial
    return report, number[1].lstrip("0"), ""
