"""Whether a record's value says anything that the joined record does not."""

import re
from collections.abc import Callable
from functools import lru_cache

from rfix.formats.adif.qsos import is_same_frequency, lacks_frequency
from rfix.merge.record import Fields, Record
from rfix.model.bands import KHZ, MHZ, parse_frequency
from rfix.model.calls import CUT_IN_EXPORT, plain_call
from rfix.model.modes import ADIF_MODES, VAGUE
from rfix.model.qso import CODE_FIELD, LONGEST_QSO
from rfix.model.times import DAY, parse_clock, parse_date, second_of
from rfix.pairing.compare import PLACE_FIELDS, places_in
from rfix.reading.source import Role

_NUMBER = re.compile(r"[+-]?\d{1,15}(?:\.\d{0,15})?", re.ASCII)
_WORD = re.compile(r"[^\W\d_]+|[1-9]\d*")
_REPORTS = frozenset({"599", "59"})


def is_said(name: str, record: Record, joined: Fields) -> bool:
    """`record` has the field, and the joined record has it otherwise or not at all."""
    if judge := _BY_MEANING.get(name):
        return judge(record, joined)
    kept, value = joined.get(name, ""), record.fields[name]
    if name in ("SRX_STRING", "STX_STRING"):
        # A logger adds to what was sent, such as the country after a DX station's name.
        return _is_part(value, kept) or (record.file.role is Role.LOG and _is_part(kept, value))
    if name in PLACE_FIELDS:
        return bool(kept) and places_in(name, value) <= places_in(name, kept)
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


def _call(record: Record, joined: Fields) -> bool:
    call = joined["CALL"].upper()
    return call == record.qso.call or is_cut_from(record.qso.call, call)


def _time(record: Record, joined: Fields) -> bool:
    """A time with no seconds may have been cut off or rounded, or be the QSO's end."""
    qso, (minute, second) = record.qso, time_of(joined)
    if qso.second:
        return (qso.minute, qso.second) == (minute, second)
    if qso.minute == minute or is_rounded_up(qso.minute, minute, second):
        return True
    is_the_end = parse_clock(joined.get("TIME_OFF", "")) == qso.minute % DAY
    return is_the_end and 0 < qso.minute - minute <= LONGEST_QSO


def time_of(joined: Fields) -> tuple[int, int]:
    """The minute and the second."""
    minute, second = parse_clock(joined["TIME_ON"]) or 0, second_of(joined["TIME_ON"])
    return (parse_date(joined["QSO_DATE"]) or 0) + minute, second


def is_rounded_up(rounded: int, minute: int, second: int) -> bool:
    return rounded == minute + 1 and second >= 30


def _date(record: Record, joined: Fields) -> bool:
    same_day = parse_date(joined["QSO_DATE"]) == record.qso.minute // DAY * DAY
    return same_day or _time(record, joined)


def _band(record: Record, joined: Fields) -> bool:
    name = record.qso.band.name if record.qso.band else record.fields["BAND"]
    return name.upper() == joined.get("BAND", "").upper()


def _frequency(record: Record, joined: Fields) -> bool:
    """Stock values have a message of their own, and one that names a band says nothing."""
    qso = record.qso
    if qso.stock or (not qso.hz and lacks_frequency(record.fields["FREQ"])):
        return True
    return bool(qso.hz) and abs(qso.hz - hz(joined.get("FREQ", ""))) <= KHZ


def _received_frequency(record: Record, joined: Fields) -> bool:
    if repeats_frequency(record.fields):
        return "FREQ_RX" not in joined or repeats_frequency(joined)
    return hz(record.fields["FREQ_RX"]) == hz(joined.get("FREQ_RX", ""))


def repeats_frequency(fields: Fields) -> bool:
    return is_same_frequency(fields["FREQ_RX"], fields.get("FREQ", ""))


def hz(mhz: str) -> int:
    return parse_frequency(mhz, MHZ)[0]


def _mode(record: Record, joined: Fields) -> bool:
    mode, submode = record.exact_mode
    if not mode:  # the record's MODE was only assumed, unless it is a name that ADIF lacks
        return record.qso.mode in ADIF_MODES or record.qso.mode in VAGUE
    name = joined.get("SUBMODE") or joined.get("MODE", "")
    kept = ADIF_MODES.get(name.upper()) or ADIF_MODES.get(joined.get("MODE", "").upper(), ("", ""))
    return kept[0] == mode and submode in ("", kept[1])


def _submode(record: Record, joined: Fields) -> bool:
    submode = record.fields["SUBMODE"].upper()
    if submode in ADIF_MODES:
        return _mode(record, joined)
    return submode == joined.get("SUBMODE", "").upper()


_BY_MEANING: dict[str, Callable[[Record, Fields], bool]] = {
    "CALL": _call,
    "QSO_DATE": _date,
    "TIME_ON": _time,
    "BAND": _band,
    "FREQ": _frequency,
    "FREQ_RX": _received_frequency,
    "MODE": _mode,
    "SUBMODE": _submode,
    CODE_FIELD: lambda record, joined: True,
}
