"""A record as ADIF fields, whatever kind of file it is from."""

from dataclasses import dataclass

from rfix._archive.read.file import Reading
from rfix._archive.source import Role, Source
from rfix._core.modes import ADIF_MODES, VAGUE, cabrillo_code
from rfix._core.qso import CODE_FIELD, Qso
from rfix._formats.adif.table import Row
from rfix._formats.adif.write import band_fields, time_fields

# A logger numbers its QSOs in every contest, so the number need not have been sent.
NUMBER_FIELD = "APP_RFIX_QSO_NUMBER"


@dataclass(slots=True, eq=False)
class Record:
    qso: Qso
    file: Source
    fields: dict[str, str]  # none is empty

    @property
    def exact_mode(self) -> tuple[str, str]:
        """MODE and SUBMODE as far as the file really says. Some loggers call any phone QSO SSB."""
        if self.file.role is Role.LOG and self.qso.mode == "SSB":
            return "", ""
        return ADIF_MODES.get(self.qso.mode, ("", ""))


def of_record(qso: Qso, file: Source) -> Record:
    fields = qso.fields.copy() if isinstance(qso.fields, Row) else {}
    if "" in fields.values():
        fields = {name: value for name, value in fields.items() if value}
    return Record(qso, file, fields)


def of_log(qso: Qso, file: Source, reading: Reading, with_reports: bool) -> Record:
    fields = {"CALL": qso.call, **time_fields(qso.minute)}
    if qso.second:
        fields["TIME_ON"] += f"{qso.second:02}"
    fields.update(band_fields(qso.band, qso.hz or qso.stock, qso.step))
    fields |= _mode_fields(qso.mode, reading)
    if qso.rst_sent and with_reports:
        fields["RST_SENT"] = qso.rst_sent
    if qso.rst_rcvd and with_reports:
        fields["RST_RCVD"] = qso.rst_rcvd
    if exchange := " ".join(qso.exchange.split()):
        fields["SRX_STRING"] = exchange
    if qso.fields:
        fields |= {name: value for name, value in qso.fields.items() if value}
    return Record(qso, file, fields)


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
