"""adifrfix: FREQ, power and reports into the records of an ADIF file."""

from typing import cast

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
        from rfix.commands.from_archive import match
        from rfix.reading.record import Reading

        read, matches, problems = match(logs, adif, ADIF, Reading(wishes), matching)
        file, logs_have_frequencies = cast(AdifFile, read.rewritable), True
    else:
        sources, text = open_files(logs, adif, ADIF)
        file = read_file(text, wishes.fixed, with_fields=RADIO_FIELD in text.content)
        targets, problems = file.good(), list(file.problems)
        if not targets:
            raise no_qsos(text.name, problems + _on_bad_records(file))
        alike = [qso for group in duplicates.in_one_minute(targets) for qso in group]
        file.load_fields(alike)
        matches = match_logs(targets, sources, matching, problems, Role.LOGBOOK, bool(alike))
        logs_have_frequencies = have_frequencies(sources)
    change = in_adif(file, wishes)
    changes = [change(qso, matches.get(qso, NOT_FOUND)) for qso in file.qsos]
    problems += _on_bad_records(file)
    problems += problems_of(changes, logs_have_frequencies)
    return result(file.text.spliced(changed_records(file, changes)), changes, problems)


def _on_bad_records(file: AdifFile) -> list[Problem]:
    message = "cannot match this record: {}; correct it and run again"
    return [qso.problem(UNREADABLE, message.format(why)) for qso, why in file.bad.items()]
