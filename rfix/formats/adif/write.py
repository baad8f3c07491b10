"""Writing ADI fields and headers."""

from collections.abc import Mapping
from functools import lru_cache

from rfix import __version__
from rfix.files.text import Encoding
from rfix.model.bands import Band, format_mhz
from rfix.model.modes import ADIF_MODES
from rfix.model.qso import LONGEST_QSO
from rfix.model.times import DAY, hhmm, iso_date, parse_clock, second_of

ABOUT = {"ADIF_VER": "3.1.7", "PROGRAMID": "rfix", "PROGRAMVERSION": __version__}


def field(name: str, value: str) -> str:
    """One field. The value must be ASCII, so that bytes and characters count alike."""
    return f"<{name}:{len(value)}>{value}"


def fields(values: Mapping[str, str]) -> str:
    """The fields that have a value, each followed by a blank."""
    return "".join([f"<{name}:{len(value)}>{value} " for name, value in values.items() if value])


def encoded_fields(values: Mapping[str, str], encoding: Encoding, counts_characters: bool) -> bytes:
    """As `fields`, for text in any script.

    Where lengths count bytes, a program that counts characters finds blanks, and loses no field.
    """
    text = fields(values)
    if text.isascii():
        return text.encode()
    parts = []
    for name, value in values.items():
        if data := encoding.encode_freely(value):
            length = len(encoding.readable(value)) if counts_characters else len(data)
            blanks = b" " * (1 if counts_characters else 1 + sum(byte > 0x7F for byte in data))
            parts.append(b"<%s:%d>%s%s" % (encoding.encode_freely(name), length, data, blanks))
    return b"".join(parts)


@lru_cache(maxsize=DAY)
def time_fields(minute: int) -> Mapping[str, str]:
    return {"QSO_DATE": iso_date(minute // DAY).replace("-", ""), "TIME_ON": hhmm(minute)}


def moved_fields(fields: Mapping[str, str], start: int, new: int, second: int) -> dict[str, str]:
    """The times of a record whose start moves. Its end goes along, unless only that was right."""
    values = dict(time_fields(new))
    if second or len(fields.get("TIME_ON", "")) == len("hhmmss"):
        values["TIME_ON"] += f"{second:02}"
    if (end := parse_clock(old_end := fields.get("TIME_OFF", ""))) is None:
        return values
    length = (end - start) % DAY
    if length > LONGEST_QSO >= (end - new) % DAY:
        length = (end - new) % DAY
    ending = time_fields(new + length)
    end_second = second_of(old_end) if length else max(second_of(old_end), second)
    has_seconds = end_second or len(old_end) == len("hhmmss")
    values["TIME_OFF"] = ending["TIME_ON"] + (f"{end_second:02}" if has_seconds else "")
    return values | ({"QSO_DATE_OFF": ending["QSO_DATE"]} if fields.get("QSO_DATE_OFF") else {})


@lru_cache(maxsize=4096)
def band_fields(band: Band | None, hz: int, step: int) -> Mapping[str, str]:
    if band and hz:
        return {"BAND": band.name, "FREQ": format_mhz(hz, step)}
    return {"BAND": band.name} if band else {}


def mode_fields(name: str, legacy: bool = False) -> dict[str, str]:
    """Older logbooks know no SUBMODE. A name that ADIF lacks stays as it is."""
    mode, submode = ADIF_MODES.get(name, (name, ""))
    return (
        {"MODE": mode, "SUBMODE": submode} if submode and not legacy else {"MODE": submode or mode}
    )


def header(source: str = "Cabrillo") -> str:
    """It has no time stamp, so that the same input always gives the same bytes."""
    return f"Converted from {source} by rfix\n{fields(ABOUT)}<EOH>\n"
