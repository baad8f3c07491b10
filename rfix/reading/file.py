"""One file of an archive, and reading it as an entry, an ADIF file or a logbook's database."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from more_itertools import take, unique_everseen

from rfix.files.text import Text
from rfix.formats import strays
from rfix.formats.adif.file import AdifFile, Records, header_tags, read_file
from rfix.formats.cabrillo.file import CabrilloFile
from rfix.formats.cabrillo.read import Cabrillo, read
from rfix.formats.logbooks import Logbook
from rfix.formats.logs.adif import mend_unit
from rfix.model.calls import home_call, is_call
from rfix.model.problems import Problem, RfixError, counted, no_qsos
from rfix.model.qso import Log, Qso
from rfix.reading import entry as entry_reading
from rfix.reading.lazy import with_fields
from rfix.reading.record import Reading
from rfix.reading.source import Role, Source
from rfix.reading.walking import Found

# The first line of these programs' exports names them, even where PROGRAMID was changed.
_NAMED_IN_TEXT, _FIRST_LINE = ("CQRLOG", "CLOUDLOG", "WAVELOG"), 40
_SATELLITE = re.compile(r"\bSAT(?:ELLITE)?\b|AMSAT|QO-?100")


@dataclass(eq=False)
class File:
    found: Found
    path: Path | None = None  # the real one, unless it is from a ZIP
    kind: str = "other"  # the name of its format
    why_left: str = ""  # why its QSOs, if it has any, are not used
    is_trouble: bool = False  # it was left although the user will want it
    is_logbook_database: bool = False  # even if it could not be read
    problems: list[Problem] = field(default_factory=list)
    conversion_problems: list[Problem] = field(default_factory=list)  # only matter to a logbook

    # For a file that was read.
    text: Text | None = None
    digest: bytes = b""  # of its content
    contents: Source | None = None
    rewritable: AdifFile | CabrilloFile | Logbook | None = None
    is_read_only: bool = False  # `rewritable` stands for another form, so it gets no copy
    is_bare: bool = False  # Cabrillo lines with no header, as in a logger's working file
    is_by_satellite: bool = False  # an entry, whose lines have no room to say so
    in_other_units: list[Qso] = field(default_factory=list)  # their FREQ was read as kHz or Hz
    program: str = ""  # that wrote an ADIF file, in upper case
    station: str = ""
    contest: str = ""

    @property
    def name(self) -> str:
        return self.found.name

    @property
    def source(self) -> Source:
        """Its contents, for a file that is known to have been read."""
        assert self.contents
        return self.contents

    def accept_placed(self) -> None:
        """A record with no valid time can be mended once another file has shown which QSO it is."""
        for qso in self.source.placed:
            assert isinstance(self.rewritable, Records)
            del self.rewritable.bad[qso]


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
    adif = read_file(text, reading.wishes.fixed)
    qsos, untimed = adif.good(), adif.untimed()
    if not qsos and not untimed:
        faults = [Problem(text.name, qso.line, "", why) for qso, why in adif.bad.items()]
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
    file.contents.untimed = untimed
    describe(file, qsos)
    # The export of a club's Field Day may name only its operators.
    if file.contents.may_be_one_contest:
        operators = {qso.get("OPERATOR").upper() for qso in qsos if not qso.get("STATION_CALLSIGN")}
        file.contents.is_team = len(operators - {""}) > 1


def read_logbook_database(file: File, text: Text) -> bool:
    """False if it is no logbook program's."""
    from rfix.formats import logbooks
    from rfix.formats.logs import n1mm

    file.kind = "N1MM or not1mm database"
    if n1mm.may_be_its(text):
        return False
    file.kind, file.is_logbook_database = "SQLite database", True
    if not (logbook := logbooks.read(text)):
        file.is_logbook_database = False
        return False
    if not (qsos := logbook.good()):
        raise no_qsos(text.name, [])
    file.kind, file.rewritable = f"{logbook.program.name} database", logbook
    file.contents = Source(text.name, Role.EXPORT, qsos, untimed=logbook.untimed())
    describe(file, qsos)
    return True


def read_adx(file: File, text: Text, reading: Reading) -> None:
    from rfix.formats.logs.adx import as_adi

    problems: list[Problem] = []
    file.text, file.is_read_only = as_adi(text, problems), True
    try:
        read_adif(file, file.text, reading)
    except RfixError:
        raise no_qsos(text.name, problems) from None
    file.problems += problems


def read_edi(file: File, text: Text) -> None:
    from rfix.formats import edi

    entry = edi.read(text)
    if not entry.qsos:
        raise no_qsos(text.name, entry.problems)
    file.contents, file.problems = Source(text.name, Role.ENTRY, entry.qsos), entry.problems
    describe(file, entry.qsos)
    names = {qso.get("APP_RFIX_CONTEST") for qso in entry.qsos}
    file.contest = file.contents.contest = _only(map(text.encoding.readable, names))


def describe(file: File, qsos: Sequence[Qso]) -> None:
    """Note the station and the contest, where all its QSOs have the same."""
    qsos = [qso for qso in qsos if qso.fields is not None]
    file.station = _only(qso.get("STATION_CALLSIGN") for qso in qsos)
    file.contest = _only(qso.get("CONTEST_ID") for qso in qsos)


def _only(values: Iterable[str]) -> str:
    """It looks no further than to the second value."""
    first, *others = take(2, unique_everseen(map(str.upper, filter(None, values)))) or [""]
    return "" if others else first


def read_cabrillo(file: File, text: Text, reading: Reading) -> None:
    entry = read(text, call_column=reading.call_column)
    file.station = _station(entry)
    file.contest = entry.template.name or entry.headers.get("CONTEST", "")
    file.is_bare = "START-OF-LOG" not in entry.headers
    file.rewritable = with_fields(entry, file.conversion_problems, reading)
    file.problems = entry_reading.unreadable_lines(entry)
    qsos = file.rewritable.good()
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
