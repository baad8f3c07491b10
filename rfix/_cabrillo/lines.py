"""Sorting the lines of a Cabrillo file into headers, QSOs and QTCs, each cut into words."""

import re
from collections.abc import Iterator

from rfix._files.text import Text

# Indexes in the words of a QSO line, after its tag.
FREQ, MODE, DATE, TIME, OWN_CALL, EXCHANGE = range(1, 7)

QSO, UNSCORED, QTC, DAMAGED = "QSO:", "X-QSO:", "QTC:", "?"
MAIL_QUOTE = "> \t"  # what a reply puts before each line

_TAG = re.compile(r"\s*([A-Z][A-Z\d_-]*)\s*:|\s*(QSO|X-QSO|QTC)(?=\s+\d+\s+[A-Z]+\s+\d)")
_LIKE_QSO = re.compile(r"\d\s+[A-Z]{2,4}\s+\d{4}-\d\d-\d\d\s+\d{4}\s")
_FREE_TEXT = ("SOAPBOX", "X-", "OFFTIME")

# Its number, its offset in the file, the line, and its words in upper case. The first word is
# the tag with its colon, or DAMAGED for what looks like a QSO under no proper tag.
Line = tuple[int, int, str, list[str]]


def tagged_lines(text: Text) -> Iterator[Line]:
    for number, start, line in text.lines():
        upper = line.upper()
        words = upper.split()
        if words[0] != QSO and not (words := _retagged(upper.lstrip(MAIL_QUOTE))):
            continue
        # Xlog leaves the mode blank when it has no code for it.
        if len(words) > DATE and len(words[MODE]) == 10 and words[MODE][4] == "-":
            words[MODE:MODE] = [""] if words[0] in (QSO, UNSCORED) else []
        yield number, start, line, words


def _retagged(line: str) -> list[str]:
    match = _TAG.match(line)
    tag = f"{match[1] or match[2]}:" if match else ""
    is_known = tag in (QSO, UNSCORED, QTC) or tag.startswith(_FREE_TEXT)
    if not is_known and _LIKE_QSO.search(line):
        return [DAMAGED]
    return [tag, *line[match.end() :].split()] if match else []
