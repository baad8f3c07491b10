"""The one model of a contest, loaded from the built-in table, cabrillo.fmt or DXLog.net."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rfix._bands import Band
from rfix._exchange.pattern import ANY_EXCHANGE, Pattern


class Column(NamedTuple):
    item: str  # TLF's name for it, or one of the sent pieces NR, MYCQZONE and EXCHANGE
    width: int
    right: bool = False
    pad: str = " "


class Form(NamedTuple):
    """The columns of a Cabrillo line, as a user's file lays them down."""

    qso: tuple[Column, ...]
    qtc: tuple[Column, ...] = ()
    cuts: bool = False  # a value wider than its column is cut, as TLF does
    separators: str = " "  # what divides the received exchange into EXC1 to EXC4
    ending: str = ""
    empty_exchange: str = ""  # written when nothing was received

    @property
    def items(self) -> list[str]:
        return [column.item for column in self.qso]


@dataclass(frozen=True)
class Template:
    name: str = ""  # as in the CONTEST: line
    adif_id: str = ""
    sent: tuple[Pattern, ...] = ANY_EXCHANGE  # alternatives; the lines of a file decide
    received: tuple[Pattern, ...] = ANY_EXCHANGE
    call_column: int = 56
    has_qtc: bool = False
    form: Form | None = None
    bands: tuple[Band, ...] = ()  # empty: any
    modes: tuple[str, ...] = ()  # Cabrillo's codes; empty: any
    mode_codes: Mapping[str, str] = field(default_factory=dict)  # where they are not the usual
    dupes: tuple[str, ...] = ("band", "mode")  # a station counts once for each of these
    aliases: tuple[str, ...] = ()
    month: int = 0
    earlier_adif_id: tuple[str, int] = ("", 0)  # and its last year

    @property
    def knows_exchange(self) -> bool:
        return any(pattern.fields for pattern in self.received)
