"""The rows of the page's tables: the contests, and other logs of a few days, such as an outing's.

Everyday QSOs get no row.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from more_itertools import map_reduce

from rfix._archive.judge.findings import Judgement
from rfix._archive.read.file import File
from rfix._archive.source import Role, Source
from rfix._archive.write.repairs import Repairs
from rfix._core.qso import Qso
from rfix._page.contacts import LEFT, Contact, contact_of, withheld_by_the_clock

_AROUND = 60  # minutes from a contest's QSOs within which others are of the same contest
# What programs write where they must name a contest, and there is none.
_NO_CONTESTS = frozenset("DX DXPEDITION GENERAL NONE QSO POTA SOTA WWFF".split())


@dataclass(eq=False)
class Contest:
    name: str  # empty if no file says that these QSOs are a contest's
    station: str
    contacts: list[Contact]
    files: list[File] = field(default_factory=list)  # with its records and its sources
    behind_the_clock: int = 0  # QSOs that wait for a clock question

    @property
    def first(self) -> int:
        return min(contact.shown.minute for contact in self.contacts)

    def count(self, state: str) -> int:
        return sum(contact.state == state for contact in self.contacts)

    def has(self, role: Role) -> bool:
        return any(file.contents and file.contents.role is role for file in self.files)


class Sorter:
    def __init__(self, repairs: Repairs) -> None:
        self._usage, self._sources = repairs.usage, repairs.material.sources()
        self._files = {file.name: file for file in repairs.material.files}
        self._left_out = repairs.material.decision.left_out
        self.logbooks = {name for name, each in self._sources.items() if _is_a_logbook(each)}

    def contests(self, judgements: Sequence[Judgement]) -> Iterator[Contest]:
        """`judgements` are those of an operation, and of the QSOs that only its logs have."""
        contacts = [
            contact_of(operation, finding, self._sources)
            for operation, findings, _ in judgements
            for finding in findings
            if finding.first not in self._left_out
        ]
        main = judgements[0].operation.main or judgements[0].operation
        for name, own in self._by_contest(contacts).items():
            yield self._contest(name, main.station, own)

    def _by_contest(self, contacts: list[Contact]) -> dict[str, list[Contact]]:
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

    def _contest_entered(self, contact: Contact) -> str:
        entries = (qso.file for qso in contact.records if self._sources[qso.file].is_entry)
        return _as_contest(next((self._files[name].contest for name in entries), ""))

    def _contest_stated(self, contact: Contact) -> str:
        return next(filter(None, map(_stated_in, contact.finding.records)), "")

    def _may_be_of_a_contest(self, contact: Contact) -> bool:
        return self._has_a_file_of_its_own(contact) or bool(self._contest_stated(contact))

    def _has_a_file_of_its_own(self, contact: Contact) -> bool:
        sources = (m.source or withheld_by_the_clock(m) for m in contact.finding.matches)
        records = (*contact.finding.records, *filter(None, sources))
        return any(qso.file not in self.logbooks for qso in records)

    def _contest(self, name: str, station: str, own: list[Contact]) -> Contest:
        own.sort(key=lambda contact: contact.finding.identity.minute)
        contest, names = Contest(name, station, own), set[str]()
        for contact in own:
            names.update(qso.file for qso in contact.records)
            withheld = withheld_by_the_clock(contact.match)
            if source := contact.logged or withheld:
                names.add(source.file)
            if withheld and contact.state == LEFT:
                contest.behind_the_clock += 1
        for record in names - self.logbooks:
            names |= self._usage[record].sources
        contest.files = [self._files[each] for each in sorted(names)]
        return contest


def _join_those_of_the_same_hours(
    by_name: dict[str, list[Contact]], others: list[Contact], may_join: Callable[[Contact], bool]
) -> list[Contact]:
    """Adds them to the contests, and returns the rest."""
    spans = {
        name: (min(c.shown.minute for c in own), max(c.shown.minute for c in own))
        for name, own in by_name.items()
    }
    rest: list[Contact] = []
    for contact in others:
        minute = contact.shown.minute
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
