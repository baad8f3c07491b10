"""QSO lines of another format than their file's, as in two files that were joined."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

from rfix.files.text import Text
from rfix.model.problems import Problem, counted
from rfix.model.qso import Log

_END_OF_RECORD = re.compile(r"<[Ee][Oo][Rr]>")
# How a QSO's line starts, by the first word of the names of the formats that have it.
_STARTS = {
    ("Cabrillo",): r"(?:X-)?QSO: *\d\S* +\w\w +\d{4}-",
    ("WSJT-X",): r"\d{4}-\w{2,4}-\d\d,\d\d:\d\d\S*,",
    ("TRLog", "TLF"): r"[\d?]{1,3} *(?:CW|SSB|FM|DIG) +\d\d?-\w{3}-\d{2,4} +\d\d?:\d\d ",
    ("EDI",): r"\d{6,8};\d{4};\w",
    ("Xlog",): r"\d\d \w{3} \d{4} +\d{4,6}  +\w",
}


def add_adif_records(log: Log, text: Text) -> None:
    """Read the records of an ADIF file that was joined to the end of a log."""
    if text.data or not (end := _END_OF_RECORD.search(text.content)):
        return
    from rfix.formats.logs import adif

    start = text.content.rfind("\n", 0, text.content.find("<", 0, end.end())) + 1
    before = text.content.count("\n", 0, start)
    more = adif.read(replace(text, content="\n" * before + text.content[start:]))
    last = text.content.count("\n", 0, [*_END_OF_RECORD.finditer(text.content)][-1].end()) + 1
    log.qsos += more.qsos
    log.problems = [each for each in log.problems if not before < each.line <= last] + more.problems


def problems(text: Text, format_name: str, known: Iterable[Problem]) -> list[Problem]:
    """`known` are the reader's own messages. A line that has one needs no second."""
    if text.data:
        return []
    named = {problem.line for problem in known}
    lines = [line for line in _lines(text.content, format_name.split()[0]) if line not in named]
    if not lines:
        return []
    message = (
        f"from here on, {counted(len(set(lines)), 'line')} with QSOs in another format than this "
        f"{format_name}'s could not be read; if two files were joined, put those lines into a "
        "file of their own"
    )
    return [Problem(text.name, min(lines), "unreadable-log-line", message)]


def _lines(content: str, own: str) -> Iterator[int]:
    line_end = "\n" if "\n" in content else "\r"
    starts = _other_starts(own)
    places = [match.end() for match in re.finditer(line_end + starts, content)]
    places += [0] if re.match(starts, content) else []
    if own in ("Cabrillo", "EDI"):
        places += [match.start() for match in _END_OF_RECORD.finditer(content)]
    line, counted_to = 1, 0
    for place in sorted(places):
        line += content.count(line_end, counted_to, place)
        counted_to = place
        yield line


@cache
def _other_starts(own: str) -> str:
    return f" *(?:{'|'.join(start for names, start in _STARTS.items() if own not in names)})"
