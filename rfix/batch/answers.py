"""The user's answers: which QSOs each is for, and which choice it means.

An answer that allows a change holds only for the QSOs that he has seen. One that refuses also
holds for a QSO that was corrected since, and for further QSOs of the same contest.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from hashlib import sha256
from string import ascii_lowercase, digits
from typing import NamedTuple
from zlib import crc32

from more_itertools import map_reduce, sliced

from rfix.batch.doubts import CORRECT, KEEP, NO, YES, Case, Doubt
from rfix.model.problems import OptionError, RfixError, printable, quoted
from rfix.model.qso import Qso
from rfix.model.times import DAY, date_of, timestamp
from rfix.pairing.findings import Cause

LOGBOOK_ID = "logbook-which"  # an archive has only one such question
NAME_LETTERS = 8  # with a thousand questions, two get one name in one archive of 400,000

_CHECK_LETTERS = 4
_DIGITS = digits + ascii_lowercase
_TIME, _CALL = 5, 3  # characters of a mark; five count the minutes of 114 years
_DEFAULT_LETTERS = 3

_KINDS_THAT_NAME_A_FILE = ("logbook", "frequency")


# A question's id and key, by which a later run finds the QSOs that an answer was given for.
#
# Both are in users' files, so how they are made must never change. They start with letters, since a
# spreadsheet would change what looks like a number or a date.


def name_of(cause: Cause, station: str, records: Iterable[Qso]) -> str:
    """The start of an id, made from the question's first QSO. Release 8ab02ad had no more."""
    qsos = [f"{timestamp(r.minute)} {r.call} {r.band.name if r.band else ''}" for r in records]
    return f"{cause.kind}-{_letters([cause.value, station, *qsos], NAME_LETTERS)}"


def id_of(doubt: Doubt) -> str:
    """It is another one as soon as the QSOs are others. A call is the user's for all its QSOs."""
    if doubt.cause is Cause.WHICH_LOGBOOK:
        return LOGBOOK_ID
    if doubt.cause is Cause.UNKNOWN_CALL:
        return name_of(doubt.cause, doubt.station, [])
    name = name_of(doubt.cause, doubt.station, [doubt.cases[0].record])
    return name + _letters(marks_of(doubt), _CHECK_LETTERS)


def marks_of(doubt: Doubt) -> list[str]:
    cases = () if doubt.cause is Cause.UNKNOWN_CALL else doubt.cases
    return [mark_of(case, case.record) for case in cases]


def mark_of(case: Case, record: Qso) -> str:
    """The QSO's minute, and a checksum of what else the user has seen of it."""
    typed = case.record.hz if case.cause is Cause.OTHER_VALUE else 0
    seen = f"{case.cause.value} {record.call} {record.band.name if record.band else ''} {typed}"
    return _base_36(record.minute, _TIME) + _base_36(crc32(seen.encode(errors="replace")), _CALL)


def halves(mark: str) -> tuple[int, str]:
    """Its minute, less some whole centuries; and its checksum."""
    return int(mark[:_TIME], len(_DIGITS)), mark[_TIME:]


def key_of(default: str, marks: Iterable[str]) -> str:
    """It starts with a checksum of the default, which shows if that was typed over."""
    return _letters([plain(default)], _DEFAULT_LETTERS) + "".join(marks)


def marks_in(key: str) -> list[str]:
    return list(sliced(key[_DEFAULT_LETTERS:], _TIME + _CALL))


def is_a_key(text: str) -> bool:
    return (
        len(text) % (_TIME + _CALL) == _DEFAULT_LETTERS
        and not text.strip(_DIGITS)
        and text.isalnum()
    )


def plain(text: str) -> str:
    """Less the marks that keep a spreadsheet from taking text for a formula."""
    return printable(text).replace("'", "").replace("\\", "/").strip().casefold()


def _letters(lines: list[str], count: int) -> str:
    digest = sha256("\n".join(lines).encode(errors="replace")).digest()
    return "".join(ascii_lowercase[byte % len(ascii_lowercase)] for byte in digest[:count])


def _base_36(number: int, width: int) -> str:
    base = len(_DIGITS)
    return "".join([_DIGITS[number // base**place % base] for place in reversed(range(width))])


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
        return plain(self.text) in (NO, KEEP)


Answers = Mapping[str, Answer]  # by id


def answers_by_case(doubts: Sequence[Doubt], answers: Answers) -> dict[tuple[Qso, Cause], str]:
    """The id of each case's answer. A program's outranks the file's, and a no a yes."""
    doubts = [doubt for doubt in doubts if doubt.cause is not Cause.UNKNOWN_CALL and answers]
    by_mark: dict[str, list[Case]] = {}
    for case in (case for doubt in doubts for case in doubt.cases):
        for mark in {mark_of(case, each) for each in (*case.finding.records, *case.others)}:
            by_mark.setdefault(mark, []).append(case)
    names = sorted(answers, key=lambda name: (bool(answers[name].place), not answers[name].refuses))
    found = [
        (case, name)
        for name in names
        for mark in marks_in(answers[name].key)
        for case in by_mark.get(mark, ())
        # Once a record is corrected, a backup still has it as it was.
        if plain(answers[name].text) != CORRECT or mark == mark_of(case, case.record)
    ]
    found += _corrected({name: answers[name] for name in names}, by_mark)
    found += _without_keys({n: answers[n] for n in names if not answers[n].key}, doubts)
    return {case.subject: name for case, name in reversed(found)}


def _corrected(answers: Answers, by_mark: Mapping[str, list[Case]]) -> Iterator[tuple[Case, str]]:
    """A refusal follows a QSO whose time was corrected, or its call."""
    by_minute = map_reduce(by_mark, lambda mark: halves(mark)[0])
    by_checksum = map_reduce(by_mark, lambda mark: halves(mark)[1])
    for name in (name for name in answers if answers[name].refuses):
        lost = (mark for mark in marks_in(answers[name].key) if mark not in by_mark)
        for minute, checksum in map(halves, lost):
            marks = by_checksum.get(checksum, [])
            marks = [mark for mark in marks if abs(halves(mark)[0] - minute) <= DAY]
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
        name = identifier[: identifier.index("-") + 1 + NAME_LETTERS]
        doubt = by_name.get(name)
        if answer.refuses:
            doubt = doubt or by_date.get(answer.date) or by_date.get(answer.date[:4])
        cases = (
            [c for each in together[_as_one_question(doubt)] for c in each.cases] if doubt else []
        )
        if not answer.refuses and len(cases) > answer.qsos:  # only the first was surely seen
            cases = [c for c in cases if name_of(c.cause, c.operation.station, [c.record]) == name]
        yield from ((case, identifier) for case in cases)


def _possible_names(doubt: Doubt) -> Iterator[str]:
    """The first QSO may be one beside these, which was logged since."""
    operation = doubt.cases[0].operation.main or doubt.cases[0].operation
    records = [case.record for case in doubt.cases]
    yield name_of(doubt.cause, doubt.station, records)
    for record in [*records, *(each for some in operation.by_file.values() for each in some)]:
        yield name_of(doubt.cause, doubt.station, [record])


def _when(doubt: Doubt) -> str:
    date = date_of(doubt.cases[0].record.minute)
    return str(date.year if doubt.is_everyday else date)


def _as_one_question(doubt: Doubt) -> object:
    operation = doubt.cases[0].operation.main or doubt.cases[0].operation
    return doubt.cause, doubt.station, id(doubt) if doubt.is_everyday else operation


class Asked(NamedTuple):
    doubt: Doubt
    id: str
    chosen: str = ""  # empty while the question has no answer
    gone: str = ""  # the file that the answer names, if that is no choice any more

    @property
    def choice(self) -> str:
        return self.chosen or self.doubt.default

    @property
    def waits(self) -> bool:
        """QSOs that are surely missing need no answer. Their row is for saying no."""
        return not self.chosen and self.doubt.cause is not Cause.ABSENT

    @property
    def key(self) -> str:
        return key_of(self.doubt.default, marks_of(self.doubt))


class Asking:
    """Gives each question of one run its own id."""

    def __init__(self, answers: Answers) -> None:
        self._answers = {name: answer for name, answer in answers.items() if answer.text}
        self._used: set[str] = set()

    def ask(self, doubts: Iterable[Doubt]) -> Iterator[Asked]:
        """A doubt is split where some of its QSOs have an answer and others have not."""
        for kind, some in map_reduce(doubts, lambda doubt: doubt.cause.kind).items():
            ids = [self._free(id_of(doubt)) for doubt in some]
            own = {name: a for name, a in self._answers.items() if name.startswith(f"{kind}-")}
            given = answers_by_case(
                [d for d in some if d.cases], {n: own[n] for n in own if n not in ids}
            )
            for doubt, identifier in zip(some, ids, strict=True):
                if identifier in own or not (doubt.cases and own):
                    yield _asked(doubt, identifier, own.get(identifier))
                else:
                    self._used.remove(identifier)
                    yield from self._split(doubt, given)

    def _split(self, doubt: Doubt, given: Mapping[tuple[Qso, Cause], str]) -> Iterator[Asked]:
        names = {case.subject: given.get(case.subject, "") for case in doubt.cases}
        refusals = (name for name in names.values() if name and self._answers[name].refuses)
        otherwise = "" if doubt.is_everyday else next(refusals, "")
        for name, cases in map_reduce(doubt.cases, lambda c: names[c.subject] or otherwise).items():
            part = doubt._replace(cases=cases)
            own = id_of(part)
            identifier = own if own in self._answers or name in ("", *self._used) else name
            answer = self._answers.get(own) or self._answers.get(name)
            yield _asked(part, self._free(identifier), answer)

    def _free(self, identifier: str) -> str:
        while identifier in self._used:  # two logs that name no station may have the same QSOs
            identifier += "x"
        self._used.add(identifier)
        return identifier


def _asked(doubt: Doubt, identifier: str, answer: Answer | None) -> Asked:
    if not answer:
        return Asked(doubt, identifier)
    if chosen := among(answer.text, doubt.choices):
        return Asked(doubt, identifier, chosen)
    if among(CORRECT, [answer.text]) and CORRECT in answer.choices and YES in doubt.choices:
        return Asked(doubt, identifier, YES)  # none of its QSOs is left to correct
    if doubt.cause.kind in _KINDS_THAT_NAME_A_FILE and _named_a_file(answer):
        return Asked(doubt, identifier, gone=answer.text)
    message = (
        f"the answer {quoted(answer.text)} to the question {identifier} is none of its choices; "
        f"write {' or '.join(doubt.choices)}, or leave the answer empty"
    )
    raise RfixError(f"{answer.place}: {message}") if answer.place else OptionError(message)


def among(text: str, choices: Sequence[str]) -> str:
    """Letter case matters only where two files differ in nothing else."""
    exactly = (choice for choice in choices if choice == text)
    loosely = (choice for choice in choices if plain(choice) == plain(text))
    return next(exactly, "") or next(loosely, "")


def _named_a_file(answer: Answer) -> bool:
    if answer.choices:
        return bool(among(answer.text, answer.choices))
    return "." in answer.text or "/" in answer.text
