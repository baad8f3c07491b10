"""The logs that are open at the moment. One that serves many entries is read only once."""

from dataclasses import replace

from rfix._core.groups import grouped
from rfix._core.qso import Log, Qso
from rfix._core.times import DAY
from rfix._jobs.batch.survey import File
from rfix._match.anchors import in_logged_order

_ROOM = 150_000  # QSOs, beyond those of the few logs used last
_ALWAYS_KEPT = 6
_AROUND = 3  # days


class Shelf:
    def __init__(self, shift: int) -> None:
        self._shift = shift
        self._open: dict[File, tuple[Log, dict[int, list[tuple[int, Qso]]]]] = {}
        self._size = 0

    def part(self, file: File, entry: File | None) -> Log:
        """What the log has from about the entry's days; with no entry, all of it."""
        if file not in self._open:
            log = replace(file.read(), problems=[])
            numbered = enumerate(in_logged_order(log.qsos))
            self._open[file] = (
                log,
                grouped(numbered, lambda at: (at[1].minute + self._shift) // DAY),
            )
            self._size += file.qsos
        log, by_day = self._open[file] = self._open.pop(file)
        while self._size > _ROOM and len(self._open) > _ALWAYS_KEPT:
            self._size -= (oldest := next(iter(self._open))).qsos
            del self._open[oldest]
        if entry is None:
            return log
        days = {day + step for day in entry.calls for step in range(-_AROUND, _AROUND + 1)}
        if len(days) >= len(by_day) and days.issuperset(by_day):
            return log
        return replace(
            log, qsos=[qso for _, qso in sorted(at for d in days for at in by_day.get(d, ()))]
        )
