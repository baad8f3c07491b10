"""Modes: the many names that logs use, Cabrillo's five codes and ADIF's MODE and SUBMODE."""

from pathlib import Path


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
