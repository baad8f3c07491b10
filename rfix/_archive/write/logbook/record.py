"""A record as ADIF fields, whatever kind of file it is from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache

from rfix._archive.read.file import Reading
from rfix._archive.source import Role, Source
from rfix._archive.write.logbook.charset import Charset
from rfix._core.bands import Band, format_mhz
from rfix._core.modes import ADIF_MODES, VAGUE, cabrillo_code
from rfix._core.qso import CODE_FIELD, Qso
from rfix._entry.lazy import all_fields
from rfix._formats.adif.qsos import in_other_unit
from rfix._formats.adif.write import band_fields, time_fields

# A logger numbers its QSOs in every contest, so the number need not have been sent.
NUMBER_FIELD = "APP_RFIX_QSO_NUMBER"
# In LoTW's report QSL_RCVD means LoTW. In a logbook it means the card.
_LOTW_NAMES = {"QSL_RCVD": "LOTW_QSL_RCVD", "QSLRDATE": "LOTW_QSLRDATE"}

Fields = dict[str, str]


@dataclass(slots=True, eq=False)
class Record:
    qso: Qso
    file: Source
    fields: Fields  # none is empty

    @property
    def exact_mode(self) -> tuple[str, str]:
        """MODE and SUBMODE as far as the file really says. Some loggers call any phone QSO SSB."""
        if self.file.role is Role.LOG and self.qso.mode == "SSB":
            return "", ""
        return ADIF_MODES.get(self.qso.mode, ("", ""))


def maker(
    file: Source, reading: Reading, with_reports: bool, charset: Charset
) -> Callable[[Qso], Record]:
    """What gives the records of one file their fields. `with_reports` is for a log's."""
    modes = cache(lambda mode: _mode_fields(mode, reading))
    is_log, is_lotws = file.role is Role.LOG, file.role is Role.LOTW

    def make(qso: Qso) -> Record:
        fields = _logged(qso, modes(qso.mode), with_reports) if is_log else _recorded(qso)
        fields = charset.fields(file.name, fields)
        if is_lotws:
            fields = {_LOTW_NAMES.get(name, name): value for name, value in fields.items()}
        return Record(qso, file, fields)

    return make


def _recorded(qso: Qso) -> Fields:
    fields = all_fields(qso)
    if not qso.hz and qso.band and "FREQ" in fields:
        fields["FREQ"] = _in_mhz(fields["FREQ"], qso.band)
    return fields


@lru_cache(maxsize=1024)
def _in_mhz(freq: str, band: Band) -> str:
    """A band's edge or a program's default may be in kHz, like the file's measured values."""
    reading = in_other_unit(freq, band)
    return format_mhz(reading.hz, reading.step) if reading else freq


def _logged(qso: Qso, mode: Fields, with_reports: bool) -> Fields:
    band = band_fields(qso.band, qso.hz or qso.stock, qso.step)
    fields = {"CALL": qso.call, **time_fields(qso.minute), **band, **mode}
    if qso.second:
        fields["TIME_ON"] += f"{qso.second:02}"
    if qso.rst_sent and with_reports:
        fields["RST_SENT"] = qso.rst_sent
    if qso.rst_rcvd and with_reports:
        fields["RST_RCVD"] = qso.rst_rcvd
    if exchange := " ".join(qso.exchange.split()):
        fields["SRX_STRING"] = exchange
    if qso.fields:
        fields |= {name: value for name, value in qso.fields.items() if value}
    return fields


def _mode_fields(logged: str, reading: Reading) -> dict[str, str]:
    name = logged
    if logged == "SSB" or VAGUE.get(logged) == "PH":
        name = reading.phone_mode or "SSB"
    elif logged in VAGUE:
        name = reading.digital_mode
    if not name:
        return {CODE_FIELD: cabrillo_code(logged)} if logged else {}
    mode, submode = ADIF_MODES.get(name, (name, ""))
    return {"MODE": mode, "SUBMODE": submode} if submode else {"MODE": mode}
