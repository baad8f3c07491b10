"""An ADIF file as a source of frequencies, which covers every other logger."""

from rfix.files.text import Text
from rfix.formats.adif.file import Records, read_file
from rfix.formats.adif.qsos import in_other_unit, lacks_frequency
from rfix.model.bands import BY_NOMINAL, Band
from rfix.model.modes import as_report
from rfix.model.problems import quoted
from rfix.model.qso import Log, Qso


def read(text: Text) -> Log:
    return as_log(read_file(text), "adif")


def as_log(records: Records, format: str) -> Log:
    log = Log(records.text.name, records.text.path, format, may_have_stock=True)
    log.why_no_frequencies = "its records have only bands (are the two files swapped?)"
    log.problems += records.problems
    for qso in records.qsos:
        if qso in records.bad:
            log.skip(qso.line, f"cannot read this record: {records.bad[qso]}")
        elif not qso.band:
            log.skip(qso.line, f"{qso} has no valid band or frequency")
        else:
            if not qso.hz:
                mend_unit(log, qso, qso.band)
            qso.rst_sent = as_report(qso.get("RST_SENT"))
            qso.rst_rcvd = as_report(qso.get("RST_RCVD"))
            log.qsos.append(qso)
    return log


def mend_unit(log: Log, qso: Qso, band: Band) -> None:
    """Read a FREQ that is outside its band as kHz or Hz, or report it."""
    if lacks_frequency(qso.get("FREQ")):
        return
    freq = f"the frequency {quoted(qso.get('FREQ'))}"
    if not (reading := in_other_unit(qso.get("FREQ"), band)):
        log.outside_band(qso, freq)
    elif reading.hz not in BY_NOMINAL:
        qso.hz, qso.step, unit = reading
        message = f"{freq} is read as {unit}, since in MHz it would be outside {band.name}"
        log.warn(qso.line, "unit", message, "note")
