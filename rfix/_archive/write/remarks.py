"""What to say of QSOs that are in the logbook perhaps twice, or not as their log has them."""

from collections.abc import Iterator

from rfix._archive.group.likeness import own_call
from rfix._archive.group.log_only import LogOnly
from rfix._archive.results import LOGBOOK
from rfix._core.advice import Remedy, advice
from rfix._core.bands import format_khz
from rfix._core.groups import grouped
from rfix._core.problems import GAVE_WAY, NOT_IN_ENTRY, Problem, counted
from rfix._core.qso import Qso

_A_FEW = 3  # QSOs, which are each named; more are a matter of the two files


def on_doubts(doubts: list[tuple[Qso, Qso]]) -> Iterator[Problem]:
    for qso, other in doubts:
        message = (
            f"{qso} may be the same QSO as {other} ({other.place}); {LOGBOOK} has both, so check "
            "whether it is there twice"
        )
        yield Problem(qso.file, qso.line, "twice", message)


def on_two_calls(pairs: list[tuple[Qso, Qso]]) -> Iterator[Problem]:
    for (file, other), some in grouped(pairs, lambda pair: (pair[0].file, pair[1].file)).items():
        calls = [own_call(qso)[0] for qso in some[0]]
        if not all(calls) and len(some) <= _A_FEW:
            yield from on_doubts(some)
            continue
        message = (
            f"it holds the same {counted(len(some), 'QSO')} as {other}, "
            f"but under {calls[0] or 'no own call'}, not {calls[1] or 'none'}; {LOGBOOK} has both, "
            "so if one station made them, leave one file out"
        )
        yield Problem(file, 0, "two-calls", message)


def on_log_only(log_only: LogOnly) -> Iterator[Problem]:
    for file, qsos in grouped(log_only.deleted, lambda qso: qso.file).items():
        cause = (
            f"LOG.DAT lacks {len(qsos)} of its QSOs, as if deleted, so they are not in {LOGBOOK}"
        )
        yield Problem(file, 0, "deleted", advice(cause, Remedy.LIST_ALL, "-v lists them"), "note")
        for qso in qsos:
            yield Problem(file, qso.line, NOT_IN_ENTRY, f"{_described(qso)} was deleted", "note")
    for qso, other in log_only.perhaps_known:
        message = (
            f"{_described(qso)} is not added to {LOGBOOK}, as it may be {other} ({other.place}); "
            "if it is another QSO, add it by hand"
        )
        yield Problem(qso.file, qso.line, "perhaps-known", message)
    for qso, minutes in log_only.moved:
        message = (
            f"only this log has {qso}; in {LOGBOOK} its time is moved by {minutes} minutes, "
            "as the log's clock was off by that much"
        )
        yield Problem(qso.file, qso.line, "moved", message)
    for first, *others in log_only.contradicted:
        claims = " and ".join(f"{format_khz(q.hz)} kHz ({q.place})" for q in (first, *others))
        message = f"the logs conflict on {first}: {claims}; it gets no frequency"
        yield Problem(first.file, first.line, "conflict", message)


def on_edits(edits: list[tuple[Qso, Qso]]) -> Iterator[Problem]:
    for first, corrected in edits:
        message = f"{_described(first)} gave way to its corrected form in {corrected.place}"
        yield Problem(first.file, first.line, GAVE_WAY, message, "note")


def _described(qso: Qso) -> str:
    band = qso.band.name if qso.band else ""
    where = f"{format_khz(qso.hz)} kHz" if qso.hz else band
    return " ".join(filter(None, (f"{qso} on {where}", qso.mode, qso.exchange.strip())))
