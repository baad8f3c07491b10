"""Joining the files' records into QSOs, and finding out which station made each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import merge
from operator import attrgetter, gt, lt

from more_itertools import map_reduce

from rfix.model.qso import Qso, by_minute
from rfix.pairing import duplicates
from rfix.pairing.alignment import align
from rfix.pairing.compare import own_call, station_of
from rfix.pairing.known import Known, Part, sittings
from rfix.pairing.stretches import Belief
from rfix.reading.source import Role, Source

_MOST_TURNS = 0.2  # of the steps from one record to the next go against the others, by chance half

# A station's call; or, where no file says, the part of a file that stands for that station.
Owner = str | Part


class Gathering:
    def __init__(self, files: Sequence[Source]) -> None:
        self.known = Known()
        self.owners: dict[Qso, Owner] = {}  # by first record
        self.rivals: dict[Qso, list[Qso]] = {}  # these two are as in `Pairs`
        self.doubts: list[tuple[Qso, Qso]] = []
        self.taken: dict[Source, set[Qso]] = {file: set() for file in files}  # the QSOs of each
        self._belief = Belief(files, self.known)

    def add(self, part: Part, repeated: duplicates.Duplicates, is_picky: bool = False) -> list[Qso]:
        """Returns the QSOs that are new. They belong where most of their sitting went."""
        pairs = align(part, self.known, self._belief, self.taken[part.file], is_picky)
        self.rivals |= pairs.rivals
        # A record that is surely another QSO leaves no doubt.
        self.doubts += (
            d for d in pairs.doubts if d[0] not in pairs.first_of or d[0] in pairs.rivals
        )
        new = [qso for qso in part.qsos if qso not in pairs.first_of]
        self.owners |= dict.fromkeys(new, part.station or part)
        is_unsure = new and pairs.first_of and (part.by_operator or not part.station)
        for sitting in sittings(part.qsos) if is_unsure else ():
            partners = (pairs.first_of[qso] for qso in sitting if qso in pairs.first_of)
            for owner, _ in Counter(map(self.owners.__getitem__, partners)).most_common(1):
                self.owners.update((qso, owner) for qso in sitting if qso not in pairs.first_of)
        self.known.add_qsos(Part(part.file, new, part.station, part.by_operator))
        self.taken[part.file].update(new)
        for qso, first in pairs.first_of.items():
            self.known.add_record(qso, first)
            if not part.may_be_station_of(self.known.part_of[first]):
                self.known.under_other_call.update([qso, *repeated.get(qso, ())])
        for qso in part.qsos if repeated else ():
            for later in repeated.get(qso, ()):
                self.known.add_record(later, self.known.first(qso))
                if qso in self.rivals:
                    self.rivals[later] = self.rivals[qso]
        return new


def parts_in_order(files: Sequence[Source]) -> list[tuple[Part, duplicates.Duplicates]]:
    """All but the logs. Files that name their station go first, so that the others find theirs.

    Of those an entry goes first. Its serials and exchanges give a log the most to be paired by.
    """
    records = {file: file.qsos if file.log else _records(file) for file in files}
    repeated = duplicates.find(records)
    parts = [
        part
        for file in files
        if file.role is not Role.LOG
        for part in parts_of(file, duplicates.without(records[file], repeated[file]))
    ]
    parts.sort(key=lambda part: (not part.station, part.by_operator, not part.file.is_entry))
    return [(part, repeated[part.file]) for part in parts]


def _records(file: Source) -> list[Qso]:
    """In the file's order, which outlasts wrong times; unless it was sorted by call or the like."""
    untimed = file.untimed if file.role is Role.LOGBOOK else []
    qsos = list(merge(file.qsos, untimed, key=attrgetter("line"))) if untimed else file.qsos
    minutes = list(map(by_minute, qsos))
    turns = min(sum(map(lt, minutes, minutes[1:])), sum(map(gt, minutes, minutes[1:])))
    return sorted(qsos, key=by_minute) if turns > _MOST_TURNS * len(qsos) else qsos


def parts_of(file: Source, qsos: list[Qso]) -> Iterator[Part]:
    """A team's operators are no stations of their own."""

    def station(qso: Qso) -> tuple[str, bool]:
        if call := qso.get("STATION_CALLSIGN"):
            return station_of(call), False
        return "" if file.is_team else own_call(qso), True

    for (call, by_operator), some in map_reduce(qsos, station).items():
        yield Part(file, some, call, by_operator)
