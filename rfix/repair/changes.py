"""What a repair does to each record. Every copy, list and count is made from these changes."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from rfix.formats.cabrillo.lines import freq_field
from rfix.model.bands import KHZ
from rfix.model.problems import Problem, counted
from rfix.model.qso import Qso
from rfix.model.results import QsoOutcome, RepairResult
from rfix.model.times import timestamp
from rfix.pairing.matcher import NOT_FOUND, Kind, Match
from rfix.repair import outcomes
from rfix.repair.outcomes import BAD_FREQUENCY, FIXED, LABELS, NEAR, UNCHANGED, UNREADABLE, VHF

_as_text = cache(str)  # the HF bands have only a few thousand kHz


class Fields(NamedTuple):
    """The fields that are set beside the frequency. Many records share one of these."""

    values: Mapping[str, str] = {}
    replaced: Mapping[str, str] = {}  # those of them that the record has already
    added: str = ""  # the others, as ADI
    in_words: str = ""
    flaws: Sequence[tuple[str, str]] = ()  # kind and message of what a logbook will still dislike


NO_FIELDS = Fields()


@dataclass(slots=True, eq=False)
class Change:
    """Frequencies are text in the file's own unit."""

    qso: Qso
    outcome: str
    match: Match = NOT_FOUND
    old: str = ""
    new: str = ""  # empty if the frequency stays
    fields: Fields = NO_FIELDS
    is_correction: bool = False  # its fields replace the record's time, mode or band

    @property
    def state(self) -> str:
        return LABELS[self.outcome].state

    def row(self) -> tuple[Any, ...]:
        """The values of its QsoOutcome."""
        qso, logged, also = self.qso, self.match.source, self.fields.in_words
        if self.outcome == UNREADABLE:
            return qso.line, "", "", "", "", UNREADABLE, "", "", "", None, also
        band = qso.band or (logged.band if logged else None)
        which = qso.line, timestamp(qso.minute), qso.call, band.name if band else "", qso.mode
        source = (logged.file, logged.line) if logged else ("", None)
        return *which, self.outcome, self.old, self.new or self.old, *source, also


Changer = Callable[[Qso, Match], Change]  # for the records of one file


def in_cabrillo(overwrite: bool) -> Changer:
    same = Kind.SAME

    def change(qso: Qso, match: Match) -> Change:
        old, logged = qso.written.FREQ, match.source
        if old is None:
            return Change(qso, UNREADABLE)
        if not qso.band or not qso.band.is_hf:
            return _off_hf(qso, match, old)
        if logged and logged.hz and not (qso.hz or qso.stock) and match.kind is same:
            outcome = FIXED  # the usual case, quickly
        else:
            outcome = outcomes.judge(qso, match, bool(qso.hz), overwrite)
        if outcome not in (FIXED, NEAR) or not logged:
            return Change(qso, outcome, match, old)
        if (khz := _as_text(logged.hz // KHZ)) == old:
            return Change(qso, UNCHANGED, match, old)
        return Change(qso, outcome, match, old, khz)

    return change


def _off_hf(qso: Qso, match: Match, old: str) -> Change:
    """A value in no band gives way. So does POST's 432 for 144.432 MHz, which reads as a band."""
    logged = None if qso.band else match.source
    if match.kind is Kind.ELSEWHERE and str(match.others[0].khz) == f"144{old:0>3}":
        logged = match.others[0]
        match = Match(Kind.SAME, logged)
    if re.fullmatch(r"-?[\d.,]+", old) and logged and logged.band:
        return Change(
            qso, outcomes.of_restored(match), match, old, freq_field(logged.band, logged.hz)
        )
    return Change(qso, VHF if qso.band else BAD_FREQUENCY, match, old)


def problems_of(changes: Iterable[Change], logs_have_frequencies: bool = True) -> Iterator[Problem]:
    for change in changes:
        outcome, match = change.outcome, change.match
        if outcome != FIXED and outcomes.needs_message(outcome, match, logs_have_frequencies):
            yield outcomes.explain(change.qso, outcome, match, change.old)
        if flaws := change.fields.flaws:
            yield from (change.qso.problem(*flaw) for flaw in flaws)


def counts_of(changes: Iterable[Change]) -> dict[str, int]:
    tally = Counter([change.outcome for change in changes])
    return {outcome: tally[outcome] for outcome in LABELS if tally[outcome]}


def summary_of(counts: dict[str, int]) -> str:
    parts = [f"{count} {LABELS[each].counted}" for each, count in ({FIXED: 0} | counts).items()]
    return f"{counted(sum(counts.values()), 'QSO')}: {', '.join(parts)}"


def result(data: bytes, changes: list[Change], problems: list[Problem]) -> RepairResult:
    counts = counts_of(changes)
    return RepairResult(
        data=data,
        problems=tuple(problems),
        summary=summary_of(counts),
        counts=counts,
        _outcomes=lambda: [QsoOutcome(*change.row()) for change in changes],
    )
