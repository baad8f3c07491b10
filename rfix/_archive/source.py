"""A file as all the steps after reading see it: some records, and the part that they play."""

from dataclasses import dataclass
from enum import IntEnum, auto

from rfix._core.qso import Log, Qso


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
    rank: int = 0  # its place in the order of preference

    @classmethod
    def of_log(cls, log: Log) -> "Source":
        return cls(log.name, Role.LOG, log.qsos, log)


# What each file has from one period, with the files in the order of preference.
ByFile = dict[Source, list[Qso]]
