"""adifrfix: FREQ, power and reports into the records of an ADIF file."""

from rfix.commands.sources import have_frequencies, match_logs, open_files
from rfix.files.load import Input, Inputs, with_archives
from rfix.formats.adif import fixed
from rfix.formats.adif.file import AdifFile, read_file
from rfix.formats.registry import ADIF
from rfix.model.problems import Problem, no_qsos
from rfix.model.qso import RADIO_FIELD
from rfix.model.results import RepairResult
from rfix.pairing import duplicates
from rfix.pairing.matcher import Matching, TimeOffset
from rfix.reading.source import Role
from rfix.repair import adif_fields
from rfix.repair.adif import rewrite_adif
from rfix.repair.outcomes import UNREADABLE


def fix_adif(
    logs: Inputs,
    adif: Input,
    *,
    power: float | str | None = None,
    rst_sent: str | None = None,
    rst_rcvd: str | None = None,
    no_rst: bool = False,
    fields: fixed.Pairs = (),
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
    wishes = adif_fields.wishes(power, rst_sent, rst_rcvd, no_rst, overwrite, fields)
    matching = Matching(tolerance, exact, time_offset)
    logs, has_archive = with_archives(logs)
    if has_archive:
        from rfix.commands import from_archive

        file, matches, problems = from_archive.match_adif(logs, adif, wishes.fixed, matching)
        return rewrite_adif(file, matches, _file_problems(file) + problems, wishes, trusts_own=True)

    sources, text = open_files(logs, adif, ADIF)
    file = read_file(text, wishes.fixed, with_fields=RADIO_FIELD in text.content)
    targets, problems = [qso for qso in file.qsos if qso], _file_problems(file)
    if not targets:
        raise no_qsos(text.name, problems)
    alike = [qso for group in duplicates.in_one_minute(targets) for qso in group]
    file.load_fields(alike)
    matches = match_logs(
        targets, sources, matching, problems, Role.LOGBOOK, may_have_duplicates=bool(alike)
    )
    return rewrite_adif(file, matches, problems, wishes, have_frequencies(sources))


def _file_problems(file: AdifFile) -> list[Problem]:
    problems = list(file.problems)
    for bad in file.bad_records:
        message = f"cannot match this record: {bad.why}; correct it and run again"
        problems.append(Problem(file.text.name, bad.line, UNREADABLE, message))
    return problems
