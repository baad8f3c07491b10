"""A file as all the steps after reading see it: some records, and the part that they play."""

from collections import Counter
from dataclasses import dataclass, field
from enum import IntEnum, auto
from functools import cached_property

from rfix.model.qso import Log, Qso, by_minute
from rfix.model.times import DAY, END_OF_UNSET_DATES, is_unset_date

_A_MONTH = 31 * DAY
_CONTEST_LOGGERS = ("trlog", "tlf", "tr4w")
_LONGEST_CONTEST = 4 * DAY  # with a day on either side
_BURST = 5  # QSOs in one minute, for which a real contest has at least one in the minutes around
_MOST_IN_A_MINUTE = 40  # the largest stations make half as many
_LULL = 3  # minutes


class Role(IntEnum):
    """In the order in which a file's record is preferred as the base of a QSO's."""

    LOGBOOK = auto()  # the user's general one
    EXPORT = auto()  # any other ADIF file of their own
    ENTRY = auto()
    LOG = auto()
    LOTW = auto()


@dataclass(eq=False)
class Source:
    name: str
    role: Role
    qsos: list[Qso]
    log: Log | None = None  # for the role of a log
    operators: frozenset[str] = frozenset()  # as an entry's header lists them
    is_team: bool = False  # a contest of several operators
    contest: str = ""  # of an entry
    keeps_dupes: bool = False  # an entry that is being repaired: lines alike are still two QSOs
    # Its records with a call and no valid date or time. They count only if another file has them.
    untimed: list[Qso] = field(default_factory=list)

    # What grouping finds out.
    rank: int = 0  # its place in the order of preference
    is_backup: bool = False  # it covers months, and the general logbook has most of its QSOs
    placed: set[Qso] = field(default_factory=set)  # of the untimed, those that another file has
    on_outings: set[Qso] = field(default_factory=set)  # their frequency is real, even if round

    @cached_property
    def span(self) -> int:
        """Minutes from its first QSO to its last."""
        return max(map(by_minute, self.qsos), default=0) - self.start

    @cached_property
    def start(self) -> int:
        return min(map(by_minute, self.qsos), default=0)

    @cached_property
    def timeless(self) -> set[Qso]:
        """The records whose time a program made up: 1970, midnight, or that of an import."""
        counts = Counter(map(by_minute, self.qsos))
        bursts = [m for m, count in counts.items() if count >= _BURST or not m % DAY]
        minutes = set()
        for minute in bursts:
            around = sum(counts[minute + step] for step in range(-_LULL, _LULL + 1) if step)
            if counts[minute] > _MOST_IN_A_MINUTE or around < max(1, counts[minute] // _BURST):
                minutes.add(minute)
        if self.start < END_OF_UNSET_DATES:
            minutes.update(filter(is_unset_date, counts))
        return {qso for qso in self.qsos if qso.minute in minutes}.union(self.untimed)

    @property
    def is_entry(self) -> bool:
        return self.role is Role.ENTRY

    @property
    def is_for_contests(self) -> bool:
        return self.is_entry or (self.log is not None and self.log.format in _CONTEST_LOGGERS)

    @property
    def is_copy_of_a_logbook(self) -> bool:
        return self.is_backup or self.role in (Role.LOGBOOK, Role.LOTW)

    @property
    def may_be_one_contest(self) -> bool:
        return self.span <= _LONGEST_CONTEST

    @property
    def holds_everyday_qsos(self) -> bool:
        return not (self.is_for_contests or self.may_be_one_contest)

    @property
    def spans_months(self) -> bool:
        return self.span > _A_MONTH

    @classmethod
    def of_log(cls, log: Log) -> "Source":
        return cls(log.name, Role.LOG, log.qsos, log)


# What each file has from one period, with the files in the order of preference.
ByFile = dict[Source, list[Qso]]
