"""The QSOs of the files so far, each with all its records, and the ways to look one up."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count, pairwise

from more_itertools import map_reduce

from rfix.model.calls import SHORTEST_CUT, home_call
from rfix.model.qso import Qso, by_minute
from rfix.model.times import DAY
from rfix.pairing.compare import AROUND, SLACK, gaps
from rfix.reading.source import Source

HOUR = 60
LONGEST_REST = 36 * HOUR  # minutes; after a longer pause it is another contest

_CROWD = 30  # of more QSOs with one station in one hour, only those in a like place are tried


@lru_cache(maxsize=100_000)
def stem(call: str) -> str:
    """What is left of a call in any file: programs drop its marks, or cut it short."""
    return home_call(call)[:SHORTEST_CUT]


def sittings(qsos: Iterable[Qso]) -> Iterator[list[Qso]]:
    """Cut at long pauses; and after a few days in any case, for a file with QSOs on every day."""
    qsos, start = sorted(qsos, key=by_minute), 0
    may_have_a_pause = qsos and qsos[-1].minute - qsos[0].minute > LONGEST_REST
    for at, (earlier, later) in enumerate(pairwise(qsos), 1) if may_have_a_pause else ():
        is_long = later.minute - qsos[start].minute > 3 * LONGEST_REST
        if is_long or later.minute - earlier.minute > LONGEST_REST:
            yield qsos[start:at]
            start = at
    if qsos:
        yield qsos[start:]


def bags(qsos: Iterable[Qso], file: Source) -> Iterator[list[Qso]]:
    """The sittings; and apart from them, each day of the records that have no real time."""
    by_kind = map_reduce(qsos, file.timeless.__contains__)
    yield from sittings(by_kind.get(False, ()))
    yield from map_reduce(by_kind.get(True, ()), lambda qso: qso.minute // DAY).values()


@dataclass(eq=False)
class Part:
    """The records that one file has of one station, in the file's order."""

    file: Source
    qsos: list[Qso]
    station: str = ""  # empty if the file does not say
    by_operator: bool = False  # the records name only their operator

    def __post_init__(self) -> None:
        self._in_time_order = sorted(self.qsos, key=by_minute)

    def between(self, first: int, last: int) -> list[Qso]:
        return self._in_time_order[slice(*self._ends(first, last))]

    def count_around(self, qsos: Iterable[Qso]) -> int:
        """How many records it has in the hours of these."""
        minutes = list(map(by_minute, qsos))
        start, end = self._ends(min(minutes) - AROUND, max(minutes) + AROUND)
        return end - start

    def _ends(self, first: int, last: int) -> tuple[int, int]:
        qsos = self._in_time_order
        return bisect_left(qsos, first, key=by_minute), bisect_right(qsos, last, key=by_minute)

    def may_be_station_of(self, other: "Part") -> bool:
        is_in_its_team = self.by_operator and self.station in other.file.operators
        return (
            self.station == other.station or is_in_its_team or not (self.station and other.station)
        )


@dataclass
class Known:
    """A QSO goes by the first record that was found of it."""

    firsts: list[Qso] = field(default_factory=list)  # file by file, each in its own order
    part_of: dict[Qso, Part] = field(default_factory=dict)  # the QSOs that came with it
    bag_of: dict[Qso, list[Qso]] = field(default_factory=dict)  # and those of its days
    first_of: dict[Qso, Qso] = field(default_factory=dict)  # for each further record
    further: dict[Qso, list[Qso]] = field(default_factory=dict)  # the same, the other way round
    under_other_call: set[Qso] = field(default_factory=set)  # own call than their first record
    # The indexes are large, and often never needed. So each catches up only when it is asked.
    _places: dict[tuple[str, str], list[int]] = field(default_factory=dict)
    _by_call: dict[str, list[Qso]] = field(default_factory=dict)
    _place_of: dict[Qso, int] = field(default_factory=dict)
    _in_hour: dict[tuple[str, int], list[Qso]] = field(default_factory=dict)
    _parts_to_index: list[tuple[int, Part]] = field(default_factory=list)  # with their first place
    _times_to_index: list[Qso] = field(default_factory=list)

    @property
    def places(self) -> dict[tuple[str, str], list[int]]:
        """Those in `firsts`, by a call and the next."""
        self._index_parts()
        return self._places

    @property
    def by_call(self) -> dict[str, list[Qso]]:
        self._index_parts()
        return self._by_call

    def records(self, qso: Qso) -> list[Qso]:
        """All the records of a QSO, given any one of them."""
        first = self.first_of.get(qso, qso)
        return [first, *self.further.get(first, ())]

    def first(self, record: Qso) -> Qso:
        return self.first_of.get(record, record)

    def between(self, one: Qso, other: Qso) -> Qso | None:
        """The QSO that their file has between these two, if there is just one."""
        self._index_parts()
        first, last = sorted((self._place_of[one], self._place_of[other]))
        return self.firsts[first + 1] if last - first == 2 else None

    def add_qsos(self, part: Part) -> None:
        self._parts_to_index.append((len(self.firsts), part))
        self._times_to_index += part.qsos
        self.firsts += part.qsos
        self.part_of.update(dict.fromkeys(part.qsos, part))
        for bag in bags(part.qsos, part.file):
            self.bag_of.update(dict.fromkeys(bag, bag))

    def add_record(self, record: Qso, first: Qso) -> None:
        """One with another call or time is looked up too: a backup will have the same."""
        if record.minute != first.minute or record.call != first.call:
            records, call = self.records(first), stem(record.call)
            if not any(stem(r.call) == call and abs(gaps(r, record)[0]) <= SLACK for r in records):
                self._times_to_index.append(record)
        self.first_of[record] = first
        self.further.setdefault(first, []).append(record)

    def drop_indexes(self) -> None:
        """Once all the files are in, only the records of each QSO matter. The rest is large."""
        self._places, self._by_call, self._in_hour, self._place_of = {}, {}, {}, {}
        self.part_of, self.bag_of, self._parts_to_index, self._times_to_index = {}, {}, [], []

    def _index_parts(self) -> None:
        for start, part in self._parts_to_index:
            calls = [stem(qso.call) for qso in part.qsos]
            for place, two_calls in enumerate(pairwise(calls), start):
                self._places.setdefault(two_calls, []).append(place)
            for qso, call in zip(part.qsos, calls, strict=True):
                self._by_call.setdefault(call, []).append(qso)
            self._place_of.update(zip(part.qsos, count(start)))
        self._parts_to_index.clear()

    def _index_times(self) -> None:
        for qso in self._times_to_index:
            first, last = (qso.minute - SLACK) // HOUR, (qso.minute + qso.duration + SLACK) // HOUR
            for hour in range(first, last + 1):
                self._in_hour.setdefault((stem(qso.call), hour), []).append(qso)
        self._times_to_index.clear()

    def at_the_times_of(self, qsos: Iterable[Qso], shift: int) -> Iterator[tuple[Qso, Qso, int]]:
        """Each of these, a record of its call about `shift` earlier, and by how much it is off."""
        self._index_times()
        earlier = Counter[object]()
        for qso in qsos:
            call, minute = stem(qso.call), qso.minute - shift
            near = self._in_hour.get((call, minute // HOUR), [])
            if (last_hour := (minute + qso.duration) // HOUR) != minute // HOUR:
                near = list(dict.fromkeys(near + self._in_hour.get((call, last_hour), [])))
            if len(near) > _CROWD:
                earlier[call, minute // HOUR] += 1
                place = earlier[call, minute // HOUR]
                near = near[max(0, place - _CROWD) : place + _CROWD]
            for record in near:
                gap = minute - record.minute and gaps(qso, record, shift)[0]
                if abs(gap) <= SLACK:
                    yield qso, record, gap
