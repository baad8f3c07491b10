"""Any SQLite database as a source of frequencies: N1MM's, or a logbook program's."""

from dataclasses import replace

from rfix.files.text import Text
from rfix.formats import logbooks
from rfix.formats.logs import adif, n1mm
from rfix.model.qso import Log


def read(text: Text) -> Log:
    logbook = None if n1mm.may_be_its(text) else logbooks.read(text)
    if logbook is None:
        return n1mm.read(text)
    return replace(adif.as_log(logbook, "logbook"), holds_many_contests=True)
