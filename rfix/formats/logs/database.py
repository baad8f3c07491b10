"""Any SQLite database as a source of frequencies: N1MM's, or a logbook program's."""

from rfix.files.text import Text
from rfix.formats.logbooks import read as logbooks
from rfix.formats.logs import n1mm
from rfix.model.modes import as_report
from rfix.model.qso import Log


def read(text: Text) -> Log:
    logbook = None if n1mm.may_be_its(text) else logbooks.read(text)
    if logbook is None:
        return n1mm.read(text)
    log = Log(text.name, text.path, "logbook", may_have_stock=True, holds_many_contests=True)
    log.qsos = [qso for qso in logbook.qsos if qso.band]
    for qso in log.qsos:
        qso.rst_sent, qso.rst_rcvd = as_report(qso.get("RST_SENT")), as_report(qso.get("RST_RCVD"))
    for bad in logbook.bad_records:
        log.skip(bad.line, f"cannot read this row: {bad.why}")
    return log
