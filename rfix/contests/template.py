"""The one model of a contest, loaded from the built-in table, cabrillo.fmt or DXLog.net."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from rfix.contests.exchange.model import ANY_EXCHANGE, Pattern
from rfix.model.bands import Band
from rfix.model.modes import cabrillo_code

SENT_ITEMS = ("EXC_S", "NR", "MYCQZONE", "EXCHANGE")
ENTRY_FIELDS = {"EXC1": "RCVD", "EXC2": "RECINFO", "EXC3": "RECINFO2", "EXC4": "RECINFO3"}


def data_file(name: str) -> Path:
    return Path(__file__).parent / name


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
    title: str = ""
    adif_id: str = ""
    sent: tuple[Pattern, ...] = ANY_EXCHANGE  # alternatives; the lines of a file decide
    received: tuple[Pattern, ...] = ANY_EXCHANGE
    is_thin: bool = False  # it rests on one source, so no entry is failed by it
    call_column: int = 56
    has_qtc: bool = False
    form: Form | None = None
    bands: tuple[Band, ...] = ()  # empty: any
    modes: tuple[str, ...] = ()  # Cabrillo's codes; empty: any
    usual_modes: tuple[str, ...] = ()  # likewise, where they are not certain enough to enforce
    digital_mode: str = ""  # the only one that the contest has
    mode_codes: Mapping[str, str] = field(default_factory=dict)  # where they are not the usual
    other_codes: tuple[str, ...] = ()  # that the sponsor accepts too
    dupes: tuple[str, ...] | None = None  # a station counts once for each of these; None: unknown
    aliases: tuple[str, ...] = ()
    family: str = ""  # the name of all its editions
    family_modes: tuple[str, ...] = ()  # those of editions that have no name of their own
    month: int = 0  # if that tells the editions apart
    held: tuple[int, ...] = ()  # its months, if entrants borrow its name for other contests
    earlier_adif_id: tuple[str, int] = ("", 0)  # and its last year
    later_modes: tuple[tuple[str, ...], int] = ((), 0)  # and their first year
    scoring: Mapping[str, Any] | None = None  # as in the table; _rules reads it

    @property
    def knows_exchange(self) -> bool:
        return any(pattern.fields for pattern in self.received)

    def modes_in(self, year: int) -> tuple[str, ...]:
        later, since = self.later_modes
        return later if later and year >= since else self.modes

    def allows(self, mode: str, year: int) -> bool:
        modes = self.modes_in(year)
        return not modes or mode in modes or cabrillo_code(mode) in modes

    @property
    def entry_fields(self) -> list[str]:
        """DXLog.net's names for the columns of the received exchange."""
        items = self.form.items if self.form else ["EXC1"]
        return [ENTRY_FIELDS[item] for item in items if item in ENTRY_FIELDS]

    @property
    def sent_items(self) -> list[str]:
        items = self.form.items if self.form else ["EXCHANGE"]
        return [item for item in items if item in SENT_ITEMS]
