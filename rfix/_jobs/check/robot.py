"""What rfix reads without trouble in an entry's text, and a sponsor's robot may not."""

from collections.abc import Iterator

from rfix._core.problems import Level, Problem, quoted
from rfix._entry.scoring.scoring import claimed
from rfix._formats.cabrillo.lines import END, tagged_lines
from rfix._formats.cabrillo.read import Cabrillo

_Finding = tuple[int, str, str, Level]  # line, kind, message


def problems(file: Cabrillo) -> Iterator[Problem]:
    for findings in (_encoding(file), _category(file), _claim(file), _untagged_lines(file)):
        yield from (Problem(file.name, *finding) for finding in findings)


def _encoding(file: Cabrillo) -> Iterator[_Finding]:
    if file.text.encoding.guess.startswith("utf-16"):
        message = (
            "this file is in UTF-16, which a sponsor's robot cannot read (PowerShell's > does that)"
        )
        yield 0, "encoding", f"{message}; save the file as ANSI or UTF-8", "error"


def _category(file: Cabrillo) -> Iterator[_Finding]:
    """Only a note, since some sponsors ask for the category on their upload page."""
    if not any(tag.startswith("CATEGORY") and value for tag, value in file.headers.items()):
        message = "there is no CATEGORY line, which most sponsors require"
        yield 0, "no-category", f"{message}; add yours, as in CATEGORY-OPERATOR: SINGLE-OP", "note"


def _claim(file: Cabrillo) -> Iterator[_Finding]:
    claim = file.headers.get("CLAIMED-SCORE", "")
    if claim and not (claim.isascii() and claim.isdecimal()):
        number = next((line for tag, line in file.tags if tag == "CLAIMED-SCORE"), 0)
        has_only_separators = claimed(file) is not None
        message = f"CLAIMED-SCORE: {quoted(claim)} is not a plain number; write only its digits"
        yield number, "claim", message, "note" if has_only_separators else "error"


def _untagged_lines(file: Cabrillo) -> Iterator[_Finding]:
    """Between START-OF-LOG and END-OF-LOG. One directly below a QSO has a message of its own."""
    tags = {number: words[0] for number, _, _, words in tagged_lines(file.text)}
    has_started = False
    for number, _, line in file.text.lines():
        tag = tags.get(number)
        if tag == END:
            if ":" not in line:
                yield number, "frame", "END-OF-LOG lacks its colon; add it", "note"
            return
        if has_started and not tag and any(map(str.isalnum, line)):
            message = f"{quoted(line)} has no tag; start it with SOAPBOX: or delete it"
            yield number, "tag", message, "error"
        has_started = has_started or tag == "START-OF-LOG:"
