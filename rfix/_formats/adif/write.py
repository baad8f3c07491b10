"""Writing ADI fields and headers."""

from collections.abc import Mapping

from rfix._core.version import VERSION


def field(name: str, value: str) -> str:
    """One field. The value must be ASCII, so that bytes and characters count alike."""
    return f"<{name}:{len(value)}>{value}"


def fields(values: Mapping[str, str]) -> str:
    """The fields that have a value, each followed by a blank."""
    return "".join([f"{field(name, value)} " for name, value in values.items() if value])


def header() -> str:
    """It has no time stamp, so that the same input always gives the same bytes."""
    about = {"ADIF_VER": "3.1.7", "PROGRAMID": "rfix", "PROGRAMVERSION": VERSION}
    return f"Converted from Cabrillo by rfix\n{fields(about)}<EOH>\n"
