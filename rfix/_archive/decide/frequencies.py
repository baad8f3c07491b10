"""What the answer to a frequency question makes of a finding."""

from dataclasses import replace

from rfix._archive.judge.doubts import KEEP, Case, Cause
from rfix._archive.judge.findings import Finding
from rfix._core.qso import Qso
from rfix._match.matcher import Kind, Match


def decided(case: Case, choice: str) -> Finding:
    if choice == KEEP:
        return _kept(case)
    if case.cause is Cause.OTHER_CALL:
        return case.finding  # it has this source's frequency already
    source = next(other for other in case.others if other.file == choice)
    source = replace(source, hz=source.stock, stock=0) if source.stock else source
    finding = case.finding
    matches = [
        Match(Kind.CHOSEN, source) if _takes(record, match, case) else match
        for record, match in zip(finding.records, finding.matches, strict=True)
    ]
    return finding._replace(matches=tuple(matches), frequency=source)


def _takes(record: Qso, match: Match, case: Case) -> bool:
    """The file that was asked about does, and so does any other that still has no frequency."""
    if record.file == case.record.file:
        return True
    has_one = record.hz or record.stock or (match.source and match.source.hz)
    is_in_doubt = match.kind in (Kind.TOO_FAR, Kind.AMBIGUOUS)
    return record.band is case.record.band and not has_one and not is_in_doubt


def _kept(case: Case) -> Finding:
    finding, base = case.finding, case.record
    if case.cause is Cause.STOCK:
        return finding
    matches = [
        _unused(match, case.cause) if record.call == base.call and record.hz == base.hz else match
        for record, match in zip(finding.records, finding.matches, strict=True)
    ]
    frequency = finding.frequency if case.cause is Cause.CONFLICT else base if base.hz else None
    return finding._replace(matches=tuple(matches), frequency=frequency)


def _unused(match: Match, cause: Cause) -> Match:
    """A source with another call may be another QSO, so it gives no reports either."""
    return Match(Kind.KEPT) if cause is Cause.OTHER_CALL else match._replace(kind=Kind.KEPT)
