"""One contact, as every reader delivers it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from rfix.model.bands import BY_NOMINAL, KHZ, Band, format_khz
from rfix.model.problems import Level, Problem
from rfix.model.times import timestamp

# ADIF has no fields for these parts of a Cabrillo line; other converters use these names.
TRANSMITTER_FIELD = "APP_CABRILLO_TRANSMITTER_ID"
UNSCORED_FIELD = "APP_CABRILLO_XQSO"
CODE_FIELD = "APP_RFIX_MODE"  # Cabrillo's code, where that names no mode of ADIF
RADIO_FIELD = "APP_N1MM_RADIOINTERFACED"  # 1 if a radio gave the frequency, 0 if none did

LONGEST_QSO = 120  # minutes; a later end was filled in long after the QSO


class Written(NamedTuple):
    """What a record has in the fields that a repair may set; None for one that is absent.

    Many records have the same, so they share one of these and all that is derived from it.
    """

    BAND: str | None = None
    FREQ: str | None = None
    FREQ_RX: str | None = None
    MODE: str | None = None
    SUBMODE: str | None = None
    RST_SENT: str | None = None
    RST_RCVD: str | None = None
    TX_PWR: str | None = None
    others: tuple[tuple[str, str | None], ...] = ()  # those that the user wants set

    def fields(self) -> dict[str, str]:
        pairs = (*zip(WRITTEN_FIELDS, self[:-1], strict=True), *self.others)
        return {name: value for name, value in pairs if value is not None}


WRITTEN_FIELDS = Written._fields[:-1]
_NOTHING = Written()


@dataclass(slots=True, eq=False)
class Qso:
    """Call and mode are in upper case; unknown text is empty. Two alike are still two QSOs."""

    file: str
    line: int
    minute: int
    call: str
    band: Band | None
    mode: str
    hz: int = 0  # a measured frequency inside `band`, or 0
    step: int = KHZ  # how precise `hz` is
    serial: int | None = None  # as sent
    second: int = 0
    written: Written = _NOTHING
    rst_sent: str = ""
    rst_rcvd: str = ""
    exchange: str = ""  # as received, without the report
    fields: Mapping[str, str] | None = None  # whatever else the source holds, by ADIF's names
    duration: int = 0  # minutes until its end, if the source has that too
    computer: str = ""  # which one logged it, in a log that several wrote
    stock: int = 0  # Hz that the file gives and that nobody measured; `hz` is then 0

    def __str__(self) -> str:
        return f"{self.call} at {timestamp(self.minute)}"

    @property
    def khz(self) -> int:
        return self.hz // KHZ

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    def problem(self, kind: str, message: str, level: Level = "warning") -> Problem:
        return Problem(self.file, self.line, kind, message, level)

    def get(self, name: str) -> str:
        fields = self.fields
        return "" if fields is None else fields.get(name, "").strip()


by_minute = attrgetter("minute")


@dataclass(slots=True)
class Qtc:
    """A report of an earlier QSO, passed on in the WAE contests."""

    band: Band
    hz: int
    mode: str
    minute: int
    sent: bool
    partner: str  # the station that it was sent to or received from
    series: int
    size: int  # of the series
    time: str  # this and the next two are of the QSO reported
    call: str
    serial: int
    after: int = 0  # the number of the QSO that it follows
    other_node: bool = False


@dataclass(slots=True)
class Log:
    """The QSOs of one frequency source, in file order."""

    name: str
    path: Path | None
    format: str
    qsos: list[Qso] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    why_no_frequencies: str = "no radio was connected to the logger"
    keeps_deleted: bool = False
    holds_many_contests: bool = False  # as its logger means it to
    may_have_stock: bool = False  # its frequencies can be typed or made up, not only a radio's

    def with_qsos(self, qsos: list[Qso]) -> "Log":
        return replace(self, qsos=qsos)

    def warn(self, line: int, kind: str, message: str, level: Level = "warning") -> None:
        self.problems.append(Problem(self.name, line, kind, message, level))

    def skip(self, line: int, message: str) -> None:
        """Report something that looks like a QSO and cannot be read."""
        self.warn(line, "unreadable-log-line", f"{message}; correct it in a copy of the log")

    def tune(self, qso: Qso, hz: int, step: int) -> None:
        """Give a QSO the frequency that was logged, unless it only names the band or is outside."""
        if not hz or not qso.band or BY_NOMINAL.get(hz) is qso.band:
            return
        if hz in qso.band:
            qso.hz, qso.step = hz, step
        else:
            self.outside_band(qso, f"{format_khz(max(hz, 0))} kHz")

    def outside_band(self, qso: Qso, frequency: str) -> None:
        band = qso.band.name if qso.band else ""
        message = f"{frequency} is outside this QSO's band, {band}, so it is not used"
        self.warn(qso.line, "outside-band", message)
