"""Modes: the many names that logs use, Cabrillo's five codes and ADIF's MODE and SUBMODE."""

_PLAIN_MODES = """AM ARDOP ATV CLO CONTESTI FAX FM FSK441 FSK FT8 ISCAT JT6M JT44 MSK144 MTONE MT63
    OFDM OLIVIA OPERA PKT PSK2K Q15 QRA64 ROS RTTYM SSTV T10 THOR V4 VOI WINMOR WSPR"""
_SUBMODES = {
    "CHIP": "CHIP64 CHIP128",
    "CW": "PCW",
    "DIGITALVOICE": "C4FM DMR DSTAR FREEDV M17",
    "DOMINO": "DOMINOEX DOMINOF",
    "DYNAMIC": "FREEDATA",
    "HELL": "FMHELL FSKHELL HELL80 HFSK PSKHELL SLOWHELL",
    "JT4": "JT4A JT4B JT4C JT4D JT4E JT4F JT4G",
    "JT9": "JT9A JT9B JT9C JT9D JT9E JT9F JT9G JT9H",
    "JT65": "JT65A JT65B JT65B2 JT65C JT65C2",
    "MFSK": "FST4 FST4W FT2 FT4 JS8 MFSK4 MFSK8 MFSK11 MFSK16 MFSK22 MFSK31 MFSK32 MFSK64 Q65",
    "PAC": "PAC2 PAC3 PAC4",
    "PAX": "PAX2",
    "PSK": """FSK31 PSK10 PSK31 PSK63 PSK63F PSK125 PSK250 PSK500 PSK1000 PSKAM10 PSKAM31 PSKAM50
        PSKFEC31 QPSK31 QPSK63 QPSK125 QPSK250 QPSK500 SIM31""",
    "RTTY": "ASCI",
    "SSB": "LSB USB",
    "THRB": "THRBX",
    "TOR": "AMTORFEC GTOR NAVTEX SITORB",
}
# Name -> (MODE, SUBMODE).
ADIF_MODES = {mode: (mode, "") for mode in (*_PLAIN_MODES.split(), *_SUBMODES)} | {
    submode: (mode, submode) for mode, names in _SUBMODES.items() for submode in names.split()
}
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
