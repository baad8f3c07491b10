"""Reading an archive's entries and ADIF files, with every field of each QSO."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from rfix._archive.read.file import File, Reading
from rfix._archive.source import Role, Source
from rfix._core.calls import home_call, is_call
from rfix._core.problems import Problem, RfixError, counted, no_qsos
from rfix._core.qso import Log, Qso
from rfix._entry import lazy
from rfix._entry import reading as entry_reading
from rfix._files.text import Text
from rfix._formats import strays
from rfix._formats.adif.file import BadRecord, header_tags, read_file
from rfix._formats.cabrillo.read import Cabrillo, read
from rfix._formats.logs.adif import mend_unit

# The first line of these programs' exports names them, even where PROGRAMID was changed.
_NAMED_IN_TEXT, _FIRST_LINE = ("CQRLOG", "CLOUDLOG", "WAVELOG"), 40
_SATELLITE = re.compile(r"\bSAT(?:ELLITE)?\b|AMSAT|QO-?100")


class ClaimsError(Exception):
    """The file holds what other people say or grant, which is no part of the user's log."""

    def __init__(self, kind: str, why: str) -> None:
        super().__init__(why)
        self.kind = kind


def read_adif(file: File, text: Text, reading: Reading) -> None:
    program = next((tag.value for tag in header_tags(text) if tag.name == "PROGRAMID"), "").upper()
    if "DOWNLOADINBOX" in program and not file.found.is_target:
        why = "this is eQSL's inbox; its QSOs are other people's claims, so they are not used"
        raise ClaimsError("eQSL inbox", why)
    if "QSLCARDS" in program and not file.found.is_target:
        why = "this is LoTW's list of award credits, which has no times, so it is not used"
        raise ClaimsError("LoTW's credits", why)
    adif = read_file(text, reading.fixed, with_fields=True)
    qsos = [qso for qso in adif.qsos if qso]
    if not qsos and not any("CALL" in m.fields and not m.as_written for m in adif.bad_records):
        faults = [Problem(text.name, bad.line, "", bad.why) for bad in adif.bad_records]
        raise no_qsos(text.name, faults)
    notes = Log(text.name, None, "adif")
    without_one = [qso for qso in qsos if not qso.hz] if not file.found.is_target else []
    for qso in without_one:
        if qso.band:
            mend_unit(notes, qso, qso.band)
    file.in_other_units = [qso for qso in without_one if qso.hz]
    file.rewritable, file.problems = adif, adif.problems + notes.problems
    file.problems += strays.problems(text, "ADIF file", ())
    file.contents = Source(text.name, Role.LOTW if program == "LOTW" else Role.EXPORT, qsos)
    named = (name for name in _NAMED_IN_TEXT if name in text.head(_FIRST_LINE).partition("<")[0])
    file.program = next(named, program)
    file.contents.untimed = _untimed(adif.bad_records)
    describe(file, qsos)
    # The export of a club's Field Day may name only its operators.
    operators = {qso.get("OPERATOR").upper() for qso in qsos if not qso.get("STATION_CALLSIGN")}
    file.contents.is_team = len(operators - {""}) > 1 and file.contents.may_be_one_contest


def read_logbook_database(file: File, text: Text) -> bool:
    """False if it is no logbook program's."""
    from rfix._formats.logbooks import read as logbooks
    from rfix._formats.logs import n1mm

    file.kind = "N1MM or not1mm database"
    if n1mm.may_be_its(text):
        return False
    file.kind, file.is_logbook_database = "SQLite database", True
    if not (logbook := logbooks.read(text)):
        file.is_logbook_database = False
        return False
    if not logbook.qsos:
        raise no_qsos(text.name, [])
    file.kind, file.rewritable = f"{logbook.program.name} database", logbook
    file.contents = Source(text.name, Role.EXPORT, logbook.qsos)
    file.contents.untimed = _untimed(logbook.bad_records)
    describe(file, logbook.qsos)
    return True


def _untimed(records: Iterable[BadRecord]) -> list[Qso]:
    return [qso for bad in records if (qso := bad.untimed())]


def read_adx(file: File, text: Text, reading: Reading) -> None:
    from rfix._formats.logs.adx import as_adi

    problems: list[Problem] = []
    file.text, file.is_read_only = as_adi(text, problems), True
    try:
        read_adif(file, file.text, reading)
    except RfixError:
        raise no_qsos(text.name, problems) from None
    file.problems += problems


def read_edi(file: File, text: Text) -> None:
    from rfix._formats import edi

    entry = edi.read(text)
    if not entry.qsos:
        raise no_qsos(text.name, entry.problems)
    file.contents, file.problems = Source(text.name, Role.ENTRY, entry.qsos), entry.problems
    describe(file, entry.qsos)
    names = {qso.get("APP_RFIX_CONTEST") for qso in entry.qsos}
    file.contest = file.contents.contest = _only(map(text.encoding.readable, names))


def describe(file: File, qsos: Sequence[Qso]) -> None:
    """Note the station and the contest, where all its QSOs have the same."""
    with_fields = [qso for qso in qsos if qso.fields]
    file.station = _only(qso.get("STATION_CALLSIGN") for qso in with_fields)
    file.contest = _only(qso.get("CONTEST_ID") for qso in with_fields)


def _only(values: Iterable[str]) -> str:
    found = {value.upper() for value in set(values) if value}
    return found.pop() if len(found) == 1 else ""


def read_cabrillo(file: File, text: Text, reading: Reading) -> None:
    entry = read(text, call_column=reading.call_column)
    file.station = _station(entry)
    file.contest = entry.template.name or entry.headers.get("CONTEST", "")
    file.is_bare = "START-OF-LOG" not in entry.headers
    modes = reading.phone_mode, reading.digital_mode
    file.rewritable = lazy.with_fields(entry, file.conversion_problems, *modes)
    file.problems = entry_reading.unreadable_lines(entry)
    qsos = file.rewritable.qsos
    if not qsos:
        raise no_qsos(text.name, file.problems)
    quotes = [qso for qso in qsos if qso.call == file.station != qso.get("STATION_CALLSIGN")]
    is_several_entries = sum(tag == "START-OF-LOG" for tag, _ in entry.tags) > 1
    if quotes and not is_several_entries and not file.found.is_target:
        what = f"quotes {counted(len(quotes), 'line')} from other stations' entries"
        if file.is_bare:
            why = f"this is a sponsor's check report, which {what}, so it is not used"
            raise ClaimsError("check report", why)
        message = f"this file {what}, as a sponsor's check report does; those are not used"
        file.problems.append(Problem(text.name, quotes[0].line, "claims", message))
        claims = set(quotes)
        qsos = [qso for qso in qsos if qso not in claims]
    entry.sample = []  # it would stay in memory until the exchanges are needed
    listed = entry.headers.get("OPERATORS", "").replace(",", " ").split()
    operators = frozenset(map(home_call, listed))
    categories = " ".join(entry.headers.get(tag, "") for tag in ("CATEGORY-OPERATOR", "CATEGORY"))
    file.is_by_satellite = bool(
        _SATELLITE.search(f"{file.contest} {categories} {entry.headers.get('CATEGORY-BAND', '')}")
    )
    is_team = "MULTI" in categories or sum(not call.startswith("@") for call in operators) > 1
    file.contents = Source(
        text.name, Role.ENTRY, qsos, operators=operators, is_team=is_team, contest=file.contest
    )


def _station(entry: Cabrillo) -> str:
    """The header's call; with none, the one that most lines have on either side."""
    if entry.station:
        return entry.station
    own_calls = {line.own_call for line in entry.sample if is_call(line.own_call)}
    calls = (call for line in entry.sample for call in (line.own_call, line.qso.call))
    counts = Counter(call for call in calls if call in own_calls)
    return counts.most_common(1)[0][0] if counts else ""
