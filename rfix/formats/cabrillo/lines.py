"""The kinds of line in a Cabrillo file, a QSO line's freq field, and the category lines."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from rfix.files.text import Text
from rfix.model.bands import BY_DESIGNATOR, BY_NAME, BY_NOMINAL, KHZ, Band, band_of, parse_frequency
from rfix.model.calls import is_call, is_surely_call, plain_call
from rfix.model.modes import FAMILY_OF as MODE_NAMES
from rfix.model.qso import Written

# Indexes in the words of a QSO line, after its tag.
FREQ, MODE, DATE, TIME, OWN_CALL, EXCHANGE = range(1, 7)

QSO, UNSCORED, QTC, DAMAGED, LEFT_OVER = "QSO:", "X-QSO:", "QTC:", "?", "+"
END = "END-OF-LOG:"
MAIL_QUOTE = "> \t"  # what a reply puts before each line

_TAG = re.compile(r"\s*([A-Z][A-Z\d_-]*)\s*:|\s*(QSO|X-QSO|QTC)(?=\s+\d+\s+[A-Z]+\s+\d)")
_LIKE_QSO = re.compile(r"\d\s+[A-Z]{2,4}\s+\d{4}-\d\d-\d\d\s+\d{4}\s")
_DATE = re.compile(r"\d{4}[-/.]\d\d[-/.]\d\d")
_FREE_TEXT = ("SOAPBOX", "X-", "OFFTIME")

# Its number, its offset in the file, the line, and its words in upper case. The first word is
# the tag with its colon; DAMAGED for what looks like a QSO under no proper tag; or LEFT_OVER for
# untagged text directly below a QSO.
Line = tuple[int, int, str, list[str]]

_POST_BAND_VALUES = {18_100_000: BY_NAME["17M"], 24_900_000: BY_NAME["12M"]}
_BAND_ONLY = BY_NOMINAL | _POST_BAND_VALUES
# POST writes 144.136 MHz as 136, and contests do not use 2190 m.
_LOWEST = 472 * KHZ
_TLF_60M = 5250 * KHZ


def tagged_lines(text: Text) -> Iterator[Line]:
    last_qso = -1
    for number, start, line in text.lines():
        upper = line.upper()
        words = upper.split()
        if words[0] != QSO and not (words := _retagged(upper.lstrip(MAIL_QUOTE))):
            if number == last_qso + 1 and any(map(str.isalnum, line)):
                yield number, start, line, [LEFT_OVER]
            continue
        if words[0] == QSO or words[0] == UNSCORED:
            last_qso = number
            if len(words) > DATE and len(words[MODE]) == 10 and _DATE.fullmatch(words[MODE]):
                # Xlog leaves the mode blank when it has no code for it; people, the frequency.
                words.insert(FREQ if words[FREQ] in MODE_NAMES else MODE, "")
        if not upper.isascii():
            _plain_zeros(words)
        yield number, start, line, words


def _plain_zeros(words: list[str]) -> None:
    """A slashed zero becomes 0 in calls. In an exchange it may well be a Danish name's letter."""
    if words[0] in (QSO, UNSCORED):
        own = words[OWN_CALL : OWN_CALL + 1]
        words[OWN_CALL : OWN_CALL + 1] = map(plain_call, own)
        if not any(map(is_surely_call, words[EXCHANGE:])):
            half = (EXCHANGE + len(words)) // 2
            calls = [at for at in range(EXCHANGE, len(words)) if is_call(plain_call(words[at]))]
            for at in sorted(calls, key=lambda at: abs(at - half))[:1]:
                words[at] = plain_call(words[at])
    elif words[0] in ("CALLSIGN:", "OPERATORS:"):
        words[1:] = map(plain_call, words[1:])


def _retagged(line: str) -> list[str]:
    if line.strip(" \t\r\n\x1a") == END.removesuffix(":"):
        return [END]
    match = _TAG.match(line)
    tag = f"{match[1] or match[2]}:" if match else ""
    is_known = tag in (QSO, UNSCORED, QTC) or tag.startswith(_FREE_TEXT)
    if not is_known and _LIKE_QSO.search(line):
        return [DAMAGED]
    return [tag, *line[match.end() :].split()] if match else []


# The freq field: kHz, a value that only names an HF band, or a designator of a higher band.


@lru_cache(maxsize=4096)
def parse_freq_field(text: str) -> tuple[Band | None, int, int, Written]:
    """Band, Hz (0 unless it is a real frequency), step, and the text, shared between lines."""
    written = Written(FREQ=text)
    if text in BY_DESIGNATOR:
        return BY_DESIGNATOR[text], 0, KHZ, written
    hz, step = parse_frequency(text, KHZ)
    if hz < _LOWEST:
        return None, 0, KHZ, written
    if hz in _BAND_ONLY:
        return _BAND_ONLY[hz], 0, KHZ, written
    band = band_of(hz)
    return band, hz if band else 0, step, written


def freq_field(band: Band, hz: int) -> str:
    """Whole kHz, truncated, on HF. Sponsors expect only the designator on higher bands."""
    if not band.is_hf and band.designators:
        return band.designators[0]
    return str((hz or (_TLF_60M if _TLF_60M in band else band.low)) // KHZ)


def single_band(headers: Mapping[str, str]) -> Band | None:
    version_2 = (word for word in headers.get("CATEGORY", "").split() if word in BY_NAME)
    name = headers.get("CATEGORY-BAND") or next(version_2, "")
    return BY_NAME.get(name) or BY_DESIGNATOR.get(name)
