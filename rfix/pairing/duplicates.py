"""Duplicates: records of one file that are one QSO, as when a contest was imported twice."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import compress, pairwise
from operator import attrgetter

from more_itertools import consecutive_groups, map_reduce

from rfix.model.qso import Qso, by_minute
from rfix.model.times import DAY
from rfix.pairing.compare import MANY, REPORTS, differences
from rfix.reading.source import ByFile, Role, Source

# A logbook program numbers its records and tracks their cards, and a QSO that is logged a second
# time gets a later end. So duplicates may differ in these.
_BOOKKEEPING = re.compile(r"QSL|UPLOAD|^APP_.*(?:ID|_NUMBER|_STATUS)$|_OFF$")
# They may differ in these too if they start in the same second.
_TYPED_AGAIN = ("RST_SENT", "RST_RCVD", "TX_PWR", "NAME", "COMMENT")
_COMPARED_BY_MEANING = ("CALL", "TIME_ON", "BAND", "FREQ", "FREQ_RX", "MODE", "SUBMODE")
_MOST_AT_ONCE = 20  # a station is not in more counties than this; beyond it nothing is compared
_ROUNDED = 60  # minutes; an import may have cut the times down to whole hours

_A_DAILY_NET = 23 * 60  # minutes
_NEARLY_ALL = 0.8
_moment = attrgetter("minute", "call", "band")

Duplicates = dict[Qso, list[Qso]]  # the later records, under the first


def in_one_minute(qsos: list[Qso]) -> list[list[Qso]]:
    """The groups of QSOs with one station, on one band, in one minute."""
    moments = list(map(hash, map(_moment, qsos)))  # far less room than the tuples
    if len(set(moments)) == len(qsos):
        return []
    repeated = {moment for moment, count in Counter(moments).items() if count > 1}
    groups = map_reduce(compress(qsos, map(repeated.__contains__, moments)), _moment)
    return [group for group in groups.values() if len(group) > 1]


def find(by_file: ByFile) -> dict[Source, Duplicates]:
    """Those of each file but the logs.

    Records alike are two QSOs after all if another file has the station twice just then.
    Those with no real time are alike even if they are of different contests.
    """

    def in_file(file: Source, qsos: list[Qso]) -> Duplicates:
        found = {} if file.keeps_dupes else alike(qsos)
        return {first: later for first, later in found.items() if first not in file.timeless}

    found = {file: in_file(file, qsos) for file, qsos in by_file.items() if not file.log}
    for file in (file for file in by_file if file.role is Role.LOGBOOK):
        for first in _of_two_days(found[file], by_file):
            del found[file][first]
        found[file] |= _each_twice(without(by_file[file], found[file]))
    days = sorted({first.minute // DAY for own in found.values() for first in own})
    calls = {first.call for own in found.values() for first in own}
    repeats: dict[tuple[object, ...], dict[Source, list[Qso]]] = {}
    for file, qsos in by_file.items() if calls else ():
        at = bisect_left(days, file.start // DAY)
        if not file.untimed and (at == len(days) or days[at] * DAY > file.start + file.span):
            continue
        own = [qso for qso in qsos if qso.call in calls]
        distinct = without(own, in_file(file, own) if file.log else found[file])
        for key, some in map_reduce(distinct, _station_and_day).items():
            repeats.setdefault(key, {})[file] = some

    def is_one_qso(first: Qso, own: Source) -> bool:
        """A contest file with that very minute knows best. The others may be a club mate's."""
        by_source = repeats[_station_and_day(first)]
        on_time = {
            file: some
            for file, some in by_source.items()
            if any(qso.minute == first.minute for qso in some)
        }
        has_witness = any(file is not own and file.is_for_contests for file in on_time)
        return not any(
            len(some) > len(by_source[own]) and _has_two_at_once(some)
            for file, some in (on_time if has_witness else by_source).items()
            if file.timeless.isdisjoint(some)
        )

    return {
        file: {first: later for first, later in own.items() if is_one_qso(first, file)}
        for file, own in found.items()
    }


def _of_two_days(alike: Duplicates, by_file: ByFile) -> list[Qso]:
    """A wrong date may lay one week's contest on the next, which has a few of its very minutes."""
    on_a_day = Counter(first.minute // DAY for first in alike)
    few = [first for first in alike if on_a_day[first.minute // DAY] < MANY]
    calls = {first.call for first in few}
    contests = [qsos for file, qsos in by_file.items() if file.is_for_contests] if few else []
    moments = {_moment(qso) for qsos in contests for qso in qsos if qso.call in calls}
    days = Counter((minute % DAY, call, band) for minute, call, band in moments)
    return [first for first in few if days[first.minute % DAY, first.call, first.band] > 1]


def _each_twice(qsos: list[Qso]) -> Duplicates:
    """Whatever their times are, many calls in a row that each come twice are a double import."""
    places = [at for at, (one, other) in enumerate(pairwise(qsos)) if one.call == other.call]
    places = [at for at in places if differences(qsos[at], qsos[at + 1]) <= {REPORTS}]
    streaks = (
        [2 * half + odd for half in streak]
        for odd in (0, 1)
        for streak in map(list, consecutive_groups(at // 2 for at in places if at % 2 == odd))
    )
    many = (streak for streak in streaks if len({qsos[at].call for at in streak}) >= MANY)
    return {qsos[at]: [qsos[at + 1]] for streak in many for at in streak}


def at_other_times(qsos: list[Qso]) -> Iterator[tuple[Qso, Qso]]:
    """Each QSO of a contest that a file has twice, some hours apart, with its later copy."""
    by_shift: dict[tuple[int, int], list[tuple[Qso, Qso]]] = {}
    for some in map_reduce(qsos, attrgetter("call", "band")).values():
        for one, other in pairwise(sorted(some, key=by_minute)) if len(some) > 1 else ():
            shift = other.minute - one.minute
            if 0 < shift < _A_DAILY_NET and not differences(one, other):
                by_shift.setdefault((shift, one.minute // DAY), []).append((one, other))
    minutes = sorted(map(by_minute, qsos))
    for pairs in by_shift.values():
        if len({one.call for one, _ in pairs}) >= MANY:
            # Where stations may be worked again each hour, a few come back after just that time.
            first, last = (pick(one.minute for one, _ in pairs) for pick in (min, max))
            around = bisect_right(minutes, last) - bisect_left(minutes, first)
            copies = sum(other.minute <= last for _, other in pairs)
            if len(pairs) >= _NEARLY_ALL * (around - copies):
                yield from pairs


def _station_and_day(qso: Qso) -> tuple[object, ...]:
    return qso.call, qso.band, qso.minute // DAY


def without(qsos: list[Qso], duplicates: Duplicates) -> list[Qso]:
    later = {each for some in duplicates.values() for each in some}
    return [qso for qso in qsos if qso not in later] if later else qsos


def _has_two_at_once(qsos: list[Qso]) -> bool:
    minutes = sorted(qso.minute for qso in qsos)
    return any(later - earlier <= _ROUNDED for earlier, later in pairwise(minutes))


def alike(qsos: list[Qso]) -> Duplicates:
    duplicates: Duplicates = {}
    for group in in_one_minute(qsos):
        kinds: list[list[Qso]] = []
        for qso in group:
            for kind in kinds[:_MOST_AT_ONCE]:
                if all(_are_duplicates(qso, other) for other in kind[:_MOST_AT_ONCE]):
                    kind.append(qso)
                    break
            else:
                kinds.append([qso])
        duplicates |= {first: later for first, *later in kinds if later}
    return duplicates


def _are_duplicates(one: Qso, other: Qso) -> bool:
    """One may have what the other lacks, but they must not disagree."""
    seconds_differ = one.second and other.second and one.second != other.second
    if seconds_differ or differences(one, other) - {REPORTS}:
        return False
    if one.exchange and other.exchange and one.exchange != other.exchange:
        return False
    return not any(_disagree_on(name, one, other) for name in one.fields or ())


def _disagree_on(name: str, one: Qso, other: Qso) -> bool:
    if name in _TYPED_AGAIN and one.second == other.second != 0:
        return False
    values = {one.get(name).upper(), other.get(name).upper()} - {""}
    return len(values) > 1 and name not in _COMPARED_BY_MEANING and not _BOOKKEEPING.search(name)
