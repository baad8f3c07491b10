"""The page's list of changes: a page of it at a time, and searching it."""

import re
from collections.abc import Iterable

from rfix.batch.copies import Copy
from rfix.formats.cabrillo.file import CabrilloFile
from rfix.formats.logbooks import Logbook
from rfix.model.bands import KHZ, MHZ, format_khz
from rfix.model.problems import printable
from rfix.model.times import timestamp
from rfix.page.contests import APART
from rfix.page.words import Json
from rfix.reading.file import File
from rfix.repair.changes import Change
from rfix.repair.outcomes import FIXED, LABELS, LEFT

PAGE = 100  # rows

_UNITS = {1: "Hz", KHZ: "kHz", MHZ: "MHz"}
# How users type a date, and where its year, month and day are. With slashes it may be either way.
_DATES = (
    (r"(\d{4})[./-]?(\d\d)[./-]?(\d\d)", (1, 2, 3)),
    (r"(\d\d?)[./-](\d\d?)[./-](\d{4})", (3, 2, 1)),
    (r"(\d\d?)/(\d\d?)/(\d{4})", (3, 1, 2)),
)


def page_of_changes(copies: Iterable[Copy], search: str, only_left: bool, start: int) -> Json:
    """Each word of `search` must be in a row's call or time. It finds unchanged QSOs too."""
    words, total, shown = search.upper().split(), 0, list[Json]()
    for copy in copies:
        found = copy.changes if words else copy.listed
        for word in words:
            if dates := _as_dates(word):
                found = [c for c in found if timestamp(c.qso.minute).startswith(dates)]
            else:
                found = [c for c in found if word in c.qso.call or word in timestamp(c.qso.minute)]
        if only_left:
            found = [row for row in found if row.state == LEFT]
        wanted = found[max(0, start - total) :][: PAGE - len(shown)]
        shown += (_shown(row, copy.file) for row in wanted)
        total += len(found)
    return {"rows": shown, "start": start, "total": total, "size": PAGE}


def _as_dates(word: str) -> tuple[str, ...]:
    """
    >>> _as_dates("21.1.2023"), _as_dates("20230121"), _as_dates("K1ABC")
    (('2023-01-21',), ('2023-01-21',), ())
    """
    matches = ((re.fullmatch(pattern, word), order) for pattern, order in _DATES)
    return tuple("{}-{:0>2}-{:0>2}".format(*m.group(*order)) for m, order in matches if m)


def _shown(change: Change, file: File) -> Json:
    line, utc, call, band, _, _, old, new, _, _, other_changes = change.row()
    unit, what = _unit_of(file), in_words(change)
    if other_changes:
        what += f"; {'set' if change.is_correction else 'added'} {other_changes}"
    return {
        "utc": utc,
        "call": printable(call),
        "band": band,
        "before": printable(f"{old} {unit}") if old else "",
        "after": printable(f"{new} {unit}") if new else "",
        "what": printable(what),
        "state": change.state,
        "place": printable(f"{file.name}:{line}"),
    }


def in_words(change: Change) -> str:
    """With the log that its frequency is from; or with what the logs have, if it was left."""
    match, why = change.match, LABELS[change.outcome].why
    if change.state == FIXED and match.source:
        return f"{why} (from {match.source.file})"
    if change.state != LEFT:
        return why
    if match.kind in APART:
        why = f"left: the log has it {APART[match.kind]}"
    others = [match.source] if match.source else match.others
    values = [f"{format_khz(o.hz)} kHz in {o.file}" if o.hz else o.file for o in others]
    return f"{why} ({', '.join(dict.fromkeys(values))})" if values else why


def _unit_of(file: File) -> str:
    if isinstance(file.rewritable, Logbook):
        return _UNITS[file.rewritable.program.unit]
    return "kHz" if isinstance(file.rewritable, CabrilloFile) else "MHz"
