"""Whose frequency a QSO's record gets.

Best first: one that was typed for that QSO alone; a logger's measurement; that of an export or of
an entry with kHz. A stock value is none of these.
"""

from collections.abc import Sequence
from operator import attrgetter

from rfix._archive.group.operation import Operation
from rfix._archive.source import QsoFile, Role
from rfix._archive.write.logbook.join import identity_of
from rfix._archive.write.logbook.record import Witness
from rfix._core.qso import Qso


def is_typed_by_hand(file: QsoFile) -> bool:
    """An ADIF file with a frequency for most QSOs has them from a logger, which may mangle some."""
    if file.role is Role.EXPORT:
        return sum(bool(qso.hz) for qso in file.qsos) < len(file.qsos) / 2
    return file.role is Role.LOGBOOK


def choose(witnesses: Sequence[Witness], operation: Operation, typed: set[QsoFile]) -> Qso | None:
    """`typed` are the files whose values outrank a log's."""
    base, band = witnesses[0], identity_of(witnesses).qso.band
    measured = [w for w in witnesses if w.qso.hz and (w.qso.band is band or band is None)]
    usable = [w for w in measured if w is base or _may_add(w, base, operation)]
    if not usable:
        return None
    logged = next((witness.qso for witness in usable if witness.file.role is Role.LOG), None)
    best = base.qso if usable[0] is base and base.file in typed else logged or usable[0].qso
    for other in sorted((witness.qso for witness in usable), key=attrgetter("step")):
        if other.step < best.step and 0 < abs(other.hz - best.hz) < best.step:
            return other  # the same frequency with more digits
    return best


def _may_add(witness: Witness, base: Witness, operation: Operation) -> bool:
    if witness.qso in operation.distrusted:
        return False
    if base.qso in operation.uncertain or witness.qso in operation.uncertain:
        given = base.file.matches.logged.get(base.qso)
        return given is not None and given.hz == witness.qso.hz
    return True
