"""One Cabrillo line as one ADIF record. What is not certain is left out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from rfix.contests.exchange.adif import received_fields, sent_fields
from rfix.contests.exchange.model import Exchange
from rfix.contests.exchange.places import CANADA
from rfix.contests.exchange.words import Words, read_words
from rfix.files.text import to_ascii
from rfix.formats.adif.write import band_fields, fields, time_fields
from rfix.formats.adif.write import field as tag
from rfix.formats.cabrillo.read import QsoLine
from rfix.model.bands import Band
from rfix.model.calls import (
    SHORTEST_CUT,
    Sender,
    is_call,
    is_plain_call,
    lotw_accepts,
    may_be_glued,
    sender_of,
)
from rfix.model.modes import ADIF_MODES, VAGUE, default_report, family
from rfix.model.problems import Level, Problem, quoted
from rfix.model.qso import CODE_FIELD, TRANSMITTER_FIELD, UNSCORED_FIELD
from rfix.model.times import DAY
from rfix.reading.layout import Layout

_Flaw = tuple[str, str, Level]  # a problem's kind, message and level


class _Part(NamedTuple):
    """Some fields of a record."""

    text: str
    values: dict[str, str]
    flaws: tuple[_Flaw, ...]
    supplies: tuple[str, ...]  # which of the fixed fields


@dataclass(frozen=True)
class RecordSettings:
    power: str
    rst_sent: str
    rst_rcvd: str
    legacy: bool
    fixed: Mapping[str, str]  # for every record that has no value of its own
    is_for_logbook: bool = False  # which takes values, not text, and keeps letters beyond ASCII


@dataclass
class Recorder:
    """Most parts of a record repeat from line to line, so each is worked out once."""

    layout: Layout
    settings: RecordSettings
    modes: Mapping[str, str]  # what the vague codes stand for
    header_call: str
    from_header: dict[str, str]
    code_page: str
    problems: list[Problem]
    without_mode: int = 0  # digital QSOs
    kept: set[str] = field(default_factory=set)  # fixed fields for which some record had its own

    def __post_init__(self) -> None:
        remembered = lru_cache(maxsize=8192)
        self._own_part = remembered(self._own)
        self._received_part = remembered(self._received)
        self._mode_part = remembered(self._mode)
        self._fixed = lru_cache(self._fixed_fields)
        self._header_part = self._part(self.from_header)

    def forget(self) -> None:
        """The caches refer back to this object, so they would outlast it."""
        for remembered in (self._own_part, self._received_part):
            remembered.cache_clear()

    def record(self, line: QsoLine, band: Band) -> str:
        qso = line.qso
        call, mode, theirs, own, transmitter = self._parts(line)
        marks = (
            self._fixed(mode.supplies + own.supplies + theirs.supplies)
            if self.settings.fixed
            else ""
        )
        if transmitter:
            marks += f"{tag(TRANSMITTER_FIELD, transmitter)} "
        if line.unscored:
            marks += f"{tag(UNSCORED_FIELD, 'Y')} "
        return (
            f"{tag('CALL', call)} {_time_text(qso.minute)}{_band_text(band, qso.hz, qso.step)}"
            f"{mode.text}{theirs.text}{own.text}{self._header_part.text}{marks}<EOR>\n"
        )

    def values(self, line: QsoLine) -> dict[str, str]:
        """The same record as a mapping, less the fixed fields."""
        qso = line.qso
        call, mode, theirs, own, transmitter = self._parts(line)
        values = {
            "CALL": call,
            **time_fields(qso.minute),
            **band_fields(qso.band, qso.hz, qso.step),
            **mode.values,
            **theirs.values,
            **own.values,
            **self._header_part.values,
        }
        if transmitter:
            values[TRANSMITTER_FIELD] = transmitter
        if line.unscored:
            values[UNSCORED_FIELD] = "Y"
        return values

    def _parts(self, line: QsoLine) -> tuple[str, _Part, _Part, _Part, str]:
        """The call, the mode, their exchange, the own one, and the transmitter's digit."""
        qso = line.qso
        call = qso.call if is_plain_call(qso.call) else self._odd_call(line)
        mode_name = self.modes.get(qso.mode, qso.mode)
        if not mode_name and qso.mode in VAGUE:
            self.without_mode += 1
        sent, received, transmitter = self.layout.split(line)
        report_mode = mode_name if mode_name in ADIF_MODES else qso.mode
        mode = self._mode_part(mode_name, qso.mode)
        own = self._own_part(line.own_call, sent, report_mode)
        theirs = self._received_part(received, sender_of(call), report_mode)
        for flaw in mode.flaws + own.flaws + theirs.flaws:
            self.problems.append(Problem(qso.file, qso.line, *flaw))
        return call, mode, theirs, own, transmitter

    def _part(self, values: dict[str, str], *flaws: _Flaw) -> _Part:
        supplied = self._supplied(values) if self.settings.fixed else ()
        values = {name: value for name, value in values.items() if value}
        text = "" if self.settings.is_for_logbook else fields(values)
        return _Part(text, values, flaws, supplied)

    def _supplied(self, values: dict[str, str]) -> tuple[str, ...]:
        """The fixed fields that give way to these values."""
        fixed = self.settings.fixed
        supplied = tuple(name for name in fixed if values.get(name))
        self.kept.update(name for name in supplied if values[name].upper() != fixed[name].upper())
        if values.get("MODE") and "SUBMODE" in fixed and "SUBMODE" not in supplied:
            mode_of_submode, _ = ADIF_MODES[fixed["SUBMODE"].upper()]
            if mode_of_submode != values["MODE"]:
                supplied += ("SUBMODE",)  # which keeps it off this record
        return supplied

    def _fixed_fields(self, supplied: tuple[str, ...]) -> str:
        taken = (*supplied, *self._header_part.supplies, TRANSMITTER_FIELD, UNSCORED_FIELD)
        return fields({n: value for n, value in self.settings.fixed.items() if n not in taken})

    def _odd_call(self, line: QsoLine) -> str:
        qso = line.qso
        call, message = qso.call, ""
        if not lotw_accepts(call) and lotw_accepts(call.strip("/")):
            call = call.strip("/")
            message = f"{qso.call} looks cut short, and is written as {call}; complete it by hand"
        elif not lotw_accepts(call):
            message = f"LoTW will not accept the call {call}; check it"
        elif may_be_glued(call):
            message = f"{call} may be an exchange and a call with no blank between them; check it"
        if message:
            self.problems.append(Problem(qso.file, qso.line, "call", message))
        return call

    def _mode(self, name: str, written: str) -> _Part:
        """A name that ADIF lacks is written only if the user typed it."""
        mode, submode = ADIF_MODES.get(name, (name if name != written else "", ""))
        if not mode and written not in VAGUE:
            message = f"the mode {quoted(written)} is unknown, so none is written; correct the line"
            return self._part({}, ("unknown-mode", message, "warning"))
        if not mode:
            return self._part({CODE_FIELD: written})
        legacy = self.settings.legacy
        return self._part(
            {"MODE": submode or mode} if legacy else {"MODE": mode, "SUBMODE": submode}
        )

    def _own(self, call: str, words: Words, mode: str) -> _Part:
        call = station_call(call, self.header_call)
        plain, flaws = self._plain(words)
        sent = read_words(self.layout.sent, plain, sender_of(call), family(mode))
        values = {
            "STATION_CALLSIGN": call,
            "RST_SENT": sent.report or default_report(self.settings.rst_sent, mode),
            "STX_STRING": sent.text,
            "TX_PWR": self.settings.power,
        }
        values = self._as_typed(values | sent_fields(sent), words, plain)
        return self._part(values, *flaws, *_untyped(sent, "sent"))

    def _received(self, words: Words, sender: Sender, mode: str) -> _Part:
        plain, flaws = self._plain(words)
        received = read_words(self.layout.received, plain, sender, family(mode))
        values = {
            "RST_RCVD": received.report or default_report(self.settings.rst_rcvd, mode),
            "SRX_STRING": received.text,
            **received_fields(received),
        }
        if self.settings.legacy and values.get("DXCC") == CANADA:
            values["VE_PROV"] = values.pop("STATE", "")
        values = self._as_typed(values, words, plain)
        return self._part(values, *flaws, *_untyped(received, "received"))

    def _plain(self, words: Words) -> tuple[Words, list[_Flaw]]:
        text = " ".join(words)
        plain = to_ascii(text).upper()
        if plain == text:
            return words, []
        if self.settings.is_for_logbook and len(plain.split()) == len(words):
            return tuple(plain.split()), []
        message = f"ADIF has only ASCII, so {quoted(text)}{self.code_page} becomes {quoted(plain)}"
        return tuple(plain.split()), [("not-ascii", message, "warning")]

    def _as_typed(self, values: dict[str, str], words: Words, plain: Words) -> dict[str, str]:
        """An exchange is understood in ASCII. This puts the letters back where they may stay."""
        if plain == words or not self.settings.is_for_logbook or len(plain) != len(words):
            return values
        typed = dict(zip(plain, words, strict=True))
        texts = values.keys() & {"SRX_STRING", "STX_STRING", "NAME", "MY_NAME"}
        return values | {
            name: " ".join(typed.get(word, word) for word in values[name].split()) for name in texts
        }


def station_call(in_line: str, in_header: str) -> str:
    """The line's own call, unless that was cut short or is none."""
    was_cut = len(in_line) >= SHORTEST_CUT and in_header.startswith(in_line)
    if was_cut or not is_call(in_line):
        in_line = in_header or (in_line if lotw_accepts(in_line) else "")
    return in_line.rstrip("/")


def _untyped(exchange: Exchange, side: str) -> list[_Flaw]:
    if exchange.strays:
        what = (
            f"{quoted(' '.join(exchange.strays))} does not fit the {side} exchange of this contest"
        )
        return [("exchange", f"{what}, so it is kept only as text", "warning")]
    has_place = exchange.sender.country in ("US", "CA") and not exchange.sender.is_overseas
    return [
        (
            "place",
            f"{quoted(item.word)} is not clearly one place, so it is kept only as text",
            "note",
        )
        for item in exchange.items
        if has_place and item and item.values is None and item.kind in ("loc", "sp", "sec")
        if item.word not in ("DX", "CWA")
    ]


@lru_cache(maxsize=DAY)
def _time_text(minute: int) -> str:
    return fields(time_fields(minute))


@lru_cache(maxsize=4096)
def _band_text(band: Band, hz: int, step: int) -> str:
    return fields(band_fields(band, hz, step))
