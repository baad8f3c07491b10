"""What a match means for a QSO's frequency, and how to say so."""

from typing import NamedTuple

from rfix.model.bands import KHZ, format_khz
from rfix.model.problems import Problem, Remedy, advice, quoted
from rfix.model.qso import RADIO_FIELD, Qso
from rfix.pairing.compare import is_misread_by_post
from rfix.pairing.matcher import Kind, Match

FIXED = "fixed"
NEAR = "near"
UNCHANGED = "unchanged"
DIFFERS = "differs"
NO_FREQUENCY = "no-frequency"
NOT_IN_LOG = "not-in-log"
AMBIGUOUS = "ambiguous"
CONFLICT = "conflict"
VHF = "vhf"
BAD_FREQUENCY = "bad-frequency"
UNREADABLE = "unreadable"
REFUSED = "refused"

_NEAR_KINDS = (Kind.SHIFTED, Kind.NEAR)
_NOT_CHANGED = "its frequency was not changed"

RIGHT, LEFT = "right", "left"
STATES = FIXED, LEFT, RIGHT  # what interests a user most comes first


class Label(NamedTuple):
    counted: str  # the words for the summary line
    why: str  # and those for one QSO on the page
    state: str = LEFT


# In the order of the summary line.
LABELS = {
    FIXED: Label("fixed", "restored", FIXED),
    NEAR: Label("fixed by a near match", "restored; the call or time differs a little", FIXED),
    UNCHANGED: Label("already right", "right already", RIGHT),
    VHF: Label("left as bands (50 MHz and up)", "right already", RIGHT),
    DIFFERS: Label("differing from the log", "left: the log has another frequency"),
    NO_FREQUENCY: Label("with no frequency in the log", "left: the log has no frequency either"),
    NOT_IN_LOG: Label("not in the log", "left: not found in any log"),
    AMBIGUOUS: Label("ambiguous", "left: several QSOs of the log fit"),
    CONFLICT: Label("with logs in conflict", "left: the logs disagree"),
    BAD_FREQUENCY: Label("with an impossible frequency", "left: its frequency is in no band"),
    UNREADABLE: Label("unreadable", "left: it has no valid call, date or time"),
    REFUSED: Label("refused by the logbook program", "left: the logbook program allows no change"),
}


def judge(target: Qso, match: Match, has_value: bool, overwrite: bool) -> str:
    """The outcome for a QSO. `has_value` is whether it holds more than the name of a band.

    Its own frequency is taken to be right unless a source says otherwise.
    """
    logged = match.source
    if logged is None or not logged.hz:
        if target.hz and match.kind is not Kind.ELSEWHERE:
            return UNCHANGED
        if match.kind is Kind.CONFLICT or (match.kind is Kind.KEPT and match.others):
            return CONFLICT
        if match.kind is Kind.AMBIGUOUS:
            return AMBIGUOUS
        return NO_FREQUENCY if logged else NOT_IN_LOG
    if has_value and not target.stock:
        # Programs differ on rounding, so this much apart is still the same frequency.
        if target.hz and abs(target.hz - logged.hz) <= KHZ:
            return UNCHANGED
        if not may_replace(match, overwrite) and not is_misread_by_post(target, logged):
            return DIFFERS
    # A program's default lies near the log's value only by chance. N1MM's "no radio" may be wrong.
    was_read = is_borne_out(target, logged) and target.get(RADIO_FIELD) == "0"
    is_right = was_read and not may_replace(match, overwrite)
    return UNCHANGED if is_right else of_restored(match)


def is_borne_out(target: Qso, logged: Qso | None) -> bool:
    """True if what looked like a program's default is the log's frequency after all."""
    return bool(logged and target.stock and abs(target.stock - logged.hz) < KHZ)


def may_replace(match: Match, overwrite: bool) -> bool:
    """An answer outranks the option."""
    return match.kind is Kind.CHOSEN or (overwrite and match.kind is not Kind.KEPT)


def of_restored(match: Match) -> str:
    return NEAR if match.kind in _NEAR_KINDS else FIXED


def explain(target: Qso, outcome: str, match: Match, old: str, consequence: str = "") -> Problem:
    """The message for any outcome but FIXED and UNCHANGED.

    `consequence` is for one that DIFFERS, where the value cannot be overwritten.
    """
    logged = match.source or target
    if outcome == NEAR:
        logged = match.others[0] if match.others else logged
        cause = (
            f"near match: {target} is taken to be {logged} ({logged.place}), and got {_khz(logged)}"
        )
        words = "check this QSO, or forbid near matches with --exact"
        message: str = advice(cause, Remedy.MATCH_EXACTLY, words)
    elif outcome == DIFFERS:
        cause = f"{target} has {quoted(old)}, which differs from the log's {_khz(logged)}"
        message = f"{cause} ({logged.place}); {consequence or _NOT_CHANGED}"
        if not consequence:
            message = advice(message, Remedy.OVERWRITE, "use --overwrite to replace it")
    elif outcome == CONFLICT:
        copies = [each for each in match.others if each.hz or not target.band or not target.mode]
        claims = " and ".join(f"{_claim(copy, target)} ({copy.place})" for copy in copies)
        message = f"the logs conflict on {target}: {claims}; {_NOT_CHANGED}, so choose one log"
    elif outcome == AMBIGUOUS:
        message = (
            f"{target} is ambiguous: more than one QSO of the log could be this one; "
            f"{_NOT_CHANGED}, so set that by hand"
        )
    elif outcome == NO_FREQUENCY and match.others and match.kind is not Kind.TOO_FAR:
        old_form = match.others[0]
        message = (
            f"{target} has no frequency on this band: it was logged on "
            f"{_khz(old_form)} ({old_form.place}), and its band was corrected later"
        )
    elif outcome == NO_FREQUENCY:
        message = f"{target} has no frequency in the log ({logged.place}); {_NOT_CHANGED}"
    elif outcome == BAD_FREQUENCY and not old:
        message = f"{target} has no band, since its frequency is missing; set it by hand"
    elif outcome == BAD_FREQUENCY:
        message = (
            f"{target} has the impossible frequency {old}; it is in no band, so set it by hand"
        )
    elif match.kind is Kind.ELSEWHERE:
        other = match.others[0]
        message = (
            f"{target} is on {_band_and_mode(target)} here, but on {_band_and_mode(other)} in the "
            f"log ({other.place}); {_NOT_CHANGED}"
        )
    else:
        band = f" on {target.band.name}" if target.band else ""
        message = f"{target}{band} is not in the log; {_NOT_CHANGED}; check its call and time"
    return target.problem(outcome, message)


def _khz(qso: Qso) -> str:
    return f"{format_khz(qso.hz)} kHz"


def _claim(copy: Qso, target: Qso) -> str:
    return _khz(copy) if copy.hz and target.mode else _band_and_mode(copy)


def _band_and_mode(qso: Qso) -> str:
    return f"{qso.band.name if qso.band else ''} {qso.mode}".strip()


def needs_message(outcome: str, match: Match, logs_have_frequencies: bool = True) -> bool:
    """True unless all is well, or a message about the whole file covers this QSO."""
    if outcome in (FIXED, UNCHANGED, VHF, UNREADABLE, REFUSED) or match.kind is Kind.KEPT:
        return False
    if outcome == NEAR:
        return match.kind is Kind.NEAR
    if outcome == NOT_IN_LOG:
        return match.kind not in (Kind.TOO_FAR, Kind.OTHER_MODE, Kind.NO_LOG)
    return logs_have_frequencies or outcome != NO_FREQUENCY
