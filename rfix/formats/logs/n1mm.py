"""The SQLite database of N1MM Logger+ and not1mm. One holds all the contests of a station."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache
from sys import intern
from typing import NamedTuple

from rfix.contests import catalog
from rfix.contests.exchange.adif import received_fields
from rfix.contests.exchange.kinds import KINDS
from rfix.contests.exchange.model import Field, Pattern
from rfix.contests.exchange.words import read_words
from rfix.contests.template import Template
from rfix.files import sqlite
from rfix.files.foreign import AS_ADIF
from rfix.files.text import Text
from rfix.formats.adif.table import Row
from rfix.model.bands import BY_NOMINAL, KHZ, MHZ, Band, band_of, format_mhz
from rfix.model.calls import Sender, could_be_call, plain_call, sender_of
from rfix.model.modes import as_report
from rfix.model.problems import RfixError, counted, quoted
from rfix.model.qso import RADIO_FIELD, Log, Qso
from rfix.model.times import parse_minute, second_of

Cells = Mapping[str, str]

_EXCHANGE_COLUMNS = ("NR", "Exchange1", "Sect", "ZN", "Prec", "CK", "Power", "GridSquare")

# N1MM: for each kind of item its columns, the usual first.
_PLACES = ("Sect", "Exchange1")
_COLUMNS_OF = {
    "nr": ("NR",),
    "cq": ("ZN",),
    "name": ("Name",),
    "grid": ("GridSquare",),
    "grid4": ("GridSquare",),
    "precedence": ("Prec",),
    "check": ("CK",),
    "power": ("Power",),
    "class": ("Exchange1",),
} | dict.fromkeys(("sp", "sec", "loc", "iota", "dok", "prefecture"), _PLACES)
# The column of any other kind is not known. A value there is taken if it has that kind's shape.
_TYPED_IN = ("Exchange1", "Sect", "NR")
# Stations of these countries send that kind of item, and never their zone.
_IN_PLACE_OF_A_ZONE = {"prefecture": ("JP",), "sp": ("US", "CA")}

# not1mm: the columns from which it writes its entries, by the source of version 26.10.26. Nearly
# all its contests keep the whole exchange in NR, in Exchange1, or in both.
_NOT1MM_USUAL = ("NR", "Exchange1")
_NOT1MM_COLUMNS = {
    name: columns
    for names, columns in (
        ("ARRL-FIELD-DAY WFDA-CONTEST", ("Exchange1", "Sect")),
        ("ARRL-SS-CW ARRL-SS-SSB", ("NR", "Prec", "CK", "Sect")),
        ("CQ-WW-CW CQ-WW-SSB", ("ZN",)),
        ("CQ-WW-RTTY", ("ZN", "Exchange1")),
        ("CW-OPEN", ("NR", "Name")),
        ("ICWC-MST", ("Name", "NR")),
        ("NAQP-CW NAQP-SSB NAQP-RTTY K1USNSST PHONE-WEEKLY-TEST WRT", ("Name", "Sect")),
    )
    for name in names.split()
}
_NOT1MM_OWN_LOCATOR = ("SSA-MT-CW", "SSA-MT-SSB")  # there GridSquare is the one that was sent

# Columns of integers drop a leading zero. For these kinds 00 is a value, and not "nothing".
_TWO_DIGITS = frozenset(("year", "age"))
_LOCATOR = re.compile(r"[A-R]{2}\d\d(?:[A-X]{2})?", re.IGNORECASE)

_STEP = 10  # Hz; the column is a float of kHz
_DELETED, _EVERYDAY = "-1", "0"  # values of ContestNR
_TABLE = re.compile(rb"table(?i:DXLOGDXLOG)")  # its row in SQLite's list of tables
# Old databases lack the later columns.
_COLUMNS = """TS Call Freq QSXFreq Band Mode ContestNR ContestName StationPrefix Operator SNT RCV
    SentNr NR Exchange1 Sect Name ZN Prec CK Power GridSquare QTH Comment MiscText RoverLocation
    RadioInterfaced CLAIMEDQSO""".split()
# Columns that mean the same in every contest.
_FIELDS = {
    "StationPrefix": "STATION_CALLSIGN",
    "Operator": "OPERATOR",
    "Name": "NAME",
    "QTH": "QTH",
    "Comment": "COMMENT",
    "MiscText": "APP_N1MM_MISCTEXT",
    "RoverLocation": "APP_N1MM_ROVERLOCATION",
    "RadioInterfaced": RADIO_FIELD,
    "CLAIMEDQSO": "APP_N1MM_CLAIMEDQSO",
}
_SERIAL_MARKS = ("#", "001")  # in a log's SentExchange
_QTC_MARKS = ("SQTC", "RQTC")  # in Exchange1: the row is a QTC of the WAE, sent or received


# The received exchange of a row of N1MM or not1mm, as the logger's own entry would have it.
#
# Both loggers also fill columns that nobody copied, above all ZN, which they look up from the call.


def received_exchange(
    call: str, cells: Cells, template: Template, is_not1mm: bool
) -> tuple[str, dict[str, str]]:
    """The exchange, and its ADIF fields. A value that is not used keeps its column's name."""
    unused = {
        column: cells[column] for column in _EXCHANGE_COLUMNS if cells[column] not in ("", "0")
    }
    if cells["Prec"] and cells["CK"].isdecimal():
        unused["CK"] = cells["CK"].zfill(2)
    exchange, fields = "", {}
    if template.knows_exchange:
        pattern, sender = template.received[0], sender_of(call)
        if is_not1mm:
            words = _of_not1mm(cells, unused, pattern)
        else:
            words = _of_n1mm(cells, unused, pattern, sender)
        exchange = " ".join(filter(None, words)).upper()
        fields = dict(_typed(pattern, exchange, sender))
    elif unused.get("NR", "").isdecimal():
        fields["SRX"] = exchange = unused.pop("NR")
    is_own = is_not1mm and cells["ContestName"] in _NOT1MM_OWN_LOCATOR
    locator = unused.get("GridSquare", "")
    agrees = locator.upper().startswith(fields.get("GRIDSQUARE", "").upper())
    if _LOCATOR.fullmatch(locator) and agrees and not is_own:
        fields["GRIDSQUARE"] = unused.pop("GridSquare")
    return exchange, fields | {f"APP_N1MM_{name.upper()}": value for name, value in unused.items()}


def _take(column: str, cells: Cells, unused: dict[str, str]) -> str:
    return cells[column] if column == "Name" else unused.pop(column, "")


def _of_not1mm(cells: Cells, unused: dict[str, str], pattern: Pattern) -> list[str]:
    columns = _NOT1MM_COLUMNS.get(cells["ContestName"], _NOT1MM_USUAL)
    if cells["NR"].isdecimal() and _TWO_DIGITS.issuperset(pattern.fields[0].kinds):
        unused["NR"] = cells["NR"].zfill(2)
    return [_take(column, cells, unused) for column in columns]


def _of_n1mm(cells: Cells, unused: dict[str, str], pattern: Pattern, sender: Sender) -> list[str]:
    words = []
    for field in pattern.fields:
        column = next(_filled_columns(field, cells, unused, sender), "")
        words.append(_take(column, cells, unused) if column else "")
    return words


def _filled_columns(
    field: Field, cells: Cells, unused: dict[str, str], sender: Sender
) -> Iterator[str]:
    """Those that may hold this item, the likeliest first."""
    for kind in (kind for kind in field.kinds if kind != "cq"):
        if kind in _COLUMNS_OF:
            yield from (c for c in _COLUMNS_OF[kind] if c in unused or (c == "Name" and cells[c]))
    for kind in (kind for kind in field.kinds if kind not in _COLUMNS_OF):
        yield from (c for c in _TYPED_IN if KINDS[kind].fits(unused.get(c, "").upper()))
    sends_other = any(sender.country in _IN_PLACE_OF_A_ZONE.get(kind, ()) for kind in field.kinds)
    if "cq" in field.kinds and "ZN" in unused and not sends_other:
        yield "ZN"


@lru_cache(maxsize=8192)
def _typed(pattern: Pattern, exchange: str, sender: Sender) -> dict[str, str]:
    words = tuple(exchange.split())
    return received_fields(read_words(pattern._replace(report=False), words, sender))


class _Contest(NamedTuple):
    name: str = ""
    template: Template = Template()
    sent: str = ""  # the exchange, with a mark for the serial
    is_not1mm: bool = False


def may_be_its(text: Text) -> bool:
    """A quick look, which spares a large database being opened twice."""
    return bool(_TABLE.search(text.data) or _TABLE.search(text.journal))


def read(text: Text) -> Log:
    log = Log(text.name, text.path, "n1mm", may_have_stock=True, holds_many_contests=True)
    with sqlite.opened_copy(text, AS_ADIF) as database:
        if not database.has_table("DXLOG"):
            raise RfixError(
                f"{text.name}: rfix does not know the tables of this database; {AS_ADIF}"
            )
        contests, counts = _Contests(database), Counter[str]()
        try:
            for number, cells in enumerate(database.rows("DXLOG", _COLUMNS), 1):
                if cells["ContestNR"] == _DELETED:
                    continue
                if cells["Exchange1"].upper() in _QTC_MARKS:
                    counts["qtc"] += 1
                else:
                    _add(log, number, cells, contests.of(cells), counts)
        except sqlite3.Error:
            log.skip(len(log.qsos) + 1, "the database is damaged from here on")
        if damage := database.damage():
            message = (
                f"this database is damaged, so QSOs may be missing (SQLite says {damage}); "
                "if you have a backup of it, add that too"
            )
            log.warn(0, "damaged", message)
    log.qsos.sort(key=lambda qso: (qso.minute, qso.second))
    if typed := counts["typed"]:
        message = f"no frequency is taken from {counted(typed, 'QSO')} logged with no radio"
        log.warn(0, "no-radio", message, "note")
    if qtcs := counts["qtc"]:
        message = (
            f"this database has {counted(qtcs, 'QTC')} of the WAE contest, which are no QSOs and "
            "are not read; for an entry with its QTCs, use the logger's own Cabrillo export"
        )
        log.warn(0, "qtc", message, "note")
    if split := counts["split"]:
        message = f"of {counted(split, 'split QSO')}, the column QSXFreq is taken as your frequency"
        log.warn(0, "split", f"{message}; rfix is not sure of that, so check one of these QSOs")
    return log


class _Contests:
    def __init__(self, database: sqlite.Database) -> None:
        names = database.rows("Contest", ("Name", "CabrilloName"))
        self._cabrillo_names = {each["Name"]: each["CabrilloName"] for each in names}
        logs = database.rows("ContestInstance", ("ContestNR", "SentExchange"))
        self._sent = {each["ContestNR"]: each["SentExchange"] for each in logs}
        self._is_not1mm = database.has_column("DXLOG", "Dirty")
        self._known: dict[tuple[str, str], _Contest] = {}

    def of(self, cells: Cells) -> _Contest:
        number, own_name = key = cells["ContestNR"], cells["ContestName"]
        if key not in self._known:
            name = self._cabrillo_names.get(own_name) or own_name
            template = catalog.find(name, catalog.Clues()) or Template()
            is_everyday = number == _EVERYDAY or name == "DX"
            contest = _Contest(name, template, self._sent.get(number, ""), self._is_not1mm)
            self._known[key] = _Contest() if is_everyday else contest
        return self._known[key]


def _add(log: Log, number: int, cells: Cells, contest: _Contest, counts: Counter[str]) -> None:
    date, _, time = cells["TS"].partition(" ")
    minute, call = parse_minute(date, time[:8]), plain_call(cells["Call"].upper())
    received_hz = _hz(cells["Freq"])
    hz = _hz(cells["QSXFreq"]) or received_hz
    band = _band(cells["Band"]) or band_of(hz)
    if minute is None or not band or not could_be_call(call):
        log.skip(number, f"cannot read the time, call or band of {quoted(f'{date} {time} {call}')}")
        return
    qso = Qso(log.name, number, minute, intern(call), band, _mode(cells["Mode"], contest))
    qso.second = second_of(time[:8])
    qso.rst_sent, qso.rst_rcvd = as_report(cells["SNT"]), as_report(cells["RCV"])
    fields = {name: cells[column] for column, name in _FIELDS.items() if cells[column]}
    if hz and cells["RadioInterfaced"] == "0":
        fields["APP_N1MM_TYPED_FREQ"] = format_mhz(hz, _STEP)
        counts["typed"] += 1
    else:
        log.tune(qso, hz, _STEP)
    if qso.hz and received_hz not in (0, hz):
        fields["FREQ_RX"] = format_mhz(received_hz, _STEP)
        counts["split"] += 1
    if contest.template.adif_id:
        fields["CONTEST_ID"] = contest.template.adif_id
    elif contest.name:
        fields["APP_RFIX_CONTEST"] = contest.name
    fields |= _sent(qso, cells["SentNr"], contest)
    exchange, received = received_exchange(call, cells, contest.template, contest.is_not1mm)
    qso.exchange, fields = intern(exchange), received | fields
    qso.fields = Row.of({name: intern(value) for name, value in fields.items()})
    log.qsos.append(qso)


@lru_cache(maxsize=4096)
def _hz(khz: str) -> int:
    try:
        return max(0, round(float(khz) * KHZ / _STEP) * _STEP)
    except (ValueError, OverflowError):
        return 0


@lru_cache(maxsize=64)
def _band(mhz: str) -> Band | None:
    hz = _hz(mhz) * (MHZ // KHZ)
    return BY_NOMINAL.get(hz) or band_of(hz)


def _mode(logged: str, contest: _Contest) -> str:
    """A radio's data mode names none, unless the contest has only one."""
    if not logged.upper().startswith("PKT") or logged.upper() == "PKT":
        return intern(logged.upper())
    return "RTTY" if contest.template.modes == ("RY",) else "DG"


def _sent(qso: Qso, number: str, contest: _Contest) -> dict[str, str]:
    """SentNr counts up in every contest, and not1mm may put the whole exchange there."""
    if not number.isdecimal() or len(number) > 9:
        return {"STX_STRING": number} if number else {}
    qso.serial = int(number) or None
    was_sent = bool(qso.serial) and any(each.has("nr") for each in contest.template.sent)
    serial = number if was_sent else ""
    words = [serial if word in _SERIAL_MARKS else word for word in contest.sent.split()]
    fields = {"STX": serial, "STX_STRING": " ".join(filter(None, words))}
    return {name: value for name, value in fields.items() if value}
