"""Sorting the lines of a Cabrillo file into headers, QSOs and QTCs, each cut into words."""

import re
from collections.abc import Iterator

from rfix._core.calls import is_call, is_surely_call, plain_call
from rfix._core.modes import FAMILY_OF as MODE_NAMES
from rfix._files.text import Text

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
