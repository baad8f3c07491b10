"""adifrfix: FREQ, power and reports into the records of an ADIF file."""

from rfix.commands.sources import have_frequencies, match_logs, open_files
from rfix.files.load import Input, Inputs, with_archives
from rfix.formats.adif.file import AdifFile, read_file
from rfix.formats.adif.wishes import Pairs, Wishes
from rfix.formats.registry import ADIF
from rfix.model.problems import Problem, no_qsos
from rfix.model.qso import RADIO_FIELD
from rfix.model.results import RepairResult
from rfix.pairing import duplicates
from rfix.pairing.matcher import NOT_FOUND, Matching, TimeOffset
from rfix.reading.source import Role
from rfix.repair.adif import changed_records, in_adif
from rfix.repair.changes import problems_of, result
from rfix.repair.outcomes import UNREADABLE


def fix_adif(
    logs: Inputs,
    adif: Input,
    *,
    power: float | str | None = None,
    rst_sent: str | None = None,
    rst_rcvd: str | None = None,
    no_rst: bool = False,
    fields: Pairs = (),
    overwrite: bool = False,
    tolerance: int = 2,
    exact: bool = False,
    time_offset: TimeOffset = 0,
) -> RepairResult:
    """Add the frequencies and reports of one or more logs, and the power, to an ADIF file.

    >>> result = fix_adif("fixtures/trlog/naqp-ssb/LOG.DAT", "fixtures/trlog/naqp-ssb/no-freq.adi")
    >>> b"<FREQ:9>14.255000" in result.data
    True
    """
    wishes = Wishes.of(power, rst_sent, rst_rcvd, fields, no_rst, overwrite)
    matching = Matching(tolerance, exact, time_offset)
    logs, has_archive = with_archives(logs)
    if has_archive:
        from rfix.commands import from_archive

        file, matches, problems = from_archive.match_adif(logs, adif, wishes.fixed, matching)
        problems, logs_have_frequencies = _file_problems(file) + problems, True
    else:
        sources, text = open_files(logs, adif, ADIF)
        file = read_file(text, wishes.fixed, with_fields=RADIO_FIELD in text.content)
        targets, problems = file.good(), _file_problems(file)
        if not targets:
            raise no_qsos(text.name, problems)
        alike = [qso for group in duplicates.in_one_minute(targets) for qso in group]
        file.load_fields(alike)
        matches = match_logs(targets, sources, matching, problems, Role.LOGBOOK, bool(alike))
        logs_have_frequencies = have_frequencies(sources)
    change = in_adif(file, wishes, trusts_own=has_archive)
    changes = [change(qso, matches.get(qso, NOT_FOUND)) for qso in file.qsos]
    problems += problems_of(changes, logs_have_frequencies)
    return result(file.text.spliced(changed_records(file, changes)), changes, problems)


def _file_problems(file: AdifFile) -> list[Problem]:
    problems = list(file.problems)
    for bad, why in file.bad.items():
        message = f"cannot match this record: {why}; correct it and run again"
        problems.append(Problem(file.text.name, bad.line, UNREADABLE, message))
    return problems
