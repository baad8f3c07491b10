"""The rows of the page's tables: contests and outings, but no everyday QSOs."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.batch.repairs import Repairs
from rfix.model.qso import Qso
from rfix.page.words import many
from rfix.pairing.findings import Finding, Judgement
from rfix.pairing.matcher import Kind, Match
from rfix.reading.file import File
from rfix.reading.source import Role, Source
from rfix.repair.changes import Change
from rfix.repair.outcomes import FIXED, LEFT, NO_FREQUENCY, STATES, UNCHANGED, VHF

_AROUND = 60  # minutes from a contest's QSOs within which others are of the same contest
# What programs write where they must name a contest, and there is none.
_NO_CONTESTS = frozenset("DX DXPEDITION GENERAL NONE QSO POTA SOTA WWFF".split())


class ShownQso(NamedTuple):
    finding: Finding
    records: list[Qso]  # without those of logs, unless there are no others
    change: Change  # the logbook's; else that of the record to which the most happened


def shown_qso(finding: Finding, repairs: Repairs) -> ShownQso:
    files, base = repairs.batch.sources, finding.records[0]
    records = [each for each in finding.records if not files[each.file].log] or [*finding.records]
    changes = [repairs.changes[each] for each in records if each in repairs.changes]
    if files[base.file].role is not Role.LOGBOOK:
        changes.sort(key=lambda each: STATES.index(each.state))
    has_none = Change(base, UNCHANGED if base.hz else NO_FREQUENCY)  # a log gets no changes
    return ShownQso(finding, records, changes[0] if changes else has_none)


def _withheld(match: Match) -> Qso | None:
    return match.others[0] if match.kind is Kind.TOO_FAR else None


@dataclass(eq=False)
class Contest:
    name: str  # empty if no file says that these QSOs are a contest's
    station: str
    contacts: list[ShownQso]
    files: list[File] = field(default_factory=list)  # with its records and its sources
    behind_the_clock: int = 0  # QSOs that wait for a clock question

    @property
    def first(self) -> int:
        return min(contact.change.qso.minute for contact in self.contacts)

    def count(self, state: str) -> int:
        return sum(contact.change.state == state for contact in self.contacts)

    def has(self, role: Role) -> bool:
        return any(file.contents and file.contents.role is role for file in self.files)


class Sorter:
    def __init__(self, repairs: Repairs) -> None:
        self._repairs, self._sources = repairs, repairs.batch.sources
        self._files = {file.name: file for file in repairs.batch.files}
        self._left_out = repairs.batch.decision.left_out
        self.logbooks = {name for name, each in self._sources.items() if _is_a_logbook(each)}

    def contests(self, judgements: Sequence[Judgement]) -> Iterator[Contest]:
        """`judgements` are those of an operation, and of the QSOs that only its logs have."""
        contacts = [
            shown_qso(finding, self._repairs)
            for judgement in judgements
            for finding in judgement.findings
            if finding.first not in self._left_out
        ]
        main = judgements[0].operation.main or judgements[0].operation
        for name, own in self._by_contest(contacts).items():
            yield self._contest(name, main.station, own)

    def _by_contest(self, contacts: list[ShownQso]) -> dict[str, list[ShownQso]]:
        """An entry's word for a contest counts first, and then that of any other file."""
        by_name = map_reduce(contacts, self._contest_entered)
        others = by_name.pop("", [])
        others = _join_those_of_the_same_hours(by_name, others, self._may_be_of_a_contest)
        for name, own in map_reduce(others, self._contest_stated).items():
            by_name.setdefault(name, []).extend(own)
        others = by_name.pop("", [])
        others = _join_those_of_the_same_hours(by_name, others, self._has_a_file_of_its_own)
        if unnamed := list(filter(self._has_a_file_of_its_own, others)):
            by_name[""] = unnamed
        return by_name

    def _contest_entered(self, contact: ShownQso) -> str:
        entries = (qso.file for qso in contact.records if self._sources[qso.file].is_entry)
        return _as_contest(next((self._files[name].contest for name in entries), ""))

    def _contest_stated(self, contact: ShownQso) -> str:
        return next(filter(None, map(_stated_in, contact.finding.records)), "")

    def _may_be_of_a_contest(self, contact: ShownQso) -> bool:
        return self._has_a_file_of_its_own(contact) or bool(self._contest_stated(contact))

    def _has_a_file_of_its_own(self, contact: ShownQso) -> bool:
        sources = (m.source or _withheld(m) for m in contact.finding.matches)
        records = (*contact.finding.records, *filter(None, sources))
        return any(qso.file not in self.logbooks for qso in records)

    def _contest(self, name: str, station: str, own: list[ShownQso]) -> Contest:
        own.sort(key=lambda contact: contact.finding.identity.minute)
        contest, names = Contest(name, station, own), set[str]()
        for contact in own:
            names.update(qso.file for qso in contact.records)
            withheld = _withheld(contact.change.match)
            if source := contact.change.match.source or withheld:
                names.add(source.file)
            if withheld and contact.change.state == LEFT:
                contest.behind_the_clock += 1
        for record in names - self.logbooks:
            names |= self._repairs.usage[record].sources
        contest.files = [self._files[each] for each in sorted(names)]
        return contest


def _join_those_of_the_same_hours(
    by_name: dict[str, list[ShownQso]], others: list[ShownQso], may_join: Callable[[ShownQso], bool]
) -> list[ShownQso]:
    """Adds them to the contests, and returns the rest."""
    spans = {
        name: (min(c.change.qso.minute for c in own), max(c.change.qso.minute for c in own))
        for name, own in by_name.items()
    }
    rest: list[ShownQso] = []
    for contact in others:
        minute = contact.change.qso.minute
        during = (name for name, (a, b) in spans.items() if a - _AROUND <= minute <= b + _AROUND)
        name = next(during, "")
        (by_name[name] if name and may_join(contact) else rest).append(contact)
    return rest


def _stated_in(qso: Qso) -> str:
    return _as_contest(qso.get("CONTEST_ID") or qso.get("APP_RFIX_CONTEST"))


def _as_contest(name: str) -> str:
    return "" if name.upper() in _NO_CONTESTS else name.upper()


def _is_a_logbook(file: Source) -> bool:
    """True for a file with QSOs of all kinds, such as a logbook's export or WSJT-X's log."""
    return file.role in (Role.LOGBOOK, Role.LOTW) or file.holds_everyday_qsos


def verdict(contest: Contest) -> str:
    total, fixed, left = len(contest.contacts), contest.count(FIXED), contest.count(LEFT)
    qsos = many(total, "QSO")
    has_own_file = any(file.rewritable for file in contest.files)
    if contest.behind_the_clock:
        done = f"{fixed:,} of {qsos} got their frequency back. " if fixed else ""
        waiting = many(contest.behind_the_clock, "QSO")
        return f"{done}The log has {waiting} at other times: see the question about its clock."
    if left == total and contest.has(Role.LOG):
        return f"The log has no frequencies for these {qsos}. {_where_else(contest)}"
    if contest.has(Role.LOG) and not has_own_file and not contest.has(Role.ENTRY):
        return f"Only a log has these {qsos}. Add its Cabrillo entry, and that is repaired too."
    if left == total:
        return f"These {qsos} have only their bands. Add their log to get the frequencies."
    if all(contact.change.outcome == VHF for contact in contest.contacts):
        return f"These {qsos} are on VHF, where an entry has only bands. They are in the ADIF."
    if not fixed and not left:
        return f"All {qsos} were right already."
    done = f"{fixed:,} of {qsos} got their frequency back" if fixed else f"Of {qsos}"
    if right := total - fixed - left:
        done += f"{' and' if fixed else ','} {right:,} had it already"
    return f"{done}; {left:,} {'was' if left == 1 else 'were'} left alone." if left else f"{done}."


def _where_else(contest: Contest) -> str:
    logs = [file.contents.log for file in contest.files if file.contents and file.contents.log]
    if all(log.format == "trlog" for log in logs):
        return "If TRLog also wrote a LONGLOG.DAT, add that file."
    return "Probably no radio was connected to the logger."
