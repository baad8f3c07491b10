"""The received exchange of a row of N1MM or not1mm, as the logger's own entry would have it.

Both loggers also fill columns that nobody copied, above all ZN, which they look up from the call.
"""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from rfix._contests.exchange.adif import received_fields
from rfix._contests.exchange.kinds import KINDS
from rfix._contests.exchange.pattern import Field, Pattern
from rfix._contests.exchange.words import read_words
from rfix._contests.template import Template
from rfix._core.calls import Sender, sender_of

Cells = Mapping[str, str]

_COLUMNS = ("NR", "Exchange1", "Sect", "ZN", "Prec", "CK", "Power", "GridSquare")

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


def received(
    call: str, cells: Cells, template: Template, is_not1mm: bool
) -> tuple[str, dict[str, str]]:
    """The exchange, and its ADIF fields. A value that is not used keeps its column's name."""
    unused = {column: cells[column] for column in _COLUMNS if cells[column] not in ("", "0")}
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
