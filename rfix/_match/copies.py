"""Making one QSO of its copies in several logs."""

from dataclasses import replace

from rfix._core.bands import KHZ
from rfix._core.modes import VAGUE, family
from rfix._core.qso import Qso


def merge(target: Qso, copies: list[Qso]) -> Qso | None:
    """The copy with the most precise frequency; None if they disagree on the kHz."""
    if len({copy.mode for copy in copies}) > 1:
        copies = [copy for copy in copies if family(copy.mode) == family(target.mode)] or copies
    measured = [copy for copy in copies if copy.hz] or copies
    if len({copy.khz for copy in measured}) > 1:
        return None
    step = min(copy.step for copy in measured)
    best = shared([copy for copy in measured if copy.step == step])
    sent, received = _one({c.rst_sent for c in copies}), _one({c.rst_rcvd for c in copies})
    # TRLog and TLF log every digital mode as DIG; another log may know which it was.
    mode = _one({copy.mode for copy in copies if copy.mode not in VAGUE}) or best.mode
    if (sent, received, mode) == (best.rst_sent, best.rst_rcvd, best.mode):
        return best
    return replace(best, rst_sent=sent, rst_rcvd=received, mode=mode)


def shared(qsos: list[Qso]) -> Qso:
    """What logged QSOs on the same kHz have in common."""
    first = qsos[0]
    if len(qsos) == 1:
        return first
    same_hz = len({qso.hz for qso in qsos}) == 1
    return replace(
        first,
        hz=first.hz if same_hz else first.khz * KHZ,
        step=first.step if same_hz else KHZ,
        serial=first.serial if len({qso.serial for qso in qsos}) == 1 else None,
        rst_sent=_one({qso.rst_sent for qso in qsos}),
        rst_rcvd=_one({qso.rst_rcvd for qso in qsos}),
    )


def _one(values: set[str]) -> str:
    """The value on which all that have one agree; else nothing."""
    values.discard("")
    return values.pop() if len(values) == 1 else ""
