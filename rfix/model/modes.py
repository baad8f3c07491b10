"""Modes, by the logs' many names, Cabrillo's five codes and ADIF's; and their signal reports."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from sys import intern

REPORT = re.compile(r"[1-5][1-9N][1-9N]?|[+-]\d\d?", re.ASCII)
_USUAL = re.compile(r"[3-5][3-9]9|5NN|[+-]\d\d?", re.ASCII)
_USUAL_ON_PHONE = re.compile(r"5[5-9]")

_MOSTLY = 0.6  # leaves room for lines that lack their report
_DEFAULTS = {"CW": "599", "digital": "599", "phone": "59"}


def _adif_modes() -> dict[str, tuple[str, str]]:
    modes = {}
    for line in Path(__file__).with_name("adif_modes.txt").read_text("ascii").splitlines()[1:]:
        mode, _, submodes = line.partition(":")
        modes[mode] = mode, ""
        modes |= {name: (mode, name) for name in submodes.strip().split(", ") if name}
    return modes


# Name -> (MODE, SUBMODE).
ADIF_MODES = _adif_modes()
# A radio's names, which some loggers copy.
ADIF_MODES |= dict.fromkeys(("CW-U", "CW-L", "CW-R", "CWU", "CWL", "CWR"), ("CW", ""))
ADIF_MODES |= dict.fromkeys(("RTTY-U", "RTTY-L", "RTTY-R", "RTTYR"), ("RTTY", ""))
# PS is PSK31 in Xlog's Cabrillo and PSK63 in RSGB contests, so it gives no submode.
ADIF_MODES |= {"PS": ("PSK", ""), "PM": ("PSK", "PSK63"), "PO": ("PSK", "PSK125")}
ADIF_MODES |= {f"BPSK{baud}": ("PSK", f"PSK{baud}") for baud in (31, 63, 125)}

# Names that tell only the family of the mode, with their Cabrillo codes.
VAGUE = {"PH": "PH", "PHONE": "PH", "RY": "RY"} | dict.fromkeys(
    ("DG", "DI", "DIG", "DIGI", "DIGITAL", "DATA"), "DG"
)

_CODES = {"CW": "CW", "SSB": "PH", "AM": "PH", "DIGITALVOICE": "PH", "FM": "FM", "RTTY": "RY"}
_CODE_OF = {name: _CODES.get(mode, "DG") for name, (mode, _) in ADIF_MODES.items()} | VAGUE
_FAMILIES = {"CW": "CW", "PH": "phone", "FM": "phone", "RY": "digital", "DG": "digital"}
FAMILY_OF = {name: _FAMILIES[code] for name, code in _CODE_OF.items()}


def cabrillo_code(mode: str) -> str:
    """CW, PH, FM, RY or DG; empty for a name that is not known."""
    return _CODE_OF.get(mode, "")


def family(mode: str) -> str:
    """CW, phone, digital or empty: as much as any two loggers can be trusted to agree on."""
    return FAMILY_OF.get(mode, "")


def as_report(word: str) -> str:
    """The word if it has a report's shape; else nothing."""
    return intern(word) if REPORT.fullmatch(word) else ""


def is_usual(word: str, mode: str) -> bool:
    """Whether contesters commonly give this report. Many serials have a report's mere shape."""
    return bool(
        _USUAL.fullmatch(word) or (family(mode) == "phone" and _USUAL_ON_PHONE.fullmatch(word))
    )


def are_reports(*columns: Sequence[tuple[str, str]]) -> bool:
    """Whether all these columns of (word, mode) hold reports. Empty columns have no say."""
    usual = total = 0
    for column in columns:
        counts = Counter(column).items()  # a column of reports has few different cells
        shaped = sum(count for (word, _), count in counts if REPORT.fullmatch(word))
        if shaped < _MOSTLY * len(column):
            return False
        usual += sum(count for cell, count in counts if is_usual(*cell))
        total += len(column)
    return total > 0 and usual >= total / 2


def default_report(option: str, mode: str) -> str:
    """The report that --rst-sent or --rst-rcvd stands for; `AUTO` needs a known mode."""
    return _DEFAULTS.get(family(mode), "") if option == "AUTO" else option
