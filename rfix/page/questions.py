"""The questions as the page shows them: in groups, each a sentence with its records and choices."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.batch.answers import Asked
from rfix.batch.doubts import KEEP, NO, YES, Doubt
from rfix.batch.questions import in_order, on_the_clock, on_the_mode, on_the_own_call, operators_of
from rfix.model.bands import format_khz
from rfix.model.problems import printable
from rfix.model.qso import Qso
from rfix.model.times import timestamp
from rfix.model.words import listed
from rfix.page.words import Json, many
from rfix.pairing.findings import Cause
from rfix.pairing.stock import place_of
from rfix.reading.source import Source
from rfix.repair.messages import dates

_FIRST_CASES = 3  # enough to see what a question is about; a button shows the rest
_MOST_CASES = 2000  # a longer table makes a browser slow


class _Wording(NamedTuple):
    """The blanks are those that `_facts` fills."""

    heading: str
    sentence: str
    first: str = ""  # what `yes` does, or `keep`
    second: str = ""  # what `no` does, or a file's name


_WORDINGS = {
    Cause.UNKNOWN_CALL: _Wording(
        "Calls that your logbook does not have",
        "Is {station} a call of yours?",
        "Yes: offer these QSOs for my logbook",
        "No: keep them out of my logbook",
    ),
    Cause.CLOCK: _Wording(
        "Clocks that may have been wrong",
        "{difference}. Are they the same QSOs?",
        "Yes: take that file's frequencies, and keep my logbook's times",
        "No: take no frequencies from that file",
    ),
    Cause.MODE: _Wording(
        "Modes that differ",
        "{difference}. Are they the same QSOs?",
        "Yes: take that file's frequencies, and keep my logbook's mode",
        "No: take no frequencies from that file",
    ),
    Cause.OTHER_STATION: _Wording(
        "Own calls that differ",
        "{difference}. Are they the same QSOs?",
        "Yes: take that file's frequencies, and keep my logbook's call",
        "No: take no frequencies from that file",
    ),
    Cause.CONFLICT: _Wording(
        "Frequencies on which your files disagree",
        "Which file has the right frequency for these {qsos}?",
        "None: leave them as they are",
        "Take the frequency from {file}",
    ),
    Cause.OTHER_VALUE: _Wording(
        "Frequencies that differ from your logbook's",
        "Which frequency is right for {qsos}, that of your logbook or that of {others}?",
        "Keep my logbook's frequency",
        "Replace it with the one from {file}",
    ),
    Cause.STOCK: _Wording(
        "Frequencies that look like a program's default",
        "Were you really on the one round frequency that {others} has for {qsos}?",
        "No: leave them without a frequency",
        "Yes: take the frequency from {file}",
    ),
    Cause.OTHER_CALL: _Wording(
        "Calls that differ a little",
        "Are {qsos} of {files} the same as those that {others} has with another call?",
        "No: leave them without a frequency",
        "Yes: take the frequency from {file}, and keep my call",
    ),
    Cause.ABSENT: _Wording("Surely missing", "From {files}."),
    Cause.PERHAPS_THERE: _Wording(
        "In doubt", "Tick only if these are not the same QSOs as the ones shown beside them."
    ),
    Cause.TEAM: _Wording(
        "In doubt", "Tick if you want these QSOs, which were made by {operators}, in your logbook."
    ),
    Cause.STRANGE_FILE: _Wording(
        "In doubt", "Tick only if {files} is yours: it has no QSO in common with your logbook."
    ),
    Cause.TRIAL: _Wording("In doubt", "Tick only if these are real QSOs, and no trials."),
    Cause.SAME_TIME: _Wording(
        "In doubt",
        "Tick only if these QSOs of {files} are yours: you made other QSOs at the same times.",
    ),
}


def groups(asked: Sequence[Asked], files: Mapping[str, Source]) -> list[Json]:
    """Those that are answered with radio buttons, by their cause."""
    wanted = [each for each in in_order(asked) if each.doubt.cause.kind not in ("logbook", "add")]
    by_cause = map_reduce(wanted, lambda each: each.doubt.cause)
    heaviest_first = sorted(by_cause.items(), key=lambda group: -_qsos(group[1]))
    return [_group(_WORDINGS[cause].heading, some, files) for cause, some in heaviest_first]


def additions(asked: Sequence[Asked], files: Mapping[str, Source]) -> list[Json]:
    """Those with a tick box, by own call and in time order. The sure ones are apart."""
    wanted = [each for each in asked if each.doubt.cause.kind == "add"]
    wanted.sort(key=lambda each: each.doubt.cases[0].record.minute)
    by_station = map_reduce(wanted, lambda each: each.doubt.station)
    found = []
    for station, own in sorted(by_station.items(), key=lambda group: -_qsos(group[1])):
        call = f"under {printable(station)}" if station else "with no own call"
        by_heading = map_reduce(own, lambda each: _WORDINGS[each.doubt.cause].heading)
        for heading in sorted(by_heading, key=lambda h: h != _WORDINGS[Cause.ABSENT].heading):
            found.append(_group(f"{heading}, {call}", by_heading[heading], files))
    return found


def records(doubt: Doubt, most: int = _MOST_CASES) -> list[list[Json]]:
    """For each QSO its own record, and then those to compare it with."""
    return [list(map(_record, (case.record, *case.others))) for case in doubt.cases[:most]]


def _qsos(asked: Sequence[Asked]) -> int:
    return sum(len(each.doubt.cases) for each in asked)


def _group(heading: str, asked: Sequence[Asked], files: Mapping[str, Source]) -> Json:
    return {
        "heading": heading,
        "qsos": _qsos(asked),
        "questions": [_question(each, files) for each in asked],
    }


def _question(asked: Asked, files: Mapping[str, Source]) -> Json:
    doubt = asked.doubt
    own = [case.record for case in doubt.cases]
    what = doubt.contest or next(filter(None, map(place_of, doubt.cases[0].finding.records)), "")
    return {
        "id": asked.id,
        "key": asked.key,
        "title": printable(", ".join(filter(None, (dates(own), what, many(len(own), "QSO"))))),
        "sentence": printable(_WORDINGS[doubt.cause].sentence.format_map(_facts(doubt, files))),
        "qsos": len(own),
        "records": [] if doubt.cause is Cause.ABSENT else records(doubt, _FIRST_CASES),
        "choices": list(_choices(doubt)),
        "default": doubt.default,
        "answer": asked.chosen,
    }


def _choices(doubt: Doubt) -> Iterator[Json]:
    wording = _WORDINGS[doubt.cause]
    for choice in doubt.choices:
        effect = wording.first if choice in (YES, KEEP) else wording.second
        effect = effect if choice == NO else effect.format(file=choice)
        yield {"value": choice, "effect": printable(effect)}


def _facts(doubt: Doubt, files: Mapping[str, Source]) -> dict[str, str]:
    cases = doubt.cases
    others = [other.file for case in cases for other in case.others]
    return {
        "station": doubt.station,
        "qsos": many(len(cases), "QSO"),
        "files": listed([case.record.file for case in cases], most=2),
        "others": listed(others, most=2) if others else "",
        "operators": operators_of(cases) if doubt.cause is Cause.TEAM else "",
        "difference": _difference(doubt, files),
    }


def _difference(doubt: Doubt, files: Mapping[str, Source]) -> str:
    if doubt.cause is Cause.CLOCK:
        return on_the_clock(doubt.cases, files)
    words = {Cause.MODE: on_the_mode, Cause.OTHER_STATION: on_the_own_call}.get(doubt.cause)
    return words(doubt.cases) if words else ""


def _record(qso: Qso) -> Json:
    hz = qso.hz or qso.stock
    return {
        "utc": timestamp(qso.minute),
        "call": printable(qso.call),
        "band": qso.band.name if qso.band else "",
        "mode": printable(qso.mode),
        "khz": format_khz(hz) if hz else "",
        "file": printable(qso.file),
    }
