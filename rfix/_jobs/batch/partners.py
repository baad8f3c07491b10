"""Which logs are an entry's own. Names and places tell nothing; the QSOs decide."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median_low
from typing import NamedTuple

from rfix._core import progress
from rfix._core.bands import KHZ
from rfix._core.qso import Qso
from rfix._jobs.batch.shelf import Shelf
from rfix._jobs.batch.survey import File, same_runs
from rfix._match.anchors import direction
from rfix._match.matcher import Matching
from rfix._match.pairing import Targets, pair

_AROUND = 180  # minutes before an entry's first QSO and after its last
_FEW = 3
_RUNS_FOR_A_WRONG_DATE = 4


class Fit(NamedTuple):
    """How well a log holds an entry."""

    log: File
    likeness: float  # the pairs' share of all that either has in the entry's period
    is_misdated: bool


class Partners(NamedTuple):
    chosen: list[Fit]
    refused: dict[File, str]  # logs that hold its QSOs too, and why they are not used


def same_station(one: File, other: File) -> bool | None:
    """None if either does not say. A portable is the same station."""
    if not one.station or not other.station:
        return None
    return max(one.station.split("/"), key=len) == max(other.station.split("/"), key=len)


def find(
    files: Sequence[File], votes: dict[File, Counter[File]], shelf: Shelf, matching: Matching
) -> dict[File, Partners]:
    entries = sorted(votes, key=lambda entry: entry.first)
    found = {}
    for number, entry in enumerate(entries):
        likely = [log for log, count in votes[entry].items() if _is_likely(entry, log, count)]
        with progress.step("pairing", number, len(entries)):
            found[entry] = _choose(entry, likely, shelf, matching, is_misdated=False)
    lonely = [entry for entry in entries if not found[entry].chosen]
    used = {fit.log for each in found.values() for fit in each.chosen}
    unused = [file for file in files if file.is_log and not file.is_entry and file not in used]
    for entry, counts in same_runs(lonely if unused else [], unused).items():
        likely = [log for log, count in counts.most_common(_FEW) if count >= _RUNS_FOR_A_WRONG_DATE]
        if likely:
            found[entry] = _choose(entry, likely, shelf, matching, is_misdated=True)
    _leave_to_their_owners(found)
    return found


def _is_likely(entry: File, log: File, shared_calls: int) -> bool:
    """Cheaply: a log of its own has a good share of the calls of one of the two."""
    days = [
        len(log.calls[d]) for day in entry.calls for d in (day - 1, day, day + 1) if d in log.calls
    ]
    own = min(len(calls) for calls in entry.calls.values())
    return (
        log.is_log
        and same_station(entry, log) is not False
        and 8 * shared_calls >= min([own, *days])
    )


def _choose(
    entry: File, logs: list[File], shelf: Shelf, matching: Matching, is_misdated: bool
) -> Partners:
    """The best fit first; then each further log that does not speak against those before it."""
    partners = Partners([], {})
    if not logs:
        return partners
    qsos = entry.read().qsos
    targets = Targets(qsos, backwards=direction(qsos, bias=entry.is_cabrillo) < 0)
    fits = [
        found
        for log in logs
        for found in _fit(
            targets,
            log,
            shelf.part(log, None if is_misdated else entry).qsos,
            matching,
            is_misdated,
        )
    ]
    # A logger's own log goes before an export, whose frequencies can be mangled.
    fits.sort(key=lambda each: (each[0].log.is_entry, -each[0].likeness, each[0].log.name))
    known: dict[Qso, tuple[int, Fit]] = {}
    for fit, frequencies in fits:
        common = [(hz, *known[target]) for target, hz in frequencies.items() if target in known]
        rivals = [other for hz, its, other in common if hz // KHZ != its // KHZ]
        adds = len(frequencies) - len(common)
        if fit.log.is_entry and known and not adds:
            continue
        is_outdone = rivals and (fit.log.is_entry or rivals[0].likeness > fit.likeness)
        if (
            is_outdone
            and (len(rivals) >= adds or 2 * len(rivals) > len(common) >= _FEW)
            and not _complete_each_other(fit, rivals, len(common))
        ):
            partners.refused[fit.log] = (
                f"it disagrees with {rivals[0].log.name}, which fits {entry.name} better"
            )
            continue
        partners.chosen.append(fit)
        known = {target: (hz, fit) for target, hz in frequencies.items()} | known
    partners.chosen.sort(key=lambda fit: fit.log.name)
    return partners


def _complete_each_other(fit: Fit, rivals: list[Fit], common: int) -> bool:
    """LOG.DAT and LONGLOG.DAT are merged by the matcher, which knows why they may differ."""
    return fit.log.keeps_deleted != rivals[0].log.keeps_deleted and 10 * len(rivals) <= common


def _fit(
    targets: Targets, log: File, qsos: Sequence[Qso], matching: Matching, is_misdated: bool
) -> Iterator[tuple[Fit, dict[Qso, int]]]:
    """The fit and the frequencies that it gives, if the log is the entry's at all."""
    pairing = pair(targets, qsos, matching.shift, max(2, matching.tolerance))
    links = pairing.links
    sure = {
        target: entry
        for target, entry in pairing.pairs.items()
        if target not in links or links[target].on_time or len(targets.qsos) < _FEW
    }
    if not sure:
        return
    offset = median_low(target.minute - entry.minute for target, entry in sure.items())
    minutes = [target.minute for target in targets.qsos]
    first, last = min(minutes) - offset - _AROUND, max(minutes) - offset + _AROUND
    period = max(len(sure), sum(first <= entry.minute <= last for entry in pairing.log_qsos))
    held = len(sure) + len(pairing.unsure)
    if 2 * held > period or 3 * held >= 2 * len(minutes):
        likeness = len(sure) / (period + len(minutes) - len(sure))
        frequencies = {target: entry.hz for target, entry in sure.items() if entry.hz}
        yield Fit(log, likeness, is_misdated), frequencies


def _leave_to_their_owners(found: dict[File, Partners]) -> None:
    """A log that fits two stations' entries from the same days belongs to the one it fits best."""
    claims: dict[tuple[File, int], list[tuple[File, Fit]]] = {}
    for entry, partners in found.items():
        for fit in partners.chosen:
            for day in entry.calls:
                claims.setdefault((fit.log, day), []).append((entry, fit))
    for claimants in claims.values():
        for entry, fit in claimants:
            owners = (
                other
                for other, its in claimants
                if same_station(entry, other) is False
                and its.likeness > fit.likeness
                and not _holds_both(fit, its)
            )
            if (owner := next(owners, None)) and fit in found[entry].chosen:
                found[entry].chosen.remove(fit)
                found[entry].refused[fit.log] = (
                    f"it fits {owner.name}, another station's entry, better"
                )


def _holds_both(one: Fit, other: Fit) -> bool:
    """One log may serve two calls, if it has QSOs enough for the two entries not to share any."""
    return one.likeness + other.likeness <= 1.02
