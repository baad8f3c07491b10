"""The rows of changes.csv, a screenful at a time."""

from collections.abc import Mapping

from rfix._archive.read.file import File
from rfix._archive.write import outcomes
from rfix._core.bands import KHZ, MHZ
from rfix._core.problems import printable
from rfix._core.results import OutcomeRow
from rfix._formats.cabrillo.file import CabrilloFile
from rfix._formats.logbooks.read import Logbook
from rfix._page.contacts import LEFT, state_of
from rfix._page.words import Json

PAGE = 100  # rows

_UNITS = {1: "Hz", KHZ: "kHz", MHZ: "MHz"}
_WHY = {
    outcomes.FIXED: "restored",
    outcomes.NEAR: "restored; the call or time differs a little",
    outcomes.UNCHANGED: "right already",
    outcomes.VHF: "right already",
    outcomes.DIFFERS: "left: the log has another frequency",
    outcomes.NO_FREQUENCY: "left: the log has no frequency either",
    outcomes.NOT_IN_LOG: "left: not found in any log",
    outcomes.AMBIGUOUS: "left: several QSOs of the log fit",
    outcomes.CONFLICT: "left: the logs disagree",
    outcomes.BAD_FREQUENCY: "left: its frequency is in no band",
    outcomes.UNREADABLE: "left: it has no valid call, date or time",
    outcomes.REFUSED: "left: the logbook program allows no change",
}

Rows = Mapping[File, list[OutcomeRow]]


def page(rows: Rows, search: str, only_left: bool, start: int) -> Json:
    """Each word of `search` must be in a row's call or time."""
    words, total, shown = search.upper().split(), 0, list[Json]()
    for file, own in rows.items():
        found = own
        for word in words:
            found = [row for row in found if word in row[2] or word in row[1]]
        if only_left:
            found = [row for row in found if state_of(row[5]) == LEFT]
        wanted = found[max(0, start - total) :][: PAGE - len(shown)]
        shown += (_shown(row, file) for row in wanted)
        total += len(found)
    return {"rows": shown, "start": start, "total": total, "size": PAGE}


def _shown(row: OutcomeRow, file: File) -> Json:
    line, utc, call, band, _, outcome, old, new, log, _, other_changes = row
    unit, state = _unit_of(file), state_of(outcome)
    what = _WHY[outcome] + (f"; added {other_changes}" if other_changes else "")
    return {
        "utc": utc,
        "call": printable(call),
        "band": band,
        "before": printable(f"{old} {unit}") if old else "",
        "after": printable(f"{new} {unit}") if new else "",
        "what": printable(what),
        "state": state,
        "place": printable(f"{file.name}:{line}"),
        "log": printable(log),
    }


def _unit_of(file: File) -> str:
    if isinstance(file.rewritable, Logbook):
        return _UNITS[file.rewritable.program.unit]
    return "kHz" if isinstance(file.rewritable, CabrilloFile) else "MHz"
