"""The rows of the page's tables: contests and outings, but no everyday QSOs."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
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
from rfix.repair.outcomes import FIXED, LEFT, NO_FREQUENCY, RIGHT, STATES, UNCHANGED, VHF

_AROUND = 60  # minutes from a contest's QSOs within which others are of the same contest
# What programs write where they must name a contest, and there is none.
_NO_CONTESTS = frozenset("DX DXPEDITION GENERAL NONE QSO POTA SOTA WWFF".split())


ABSENT = "absent"  # a further state: the logbook has no record of this QSO
# Where the log has a QSO that gave no frequency.
APART = {
    Kind.TOO_FAR: "at another time",
    Kind.OTHER_MODE: "in another mode, or under another call",
    Kind.ELSEWHERE: "on another band or in another mode",
}


class ShownQso(NamedTuple):
    finding: Finding
    records: list[Qso]  # without those of logs, unless there are no others
    change: Change  # the logbook's; else that of the record to which the most happened
    state: str
    minute: int  # by the contest's own files, also where the logbook has it in 1970


def shown_qsos(finding: Finding, repairs: Repairs) -> list[ShownQso]:
    """One for each record of the logbook, so that the counts are those of its changes."""
    files, base, logbook = repairs.batch.sources, finding.records[0], repairs.batch.logbook
    records = [each for each in finding.records if not files[each.file].log] or [*finding.records]
    changes = [repairs.changes[each] for each in records if each in repairs.changes]
    own = [each for each in changes if logbook and each.qso.file == logbook.name]
    has_none = Change(base, UNCHANGED if base.hz else NO_FREQUENCY)  # a log gets no changes
    shown = own or [min(changes, key=lambda each: STATES.index(each.state), default=has_none)]
    match = shown[0].match
    known = (*finding.records, *filter(None, [match.source]), *match.others)
    minute = next((q for q in known if files[q.file].is_for_contests), finding.identity).minute
    return [
        ShownQso(finding, records, each, ABSENT if logbook and not own else each.state, minute)
        for each in shown
    ]


def _withheld(match: Match) -> Qso | None:
    return match.others[0] if match.kind in APART and match.others else None


@dataclass(eq=False)
class Contest:
    name: str  # empty if no file says that these QSOs are a contest's
    station: str
    contacts: list[ShownQso]  # in time order
    files: list[File]  # with its records and its sources

    @property
    def first(self) -> int:
        return self.contacts[0].minute

    def count(self, state: str) -> int:
        return sum(contact.state == state for contact in self.contacts)

    def has(self, role: Role) -> bool:
        return any(file.source.role is role for file in self.files)


class Sorter:
    def __init__(self, repairs: Repairs) -> None:
        self._repairs, self._sources = repairs, repairs.batch.sources
        self._files = {file.name: file for file in repairs.batch.files}
        self._left_out = repairs.batch.decision.left_out
        self.logbooks = {name for name, each in self._sources.items() if _is_a_logbook(each)}

    def contests(self, judgements: Sequence[Judgement]) -> Iterator[Contest]:
        """`judgements` are those of an operation, and of the QSOs that only its logs have."""
        contacts = [
            contact
            for judgement in judgements
            for finding in judgement.findings
            if finding.first not in self._left_out
            for contact in shown_qsos(finding, self._repairs)
        ]
        # A QSO that the logbook has on another band is one QSO, and not absent as well.
        twins = {other for c in contacts if c.state != ABSENT for other in c.change.match.others}
        doubles = {
            c.finding.first
            for c in contacts
            if c.state == ABSENT and twins.intersection(c.finding.records)
        }
        main = judgements[0].operation.main or judgements[0].operation
        for name, own in self._by_contest(contacts).items():
            if once := [contact for contact in own if contact.finding.first not in doubles]:
                once.sort(key=lambda contact: contact.minute)
                yield Contest(name, main.station, once, self._files_of(own))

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

    def _files_of(self, contacts: list[ShownQso]) -> list[File]:
        names = set[str]()
        for contact in contacts:
            names.update(qso.file for qso in contact.records)
            if source := contact.change.match.source or _withheld(contact.change.match):
                names.add(source.file)
        for record in names - self.logbooks:
            names |= self._repairs.usage[record].sources
        return [self._files[each] for each in sorted(names)]


def _join_those_of_the_same_hours(
    by_name: dict[str, list[ShownQso]], others: list[ShownQso], may_join: Callable[[ShownQso], bool]
) -> list[ShownQso]:
    """Adds them to the contests, and returns the rest."""
    spans = {
        name: (min(c.minute for c in own), max(c.minute for c in own))
        for name, own in by_name.items()
    }
    rest: list[ShownQso] = []
    for contact in others:
        minute = contact.minute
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
    """With a logbook, it is about the logbook's records."""
    present = [contact.change for contact in contest.contacts if contact.state != ABSENT]
    sentences = [_what_happened(contest, present)] if present else []
    apart = Counter(change.match.kind for change in present if change.state == LEFT)
    sentences += (
        f"The log has {many(apart[kind], 'QSO')} {where}: see the questions."
        for kind, where in APART.items()
        if apart[kind]
    )
    if absent := [contact.change for contact in contest.contacts if contact.state == ABSENT]:
        sentences.append(f"{many(len(absent), 'QSO')} could not be found in your logbook.")
        if fixed := sum(change.state == FIXED for change in absent):
            sentences.append(f"In the contest's own files, {fixed:,} of those got their frequency.")
    return " ".join(sentences)


def _what_happened(contest: Contest, changes: list[Change]) -> str:
    fixed, right, left = map(contest.count, (FIXED, RIGHT, LEFT))
    qsos, outcomes = many(len(changes), "QSO"), {change.outcome for change in changes}
    if outcomes == {NO_FREQUENCY} and contest.has(Role.LOG) and not _logs_have_frequencies(contest):
        return f"The log has no frequencies for these {qsos}. {_where_else(contest)}"
    if all(file.source.log for file in contest.files):
        return f"Only a log has these {qsos}. Add its Cabrillo entry, and that is repaired too."
    if left == len(changes) and not any(c.match.is_found or c.match.others for c in changes):
        return f"These {qsos} have only their bands. Add their log to get the frequencies."
    if outcomes == {VHF}:
        return f"These {qsos} are on VHF, where an entry has only bands. They are in the ADIF."
    if not fixed and not (left and right):
        return f"All {qsos} were {'left alone' if left else 'right already'}."
    done = f"{fixed:,} of {qsos} got their frequency back" if fixed else f"Of {qsos}"
    if right:
        done += f"{' and' if fixed else ','} {right:,} had it already"
    return f"{done}; {left:,} {'was' if left == 1 else 'were'} left alone." if left else f"{done}."


def _logs_have_frequencies(contest: Contest) -> bool:
    return any(qso.hz for file in contest.files if file.source.log for qso in file.source.qsos)


def _where_else(contest: Contest) -> str:
    logs = [file.source.log for file in contest.files if file.source.log]
    if all(log.format == "trlog" for log in logs):
        return "If TRLog also wrote a LONGLOG.DAT, add that file."
    return "Probably no radio was connected to the logger."
