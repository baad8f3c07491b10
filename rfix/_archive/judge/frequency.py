"""Whose frequency a QSO's record gets.

Best first: one that was typed for that QSO alone; a logger's measurement; that of an export or of
an entry with kHz. A stock value is none of these.
"""

from collections.abc import Sequence
from operator import attrgetter

from rfix._archive.group.operation import Operation
from rfix._archive.source import Role, Source
from rfix._archive.write.logbook.join import identity_of
from rfix._archive.write.logbook.record import Record
from rfix._core.qso import Qso


def is_typed_by_hand(file: Source) -> bool:
    """An ADIF file with a frequency for most QSOs has them from a logger, which may mangle some."""
    if file.role is Role.EXPORT:
        return sum(bool(qso.hz) for qso in file.qsos) < len(file.qsos) / 2
    return file.role is Role.LOGBOOK


def choose(records: Sequence[Record], operation: Operation, typed: set[Source]) -> Qso | None:
    """`typed` are the files whose values outrank a log's."""
    base, band = records[0], identity_of(records).qso.band
    measured = [w for w in records if w.qso.hz and (w.qso.band is band or band is None)]
    usable = [w for w in measured if w is base or _may_add(w, base, operation)]
    if not usable:
        return None
    logged = next((record.qso for record in usable if record.file.role is Role.LOG), None)
    best = base.qso if usable[0] is base and base.file in typed else logged or usable[0].qso
    for other in sorted((record.qso for record in usable), key=attrgetter("step")):
        if other.step < best.step and 0 < abs(other.hz - best.hz) < best.step:
            return other  # the same frequency with more digits
    return best


def _may_add(record: Record, base: Record, operation: Operation) -> bool:
    if record.qso in operation.distrusted:
        return False
    if base.qso in operation.uncertain or record.qso in operation.uncertain:
        given = base.file.matches.logged.get(base.qso)
        return given is not None and given.hz == record.qso.hz
    return True
