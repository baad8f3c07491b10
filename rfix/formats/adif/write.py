"""Writing ADI fields and headers."""

from collections.abc import Mapping
from functools import lru_cache

from rfix import __version__
from rfix.files.text import Encoding
from rfix.model.bands import Band, format_mhz
from rfix.model.modes import ADIF_MODES
from rfix.model.times import DAY, hhmm, iso_date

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
