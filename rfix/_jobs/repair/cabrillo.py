"""cbrfrfix: exact frequencies into the QSO lines of a Cabrillo file."""

from collections.abc import Iterator

from rfix._core.bands import KHZ
from rfix._core.memo import Memo
from rfix._core.problems import Problem, no_qsos
from rfix._core.qso import Qso
from rfix._core.results import QsoOutcome, RepairResult
from rfix._files.load import Input, Inputs, with_archives
from rfix._formats.cabrillo.file import CabrilloFile, collected
from rfix._formats.cabrillo.patch import patch
from rfix._formats.cabrillo.read import read
from rfix._formats.cabrillo.serials import lines_with_serials
from rfix._formats.registry import CABRILLO
from rfix._match import outcomes
from rfix._match.archive.files import Role
from rfix._match.matcher import Matches, Matching, TimeOffset
from rfix._match.outcomes import BAD_FREQUENCY, FIXED, NEAR, UNCHANGED, UNREADABLE, VHF
from rfix._match.sources import have_frequencies, match_logs, open_files

_WHOLE_KHZ = Memo[int, str](str)


def fix_cabrillo(
    logs: Inputs,
    cabrillo: Input,
    *,
    overwrite: bool = False,
    tolerance: int = 2,
    exact: bool = False,
    time_offset: TimeOffset = 0,
    call_column: int | None = None,
) -> RepairResult:
    """Put the frequencies of one or more logs into a Cabrillo file's HF QSO lines.

    >>> folder = "fixtures/trlog/naqp-ssb"
    >>> fix_cabrillo(f"{folder}/LOG.DAT", f"{folder}/band-only.cbr").summary
    '6 QSOs: 6 fixed'
    """
    matching = Matching(tolerance, exact, time_offset)
    logs, has_archive = with_archives(logs)
    if has_archive:
        from rfix._jobs.repair import from_archive

        file, matches, problems = from_archive.match_entry(logs, cabrillo, call_column, matching)
        return rewrite(file, matches, problems, overwrite)

    sources, text = open_files(logs, cabrillo, CABRILLO)
    entry = read(text, call_column=call_column)
    file = collected(entry, lines_with_serials(entry))
    problems = entry.line_problems("the line is left as it was", "warning")
    if not file.qsos:
        raise no_qsos(text.name, problems)
    matches = match_logs(file.qsos, sources, matching, problems, Role.ENTRY)
    return rewrite(file, matches, problems, overwrite, have_frequencies(sources))


def rewrite(
    file: CabrilloFile,
    matches: Matches,
    problems: list[Problem],
    overwrite: bool,
    logs_have_frequencies: bool = True,
) -> RepairResult:
    """The file with what was matched written into it. `problems` are those met so far."""
    needs_message = outcomes.needs_message(matches, logs_have_frequencies)
    verdicts, new = [], []
    for target, freq in zip(file.qsos, file.freqs, strict=True):
        outcome, khz = _decide(target, freq, matches, overwrite)
        verdicts.append(outcome)
        new.append(khz)
        if outcome != FIXED and needs_message(target, outcome):
            problems.append(outcomes.explain(target, outcome, matches, freq))

    def rows() -> Iterator[QsoOutcome]:
        for target, outcome, before, after in zip(
            file.qsos, verdicts, file.freqs, new, strict=True
        ):
            yield outcomes.row(target, outcome, matches, before, after)
        yield from (QsoOutcome(line=number, outcome=UNREADABLE) for number in file.unreadable)

    data = patch(file.text, zip(file.starts, file.freqs, new, strict=True))
    return outcomes.result(data, problems, verdicts + [UNREADABLE] * len(file.unreadable), rows)


def _decide(target: Qso, freq: str, matches: Matches, overwrite: bool) -> tuple[str, str]:
    """The outcome, and what the freq field is to hold."""
    band = target.band
    if not band:
        return BAD_FREQUENCY, freq
    if not band.is_hf:
        return VHF, freq
    outcome = outcomes.judge(target, matches, bool(target.hz), overwrite)
    if outcome not in (FIXED, NEAR):
        return outcome, freq
    khz = _WHOLE_KHZ[matches.logged[target].hz // KHZ]
    return UNCHANGED if khz == freq else outcome, khz
