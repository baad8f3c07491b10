"""The questions as the page shows them: in groups, each a sentence with its records and choices."""

from collections.abc import Iterator, Mapping, Sequence

from more_itertools import map_reduce

from rfix.batch.answers import Asked
from rfix.batch.doubts import CORRECT, KEEP, NO, YES, Doubt
from rfix.batch.questions import WORDINGS, in_order, question
from rfix.model.bands import format_khz
from rfix.model.problems import printable
from rfix.model.qso import Qso
from rfix.model.times import timestamp
from rfix.page.words import Json, many
from rfix.pairing.findings import Cause
from rfix.pairing.stock import place_of
from rfix.reading.source import Source
from rfix.repair.messages import dates

_FIRST_CASES = 3  # enough to see what a question is about; a button shows the rest
_MOST_CASES = 2000  # a longer table makes a browser slow


def groups(asked: Sequence[Asked], files: Mapping[str, Source]) -> list[Json]:
    """Those that are answered with radio buttons, by their cause."""
    wanted = [each for each in in_order(asked) if each.doubt.cause.kind not in ("logbook", "add")]
    by_cause = map_reduce(wanted, lambda each: each.doubt.cause)
    heaviest_first = sorted(by_cause.items(), key=lambda group: -_qsos(group[1]))
    return [_group(WORDINGS[cause].heading, some, files) for cause, some in heaviest_first]


def additions(asked: Sequence[Asked], files: Mapping[str, Source]) -> list[Json]:
    """Those with a tick box, by own call and in time order. The sure ones are apart."""
    wanted = [each for each in asked if each.doubt.cause.kind == "add"]
    wanted.sort(key=lambda each: each.doubt.cases[0].record.minute)
    by_station = map_reduce(wanted, lambda each: each.doubt.station)
    found = []
    for station, own in sorted(by_station.items(), key=lambda group: -_qsos(group[1])):
        call = f"under {printable(station)}" if station else "with no own call"
        by_heading = map_reduce(own, lambda each: WORDINGS[each.doubt.cause].heading)
        for heading in sorted(by_heading, key=lambda h: h != WORDINGS[Cause.ABSENT].heading):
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
        "sentence": printable(question(asked, files).question),
        "qsos": len(own),
        "records": [] if doubt.cause is Cause.ABSENT else records(doubt, _FIRST_CASES),
        "choices": list(_choices(doubt)),
        "default": doubt.default,
        "answer": asked.chosen,
    }


def _choices(doubt: Doubt) -> Iterator[Json]:
    wording = WORDINGS[doubt.cause]
    for choice in doubt.choices:
        effect = wording.first if choice in (YES, KEEP) else wording.second
        if choice == CORRECT:
            effect = f"Yes, and my logbook is wrong: take that file's {wording.corrected}"
        elif choice != NO:
            effect = effect.format(file=choice)
        yield {"value": choice, "effect": printable(effect)}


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
