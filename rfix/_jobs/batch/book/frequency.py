"""Whose frequency a QSO's record gets.

Best first: one that was typed for that QSO alone; a logger's measurement; that of an export or of
an entry with kHz. A stock value is none of these.
"""

from collections.abc import Sequence
from operator import attrgetter

from rfix._core.qso import Qso
from rfix._jobs.batch.book.join import identity_of
from rfix._jobs.batch.book.witness import Witness
from rfix._match.archive.files import QsoFile, Role
from rfix._match.archive.likeness import frequencies_differ
from rfix._match.archive.operation import Operation


def is_typed_by_hand(file: QsoFile) -> bool:
    """An ADIF file with a frequency for most QSOs has them from a logger, which may mangle some."""
    if file.role is Role.EXPORT:
        return sum(bool(qso.hz) for qso in file.qsos) < len(file.qsos) / 2
    return file.role is Role.LOGBOOK


def choose(witnesses: Sequence[Witness], operation: Operation, typed: set[QsoFile]) -> Qso | None:
    """`typed` are the files whose values outrank a log's."""
    base, band = witnesses[0], identity_of(witnesses).qso.band
    measured = [w for w in witnesses if w.qso.hz and (w.qso.band is band or band is None)]
    if not measured:
        return None
    if measured[0] is base and base.file in typed:
        return base.qso
    usable = [w for w in measured if w is base or _may_add(w, base, operation)]
    if not usable:
        return None
    first = next((w for w in usable if w.file.role is Role.LOG), usable[0]).qso
    agreeing = [witness.qso for witness in usable if not frequencies_differ(first, witness.qso)]
    finest = min(agreeing, key=attrgetter("step"))
    # Of two equally fine, the earlier one serves unless rounding has made it another number.
    return finest if finest.step < first.step or finest.hz == first.hz else first


def _may_add(witness: Witness, base: Witness, operation: Operation) -> bool:
    if witness.qso in operation.distrusted:
        return False
    if base.qso in operation.uncertain or witness.qso in operation.uncertain:
        given = base.file.matches.logged.get(base.qso)
        return given is not None and given.hz == witness.qso.hz
    return True
