"""What the files cannot decide. A doubt is a question that has not been put into words yet."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.model.qso import Qso
from rfix.model.times import date_of
from rfix.pairing.findings import Cause, Finding
from rfix.pairing.known import HOUR
from rfix.pairing.operation import Operation
from rfix.pairing.periods import own_periods
from rfix.pairing.stock import place_of
from rfix.reading.source import Role, Source

YES, NO, KEEP, CORRECT = "yes", "no", "keep", "correct"

_MOST_EVERYDAY = 100  # QSOs in a few days; more are a contest, even if no file says so


class Case(NamedTuple):
    """One QSO that is in doubt."""

    cause: Cause
    operation: Operation
    finding: Finding
    others: tuple[Qso, ...] = ()  # the records to compare it with
    choices: tuple[str, ...] = (YES, NO)
    default: str = NO
    # For a QSO that only the file with the other clock has: its neighbour, and the minutes to add.
    like: "Case | None" = None
    shift: int = 0
    truth: Qso | None = None  # the record by which the logbook's can be corrected
    main_call: str = ""  # the user's, where there is no logbook to tell

    @property
    def record(self) -> Qso:
        return self.finding.records[0]

    @property
    def subject(self) -> tuple[Qso, Cause]:
        return self.finding.first, self.cause


class Doubt(NamedTuple):
    """The cases that one answer settles, in time order."""

    cause: Cause
    choices: tuple[str, ...]
    default: str
    cases: Sequence[Case] = ()
    station: str = ""
    contest: str = ""
    is_everyday: bool = False  # its QSOs are of no contest or outing


def doubts_of(cases: Iterable[Case], files: Mapping[str, Source]) -> list[Doubt]:
    """One for each cause and each contest or outing.

    Everyday QSOs would give hundreds, so they are taken a year at a time, or a file at a time.
    """
    cases, occasions = list(cases), _Occasions(files)
    sizes = Counter((case.operation, case.cause) for case in cases)

    def subject(case: Case) -> tuple[object, ...]:
        case = case.like or case
        is_few = sizes[case.operation, case.cause] <= _MOST_EVERYDAY
        occasion: object = None
        if case.cause is Cause.UNKNOWN_CALL:
            is_everyday = False
        elif is_everyday := is_few and _is_everyday(case, files):
            is_by_file = case.cause in (Cause.CLOCK, Cause.MODE, Cause.BAND)
            occasion = case.others[0].file if is_by_file else date_of(case.record.minute).year
        else:
            occasion = occasions.of(case)
        return occasion, is_everyday, case.operation.station, case.cause, case.choices, case.default

    found = []
    for (_, is_everyday, *_), some in map_reduce(cases, subject).items():
        some.sort(key=_in_time_order)
        case = some[0].like or some[0]
        contest = "" if case.cause is Cause.UNKNOWN_CALL else occasions.name(case)
        about = case.operation.station, contest, bool(is_everyday)
        may_correct = case.choices == (YES, NO) and any(each.truth for each in some)
        choices = (YES, CORRECT, NO) if may_correct else case.choices
        found.append(Doubt(case.cause, choices, case.default, some, *about))
    return found


def _in_time_order(case: Case) -> tuple[int, str, int]:
    record = case.record
    return record.minute + case.shift, record.call, record.band.low if record.band else 0


def _is_everyday(case: Case, files: Mapping[str, Source]) -> bool:
    records = (*case.finding.records, *case.others)
    return all(
        (files[record.file].holds_everyday_qsos or len(files[record.file].qsos) == 1)
        and not record.get("CONTEST_ID")
        and not place_of(record)
        for record in records
    )


class _Occasions:
    """Which contest or outing a QSO is of. Two contests may be only hours apart."""

    def __init__(self, files: Mapping[str, Source]) -> None:
        self._files = files
        self._entries = cache(_entries_with_their_hours)
        self._periods = cache(_periods_by_minute)

    def of(self, case: Case) -> object:
        if entry := self._entry(case):
            return entry
        records = [*case.finding.records, *case.finding.others()]
        stated = next(filter(None, (r.get("CONTEST_ID") or place_of(r) for r in records)), "")
        for record in records:
            file = self._files[record.file]
            if file.role is not Role.LOGBOOK and len(file.qsos) > 1:
                return file, self._periods(file).get(record.minute), stated.upper()
        return case.operation.main or case.operation, stated.upper()

    def name(self, case: Case) -> str:
        entry = self._entry(case)
        stated = (record.get("CONTEST_ID").upper() for record in case.finding.records)
        return (entry.contest if entry else "") or next(filter(None, stated), "")

    def _entry(self, case: Case) -> Source | None:
        """The one that has the QSO; or for a logged QSO, one of the same hours."""
        records = [*case.finding.records, *case.finding.others()]
        files = [self._files[record.file] for record in records]
        if entry := next((file for file in files if file.is_entry), None):
            return entry if len(entry.qsos) > 1 else None
        entries = self._entries(case.operation.main or case.operation)
        minutes = [record.minute for record, file in zip(records, files, strict=True) if file.log]
        return next((e for e, hours in entries if any(m in hours for m in minutes)), None)


def _entries_with_their_hours(operation: Operation) -> list[tuple[Source, range]]:
    found = []
    for file in sorted((f for f in operation.by_file if f.is_entry), key=lambda file: file.rank):
        minutes = [qso.minute for qso in operation.by_file[file]]
        found.append((file, range(min(minutes) - HOUR, max(minutes) + HOUR)))
    return found


def _periods_by_minute(file: Source) -> dict[int, int]:
    return {qso.minute: n for n, period in enumerate(own_periods(file.qsos)) for qso in period}
