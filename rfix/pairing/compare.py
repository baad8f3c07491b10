"""How two records differ. Whoever asks whether they are the same QSO goes by this."""

import re
from functools import lru_cache

from rfix.model.bands import KHZ, MHZ
from rfix.model.calls import CUT_IN_EXPORT, CUT_IN_LOG, home_call, plain_call
from rfix.model.modes import ADIF_MODES, family
from rfix.model.qso import Qso

SLACK = 2  # minutes by which two files may differ through rounding and small corrections
MANY = 5  # QSOs: enough to show a clock, and to make "few in common" mean something
AROUND = 180  # minutes; one file may have an hour or two that the other lacks
MOST_SWAPPED = 0.03  # of the steps; corrections swap a few, and sorting by band or call far more

BAND = "band"
MODE = "mode"  # CW, phone or digital
EXACT_MODE = "exact mode"  # within one of those; a name that is only less exact does not differ
PLACE = "county or park"
FREQUENCY = "frequency"
SERIAL = "serial"
EXCHANGE = "exchange"
REPORTS = "reports"  # both; one alone may have been corrected

TELLING = {BAND, MODE, EXACT_MODE, PLACE}  # a single QSO that differs so is another one

_PARKS = ("POTA_REF", "SIG_INFO", "WWFF_REF", "SOTA_REF")
_PARK_FIELDS = frozenset((*_PARKS, *(f"MY_{name}" for name in _PARKS)))
PLACE_FIELDS = _PARK_FIELDS.union(("CNTY", "MY_CNTY"))
_ANY_OF_ITS_MODE = ("", "USB", "LSB")  # submodes that say no more; nobody logs sidebands with care
_MOSTLY_ALIKE = 0.6  # JA4DDD and JA4DXX have two thirds in common
_HIGHEST_WITH_A_START = 144  # MHz
_TOKEN = re.compile(r"[A-Z]+|[1-9]\d*")
_USUAL_REPORTS = frozenset({"599", "59"})


def differences(one: Qso, other: Qso) -> set[str]:
    """What both records state, and state differently. `gaps` and `is_same_call` do the rest."""
    found = set()
    if bands_differ(one, other):
        found.add(BAND)
    elif frequencies_differ(one, other):
        found.add(FREQUENCY)
    if one.mode != other.mode and (in_mode := difference_in_mode(one.mode, other.mode)):
        found.add(in_mode)
    if one.serial != other.serial and one.serial and other.serial:
        found.add(SERIAL)
    if one.exchange != other.exchange and same_exchange(one, other) is False:
        found.add(EXCHANGE)
    if _reports_differ(one, other):
        found.add(REPORTS)
    if places_differ(one, other):
        found.add(PLACE)
    return found


def gaps(target: Qso, logged: Qso, shift: int = 0) -> list[int]:
    """The differences in time, smallest first. A QSO's end serves as well as its start."""
    gap = target.minute - logged.minute - shift
    if not (target.duration or logged.duration):
        return [gap]
    return sorted({gap, gap - logged.duration, gap + target.duration}, key=abs)


def is_same_call(target: str, logged: str) -> bool:
    return (
        target == logged
        or (len(logged) in CUT_IN_LOG and target.startswith(logged))
        or (len(target) in CUT_IN_EXPORT and logged.startswith(target))
    )


def may_be_corrected(one: Qso, other: Qso) -> bool:
    """Whether, of two QSOs at one time, one may be the other with its call put right."""
    found = differences(one, other)
    if found & {BAND, MODE, FREQUENCY, SERIAL}:
        return False
    if one.serial and other.serial:
        return True
    from difflib import SequenceMatcher

    calls_resemble = SequenceMatcher(None, one.call, other.call).ratio() >= _MOSTLY_ALIKE
    return calls_resemble and EXCHANGE not in found


def same_band_and_mode(one: Qso, other: Qso, exactly: bool = False) -> bool:
    """As far as each names them."""
    in_mode = difference_in_mode(one.mode, other.mode)
    return not (bands_differ(one, other) or in_mode == MODE or (exactly and in_mode))


def bands_differ(one: Qso, other: Qso) -> bool:
    return one.band is not other.band and None not in (one.band, other.band)


@lru_cache(maxsize=256)
def difference_in_mode(one: str, other: str) -> str:
    """MODE, EXACT_MODE or nothing."""
    if family(one) != family(other):
        return MODE if family(one) and family(other) else ""
    if one not in ADIF_MODES or other not in ADIF_MODES:
        return ""
    (mode, submode), (other_mode, other_submode) = ADIF_MODES[one], ADIF_MODES[other]
    is_open = submode in _ANY_OF_ITS_MODE or other_submode in _ANY_OF_ITS_MODE
    return "" if mode == other_mode and (is_open or submode == other_submode) else EXACT_MODE


def frequencies_differ(one: Qso, other: Qso) -> bool:
    """Programs differ on rounding, so a kHz apart is still the same frequency."""
    return bool(one.hz and other.hz) and abs(one.hz - other.hz) > KHZ


def is_misread_by_post(record: Qso, logged: Qso) -> bool:
    """POST reads only three digits of TRLog's kHz above the band's start: 28160 for 29600."""
    if not logged.band or not logged.hz or record.band is not logged.band:
        return False
    start = logged.band.low // MHZ
    if start > _HIGHEST_WITH_A_START:  # TRLog logs the whole kHz, and POST adds the band's name
        start, digits = int(re.sub(r"\D", "", logged.band.label) or 0), str(logged.khz)
    else:
        digits = str(logged.khz - start * 1000)
    return len(digits) > 3 and record.hz == start * MHZ + int(digits[:3]) * KHZ


def same_exchange(one: Qso, other: Qso) -> bool | None:
    """None if either has none. Loggers add to an exchange, so a part agrees with the whole."""
    a, b = _tokens(one.exchange), _tokens(other.exchange)
    return (a <= b or b <= a) if a and b else None


@lru_cache(maxsize=4096)
def _tokens(exchange: str) -> frozenset[str]:
    return frozenset(_TOKEN.findall(exchange.upper())) - _USUAL_REPORTS


def _reports_differ(one: Qso, other: Qso) -> bool:
    return _other_report(
        one.rst_sent or one.get("RST_SENT"), other.rst_sent or other.get("RST_SENT")
    ) and _other_report(
        one.rst_rcvd or one.get("RST_RCVD"), other.rst_rcvd or other.get("RST_RCVD")
    )


@lru_cache(maxsize=4096)
def _other_report(*reports: str) -> bool:
    """Programs write decibels as -5 or -05, and as 3 or +03; and some write 599 for 59."""
    plain = [re.sub(r"^\+?(-?)0*(?=\d)", r"\1", report) for report in reports]
    one, other = (report if report.startswith("-") else report[:2] for report in plain)
    return bool(one and other) and one != other


def names_a_place(qso: Qso) -> bool:
    return qso.fields is not None and not PLACE_FIELDS.isdisjoint(qso.fields.keys())


def lists_several_parks(qso: Qso) -> bool:
    return any("," in qso.get(name) for name in _PARK_FIELDS)


def places_differ(one: Qso, other: Qso) -> bool:
    """A park that is in the other record's list of parks is no difference."""
    if not (names_a_place(one) and one.fields and other.fields):
        return False
    for name in PLACE_FIELDS.intersection(one.fields.keys(), other.fields.keys()):
        mine, theirs = places_in(name, one.get(name)), places_in(name, other.get(name))
        if not (mine <= theirs or theirs <= mine):
            return True
    return False


def places_in(name: str, value: str) -> set[str]:
    parts = value.split(",") if name in _PARK_FIELDS else [value]
    return {_plain_place(part.partition("@")[0].strip()) for part in parts if part.strip()}


@lru_cache(maxsize=4096)
def _plain_place(name: str) -> str:
    """`FL,St. Johns` is `ST JOHNS`. POTA has changed its parks' prefixes and kept their numbers.

    >>> _plain_place("VE-0123") == _plain_place("CA-0123") != _plain_place("CA-0124")
    True
    """
    name = re.sub(r"^[A-Z]{2}, ?| COUNTY$| PARISH$|^\w{1,3}-(?=\d{4,5}$)", "", name.upper())
    return re.sub(r"\W", "", re.sub(r"\bSAINT\b", "ST", name))


@lru_cache(maxsize=1024)
def station_of(call: str) -> str:
    """An own call without its portable marks."""
    return home_call(plain_call(call.upper()))


def own_call(qso: Qso) -> str:
    """The station that made the QSO, if the record says; or else its operator."""
    return station_of(qso.get("STATION_CALLSIGN") or qso.get("OPERATOR"))


def is_confirmed(qso: Qso) -> bool:
    """By LoTW, as a logbook's record says."""
    return qso.get("LOTW_QSL_RCVD").upper() in ("Y", "V")


def may_be_of(qso: Qso, station: str) -> bool:
    """For a logged QSO. Its operator says nothing here, as one log serves all of a station's."""
    return not station or not qso.fields or station_of(qso.get("STATION_CALLSIGN")) in ("", station)
