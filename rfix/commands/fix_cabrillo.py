"""cbrfrfix: exact frequencies into the QSO lines of a Cabrillo file."""

from typing import cast

from rfix.commands.sources import have_frequencies, match_logs, open_files
from rfix.files.load import Input, Inputs, with_archives
from rfix.formats.cabrillo.file import CabrilloFile, collected, lines_with_serials, patch
from rfix.formats.cabrillo.read import read
from rfix.formats.registry import CABRILLO
from rfix.model.problems import no_qsos
from rfix.model.results import RepairResult
from rfix.pairing.matcher import NOT_FOUND, Matching, TimeOffset
from rfix.repair.changes import in_cabrillo, problems_of, result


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
        from rfix.commands.from_archive import match
        from rfix.reading.record import Reading

        reading = Reading(call_column=call_column)
        found, matches, problems = match(logs, cabrillo, CABRILLO, reading, matching)
        file, logs_have_frequencies = cast(CabrilloFile, found.rewritable), True
    else:
        sources, text = open_files(logs, cabrillo, CABRILLO)
        entry = read(text, call_column=call_column)
        file = collected(entry, lines_with_serials(entry))
        problems = entry.line_problems("the line is left as it was", "warning")
        if not (targets := file.good()):
            raise no_qsos(text.name, problems)
        matches = match_logs(targets, sources, matching, problems)
        logs_have_frequencies = have_frequencies(sources)
    change = in_cabrillo(overwrite)
    changes = [change(qso, matches.get(qso, NOT_FOUND)) for qso in file.qsos]
    problems += problems_of(changes, logs_have_frequencies)
    return result(patch(file, [change.new for change in changes]), changes, problems)
