"""A Cabrillo file with what was matched written into it. All its other bytes stay."""

from collections.abc import Mapping
from functools import cache
from operator import itemgetter

from rfix.formats.cabrillo.file import CabrilloFile, patch
from rfix.model.bands import KHZ
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.model.results import Change, RepairResult
from rfix.pairing.matcher import NOT_FOUND, Match
from rfix.repair import outcomes
from rfix.repair.outcomes import BAD_FREQUENCY, FIXED, NEAR, UNCHANGED, UNREADABLE, VHF

_as_text = cache(str)  # the HF bands have only a few thousand kHz


def rewrite_cabrillo(
    file: CabrilloFile,
    matches: Mapping[Qso, Match],
    problems: list[Problem],
    overwrite: bool,
    logs_have_frequencies: bool = True,
    trusts_own: bool = False,
) -> RepairResult:
    """The file with what was matched written into it. `problems` are those met so far."""
    verdicts, new = [], []
    for target, freq in zip(file.qsos, file.freqs, strict=True):
        match = matches.get(target, NOT_FOUND)
        outcome, khz = _decide(target, freq, match, overwrite, trusts_own)
        verdicts.append(outcome)
        new.append(khz)
        if outcome != FIXED and outcomes.needs_message(outcome, match, logs_have_frequencies):
            problems.append(outcomes.explain(target, outcome, match, freq))

    def rows() -> list[Change]:
        found = [matches.get(target, NOT_FOUND) for target in file.qsos]
        readable = map(outcomes.row, file.qsos, verdicts, found, file.freqs, new)
        return sorted(
            [*readable, *map(outcomes.unreadable_row, file.unreadable)], key=itemgetter(0)
        )

    data = patch(file.text, zip(file.starts, file.freqs, new, strict=True))
    return outcomes.result(data, problems, verdicts + [UNREADABLE] * len(file.unreadable), rows)


def _decide(
    target: Qso, freq: str, match: Match, overwrite: bool, trusts_own: bool
) -> tuple[str, str]:
    """The outcome, and what the freq field is to hold."""
    band = target.band
    if not band:
        return BAD_FREQUENCY, freq
    if not band.is_hf:
        return VHF, freq
    outcome = outcomes.judge(target, match, bool(target.hz), overwrite, trusts_own)
    if outcome not in (FIXED, NEAR) or not match.source:
        return outcome, freq
    khz = _as_text(match.source.hz // KHZ)
    return UNCHANGED if khz == freq else outcome, khz
