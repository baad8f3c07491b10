"""The freq field: kHz, a value that only names an HF band, or a designator of a higher band."""

from functools import lru_cache

from rfix._core.bands import BY_DESIGNATOR, BY_NAME, BY_NOMINAL, KHZ, Band, band_of, parse_frequency

_POST_BAND_VALUES = {18_100_000: BY_NAME["17M"], 24_900_000: BY_NAME["12M"]}
_BAND_ONLY = BY_NOMINAL | _POST_BAND_VALUES
# POST writes 144.136 MHz as 136, and contests do not use 2190 m.
_LOWEST = 472 * KHZ
_TLF_60M = 5250 * KHZ


@lru_cache(maxsize=4096)
def parse(text: str) -> tuple[Band | None, int, int, str]:
    """Band, Hz (0 unless it is a real frequency), step, and the text, shared between lines."""
    if text in BY_DESIGNATOR:
        return BY_DESIGNATOR[text], 0, KHZ, text
    hz, step = parse_frequency(text, KHZ)
    if hz < _LOWEST:
        return None, 0, KHZ, text
    if hz in _BAND_ONLY:
        return _BAND_ONLY[hz], 0, KHZ, text
    band = band_of(hz)
    return band, hz if band else 0, step, text


def write(band: Band, hz: int) -> str:
    """Whole kHz, truncated, on HF. Sponsors expect only the designator on higher bands."""
    if not band.is_hf and band.designators:
        return band.designators[0]
    return str((hz or (_TLF_60M if _TLF_60M in band else band.low)) // KHZ)
