"""The QSOs whose files disagree on the time by more than the tolerance."""

from collections.abc import Iterator

from rfix._archive.judge.doubts import NO, YES, Case, Cause, Doubt
from rfix._archive.judge.findings import Finding, Judgement
from rfix._core.qso import Qso
from rfix._match.evidence import gaps
from rfix._match.matcher import Kind, Matching

_A_CLOCK = 3  # QSOs; the times of one or two were only corrected by hand


def cases(judgement: Judgement, matching: Matching) -> Iterator[Case]:
    default = YES if matching.follows else NO
    for finding in judgement.findings:
        base, match = finding.records[0], finding.matches[0]
        too_far = match.others if match.kind is Kind.TOO_FAR else ()
        others = dict.fromkeys(finding.records[1:] + too_far)
        off = [o for o in others if o.minute != base.minute and _are_apart(base, o, matching)]
        if off or has_doubtful_time(finding, matching):
            yield Case(Cause.CLOCK, judgement.operation, finding, tuple(off), default=default)


def _are_apart(one: Qso, other: Qso, matching: Matching) -> bool:
    """An offset that the user has given may be between these two, either way round, or not."""
    shifts = {0, matching.shift, -matching.shift}
    return all(abs(gaps(one, other, shift)[0]) > matching.tolerance for shift in shifts)


def has_doubtful_time(finding: Finding, matching: Matching) -> bool:
    """True if only files with a wrong clock have this QSO."""
    shift = finding.identity.shift
    return bool(shift) and min(abs(shift), abs(shift - matching.shift)) > matching.tolerance


def is_worth_asking(doubt: Doubt) -> bool:
    """A single time that differs is no question, unless the answer changes something."""
    return len(doubt.cases) >= _A_CLOCK or any(map(_has_something_to_gain, doubt.cases))


def _has_something_to_gain(case: Case) -> bool:
    records = (*case.finding.records, *case.others)
    if any(record.shift for record in records):
        return True
    return len({bool(record.hz) for record in records}) > 1
