"""Putting doubts into words. Each question says what was found, and what an answer will do."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from rfix.batch.answers import Asked
from rfix.batch.doubts import Case, Doubt
from rfix.model.bands import format_khz
from rfix.model.batch_files import LOGBOOK, MISSING, QUESTIONS, Question
from rfix.model.problems import Problem, counted, quoted
from rfix.model.qso import Qso
from rfix.model.times import DAY, date_of, is_unset_date, timestamp
from rfix.model.words import described, later, listed
from rfix.pairing.compare import SLACK, gaps, is_confirmed, own_call, station_of
from rfix.pairing.findings import Cause
from rfix.reading.source import Role, Source
from rfix.repair.messages import dates

_FEW = 0.1  # of a question's QSOs may have other shifts than those that it names


def in_order(asked: Iterable[Asked]) -> list[Asked]:
    """All else depends on which file is the logbook. Then the more QSOs, the weightier."""

    def weight(each: Asked) -> tuple[object, ...]:
        doubt = each.doubt
        first = doubt.cases[0].record.minute if doubt.cases else 0
        return doubt.cause is not Cause.WHICH_LOGBOOK, -len(doubt.cases), first, each.id

    return sorted(asked, key=weight)


def question(asked: Asked, files: Mapping[str, Source]) -> Question:
    doubt = asked.doubt
    if doubt.cause is Cause.WHICH_LOGBOOK:
        qsos, text = files[asked.choice].qsos, _which_logbook(doubt, files)
    else:
        qsos = [_with_real_time(case, files) for case in doubt.cases]
        text = WORDINGS[doubt.cause].question.format_map(_Facts(doubt.cases, files))
    return Question(
        id=asked.id,
        kind=doubt.cause.kind,
        date=str(date_of(min(qso.minute for qso in qsos))),
        contest=doubt.contest,
        station=doubt.station,
        qsos=len(qsos),
        question=text,
        choices=doubt.choices,
        default=doubt.default,
        answer=asked.chosen or asked.gone,
    )


def _with_real_time(case: Case, files: Mapping[str, Source]) -> Qso:
    if case.shift:
        return replace(case.record, minute=case.record.minute + case.shift)
    records = (
        each for each in (case.record, *case.others) if each not in files[each.file].timeless
    )
    return next(records, case.record)


def problems(asked: Sequence[Asked], questions: Sequence[Question]) -> Iterator[Problem]:
    for each, worded in zip(asked, questions, strict=True):
        if each.gone:
            message = (
                f"the answer to {worded.id} names {quoted(each.gone)}, which is not among its "
                "files any more; put that file back, or answer again"
            )
            yield Problem(QUESTIONS, 0, "answer-gone", message)
        if each.waits:
            message = f"{worded.question} Without an answer: {worded.default}."
            yield Problem(QUESTIONS, 0, "question", message, "note")


def _which_logbook(doubt: Doubt, files: Mapping[str, Source]) -> str:
    sources = [files[name] for name in doubt.choices]
    facts = [f"{f.name} ({counted(len(f.qsos), 'QSO')}, {dates(f.qsos)})" for f in sources]
    return f"Which of these files is your logbook as it is today: {listed(facts, 'or')}?"


class _Facts(dict[str, str]):
    """What the braces in a question stand for. Each is worked out only if the question has it."""

    def __init__(self, cases: Sequence[Case], files: Mapping[str, Source]) -> None:
        self.cases, self.files, self.first = cases, files, cases[0]

    def __missing__(self, name: str) -> str:
        return _FACTS[name](self)


def _these(facts: _Facts) -> str:
    """Such as "2 QSOs of 2021-11-27 in entry.cbr"."""
    records = [case.record for case in facts.cases]
    files = listed([record.file for record in records], most=2)
    return f"{counted(len(records), 'QSO')} of {dates(records)} in {files}"


def _calls(cases: Sequence[Case]) -> str:
    return listed([case.record.call for case in cases], most=4)


def _lookalikes(facts: _Facts) -> str:
    examples = []
    for case in facts.cases[:3]:
        one, other = case.record, case.others[0]
        calls = own_call(one), own_call(other)
        differ = all(calls) and calls[0] != calls[1]
        here, there = (f" under {call}" if differ else "" for call in calls)
        examples.append(f"{described(one)}{here} may be {described(other)}{there} in {other.file}")
    return "; ".join(examples + ["and so on"] * bool(facts.cases[3:]))


def _team(facts: _Facts) -> str:
    operation = facts.first.operation.main or facts.first.operation
    named = {record.get("OPERATOR") for case in facts.cases for record in case.finding.records}
    in_entries = {call for file in operation.by_file for call in file.operators if call[0] != "@"}
    calls = set(map(station_of, named)) - {"", operation.station} or in_entries
    under = f"under the call {operation.station} " if operation.station else ""
    return f"{under}by {listed(sorted(calls), most=6) if calls else 'a team'}"


def _on_the_clock(facts: _Facts) -> str:
    """How the times differ. It names the wrong side only where its times cannot be real."""
    cases, files = facts.cases, facts.files
    pairs = [(case.record, case.others[0]) for case in cases if case.others]
    if not pairs:
        return f"The times of {cases[0].record.file} differ from those of your other files"
    one, other = pairs[len(pairs) // 2]
    there = "the second time" if one.file == other.file else f"in {other.file}"
    shifts = _usual_shifts([-gaps(*pair)[0] for pair in pairs])
    if timeless := next((qso for qso in (one, other) if qso in files[qso.file].timeless), None):
        has_times = shifts and is_unset_date(timeless.minute) and timeless.minute % DAY
        how = f"{timeless.file} has no {'date' if has_times else 'times'} for them"
    else:
        how = f"{there} they are {listed(map(later, shifts), 'or') if shifts else 'at other times'}"
    where = "twice" if one.file == other.file else f"and {there}"
    return (
        f"{counted(len(pairs), 'QSO')} seem to be in {one.file} {where}, but {how}. For example, "
        f"{one} ({one.place}) is at {timestamp(other.minute)} ({other.place})"
    )


def _usual_shifts(shifts: list[int]) -> list[int]:
    """The one or two that nearly all QSOs have; else none."""
    usual, rest = list[int](), shifts
    while len(rest) > len(shifts) * _FEW and len(usual) < 2:
        usual.append(Counter(rest).most_common(1)[0][0])
        rest = [shift for shift in rest if abs(shift - usual[-1]) > SLACK]
    return sorted(usual, key=abs) if len(rest) <= len(shifts) * _FEW else []


def _after_yes(facts: _Facts) -> str:
    """What else a yes to a clock question does."""
    has_logbook = any(file.role is Role.LOGBOOK for file in facts.files.values())
    said = "" if has_logbook else f" {LOGBOOK} then takes an entry's times."
    if alone := [case for case in facts.cases if not case.others]:
        said += f" Only {alone[0].record.file} has {_calls(alone)}."
        said += f" With yes, that is put {later(alone[0].shift)} too."
    return said


def _after_correct(facts: _Facts) -> str:
    truths = [case.truth.file for case in facts.cases if case.truth]
    if not truths:
        return ""
    what = WORDINGS[facts.first.cause].corrected
    return f" With correct, your logbook gets the {what} of {listed(truths, most=2)}."


def _confirmed(facts: _Facts) -> str:
    count = sum(is_confirmed(case.record) for case in facts.cases if case.others)
    return f" LoTW has confirmed {count} of them as they stand." if count else ""


def _modes(qsos: Iterable[Qso]) -> str:
    return listed("SSB" if qso.mode in ("USB", "LSB") else qso.mode for qso in qsos)


def _khz(qso: Qso) -> str:
    return format_khz(qso.hz or qso.stock)


def _not_the_users(facts: _Facts) -> str:
    if not facts.first.main_call:
        return "Your logbook has no QSO under that call"
    return f"Your main call seems to be {facts.first.main_call}"


_FACTS: dict[str, Callable[[_Facts], str]] = {
    "these": _these,
    "first": lambda f: str(f.first.record),
    "calls": lambda f: _calls(f.cases),
    "others": lambda f: listed([other.file for c in f.cases for other in c.others], most=2),
    "book": lambda f: LOGBOOK if f.first.main_call else MISSING,
    "station": lambda f: f.first.operation.station,
    "not_the_users": _not_the_users,
    "own_call": lambda f: own_call(f.first.record),
    "other_own_call": lambda f: own_call(f.first.others[0]),
    "team": _team,
    "lookalikes": _lookalikes,
    "clock": _on_the_clock,
    "after_yes": _after_yes,
    "confirmed": _confirmed,
    "modes": lambda f: _modes(case.record for case in f.cases),
    "other_modes": lambda f: _modes(case.others[0] for case in f.cases),
    "bands": lambda f: listed(c.record.band.name for c in f.cases if c.record.band),
    "other_bands": lambda f: listed(o.band.name for c in f.cases for o in c.others if o.band),
    "correct": _after_correct,
    "khz": lambda f: _khz(f.first.record),
    "other_khz": lambda f: listed(f"{_khz(each)} kHz in {each.file}" for each in f.first.others),
    "stock": lambda f: listed(
        sorted({_khz(o) for c in f.cases for o in c.others}, key=float), "or"
    ),
    "other_calls": lambda f: listed((f"{c.record} as {c.others[0].call}" for c in f.cases), most=3),
}


class Wording(NamedTuple):
    """The heading and the choices are for the page. Its questions on adding have a tick box."""

    question: str
    heading: str = "In doubt"
    first: str = ""  # what `yes` does, or `keep`
    second: str = "No: take no frequencies from that file"  # what `no` does, or a file's name
    corrected: str = ""  # what `correct` replaces in the logbook


_SAME = "Are they the same QSOs? With yes they get their frequencies."
_YES_BUT = "Yes: take that file's frequencies, and keep my logbook's"
WORDINGS = {
    Cause.UNKNOWN_CALL: Wording(
        "Is {station} a call of yours? {not_the_users}. The files have {these}. "
        "With yes they go into {book}.",
        "Calls that may not be yours",
        "Yes: offer these QSOs for my logbook",
        "No: keep them out of my logbook",
    ),
    Cause.CLOCK: Wording(
        "{clock}.{confirmed} " + _SAME + "{after_yes}{correct}",
        "Clocks that may have been wrong",
        f"{_YES_BUT} times",
        corrected="times",
    ),
    Cause.MODE: Wording(
        "{these} have the mode {modes}, but {other_modes} in {others}. "
        "One is {first}.{confirmed} " + _SAME + "{correct}",
        "Modes that differ",
        f"{_YES_BUT} mode",
        corrected="mode",
    ),
    Cause.BAND: Wording(
        "{these} are on {bands}, but on {other_bands} in {others}. One is {first}.{confirmed} "
        "Are they the same QSOs, and is your logbook wrong?{correct}",
        "Bands that differ",
        second="No: leave them as they are",
        corrected="band and frequency",
    ),
    Cause.OTHER_STATION: Wording(
        "{these} have the own call {own_call}, but {other_own_call} in {others}. " + _SAME,
        "Own calls that differ",
        f"{_YES_BUT} call",
    ),
    Cause.CONFLICT: Wording(
        "The files disagree on the frequency of {these}. For example, {first} has {other_khz}. "
        "Which file is right, if any?",
        "Frequencies on which your files disagree",
        "None: leave them as they are",
        "Take the frequency from {file}",
    ),
    Cause.OTHER_VALUE: Wording(
        "{others} has another frequency for {these}. For example, {first} has {khz} kHz in your "
        "logbook, but {other_khz}. Keep yours, or take the other file's?",
        "Frequencies that differ from your logbook's",
        "Keep my logbook's frequency",
        "Replace it with the one from {file}",
    ),
    Cause.STOCK: Wording(
        "For {these}, the only frequency is {stock} kHz in {others}. That looks like a program's "
        "default. Keep them without a frequency, or take that file's?",
        "Frequencies that look like a program's default",
        "Leave them without a frequency",
        "Take the frequency from {file}",
    ),
    Cause.OTHER_CALL: Wording(
        "{others} has {these} with another call: {other_calls}. "
        "Take that file's frequency, or keep them without one?",
        "Calls that differ a little",
        "Leave them without a frequency",
        "Take the frequency from {file}, and keep my call",
    ),
    Cause.ABSENT: Wording(
        "Your logbook lacks {these}, with {calls}. Put them into {book}?", "Surely missing"
    ),
    Cause.PERHAPS_THERE: Wording(
        "{these} may be known already in another form: {lookalikes}. "
        "Are they other QSOs, to be put into {book}?"
    ),
    Cause.TEAM: Wording(
        "Your logbook lacks {these}, made {team}. "
        "Do you want them in your own logbook, and so in {book}?"
    ),
    Cause.SAME_TIME: Wording(
        "Your logbook lacks {these}. They name no own call, and you made other QSOs at the same "
        "times, so they may be another station's. Are they yours, to go into {book}?"
    ),
    Cause.STRANGE_FILE: Wording(
        "Your logbook lacks {these}. That file names no own call, and has no QSO in common with "
        "your logbook. Are they yours, to go into {book}?"
    ),
    Cause.TRIAL: Wording(
        "{these} may be only trials, with no real call or date or with your own call: {calls}. "
        "Put them into {book} all the same?"
    ),
}
