"""What the files cannot decide. A doubt is a question that has not been put into words yet."""

from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from hashlib import sha256
from string import ascii_lowercase
from typing import NamedTuple

from rfix._archive.group.operation import Operation
from rfix._archive.group.outings import place_of
from rfix._archive.judge.findings import Finding
from rfix._archive.source import Source
from rfix._core.groups import grouped
from rfix._core.qso import Qso
from rfix._core.times import date_of, timestamp

YES, NO, KEEP = "yes", "no", "keep"

_ID_LETTERS = 8  # with a thousand questions, two get one id in one archive of 400,000
_MOST_EVERYDAY = 100  # QSOs in a few days; more are a contest, even if no file says so


class Cause(Enum):
    """The values are part of the ids under which users' answers are stored. Never change them."""

    WHICH_LOGBOOK = "logbook"
    UNKNOWN_CALL = "station"
    ABSENT = "add: absent"
    PERHAPS_THERE = "add: perhaps there"
    TEAM = "add: team"
    SAME_TIME = "add: same time"  # the user was making other QSOs just then
    CLOCK = "clock"
    CONFLICT = "frequency: conflict"
    OTHER_VALUE = "frequency: other value"
    STOCK = "frequency: stock"
    OTHER_CALL = "frequency: other call"

    @property
    def kind(self) -> str:
        return self.value.partition(":")[0]


class Case(NamedTuple):
    """One QSO that is in doubt."""

    cause: Cause
    operation: Operation
    finding: Finding
    others: tuple[Qso, ...] = ()  # the records to compare it with
    choices: tuple[str, ...] = (YES, NO)
    default: str = NO

    @property
    def record(self) -> Qso:
        return self.finding.records[0]


class Doubt(NamedTuple):
    """The cases that one answer settles, in time order."""

    id: str
    cause: Cause
    choices: tuple[str, ...]
    default: str
    cases: Sequence[Case] = ()
    station: str = ""
    contest: str = ""


def doubts_of(cases: Iterable[Case], files: Mapping[str, Source]) -> list[Doubt]:
    """One for each operation and cause.

    Everyday QSOs would give hundreds, so they are taken a year at a time, or a clock at a time.
    """
    groups: dict[tuple[object, ...], list[Case]] = {}
    for (operation, *rest), some in grouped(cases, _operation_and_cause).items():
        first = some[0]
        when: object = operation
        if first.cause is Cause.UNKNOWN_CALL:
            when = None
        elif len(some) <= _MOST_EVERYDAY and all(_is_everyday(case, files) for case in some):
            when = _hours_off(first) if first.cause is Cause.CLOCK else _year(some)
        groups.setdefault((when, first.operation.station, *rest), []).extend(some)
    found: dict[str, Doubt] = {}
    for some in groups.values():
        some.sort(key=_in_time_order)
        cause, operation, _, _, choices, default = some[0]
        identifier = _id(cause, operation.station, some)
        while identifier in found:  # two logs that name no station may start with the same QSO
            identifier += "x"
        contest = "" if cause is Cause.UNKNOWN_CALL else _contest(some[0], files)
        found[identifier] = Doubt(
            identifier, cause, choices, default, some, operation.station, contest
        )
    return list(found.values())


def _operation_and_cause(case: Case) -> tuple[object, ...]:
    return case.operation.main or case.operation, case.cause, case.choices, case.default


def _year(cases: list[Case]) -> int:
    return date_of(min(case.record.minute for case in cases)).year


def _hours_off(case: Case) -> int:
    record = case.record
    return round((record.minute - case.others[0].minute if case.others else record.shift) / 60)


def _in_time_order(case: Case) -> tuple[int, str, int]:
    record = case.record
    return record.true_minute, record.call, record.band.low if record.band else 0


def _is_everyday(case: Case, files: Mapping[str, Source]) -> bool:
    records = (*case.finding.records, *case.others)
    return all(
        files[record.file].holds_everyday_qsos
        and not record.get("CONTEST_ID")
        and not place_of(record)
        for record in records
    )


def _contest(case: Case, files: Mapping[str, Source]) -> str:
    records, operation = case.finding.records, case.operation.main or case.operation
    names = [files[record.file].contest for record in records if files[record.file].is_entry]
    names += [record.get("CONTEST_ID").upper() for record in records]
    if case.operation.main:
        names += sorted(file.contest for file in operation.by_file if file.is_entry)
    return next(filter(None, names), "")


def _id(cause: Cause, station: str, cases: list[Case]) -> str:
    """It has only letters, since a spreadsheet would change what looks like a number or a date.

    Most answers hold for an operation, so its first QSO names them, and they still hold when a
    further file brings more of its QSOs. But a yes to QSOs that the logbook may have is meant
    only for those that the user has seen.
    """
    named_by = {Cause.UNKNOWN_CALL: [], Cause.PERHAPS_THERE: cases}.get(cause, cases[:1])
    records = [case.record for case in named_by]
    qsos = [f"{timestamp(r.minute)} {r.call} {r.band.name if r.band else ''}" for r in records]
    digest = sha256("\n".join([cause.value, station, *qsos]).encode(errors="replace")).digest()
    letters = (ascii_lowercase[byte % len(ascii_lowercase)] for byte in digest[:_ID_LETTERS])
    return f"{cause.kind}-{''.join(letters)}"
