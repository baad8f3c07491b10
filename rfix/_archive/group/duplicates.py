"""Duplicates: records of one file that are one QSO, as when a contest was imported twice."""

import re
from collections.abc import Iterable
from itertools import pairwise
from operator import attrgetter

from rfix._archive.group.likeness import (
    SLACK,
    Difference,
    difference,
    frequencies_differ,
    serials_differ,
)
from rfix._core.groups import grouped
from rfix._core.qso import Qso

# A logbook program numbers its records and tracks their cards, and a QSO that is logged a second
# time gets a later end. So duplicates may differ in these.
_BOOKKEEPING = re.compile(r"QSL|UPLOAD|^APP_.*(?:ID|_NUMBER|_STATUS)$|_OFF$")
# They may differ in these too if they start in the same second.
_TYPED_AGAIN = ("RST_SENT", "RST_RCVD", "TX_PWR", "NAME", "COMMENT")
_COMPARED_BY_MEANING = ("CALL", "TIME_ON", "BAND", "FREQ", "FREQ_RX", "MODE", "SUBMODE")
_MOST_AT_ONCE = 20  # a station is not in more counties than this; beyond it nothing is compared

_moment = attrgetter("minute", "call", "band")
_station = attrgetter("call", "band")

Duplicates = dict[Qso, list[Qso]]  # the later records, under the first


def in_one_minute(qsos: list[Qso]) -> list[list[Qso]]:
    """The groups of QSOs with one station, on one band, in one minute."""
    if len({(qso.minute, qso.call) for qso in qsos}) == len(qsos):
        return []
    return [group for group in grouped(qsos, _moment).values() if len(group) > 1]


def find(qsos: list[Qso], other_files: Iterable[list[Qso]] = ()) -> Duplicates:
    """Records alike are two QSOs after all if another file has the station twice at once."""
    duplicates = _alike(qsos)
    if not duplicates:
        return duplicates
    stations = {_station(first) for first in duplicates}
    own = _distinct([qso for qso in qsos if _station(qso) in stations])
    for others in other_files:
        theirs = _distinct([qso for qso in others if _station(qso) in stations])
        for station, repeats in theirs.items():
            if len(repeats) > len(own[station]) and _has_two_at_once(repeats):
                for first in own[station]:
                    duplicates.pop(first, None)
    return duplicates


def without(qsos: list[Qso], duplicates: Duplicates) -> list[Qso]:
    later = {each for some in duplicates.values() for each in some}
    return [qso for qso in qsos if qso not in later] if later else qsos


def _distinct(qsos: list[Qso]) -> dict[object, list[Qso]]:
    return grouped(without(qsos, _alike(qsos)), _station)


def _has_two_at_once(qsos: list[Qso]) -> bool:
    minutes = sorted(qso.minute for qso in qsos)
    return any(later - earlier <= SLACK for earlier, later in pairwise(minutes))


def _alike(qsos: list[Qso]) -> Duplicates:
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
    if seconds_differ or frequencies_differ(one, other) or serials_differ(one, other):
        return False
    if difference(one, other) is not Difference.NONE:
        return False
    if one.exchange and other.exchange and one.exchange != other.exchange:
        return False
    return not any(_disagree_on(name, one, other) for name in one.fields or ())


def _disagree_on(name: str, one: Qso, other: Qso) -> bool:
    if name in _TYPED_AGAIN and one.second == other.second != 0:
        return False
    values = {one.get(name).upper(), other.get(name).upper()} - {""}
    return len(values) > 1 and name not in _COMPARED_BY_MEANING and not _BOOKKEEPING.search(name)
