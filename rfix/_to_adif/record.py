"""One Cabrillo line as one ADIF record. What is not certain is left out."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from rfix._adif.write import field as tag
from rfix._adif.write import fields
from rfix._bands import Band, format_mhz
from rfix._cabrillo.read import QsoLine
from rfix._calls import SHORTEST_CUT, country, is_call, lotw_accepts
from rfix._entry.layout import Layout, Words
from rfix._exchange.kinds import OWN_NAMES
from rfix._exchange.places import CANADA
from rfix._exchange.words import read_exchange
from rfix._files.encoding import to_ascii
from rfix._modes import ADIF_MODES, VAGUE
from rfix._problems import Problem, quoted
from rfix._qso import TRANSMITTER_FIELD, UNSCORED_FIELD
from rfix._rst import default_report
from rfix._times import DAY, date_of, hhmm

_Flaw = tuple[str, str]  # a problem's kind and message
_Part = tuple[str, tuple[_Flaw, ...]]  # some fields of a record, and what to say about them


@dataclass(frozen=True)
class Settings:
    power: str
    rst_sent: str
    rst_rcvd: str
    modes: dict[str, str]  # what PH, RY and DG stand for
    legacy: bool


@dataclass
class Recorder:
    """Most parts of a record repeat from line to line, so each is worked out once."""

    layout: Layout
    settings: Settings
    header_call: str
    every_record: str
    code_page: str
    problems: list[Problem]
    without_mode: dict[str, int] = field(default_factory=dict)  # QSOs, by the line's mode

    def __post_init__(self) -> None:
        remembered: Callable[..., Callable[..., _Part]] = lru_cache(maxsize=4096)
        self._own_part = remembered(self._own)
        self._received_part = remembered(self._received)

    def record(self, line: QsoLine, band: Band) -> str:
        qso = line.qso
        call = qso.call if lotw_accepts(qso.call) else self._odd_call(line)
        mode = self.settings.modes.get(VAGUE.get(qso.mode, ""), qso.mode)
        mode_fields = _mode_fields(mode, self.settings.legacy, mode != qso.mode)
        if not mode_fields:
            self.without_mode[qso.mode] = self.without_mode.get(qso.mode, 0) + 1
        sent, received, transmitter = self.layout.split(line)
        report_mode = mode if mode in ADIF_MODES else qso.mode
        own, own_flaws = self._own_part(line.own_call, sent, report_mode)
        theirs, flaws = self._received_part(received, country(call), report_mode)
        for flaw in own_flaws + flaws:
            self.problems.append(Problem(qso.file, qso.line, *flaw))
        marks = ""
        if transmitter:
            marks = f"{tag(TRANSMITTER_FIELD, transmitter)} "
        if line.unscored:
            marks += f"{tag(UNSCORED_FIELD, 'Y')} "
        return (
            f"{tag('CALL', call)} {_time_fields(qso.minute)}{_band_fields(band, qso.hz, qso.step)}"
            f"{mode_fields}{theirs}{own}{self.every_record}{marks}<EOR>\n"
        )

    def _odd_call(self, line: QsoLine) -> str:
        qso = line.qso
        call = qso.call.strip("/")
        if lotw_accepts(call):
            message = f"{qso.call} looks cut short, and is written as {call}; complete it by hand"
        else:
            call, message = qso.call, f"LoTW will not accept the call {qso.call}; check it"
        self.problems.append(Problem(qso.file, qso.line, "call", message))
        return call

    def _own(self, call: str, words: Words, mode: str) -> _Part:
        was_cut = len(call) >= SHORTEST_CUT and self.header_call.startswith(call)
        if was_cut or not is_call(call):
            call = self.header_call or (call if lotw_accepts(call) else "")
        words, flaws = self._plain(words)
        sent = read_exchange(self.layout.sent, words, country(call))
        values = {
            "STATION_CALLSIGN": call.rstrip("/"),
            "RST_SENT": sent.report or default_report(self.settings.rst_sent, mode),
            "STX_STRING": sent.text,
            "TX_PWR": self.settings.power,
        }
        values |= {OWN_NAMES[name]: v for name, v in sent.fields.items() if name in OWN_NAMES}
        return fields(values), flaws + _stray(sent.strays, "sent", "STX_STRING")

    def _received(self, words: Words, home: str, mode: str) -> _Part:
        words, flaws = self._plain(words)
        received = read_exchange(self.layout.received, words, home)
        values = {
            "RST_RCVD": received.report or default_report(self.settings.rst_rcvd, mode),
            "SRX_STRING": received.text,
            **received.fields,
        }
        if self.settings.legacy and values.get("DXCC") == CANADA:
            values["VE_PROV"] = values.pop("STATE", "")
        return fields(values), flaws + _stray(received.strays, "received", "SRX_STRING")

    def _plain(self, words: Words) -> tuple[Words, tuple[_Flaw, ...]]:
        text = " ".join(words)
        plain = to_ascii(text).upper()
        if plain == text:
            return words, ()
        message = f"ADIF has only ASCII, so {quoted(text)}{self.code_page} becomes {quoted(plain)}"
        return tuple(plain.split()), (("not-ascii", message),)


def _stray(words: Words, side: str, name: str) -> tuple[_Flaw, ...]:
    message = f"{quoted(' '.join(words))} fits no field of the {side} exchange; kept in {name} only"
    return (("exchange", message),) if words else ()


@lru_cache(maxsize=256)
def _mode_fields(name: str, legacy: bool, typed: bool) -> str:
    mode, submode = ADIF_MODES.get(name, (name if typed else "", ""))
    return fields({"MODE": submode or mode} if legacy else {"MODE": mode, "SUBMODE": submode})


@lru_cache(maxsize=DAY)
def _time_fields(minute: int) -> str:
    return fields(
        {"QSO_DATE": date_of(minute).isoformat().replace("-", ""), "TIME_ON": hhmm(minute)}
    )


@lru_cache(maxsize=4096)
def _band_fields(band: Band, hz: int, step: int) -> str:
    return fields({"BAND": band.name, "FREQ": format_mhz(hz, step) if hz else ""})
