"""Which QSOs each answer was given for, now that the files may have changed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from more_itertools import map_reduce

from rfix._archive.decide import keys
from rfix._archive.judge.doubts import KEEP, NO, Case, Cause, Doubt
from rfix._core.qso import Qso
from rfix._core.times import DAY, date_of


class Answer(NamedTuple):
    text: str
    place: str = ""  # in questions.csv; empty for one that a program has given
    # These are from its row.
    choices: tuple[str, ...] = ()
    key: str = ""
    date: str = ""
    qsos: int = 0

    @property
    def refuses(self) -> bool:
        return keys.plain(self.text) in (NO, KEEP)


Answers = Mapping[str, Answer]  # by id


def answers_by_case(doubts: Sequence[Doubt], answers: Answers) -> dict[tuple[Qso, Cause], str]:
    """The id of each case's answer. A program's outranks the file's, and a no a yes."""
    doubts = [doubt for doubt in doubts if doubt.cause is not Cause.UNKNOWN_CALL and answers]
    by_mark: dict[str, list[Case]] = {}
    for case in (case for doubt in doubts for case in doubt.cases):
        for mark in {keys.mark(case, each) for each in (*case.finding.records, *case.others)}:
            by_mark.setdefault(mark, []).append(case)
    names = sorted(answers, key=lambda name: (bool(answers[name].place), not answers[name].refuses))
    found = [
        (case, name)
        for name in names
        for mark in keys.marks_in(answers[name].key)
        for case in by_mark.get(mark, ())
    ]
    found += _corrected({name: answers[name] for name in names}, by_mark)
    found += _without_keys({n: answers[n] for n in names if not answers[n].key}, doubts)
    return {case.subject: name for case, name in reversed(found)}


def _corrected(answers: Answers, by_mark: Mapping[str, list[Case]]) -> Iterator[tuple[Case, str]]:
    """A refusal follows a QSO whose time was corrected, or its call."""
    by_minute = map_reduce(by_mark, lambda mark: keys.halves(mark)[0])
    by_checksum = map_reduce(by_mark, lambda mark: keys.halves(mark)[1])
    for name in (name for name in answers if answers[name].refuses):
        lost = (mark for mark in keys.marks_in(answers[name].key) if mark not in by_mark)
        for minute, checksum in map(keys.halves, lost):
            marks = by_checksum.get(checksum, [])
            marks = [mark for mark in marks if abs(keys.halves(mark)[0] - minute) <= DAY]
            if not name.startswith("frequency"):  # whose causes are matters of their own
                marks += by_minute.get(minute, [])
            yield from ((case, name) for mark in marks for case in by_mark[mark])


def _without_keys(answers: Answers, doubts: Sequence[Doubt]) -> Iterator[tuple[Case, str]]:
    """For a bare id, or a row of release 8ab02ad. These name only their first QSO.

    That release asked once for all of an operation, or for a year's everyday QSOs.
    """
    by_name = {name: doubt for doubt in doubts if answers for name in _possible_names(doubt)}
    by_date = {_when(doubt): doubt for doubt in doubts}
    together = map_reduce(doubts, _as_one_question)
    for identifier, answer in answers.items():
        name = identifier[: identifier.index("-") + 1 + keys.NAME_LETTERS]
        doubt = by_name.get(name)
        if answer.refuses:
            doubt = doubt or by_date.get(answer.date) or by_date.get(answer.date[:4])
        cases = (
            [c for each in together[_as_one_question(doubt)] for c in each.cases] if doubt else []
        )
        if not answer.refuses and len(cases) > answer.qsos:  # only the first was surely seen
            cases = [
                c for c in cases if keys.name_of(c.cause, c.operation.station, [c.record]) == name
            ]
        yield from ((case, identifier) for case in cases)


def _possible_names(doubt: Doubt) -> Iterator[str]:
    """The first QSO may be one beside these, which was logged since."""
    operation = doubt.cases[0].operation.main or doubt.cases[0].operation
    records = [case.record for case in doubt.cases]
    yield keys.name_of(doubt.cause, doubt.station, records)
    for record in [*records, *(each for some in operation.by_file.values() for each in some)]:
        yield keys.name_of(doubt.cause, doubt.station, [record])


def _when(doubt: Doubt) -> str:
    date = date_of(doubt.cases[0].record.minute)
    return str(date.year if doubt.is_everyday else date)


def _as_one_question(doubt: Doubt) -> object:
    operation = doubt.cases[0].operation.main or doubt.cases[0].operation
    return doubt.cause, doubt.station, id(doubt) if doubt.is_everyday else operation
