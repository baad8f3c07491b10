"""The one model of a contest, loaded from the built-in table, cabrillo.fmt or DXLog.net."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from rfix._bands import Band


class Field(NamedTuple):
    kinds: tuple[str, ...]  # keys of KINDS; the first that has a meaning for the word wins
    optional: bool = False


class Pattern(NamedTuple):
    """One side's exchange."""

    report: bool
    fields: tuple[Field, ...] = ()
    open_ended: bool = False

    @classmethod
    def parse(cls, text: str) -> "Pattern":
        """Read the notation of contests.toml, such as `rst nr [iota]` or `rst sp/nr ...`."""
        words = text.split()
        fields = tuple(
            Field(tuple(word.strip("[]").split("/")), word.startswith("["))
            for word in words
            if word not in ("rst", "...")
        )
        return cls("rst" in words, fields, "..." in words)

    @property
    def required(self) -> int:
        """How many fields every station must send."""
        return sum(not field.optional for field in self.fields)

    def __str__(self) -> str:
        names = [("[{}]" if f.optional else "{}").format("/".join(f.kinds)) for f in self.fields]
        return " ".join(["rst"] * self.report + names + ["..."] * self.open_ended)


ANY_EXCHANGE = (Pattern.parse("rst ..."), Pattern.parse("..."))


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
