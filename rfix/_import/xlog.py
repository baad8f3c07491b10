"""Cabrillo's QSOs as Xlog's log."""

from dataclasses import dataclass, field

from rfix._bands import Band, format_mhz
from rfix._cabrillo.read import QsoLine
from rfix._exchange.words import Exchange
from rfix._files.encoding import to_ascii
from rfix._logs.xlog import DATE_WIDTH, report_length
from rfix._modes import ADIF_MODES
from rfix._times import MONTHS, date_of, hhmm

# Xlog's own widths. It takes the columns from the header, so one is widened if a value needs it.
_WIDTHS = {
    "DATE": DATE_WIDTH,
    "GMT": 8,
    "CALL": 15,
    "BAND": 15,
    "MODE": 8,
    "RST": 15,
    "MYRST": 15,
    "AWARDS": 30,
    "REMARKS": 0,
}
_MODES = {"PH": "SSB", "RY": "RTTY"}
_WAS_ENTITIES = ("291", "6", "110")  # the 48 states, Alaska and Hawaii


@dataclass
class Writer:
    _rows: list[tuple[str, ...]] = field(default_factory=lambda: [tuple(_WIDTHS)])

    def add(self, line: QsoLine, band: Band, sent: Exchange, received: Exchange) -> str:
        """Add a QSO. Xlog's log can hold any, so there is never a reason why not to return."""
        qso, day = line.qso, date_of(line.qso.minute)
        mode, submode = ADIF_MODES.get(qso.mode, (_MODES.get(qso.mode, qso.mode), ""))
        row = (
            f"{day.day:02} {MONTHS[day.month - 1]} {day.year}",
            hhmm(qso.minute),
            qso.call,
            format_mhz(qso.hz, qso.step) if qso.hz else _stock_value(band),
            submode or mode,
            _joined(sent, qso.mode),
            _joined(received, qso.mode),
            _awards(received.fields),
            "X-QSO" if line.unscored else "",
        )
        self._rows.append(tuple(map(to_ascii, row)))
        return ""

    def finish(self) -> bytes:
        columns = zip(_WIDTHS.values(), zip(*self._rows, strict=True), strict=True)
        widths = [max(least, 1 + max(map(len, cells))) for least, cells in columns]
        lines = ("".join(map(str.ljust, row[:-1], widths)) + row[-1] for row in self._rows)
        return "".join(f"{line}\n" for line in lines).encode("ascii")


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
