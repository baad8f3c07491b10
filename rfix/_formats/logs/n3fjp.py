"""LogData.mdb, the Access database of N3FJP's loggers. Its times are taken to be UTC."""

from collections.abc import Mapping
from sys import intern

from rfix._core.bands import BY_NAME, BY_NOMINAL, MHZ, band_of, parse_frequency
from rfix._core.calls import could_be_call, plain_call
from rfix._core.problems import RfixError, quoted
from rfix._core.qso import Log, Qso
from rfix._core.rst import as_report
from rfix._core.times import parse_clock, parse_date, second_of
from rfix._files import foreign
from rfix._files.load import ForeignFileError
from rfix._files.text import Text
from rfix._formats import jet
from rfix._formats.adif.table import Row

# The columns whose meaning was confirmed. Any other keeps its name, as APP_N3FJP_QSLR does.
_FIELDS = {
    "fldOperator": "OPERATOR",
    "fldContestID": "CONTEST_ID",
    "fldClass": "CLASS",
    "fldSection": "ARRL_SECT",
    "fldGridR": "GRIDSQUARE",
    "fldGridS": "MY_GRIDSQUARE",
    "fldState": "STATE",
    "fldNameR": "NAME",
    "fldNameS": "MY_NAME",
}
_READ_OTHERWISE = (
    "fldCall fldDateStr fldTimeOnStr fldBand fldFrequency fldMode fldPrimaryKey".split()
)
_REPORTS = ("fldRstS", "fldRstR")


def read(text: Text) -> Log:
    try:
        contacts = jet.table(text.data, "tblContacts")
    except jet.DamageError as error:
        raise RfixError(
            f"{text.name}: this database is damaged: {error}; {foreign.AS_ADIF}"
        ) from None
    if not contacts:
        raise ForeignFileError(text.name, foreign.ACCESS)
    log = Log(text.name, text.path, "n3fjp", may_have_stock=True, holds_many_contests=True)
    number = 0
    for number, cells in enumerate(contacts.rows(), 1):
        if cells is None:
            log.skip(number, f"row {number} of this database is damaged")
        else:
            _add(log, number, cells)
    if number != contacts.stated_rows:
        message = f"this database should have {contacts.stated_rows} QSOs, and {number} were found"
        log.warn(
            0, "unreadable-log-line", f"{message}; the file may be damaged, so {foreign.AS_ADIF}"
        )
    log.qsos.sort(key=lambda qso: (qso.minute, qso.second))
    return log


def _add(log: Log, number: int, cells: Mapping[str, str]) -> None:
    date, time = cells.get("fldDateStr", ""), cells.get("fldTimeOnStr", "")
    day, clock, call = (
        parse_date(date),
        parse_clock(time),
        plain_call(cells.get("fldCall", "").upper()),
    )
    freq = cells.get("fldFrequency", "")
    hz, step = parse_frequency(freq, MHZ)
    # Bands are in metres. How those above 2 m are spelled is not known, so the frequency decides.
    band = BY_NAME.get(f"{cells.get('fldBand', '')}M") or band_of(hz)
    if day is None or clock is None or not band or not could_be_call(call):
        log.skip(number, f"cannot read the time, call or band of {quoted(f'{date} {time} {call}')}")
        return
    qso = Qso(
        log.name, number, day + clock, intern(call), band, intern(cells.get("fldMode", "").upper())
    )
    qso.second = second_of(time)
    if hz and hz not in band:
        log.outside_band(number, f"{quoted(freq)} MHz", band)
    elif hz not in BY_NOMINAL:
        qso.hz, qso.step = hz, step
    qso.rst_sent, qso.rst_rcvd = (as_report(cells.get(column, "")) for column in _REPORTS)
    fields = {}
    for column, value in cells.items():
        if value == jet.TOO_LONG:
            log.warn(number, "long-text", f"the {column} of {qso} is too long to be read")
        elif column not in _READ_OTHERWISE and not (column in _REPORTS and as_report(value)):
            fields[_FIELDS.get(column) or _private_name(column)] = intern(value)
    qso.fields = Row.of(fields)
    log.qsos.append(qso)


def _private_name(column: str) -> str:
    letters = filter(lambda char: char.isascii() and char.isalnum(), column.removeprefix("fld"))
    return f"APP_N3FJP_{''.join(letters).upper()}"
