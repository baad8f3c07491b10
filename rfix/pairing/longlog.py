"""Making one log of TRLog's LOG.DAT, which gets edited, and LONGLOG.DAT, which never does."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from operator import attrgetter

from rfix.model.bands import KHZ, MHZ
from rfix.model.calls import one_edit_apart
from rfix.model.qso import Log, Qso
from rfix.pairing.compare import MANY, SLACK, same_exchange
from rfix.pairing.one_log import Pairing, Targets, merge, pair

_ENOUGH_SIGNS = 3  # most of the five in _resembles
_as_typed = attrgetter("call", "minute", "mode", "exchange", "rst_sent", "rst_rcvd")
_SHORT_RUN = 20  # a longer run that LOG.DAT lacks was not deleted: it is another contest's


@dataclass
class Merged:
    logs: list[tuple[str, Sequence[Qso]]] = field(default_factory=list)  # with their names
    deleted: set[Qso] = field(default_factory=set)  # logged QSOs that only LONGLOG.DAT has
    inferred: dict[Qso, Qso] = field(default_factory=dict)  # frequency from this, an earlier form
    moved: dict[Qso, Qso] = field(default_factory=dict)  # measured as this, on another band
    unsure: set[Qso] = field(default_factory=set)  # could be any of several in LONGLOG.DAT
    conflicts: dict[Qso, list[Qso]] = field(default_factory=dict)
    originals: dict[str, set[str]] = field(default_factory=dict)  # the names, by their LOG.DAT's


def merged(logs: Sequence[Log]) -> Merged:
    result = Merged()
    edited = [log for log in logs if log.format == "trlog" and not log.keeps_deleted]
    originals = [log for log in logs if log.keeps_deleted] if edited else []
    # What takes the place of an edited line: the merged QSO, and deleted ones round it.
    places: dict[Qso, list[Qso]] = {}
    rest: dict[int, list[Qso]] = {}
    for original in originals:
        owners: dict[Qso, Qso] = {}
        for log in edited:
            copies = _copies(log.qsos, original.qsos, result)
            if copies:
                result.originals.setdefault(log.name, set()).add(original.name)
            for line, copy in copies.items():
                owners.setdefault(copy, line)
                if line not in places:
                    places[line] = [_as_corrected(line, copy, result)]
        rest[id(original)] = _weave(original.qsos, owners, places, result)
    for log in logs:
        qsos = rest.get(id(log), log.qsos)
        if places and log.format == "trlog" and not log.keeps_deleted:
            qsos = [qso for line in qsos for qso in places.get(line, (line,))]
        if qsos:
            result.logs.append((log.name, qsos))
    return result


def _copies(lines: list[Qso], originals: list[Qso], result: Merged) -> dict[Qso, Qso]:
    """The logged QSO of LONGLOG.DAT that each line of LOG.DAT was."""
    pairing = pair(Targets(lines, backwards=False), originals, 0, SLACK)
    if not _is_its_original(pairing, len(lines)):
        return {}
    copies = dict(pairing.pairs)
    copies |= {line: e for line, e in pairing.elsewhere.items() if _could_be_same_reading(line, e)}
    result.unsure.update(line for line in pairing.unsure if not line.hz)
    if pairing.spare and len(copies) < len(lines):
        positions = {logged: at for at, logged in enumerate(pairing.log_qsos)}
        spare, start = set(pairing.spare), 0
        runs = [list(run) for _, run in groupby(lines, copies.__contains__)]
        for run, following in zip(runs, [*runs[1:], []], strict=True):
            if run[0] in copies:
                start = positions.get(copies[run[-1]], start)
                continue
            end = positions.get(copies[following[0]], 0) if following else start + _SHORT_RUN
            between = pairing.log_qsos[max(start, end - _SHORT_RUN) : end]
            if len(run) <= _SHORT_RUN:
                copies |= _by_resemblance(run, [logged for logged in between if logged in spare])
    return copies


def _is_its_original(pairing: Pairing, lines: int) -> bool:
    """Another computer's LONGLOG.DAT has a few of the same stations too, but among many others."""
    found = len(pairing.pairs) + len(pairing.elsewhere)
    if found < MANY:
        return found >= lines / 2
    if found > lines / 2:
        return True
    minutes = [logged.minute for logged in pairing.pairs.values()] or [0]
    first, last = min(minutes), max(minutes)
    logged_meanwhile = sum(first <= logged.minute <= last for logged in pairing.log_qsos)
    return found > logged_meanwhile / 2


def _by_resemblance(lines: list[Qso], originals: list[Qso]) -> dict[Qso, Qso]:
    """Lines that were changed a lot, and the logged QSOs at their place in the order."""
    alike = [(line, logged) for line in lines for logged in originals if _resembles(line, logged)]
    return {
        line: logged
        for line, logged in alike
        if sum(line is other or logged is another for other, another in alike) == 1
    }


def _resembles(line: Qso, logged: Qso) -> bool:
    if line.serial not in (None, logged.serial) or not _could_be_same_reading(line, logged):
        return False
    signs = (
        line.serial is not None,
        bool(line.hz),
        line.minute == logged.minute,
        line.call == logged.call or one_edit_apart(line.call, logged.call),
        bool(same_exchange(line, logged)),
    )
    return sum(signs) >= _ENOUGH_SIGNS


def _could_be_same_reading(line: Qso, logged: Qso) -> bool:
    """LOG.DAT keeps its digits, the kHz above the band's MHz, when the band is corrected."""
    return not line.hz or _digits(line) == _digits(logged)


def _digits(qso: Qso) -> int:
    return (qso.hz - qso.band.low // MHZ * MHZ) // KHZ if qso.band else 0


def _as_corrected(line: Qso, copy: Qso, result: Merged) -> Qso:
    """The line's QSO with the copy's precision."""
    if line.band is not copy.band:
        line = replace(line, hz=0)
        result.moved[line] = copy
        return line
    if copy.hz and line.khz in (0, copy.khz) and _as_typed(line) == _as_typed(copy):
        return copy
    best = merge(line, [line, copy])
    if best is None:
        result.conflicts[line] = [line, copy]
        return line
    is_same = (line.call, line.minute) == (copy.call, copy.minute)
    if not is_same or (line.mode, line.exchange) != (best.mode, best.exchange):
        best = replace(best, call=line.call, minute=line.minute, mode=line.mode)
        best.exchange = line.exchange
    if not is_same and not line.hz and copy.hz:
        result.inferred[best] = copy
    return best


def _weave(
    originals: list[Qso], owners: dict[Qso, Qso], places: dict[Qso, list[Qso]], result: Merged
) -> list[Qso]:
    """Put the deleted QSOs where they were, and return those that LOG.DAT never had."""
    rest: list[Qso] = []
    runs = [list(run) for _, run in groupby(originals, owners.__contains__)]
    for index, run in enumerate(runs):
        if run[0] in owners:
            continue
        neighbour = runs[index - 1][-1] if index else runs[1][0] if runs[1:] else None
        if not neighbour or len(run) > _SHORT_RUN:
            rest += run
            continue
        line = owners[neighbour]
        if moved := line.minute - neighbour.minute:
            run = [replace(logged, minute=logged.minute + moved) for logged in run]
        result.deleted.update(run)
        places[line] = places[line] + run if index else run + places[line]
    return rest
