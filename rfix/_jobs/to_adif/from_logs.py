"""cbr2adif --log: giving Cabrillo's QSOs what only the log knows."""

from collections.abc import Iterator

from rfix._archive.source import Role
from rfix._archive.write import outcomes
from rfix._archive.write.outcomes import FIXED, NEAR, UNCHANGED
from rfix._core.modes import ADIF_MODES, VAGUE, family
from rfix._core.problems import Problem
from rfix._core.qso import Log, Qso
from rfix._formats.cabrillo.read import Cabrillo, QsoLine
from rfix._formats.cabrillo.serials import lines_with_serials
from rfix._jobs.repair.sources import have_frequencies, match_logs
from rfix._match.matcher import NOT_FOUND, Matching


def enriched_lines(
    cabrillo: Cabrillo, logs: list[Log], matching: Matching, problems: list[Problem]
) -> Iterator[QsoLine]:
    """The QSO lines, with band, frequency and mode from the logs where those know better."""
    targets = [line.qso for line in lines_with_serials(cabrillo)]
    if not targets:
        return
    matches = match_logs(targets, logs, matching, problems, Role.ENTRY)
    logs_have_frequencies = have_frequencies(logs)
    # The file is walked again so that its words need not be kept.
    for target, line in zip(targets, cabrillo.qso_lines(), strict=True):
        match = matches.get(target, NOT_FOUND)
        outcome = outcomes.judge(target, match, bool(target.hz), overwrite=False)
        if outcome == UNCHANGED and outcomes.of_restored(match) == NEAR:
            outcome = NEAR
        if outcomes.needs_message(outcome, match, logs_have_frequencies):
            consequence = "the Cabrillo file's value is used"
            problems.append(outcomes.explain(target, outcome, match, line.freq, consequence))
        if logged := match.source:
            if target.stock and logged.hz:
                line.qso.hz = 0
            _take(line.qso, logged, has_frequency=outcome in (FIXED, NEAR, UNCHANGED))
        yield line


def _take(qso: Qso, logged: Qso, has_frequency: bool) -> None:
    qso.band = logged.band
    if has_frequency and (not qso.hz or logged.step < qso.step):
        qso.hz, qso.step = logged.hz, logged.step
    # TRLog and TLF call any phone QSO SSB, so that name adds nothing to PH.
    is_specific = logged.mode in ADIF_MODES and logged.mode != "SSB"
    is_vague = qso.mode in VAGUE and family(qso.mode) == family(logged.mode)
    if is_specific and (is_vague or not qso.mode):
        qso.mode = logged.mode
