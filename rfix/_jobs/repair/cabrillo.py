"""cbrfrfix: exact frequencies into the QSO lines of a Cabrillo file."""

from rfix._archive.source import Role
from rfix._archive.write.cabrillo_copy import rewrite
from rfix._core.problems import no_qsos
from rfix._core.results import RepairResult
from rfix._files.load import Input, Inputs, with_archives
from rfix._formats.cabrillo.file import collected
from rfix._formats.cabrillo.read import read
from rfix._formats.cabrillo.serials import lines_with_serials
from rfix._formats.registry import CABRILLO
from rfix._jobs.repair.sources import have_frequencies, match_logs, open_files
from rfix._match.matcher import Matching, TimeOffset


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
        return rewrite(file, matches, problems, overwrite, trusts_own=True)

    sources, text = open_files(logs, cabrillo, CABRILLO)
    entry = read(text, call_column=call_column)
    file = collected(entry, lines_with_serials(entry))
    problems = entry.line_problems("the line is left as it was", "warning")
    if not file.qsos:
        raise no_qsos(text.name, problems)
    matches = match_logs(file.qsos, sources, matching, problems, Role.ENTRY)
    return rewrite(file, matches, problems, overwrite, have_frequencies(sources))
