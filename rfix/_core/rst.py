"""Signal reports, and how to tell a column of them from a column of other numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from sys import intern

from rfix._core.modes import family

REPORT = re.compile(r"[1-5][1-9N][1-9N]?|[+-]\d\d?", re.ASCII)
_USUAL = re.compile(r"[3-5][3-9]9|5NN|[+-]\d\d?", re.ASCII)
_USUAL_ON_PHONE = re.compile(r"5[5-9]")

_MOSTLY = 0.6  # leaves room for lines that lack their report
_DEFAULTS = {"CW": "599", "digital": "599", "phone": "59"}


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
