"""Telling what each file is, and which files have stations in common, without keeping any open."""

import re
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from rfix._core.calls import SHORTEST_CUT, is_call
from rfix._core.problems import Problem, RfixError, no_qsos
from rfix._core.qso import Log
from rfix._core.times import DAY
from rfix._files import foreign
from rfix._files.load import EmptyFileError, ForeignFileError, load
from rfix._files.text import Text
from rfix._formats.cabrillo.read import read
from rfix._formats.cabrillo.serials import lines_with_serials
from rfix._formats.registry import ADIF, CABRILLO, detect, read_log
from rfix._jobs.batch.inputs import Found
from rfix._jobs.batch.logbook import is_logbook
from rfix._match.anchors import in_logged_order

COUNTRY_FILE, DEFINITION = "a country file", "a DXLog.net definition"

_SNIFF = 64 * 1024
_OTHER_TEXTS = {
    COUNTRY_FILE: re.compile(
        r":\s*(AF|AS|EU|NA|OC|SA)\s*:\s*-?\d|,\d+,(AF|AS|EU|NA|OC|SA),\d+,\d+,"
    ),
    DEFINITION: re.compile(r"(?m)^CONTESTNAME *="),
}
_SHORT_LOG = 400  # neighbouring calls to remember of each day, for a log whose date is wrong


@dataclass(eq=False)
class File:
    input: Found
    what: str = "something else"
    is_entry: bool = False  # a Cabrillo or ADIF file
    is_log: bool = False  # one that can give frequencies; an ADIF file may be both
    keeps_deleted: bool = False
    why_left: str = ""
    is_trouble: bool = False  # it was left although the user will want it
    problems: Sequence[Problem] = ()  # of a log
    qsos: int = 0
    with_frequency: int = 0
    first: int = 0  # the minute of its earliest QSO
    station: str = ""
    contest: str = ""
    calls: dict[int, "array[int]"] = field(default_factory=dict)  # their hashes, by day
    runs: dict[int, "array[int]"] = field(default_factory=dict)  # those of two calls in a row

    @property
    def name(self) -> str:
        return self.input.name

    @property
    def is_cabrillo(self) -> bool:
        return self.what == CABRILLO.description

    def text(self) -> Text:
        return load(self.input.content, self.name)

    def read(self) -> Log:
        """Its QSOs, whichever kind of file it is."""
        return _read(self, self.text())


def _read(file: File, text: Text) -> Log:
    if not file.is_cabrillo:
        return replace(read_log(text), path=None)
    entry = read(text)
    qsos = [line.qso for line in lines_with_serials(entry)]
    if not qsos:
        raise no_qsos(text.name, entry.line_problems("correct the line", "error"))
    calls = (entry.headers.get("CALLSIGN", ""), *(line.own_call for line in entry.sample[:1]))
    file.station = next(filter(is_call, calls), "")
    file.contest = entry.template.name or entry.headers.get("CONTEST", "")
    return Log(text.name, None, "cabrillo", qsos)


def survey(each: Found) -> File:
    file = File(each)
    try:
        if each.failure:
            raise RfixError(each.failure)
        _identify(file)
    except ForeignFileError as error:
        file.what = error.kind.what.partition(",")[0]
        file.is_trouble = error.kind.is_log or error.kind.holds_qsos
        file.why_left = error.kind.way_out if file.is_trouble else "passed over"
    except EmptyFileError:
        file.what, file.why_left = "an empty file", "passed over"
    except RfixError as error:
        is_known = file.what != File.what or bool(each.failure)
        why = str(error).removeprefix(f"{file.name}: ").replace(f"{file.name}:", "line ", 1)
        file.why_left, file.is_trouble = why if is_known else "passed over", is_known
        file.is_entry = file.is_log = False
    if not (file.is_entry or file.is_log or file.what == COUNTRY_FILE):
        file.input = each._replace(content=b"")
    return file


def _identify(file: File) -> None:
    if isinstance(path := file.input.content, Path):
        _sniff(path, file.name)
    text = file.text()
    if is_logbook(text.content):
        file.what, file.why_left = "a logbook that rfix batch wrote", "passed over"
        return
    if not (format := detect(text)):
        head = text.head(_SNIFF)
        file.what = next(
            (what for what, sign in _OTHER_TEXTS.items() if sign.search(head)), file.what
        )
    else:
        file.what = format.description
    if not format or not (format.read or format is CABRILLO):
        file.why_left = "passed over"
        return
    log = _read(file, text)
    qsos = in_logged_order(log.qsos)
    file.qsos, file.first = len(qsos), min(qso.minute for qso in qsos)
    file.with_frequency = sum(bool(qso.hz) for qso in qsos)
    file.is_entry = format in (ADIF, CABRILLO)
    file.is_log = not file.is_entry or (format is ADIF and file.with_frequency > 0)
    file.keeps_deleted = log.keeps_deleted
    file.problems = () if file.is_entry else log.problems
    if format is ADIF:
        file.station, file.contest = (
            _only(qso.get(n).upper() for qso in qsos) for n in ("STATION_CALLSIGN", "CONTEST_ID")
        )
    for qso in qsos:
        file.calls.setdefault(qso.minute // DAY, array("q")).append(hash(qso.call[:SHORTEST_CUT]))
    for one, other in pairwise(qsos):
        if len(runs := file.runs.setdefault(one.minute // DAY, array("q"))) < _SHORT_LOG:
            runs.append(hash((one.call, other.call)))


def _sniff(path: Path, name: str) -> None:
    """Turn a photo or a film away without reading it all."""
    try:
        with open(path, "rb") as file:
            head = file.read(_SNIFF)
        load(head, name)
    except ForeignFileError as error:
        if error.kind is foreign.BINARY:
            raise
    except (OSError, RfixError):
        pass  # reading the whole file will tell


def _only(values: Iterable[str]) -> str:
    return found.pop() if len(found := set(values) - {""}) == 1 else ""


def overlaps(files: Sequence[File], shift: int) -> dict[File, Counter[File]]:
    """For each entry, how many calls it shares with each other file on about the same days.

    Calls are looked up in an index of the day, so that no two files are ever compared.
    """
    by_day: dict[int, list[File]] = {}
    for file in files:
        for day in file.calls:
            by_day.setdefault(day, []).append(file)
    votes = {file: Counter[File]() for file in files if file.is_entry}
    steps = {step + days for step in (-1, 0, 1) for days in (0, round(shift / DAY))}
    for day, present in by_day.items():
        index = _index((file, file.calls[day]) for file in present)
        for step in steps:
            for entry in by_day.get(day + step, ()):
                if entry.is_entry:
                    for call in set(entry.calls[day + step]):
                        votes[entry].update(index.get(call, ()))
    for entry, counts in votes.items():
        del counts[entry]
    return votes


def _index(pairs: Iterable[tuple[File, Iterable[int]]]) -> dict[int, list[File]]:
    index: dict[int, list[File]] = {}
    for file, keys in pairs:
        for key in set(keys):
            index.setdefault(key, []).append(file)
    return index


def same_runs(entries: Sequence[File], logs: Sequence[File]) -> dict[File, Counter[File]]:
    """For each entry, how often each log has two of its calls in a row, on whatever date."""
    index = _index((log, runs) for log in logs for runs in log.runs.values())
    return {
        entry: Counter(
            log
            for runs in entry.runs.values()
            for run in runs
            for log in index.get(run, ())
            if log is not entry
        )
        for entry in entries
    }
