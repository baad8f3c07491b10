"""Where each logbook program keeps a QSO in its SQLite file. A program is a row of data."""

from typing import NamedTuple

from rfix._core.bands import KHZ, MHZ
from rfix._formats.sqlite import Database


class Program(NamedTuple):
    """`call` and the two frequencies are columns. The other values may be any SQL expression."""

    name: str
    table: str
    sign: str  # a column that tells this table from others of its name
    call: str
    time: str
    band: str
    mode: str
    submode: str  # empty if it is in a column of that name, or nowhere
    frequency: str
    receive_frequency: str
    unit: int  # of the frequencies, in Hz
    was_tried: bool = False  # with a file that the program wrote, and in the program itself


PROGRAMS = (
    Program(
        name="KLog",
        table="log",
        sign="bandid",
        call="call",
        time="qso_date",
        band="(SELECT name FROM band WHERE band.id = bandid)",
        mode="(SELECT name FROM mode WHERE mode.id = modeid)",
        submode="(SELECT submode FROM mode WHERE mode.id = modeid)",
        frequency="freq",
        receive_frequency="freq_rx",
        unit=MHZ,
        was_tried=True,
    ),
    Program(
        name="QLog",
        table="contacts",
        sign="start_time",
        call="callsign",
        time="start_time",
        band="band",
        mode="mode",
        submode="",
        frequency="freq",
        receive_frequency="freq_rx",
        unit=MHZ,
    ),
    Program(
        name="Log4OM 2",
        table="Log",
        sign="qsoid",
        call="callsign",
        time="qsodate",
        band="band",
        mode="mode",
        submode="",
        frequency="freq",
        receive_frequency="freqrx",
        unit=KHZ,
    ),
    Program(
        name="HRD Logbook",
        table="TABLE_HRD_CONTACTS_V07",
        sign="COL_PRIMARY_KEY",
        call="COL_CALL",
        time="substr(COL_QSO_DATE, 1, 10) || ' ' || COL_TIME_ON",
        band="COL_BAND",
        mode="COL_MODE",
        submode="",
        frequency="COL_FREQ",
        receive_frequency="COL_FREQ_RX",
        unit=1,
    ),
)

# Further ADIF fields that are read where a column has the same name, but for `_` and `COL_`. Other
# columns are left, since a program may keep its own codes in them, as KLog does in band_rx.
TEXT_FIELDS = """SUBMODE STATION_CALLSIGN OPERATOR RST_SENT RST_RCVD CONTEST_ID STX SRX STX_STRING
    SRX_STRING NAME QTH COMMENT GRIDSQUARE STATE CNTY SOTA_REF POTA_REF SIG_INFO MY_SOTA_REF
    MY_POTA_REF MY_SIG_INFO QSL_SENT QSL_RCVD LOTW_QSL_SENT LOTW_QSL_RCVD EQSL_QSL_SENT
    EQSL_QSL_RCVD""".split()
DATE_FIELDS = "QSLSDATE QSLRDATE LOTW_QSLSDATE LOTW_QSLRDATE EQSL_QSLSDATE EQSL_QSLRDATE".split()


def program_of(database: Database) -> Program | None:
    for program in PROGRAMS:
        columns = {name.upper() for name in database.columns(program.table)}
        if {program.sign.upper(), program.call.upper(), program.frequency.upper()} <= columns:
            return program
    return None


def further_columns(database: Database, program: Program) -> dict[str, str]:
    """By ADIF's names."""
    by_name = {_plain(column): column for column in database.columns(program.table)}
    fields = (*TEXT_FIELDS, *DATE_FIELDS)
    return {name: by_name[_plain(name)] for name in fields if _plain(name) in by_name}


def _plain(name: str) -> str:
    return name.upper().removeprefix("COL_").replace("_", "")
