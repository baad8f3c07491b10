"""Small pieces of sentences."""

from collections.abc import Iterable

from rfix.model.bands import format_khz
from rfix.model.problems import counted
from rfix.model.qso import Qso
from rfix.model.times import DAY

_FIELD_WORDS = {
    "BAND": "band",
    "CALL": "call",
    "CNTY": "county",
    "COMMENT": "comment",
    "CONTEST_ID": "contest",
    "CQZ": "CQ zone",
    "DXCC": "country",
    "FREQ": "frequency",
    "FREQ_RX": "receive frequency",
    "GRIDSQUARE": "locator",
    "ITUZ": "ITU zone",
    "MODE": "mode",
    "MY_GRIDSQUARE": "own locator",
    "MY_POTA_REF": "own park",
    "MY_SOTA_REF": "own summit",
    "NAME": "name",
    "OPERATOR": "operator",
    "POTA_REF": "park",
    "QSO_DATE": "date",
    "QSO_DATE_OFF": "end date",
    "RST_RCVD": "received report",
    "RST_SENT": "sent report",
    "SOTA_REF": "summit",
    "SRX": "received serial",
    "SRX_STRING": "received exchange",
    "STATE": "state",
    "STATION_CALLSIGN": "own call",
    "STX": "sent serial",
    "STX_STRING": "sent exchange",
    "SUBMODE": "mode",
    "TIME_OFF": "end time",
    "TIME_ON": "time",
    "TX_PWR": "power",
}


def listed(words: Iterable[str], last_joint: str = "and", most: int = 8) -> str:
    """Each word once.

    >>> listed("abc"), listed("abcdd", most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    distinct = list(dict.fromkeys(words))
    if len(distinct) > most + 1:
        distinct[most:] = [f"{len(distinct) - most} more"]
    *others, last = distinct
    return f"{', '.join(others)} {last_joint} {last}" if others else last


def described(qso: Qso) -> str:
    """Such as "K1AAA at 2003-11-29 12:00 on 14025 kHz CW"."""
    where = f"{format_khz(qso.hz)} kHz" if qso.hz else qso.band.name if qso.band else ""
    return f"{qso} on {where} {qso.mode}".strip() if where else f"{qso} {qso.mode}".strip()


def duration(minutes: int) -> str:
    """
    >>> duration(-7), duration(180), duration(31 * DAY + 5)
    ('7 minutes', '3 hours', '31 days')
    """
    minutes = abs(minutes)
    if minutes >= 2 * DAY or minutes == DAY:
        return counted(round(minutes / DAY), "day")
    return counted(minutes, "minute") if minutes % 60 else counted(minutes // 60, "hour")


def later(minutes: int) -> str:
    return f"{duration(minutes)} {'later' if minutes > 0 else 'earlier'}"


def field_in_words(name: str) -> str:
    """An ADIF field as operators call it; its own name if they have no word for it."""
    return _FIELD_WORDS.get(name, name)
