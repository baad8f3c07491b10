"""The rows of the page's table: an operation each, or one of its contests if it has several."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rfix._archive.decide.decision import Decision
from rfix._archive.group.operation import Operation
from rfix._archive.judge.findings import Finding, Usage
from rfix._archive.read.file import File
from rfix._archive.source import Role, Source
from rfix._archive.write import outcomes
from rfix._core.groups import grouped
from rfix._core.qso import Qso
from rfix._match.matcher import Kind, Match

LOGGED = "logged"  # the outcome of a QSO that only a log has
RESTORED = (outcomes.FIXED, outcomes.NEAR)

_AROUND = 60  # minutes from an entry's QSOs within which others are of the same contest


class Contact(NamedTuple):
    """One QSO, shown by the record to which the most happened."""

    operation: Operation
    finding: Finding
    records: list[Qso]
    shown: Qso
    match: Match
    outcome: str

    @property
    def logged(self) -> Qso | None:
        return self.match.source

    @property
    def state(self) -> str:
        if self.outcome in RESTORED:
            return "fixed"
        return "right" if self.outcome in (outcomes.UNCHANGED, outcomes.VHF, LOGGED) else "left"


@dataclass(eq=False)
class Contest:
    name: str
    station: str
    contacts: list[Contact]
    files: list[File] = field(default_factory=list)  # with its records and its sources
    missing: int = 0  # QSOs that the general logbook lacks
    behind_the_clock: int = 0  # QSOs that following it would restore

    @property
    def first(self) -> int:
        return min(contact.shown.minute for contact in self.contacts)

    def count(self, state: str) -> int:
        return sum(contact.state == state for contact in self.contacts)

    def has(self, role: Role) -> bool:
        return any(file.contents and file.contents.role is role for file in self.files)


class Sorter:
    """Tells a contest's QSOs from everyday ones, which only a logbook has."""

    def __init__(self, files: Sequence[File], usage: Mapping[str, Usage]) -> None:
        self._usage = usage
        self._files = {file.name: file for file in files}
        self._contents: Mapping[str, Source] = {f.name: f.contents for f in files if f.contents}
        self.logbooks = {name for name, each in self._contents.items() if _is_a_logbook(each)}

    def contests(self, decision: Decision) -> list[Contest]:
        found: list[Contest] = []
        missing = decision.missing
        by_main = grouped(decision.judgements, lambda each: each.operation.main or each.operation)
        for main, some in by_main.items():
            contacts = [
                self._contact(operation, finding)
                for operation, findings, _ in some
                for finding in findings
                if finding.first not in decision.left_out
            ]
            for name, own in self._by_contest(contacts):
                found.append(self._contest(name, main.station, own, missing))
        return sorted(found, key=lambda contest: contest.first)

    def _contact(self, operation: Operation, finding: Finding) -> Contact:
        all_of = list(zip(finding.records, finding.matches, strict=True))
        recorded = [each for each in all_of if self._role(each[0]) is not Role.LOG] or all_of
        own = [each for each in recorded if self._role(each[0]) is not Role.LOTW] or recorded
        shown, match = min(own, key=lambda each: _interest(self._outcome(*each)))
        records = [record for record, _ in recorded]
        return Contact(operation, finding, records, shown, match, self._outcome(shown, match))

    def _role(self, record: Qso) -> Role:
        return self._contents[record.file].role

    def _outcome(self, qso: Qso, match: Match) -> str:
        file = self._contents[qso.file]
        if file.role is Role.LOG:
            return LOGGED if qso.hz else outcomes.NO_FREQUENCY
        if file.role is Role.ENTRY and qso.band and not qso.band.is_hf:
            return outcomes.VHF
        outcome = outcomes.judge(qso, match, bool(qso.hz), overwrite=False, trusts_own=True)
        logged = match.source
        was_true = logged and qso.stock and qso.stock // logged.step == logged.hz // logged.step
        return outcomes.UNCHANGED if was_true else outcome

    def _by_contest(self, contacts: list[Contact]) -> Iterator[tuple[str, list[Contact]]]:
        by_name = grouped(contacts, self._contest_entered)
        others = by_name.pop(None, [])
        spans = {
            name: (min(c.shown.minute for c in own), max(c.shown.minute for c in own))
            for name, own in by_name.items()
        }
        for contact in filter(self._is_of_a_contest, others):
            minute = contact.shown.minute
            during = (n for n, (a, b) in spans.items() if a - _AROUND <= minute <= b + _AROUND)
            by_name.setdefault(next(during, None), []).append(contact)
        for name, own in by_name.items():
            stated = (qso.get("CONTEST_ID") for contact in own for qso in contact.records)
            yield name or next(filter(None, stated), ""), own

    def _contest_entered(self, contact: Contact) -> str | None:
        for qso in contact.records:
            if self._contents[qso.file].role is Role.ENTRY:
                return self._files[qso.file].contest
        return None

    def _is_of_a_contest(self, contact: Contact) -> bool:
        finding = contact.finding
        for qso, match in zip(finding.records, finding.matches, strict=True):
            source = match.source or _too_far(match)
            if qso.file not in self.logbooks or (source and source.file not in self.logbooks):
                return True
        return False

    def _contest(self, name: str, station: str, own: list[Contact], missing: set[Qso]) -> Contest:
        own.sort(key=lambda contact: contact.finding.identity.true_minute)
        contest, names = Contest(name, station, own), set[str]()
        for contact in own:
            names.update(qso.file for qso in contact.records)
            if contact.finding.first in missing:
                contest.missing += 1
            withheld = _too_far(contact.match)
            if source := contact.logged or withheld:
                names.add(source.file)
            if withheld and contact.state == "left":
                contest.behind_the_clock += 1
        for record in names - self.logbooks:
            names |= self._usage[record].sources
        contest.files = [self._files[each] for each in sorted(names)]
        return contest


def _too_far(match: Match) -> Qso | None:
    return match.others[0] if match.kind is Kind.TOO_FAR else None


def _is_a_logbook(file: Source) -> bool:
    return file.role in (Role.LOGBOOK, Role.LOTW) or (
        file.role is Role.EXPORT and file.spans_months
    )


def _interest(outcome: str) -> int:
    """What was restored comes first, then what was left, then what needed nothing."""
    if outcome in RESTORED:
        return 0
    return {outcomes.UNCHANGED: 2, LOGGED: 2, outcomes.VHF: 3}.get(outcome, 1)
