"""Whether a witness's value says anything that the joined record does not."""

import re
from collections.abc import Callable
from functools import lru_cache

from rfix._archive.group.likeness import same_place
from rfix._archive.source import Role
from rfix._archive.write.logbook.record import Witness
from rfix._core.bands import KHZ, MHZ, parse_frequency
from rfix._core.calls import CUT_IN_EXPORT, plain_call
from rfix._core.modes import ADIF_MODES, VAGUE
from rfix._core.qso import CODE_FIELD
from rfix._core.times import DAY, parse_clock, parse_date, second_of
from rfix._formats.adif.qsos import is_echo, lacks_frequency

Record = dict[str, str]

_NUMBER = re.compile(r"[+-]?\d{1,15}(?:\.\d{0,15})?", re.ASCII)
_WORD = re.compile(r"[^\W\d_]+|[1-9]\d*")
_REPORTS = frozenset({"599", "59"})


def is_said(name: str, witness: Witness, record: Record) -> bool:
    """`witness` has the field, and the record has it otherwise or not at all."""
    if judge := _BY_MEANING.get(name):
        return judge(witness, record)
    kept, value = record.get(name, ""), witness.fields[name]
    if name in ("SRX_STRING", "STX_STRING"):
        # A logger adds to what was sent, such as the country after a DX station's name.
        return _is_part(value, kept) or (witness.file.role is Role.LOG and _is_part(kept, value))
    if name in ("CNTY", "MY_CNTY"):
        return bool(kept) and same_place(kept, value)
    return _plain(kept) == _plain(value)


@lru_cache(maxsize=4096)
def _plain(value: str) -> str | float:
    text = " ".join(plain_call(value.upper()).split())
    return float(text) if _NUMBER.fullmatch(text) else text


@lru_cache(maxsize=4096)
def _words(exchange: str) -> frozenset[str]:
    return frozenset(_WORD.findall(exchange.upper()))


def _is_part(part: str, whole: str) -> bool:
    return _words(part) - _REPORTS <= _words(whole)


def is_cut_from(short: str, call: str) -> bool:
    """TRLog and POST cut long calls short, and a slash left at the end is dropped."""
    was_cut = len(short) in CUT_IN_EXPORT or len(short) + 1 in CUT_IN_EXPORT
    return was_cut and call.startswith(short)


def _call(witness: Witness, record: Record) -> bool:
    call = record["CALL"].upper()
    return call == witness.qso.call or is_cut_from(witness.qso.call, call)


def _time(witness: Witness, record: Record) -> bool:
    """A time with no seconds may have been cut off or rounded."""
    qso, (minute, second) = witness.qso, time_of(record)
    if qso.second:
        return (qso.minute, qso.second) == (minute, second)
    return qso.minute == minute or is_rounded_up(qso.minute, minute, second)


def time_of(record: Record) -> tuple[int, int]:
    """The minute and the second."""
    return _moment(record["QSO_DATE"], record["TIME_ON"])


@lru_cache(maxsize=16)  # asked again for each witness of one record
def _moment(date: str, clock: str) -> tuple[int, int]:
    return (parse_date(date) or 0) + (parse_clock(clock) or 0), second_of(clock)


def is_rounded_up(rounded: int, minute: int, second: int) -> bool:
    return rounded == minute + 1 and second >= 30


def _date(witness: Witness, record: Record) -> bool:
    same_day = parse_date(record["QSO_DATE"]) == witness.qso.minute // DAY * DAY
    return same_day or _time(witness, record)


def _band(witness: Witness, record: Record) -> bool:
    name = witness.qso.band.name if witness.qso.band else witness.fields["BAND"]
    return name.upper() == record.get("BAND", "").upper()


def _frequency(witness: Witness, record: Record) -> bool:
    """Stock values have a message of their own, and one that names a band says nothing."""
    qso = witness.qso
    if qso.stock or (not qso.hz and lacks_frequency(witness.fields["FREQ"])):
        return True
    return bool(qso.hz) and abs(qso.hz - hz(record.get("FREQ", ""))) <= KHZ


def _received_frequency(witness: Witness, record: Record) -> bool:
    if repeats_frequency(witness.fields):
        return "FREQ_RX" not in record or repeats_frequency(record)
    return hz(witness.fields["FREQ_RX"]) == hz(record.get("FREQ_RX", ""))


def repeats_frequency(fields: Record) -> bool:
    return is_echo(fields["FREQ_RX"], fields.get("FREQ", ""))


@lru_cache(maxsize=8192)
def hz(mhz: str) -> int:
    return parse_frequency(mhz, MHZ)[0]


def _mode(witness: Witness, record: Record) -> bool:
    mode, submode = witness.exact_mode
    if not mode:  # the record's MODE was only assumed, unless it is a name that ADIF lacks
        return witness.qso.mode in ADIF_MODES or witness.qso.mode in VAGUE
    name = record.get("SUBMODE") or record.get("MODE", "")
    kept = ADIF_MODES.get(name.upper()) or ADIF_MODES.get(record.get("MODE", "").upper(), ("", ""))
    return kept[0] == mode and submode in ("", kept[1])


def _submode(witness: Witness, record: Record) -> bool:
    submode = witness.fields["SUBMODE"].upper()
    if submode in ADIF_MODES:
        return _mode(witness, record)
    return submode == record.get("SUBMODE", "").upper()


_BY_MEANING: dict[str, Callable[[Witness, Record], bool]] = {
    "CALL": _call,
    "QSO_DATE": _date,
    "TIME_ON": _time,
    "BAND": _band,
    "FREQ": _frequency,
    "FREQ_RX": _received_frequency,
    "MODE": _mode,
    "SUBMODE": _submode,
    CODE_FIELD: lambda witness, record: True,
}
