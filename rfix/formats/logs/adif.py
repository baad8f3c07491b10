"""An ADIF file as a source of frequencies, which covers every other logger."""

import re

from rfix.files.text import Text
from rfix.formats.adif.qsos import in_other_unit, lacks_frequency, read_table
from rfix.formats.adif.table import tables
from rfix.model.bands import BY_NOMINAL, Band
from rfix.model.modes import as_report
from rfix.model.problems import Problem, quoted
from rfix.model.qso import Log, Qso

_TAG = re.compile(r"<\w+:\d+[:>]|<EO[HR]>")


def evidence(head: str) -> int:
    return len(_TAG.findall(head))


def read(text: Text) -> Log:
    log = Log(text.name, text.path, "adif", may_have_stock=True)
    log.why_no_frequencies = "its records have only bands (are the two files swapped?)"
    for table in tables(text, log.problems):
        qsos, _, faults = read_table(text.name, table)
        for at, (qso, fields) in enumerate(zip(qsos, table.rows(), strict=True)):
            if at in faults:
                log.skip(qso.line, f"cannot read this record: {faults[at]}")
            elif not qso.band:
                log.skip(qso.line, f"{qso} has no valid band or frequency")
            else:
                qso.fields = fields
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
        log.outside_band(qso.line, freq, band)
    elif reading.hz not in BY_NOMINAL:
        qso.hz, qso.step, unit = reading
        message = f"{freq} is read as {unit}, since in MHz it would be outside {band.name}"
        log.problems.append(Problem(log.name, qso.line, "unit", message, "note"))
