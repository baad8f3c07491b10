"""What tells two records apart, and what makes them look like one QSO."""

import re
from collections.abc import Iterable
from enum import IntEnum
from functools import lru_cache

from rfix._core.bands import KHZ
from rfix._core.calls import home_call, plain_call
from rfix._core.groups import grouped
from rfix._core.modes import ADIF_MODES, cabrillo_code, family
from rfix._core.qso import Qso
from rfix._match.evidence import same_exchange

SLACK = 2  # minutes by which two files may differ through rounding and small corrections

_COUNTIES = ("CNTY", "MY_CNTY")
_PARKS = ("POTA_REF", "SIG_INFO", "WWFF_REF", "SOTA_REF")
_PARK_FIELDS = frozenset((*_PARKS, *(f"MY_{name}" for name in _PARKS)))
PLACE_FIELDS = _PARK_FIELDS.union(_COUNTIES)
_ANY_OF_ITS_MODE = ("", "USB", "LSB")  # submodes that say no more; nobody logs sidebands with care
LOTW_WINDOW = 30  # minutes within which LoTW takes two QSOs with one station for the same
_MOSTLY_ALIKE = 0.6  # JA4DDD and JA4DXX have two thirds in common


class Difference(IntEnum):
    NONE = 0
    SLIGHT = 1  # a county or park, which may be mistyped; or SSB, which stands for any phone mode
    CLEAR = 2


def own_call(qso: Qso) -> tuple[str, bool]:
    """The station that made the QSO, if the record says; and whether that is only its operator."""
    station = qso.get("STATION_CALLSIGN")
    return station_of(station or qso.get("OPERATOR")), not station


def may_be_of(qso: Qso, station: str) -> bool:
    """For a logged QSO. Its operator says nothing here, as one log serves all of a station's."""
    return not station or not qso.fields or station_of(qso.get("STATION_CALLSIGN")) in ("", station)


@lru_cache(maxsize=1024)
def station_of(call: str) -> str:
    return home_call(plain_call(call.upper()))


def difference(one: Qso, other: Qso) -> Difference:
    """How far the modes, counties and parks say that these are two QSOs."""
    found = Difference.NONE if one.mode == other.mode else _of_modes(one.mode, other.mode)
    if one.fields and other.fields and not PLACE_FIELDS.isdisjoint(one.fields.keys()):
        for name in PLACE_FIELDS.intersection(one.fields.keys(), other.fields.keys()):
            if not same_place(name, one.get(name), other.get(name)):
                found = max(found, Difference.SLIGHT)
    return found


@lru_cache(maxsize=256)
def _of_modes(one: str, other: str) -> Difference:
    if family(one) != family(other):
        return Difference.CLEAR if family(one) and family(other) else Difference.NONE
    if one not in ADIF_MODES or other not in ADIF_MODES:
        return Difference.NONE
    (mode, submode), (other_mode, other_submode) = ADIF_MODES[one], ADIF_MODES[other]
    if mode != other_mode:
        return Difference.SLIGHT if "SSB" in (mode, other_mode) else Difference.CLEAR
    is_open = submode in _ANY_OF_ITS_MODE or other_submode in _ANY_OF_ITS_MODE
    return Difference.NONE if is_open or submode == other_submode else Difference.CLEAR


def same_place(name: str, one: str, other: str) -> bool:
    """True if two values of this field can be one place, or if one list of parks has the other."""
    if not one or not other:
        return True
    mine, theirs = places_in(name, one), places_in(name, other)
    return mine <= theirs or theirs <= mine


def places_in(name: str, value: str) -> set[str]:
    """`FL,St. Johns` is `ST JOHNS`, and the park K-0001 is US-0001 since POTA renamed it."""
    if name not in _PARK_FIELDS:
        return {_plain_place(value)}
    return {_plain_place(park.partition("@")[0]) for park in value.split(",") if park.strip()}


def lists_several_parks(qso: Qso) -> bool:
    return any("," in qso.get(name) for name in _PARK_FIELDS)


@lru_cache(maxsize=4096)
def _plain_place(name: str) -> str:
    name = re.sub(r"^[A-Z]{2}, ?| COUNTY$| PARISH$", "", name.upper())
    name = re.sub(r"\bK-(?=\d)", "US-", re.sub(r"\bSAINT\b", "ST", name))
    return re.sub(r"\W", "", name)


def frequencies_differ(one: Qso, other: Qso) -> bool:
    """Programs differ on rounding, so a kHz apart is still the same frequency."""
    return bool(one.hz and other.hz) and abs(one.hz - other.hz) > KHZ


def serials_differ(one: Qso, other: Qso) -> bool:
    return bool(one.serial and other.serial) and one.serial != other.serial


def reports_differ(one: Qso, other: Qso) -> bool:
    """True if both the sent and the received report differ. One alone may have been corrected."""
    pairs = zip(_reports(one), _reports(other), strict=True)
    return all(mine and theirs and mine != theirs for mine, theirs in pairs)


def _reports(qso: Qso) -> list[str]:
    """Programs write decibels as -5 or -05, and as 3 or +03; and some write 599 for 59."""
    reports = qso.rst_sent or qso.get("RST_SENT"), qso.rst_rcvd or qso.get("RST_RCVD")
    plain = [re.sub(r"^\+?(-?)0*(?=\d)", r"\1", report) for report in reports]
    return [report if report.startswith("-") else report[:2] for report in plain]


def same_band_and_mode(one: Qso, other: Qso) -> bool:
    """As far as each names them."""
    same_band = one.band is other.band or one.band is None or other.band is None
    return same_band and (one.mode == other.mode or _same_family(one.mode, other.mode))


def _same_family(one: str, other: str) -> bool:
    return family(one) == family(other) or not cabrillo_code(one) or not cabrillo_code(other)


def may_be_corrected(one: Qso, other: Qso) -> bool:
    """Whether, of two QSOs at one time, one may be the other with its call put right."""
    if not same_band_and_mode(one, other) or frequencies_differ(one, other):
        return False
    if serials_differ(one, other):
        return False
    if one.serial and other.serial:
        return True
    from difflib import SequenceMatcher

    calls_resemble = SequenceMatcher(None, one.call, other.call).ratio() >= _MOSTLY_ALIKE
    return calls_resemble and same_exchange(one, other) is not False


class Lookalikes:
    """QSOs that a file seems to lack, although one of its others may be among them."""

    def __init__(self, qsos: Iterable[Qso], of_one_version: bool) -> None:
        """`of_one_version`: the file has most QSOs of these days, so the rest may be edits."""
        qsos = list(qsos)
        self._of_one_version = of_one_version
        self._by_call = grouped(qsos, lambda qso: home_call(qso.call))
        self._by_minute = grouped(qsos if of_one_version else (), lambda qso: qso.true_minute)

    def find(self, qso: Qso, within: int = LOTW_WINDOW) -> Qso | None:
        for other in self._by_call.get(home_call(qso.call), ()):
            gap = abs(qso.true_minute - other.true_minute)
            if gap > SLACK and reports_differ(qso, other):
                continue
            if gap <= within and same_band_and_mode(qso, other):
                return other
            if gap <= SLACK and self._of_one_version:
                return other
        at_that_time = self._by_minute.get(qso.true_minute, ())
        return next((other for other in at_that_time if may_be_corrected(qso, other)), None)
