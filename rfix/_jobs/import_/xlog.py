"""Cabrillo's QSOs as Xlog's log."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rfix._contests.exchange.model import Exchange
from rfix._core.bands import Band, format_mhz
from rfix._core.modes import ADIF_MODES, VAGUE
from rfix._core.problems import Problem, counted, quoted
from rfix._core.times import MONTHS, date_of, hhmm
from rfix._entry.layout import Contact
from rfix._files.encoding import to_ascii
from rfix._formats.logs.xlog import WIDTHS, overflow, report_length

_WAS_ENTITIES = ("291", "6", "110")  # the 48 states, Alaska and Hawaii


@dataclass
class Writer:
    modes: Mapping[str, str]  # what the vague codes stand for
    problems: list[Problem]
    _lines: list[str] = field(default_factory=lambda: [_line({name: name for name in WIDTHS})])
    _without_mode: list[Contact] = field(default_factory=list)

    def add(self, contact: Contact, band: Band) -> str:
        """Add a QSO. Xlog's log can hold any, so there is never a reason why not to return."""
        line, sent, received, _ = contact
        qso, day = line.qso, date_of(line.qso.minute)
        name = self.modes.get(qso.mode) or qso.mode
        mode, submode = ADIF_MODES.get(name, (name, ""))
        if mode in VAGUE:
            self._without_mode.append(contact)
        cells = {
            "DATE": f"{day.day:02} {MONTHS[day.month - 1]} {day.year}",
            "GMT": hhmm(qso.minute),
            "CALL": qso.call,
            "BAND": format_mhz(qso.hz, qso.step) if qso.hz else _stock_value(band),
            "MODE": submode or mode,
            "RST": _joined(sent, qso.mode),
            "MYRST": _joined(received, qso.mode),
            "AWARDS": _awards(received.fields),
        }
        cells = {name: to_ascii(value) for name, value in cells.items()}
        remarks = ["X-QSO"] if line.unscored else []
        for column, value in cells.items():
            if len(value) > WIDTHS[column]:
                cells[column], remark = overflow(column, value)
                remarks.append(remark)
                message = f"{qso}: {quoted(value)} is too long for {column}; REMARKS has all of it"
                self.problems.append(Problem(qso.file, qso.line, "long", message, "note"))
        self._lines.append(_line(cells | {"REMARKS": " ".join(remarks)}))
        return ""

    def finish(self) -> bytes:
        if self._without_mode:
            qso, number = self._without_mode[0].line.qso, len(self._without_mode)
            message = (
                f"Xlog does not know the mode {qso.mode}, so its exports would lose that for "
                f"{counted(number, 'QSO')}; name the mode with --digital-mode"
            )
            self.problems.append(Problem(qso.file, qso.line, "no-mode", message))
        return "".join(self._lines).encode("ascii")


def _line(cells: dict[str, str]) -> str:
    return "".join(cells[name].ljust(width) for name, width in WIDTHS.items()) + "\n"


def _stock_value(band: Band) -> str:
    return format_mhz(band.nominal[0], 1).rstrip("0").rstrip(".")


def _joined(exchange: Exchange, mode: str) -> str:
    """Xlog finds the end of the report by the mode alone."""
    report = exchange.report and exchange.report.ljust(report_length(mode))
    return (report + exchange.text).rstrip()


def _awards(fields: dict[str, str]) -> str:
    if "IOTA" in fields:
        return f"IOTA-{fields['IOTA']}"
    is_state = fields.get("DXCC") in _WAS_ENTITIES and fields.get("STATE", "DC") != "DC"
    return f"WAS-{fields['STATE']}" if is_state else ""
