"""One QSO as the page shows it, however many files have it."""

from collections.abc import Mapping
from typing import NamedTuple

from rfix._archive.group.operation import Operation
from rfix._archive.judge.findings import Finding
from rfix._archive.source import Role, Source
from rfix._archive.write import outcomes
from rfix._core.qso import Qso
from rfix._match.matcher import Kind, Match

LOGGED = "logged"  # the outcome of a QSO that only a log has
FIXED, RIGHT, LEFT = STATES = "fixed", "right", "left"

_STATE_OF = {
    outcomes.FIXED: FIXED,
    outcomes.NEAR: FIXED,
    outcomes.UNCHANGED: RIGHT,
    outcomes.VHF: RIGHT,
    LOGGED: RIGHT,
}
# What was restored comes first, then what was left, then what needed nothing.
_INTEREST = {outcomes.FIXED: 0, outcomes.NEAR: 0, outcomes.UNCHANGED: 2, LOGGED: 2, outcomes.VHF: 3}


class Contact(NamedTuple):
    operation: Operation
    finding: Finding
    records: list[Qso]  # without those of logs, unless there are no others
    shown: Qso  # the record to which the most happened
    match: Match
    outcome: str

    @property
    def logged(self) -> Qso | None:
        return self.match.source

    @property
    def state(self) -> str:
        return state_of(self.outcome)


def state_of(outcome: str) -> str:
    return _STATE_OF.get(outcome, LEFT)


def contact_of(operation: Operation, finding: Finding, files: Mapping[str, Source]) -> Contact:
    all_of = list(zip(finding.records, finding.matches, strict=True))
    recorded = [each for each in all_of if files[each[0].file].role is not Role.LOG] or all_of
    own = [each for each in recorded if files[each[0].file].role is not Role.LOTW] or recorded
    judged = [(qso, match, _outcome(qso, match, files[qso.file].role)) for qso, match in own]
    shown = min(judged, key=lambda each: _INTEREST.get(each[2], 1))
    return Contact(operation, finding, [record for record, _ in recorded], *shown)


def withheld_by_the_clock(match: Match) -> Qso | None:
    return match.others[0] if match.kind is Kind.TOO_FAR else None


def _outcome(qso: Qso, match: Match, role: Role) -> str:
    if role is Role.LOG:
        return LOGGED if qso.hz else outcomes.NO_FREQUENCY
    if role is Role.ENTRY and qso.band and not qso.band.is_hf:
        return outcomes.VHF
    return outcomes.judge(qso, match, bool(qso.hz), overwrite=False, trusts_own=True)
