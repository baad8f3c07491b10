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
from rfix.pairing.compare import SLACK, gaps, own_call, station_of
from rfix.pairing.findings import Cause
from rfix.reading.source import Role, Source
from rfix.repair.messages import dates

_FEW = 0.1  # of a question's QSOs may have other shifts than those that it names
_SAME = "With yes they get their frequencies"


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
        ask = WORDINGS[doubt.cause].ask
        text = ask(doubt.cases) if ask else _clock(doubt.cases, files)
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


def _these(cases: Sequence[Case]) -> str:
    """Such as "2 QSOs of 2021-11-27 in entry.cbr"."""
    records = [case.record for case in cases]
    files = listed([record.file for record in records], most=2)
    return f"{counted(len(cases), 'QSO')} of {dates(records)} in {files}"


def _calls(cases: Sequence[Case]) -> str:
    return listed([case.record.call for case in cases], most=4)


def _other_files(cases: Sequence[Case]) -> str:
    return listed([other.file for case in cases for other in case.others], most=2)


def _unknown_call(cases: Sequence[Case]) -> str:
    station = cases[0].operation.station
    if cases[0].main_call:
        return (
            f"Is {station} a call of yours? Your main call seems to be {cases[0].main_call}. "
            f"The files have {_these(cases)}. With yes they go into {LOGBOOK}."
        )
    return (
        f"Is {station} a call of yours? Your logbook has no QSO under that call. "
        f"The files have {_these(cases)}. With yes they go into {MISSING}."
    )


def _absent(cases: Sequence[Case]) -> str:
    return f"Your logbook lacks {_these(cases)}, with {_calls(cases)}. Put them into {MISSING}?"


def _perhaps_there(cases: Sequence[Case]) -> str:
    examples = []
    for case in cases[:3]:
        one, other = case.record, case.others[0]
        calls = [own_call(one), own_call(other)]
        here, there = (
            f" under {call}" if all(calls) and len(set(calls)) > 1 else "" for call in calls
        )
        examples.append(f"{described(one)}{here} may be {described(other)}{there} in {other.file}")
    more = "; and so on" if cases[3:] else ""
    return (
        f"{_these(cases)} may be known already in another form: {'; '.join(examples)}{more}. "
        f"Are they other QSOs, to be put into {MISSING}?"
    )


def _operators_of(cases: Sequence[Case]) -> str:
    operation = cases[0].operation.main or cases[0].operation
    named = [record.get("OPERATOR") for case in cases for record in case.finding.records]
    calls = {station_of(call) for call in named}
    in_entries = {call for file in operation.by_file for call in file.operators if call[0] != "@"}
    calls = calls - {"", operation.station} or in_entries
    return listed(sorted(calls), most=6) if calls else "a team"


def _team(cases: Sequence[Case]) -> str:
    operation, who = cases[0].operation.main or cases[0].operation, _operators_of(cases)
    call = f" under the call {operation.station}" if operation.station else ""
    return (
        f"Your logbook lacks {_these(cases)}, made{call} by {who}. "
        f"Do you want them in your own logbook, and so in {MISSING}?"
    )


def _same_time(cases: Sequence[Case]) -> str:
    return (
        f"Your logbook lacks {_these(cases)}. They name no own call, and you made other QSOs at "
        f"the same times, so they may be another station's. Are they yours, to go into {MISSING}?"
    )


def _strange_file(cases: Sequence[Case]) -> str:
    return (
        f"Your logbook lacks {_these(cases)}. That file names no own call, and has no QSO in "
        f"common with your logbook. Are they yours, to go into {MISSING}?"
    )


def _trial(cases: Sequence[Case]) -> str:
    return (
        f"{_these(cases)} may be only trials, with no real call or date or with your own call: "
        f"{_calls(cases)}. Put them into {MISSING} all the same?"
    )


def _on_the_clock(cases: Sequence[Case], files: Mapping[str, Source]) -> str:
    """How the times differ. It names the wrong side only where its times cannot be real."""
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


def _clock(cases: Sequence[Case], files: Mapping[str, Source]) -> str:
    in_both, alone = [c for c in cases if c.others], [c for c in cases if not c.others]
    parts = [f"{_on_the_clock(cases, files)}.{_confirmed(in_both)} Are they the same QSOs?"]
    if any(file.role is Role.LOGBOOK for file in files.values()):
        parts.append(f"{_SAME}.")
    else:
        parts.append(f"{_SAME}, and {LOGBOOK} takes an entry's times.")
    if alone:
        parts.append(f"Only {alone[0].record.file} has {_calls(alone)}.")
        parts.append(f"With yes, that is put {later(alone[0].shift)} too.")
    return " ".join(parts)


def _confirmed(cases: Sequence[Case]) -> str:
    count = sum(case.record.get("LOTW_QSL_RCVD").upper() in ("Y", "V") for case in cases)
    return f" LoTW has confirmed {count} of them as they stand." if count else ""


def _mode_name(qso: Qso) -> str:
    return "SSB" if qso.mode in ("USB", "LSB") else qso.mode


def _mode(cases: Sequence[Case]) -> str:
    ours = listed(_mode_name(case.record) for case in cases)
    theirs = f"{listed(_mode_name(case.others[0]) for case in cases)} in {_other_files(cases)}"
    return (
        f"{_these(cases)} have the mode {ours}, but {theirs}. One is {cases[0].record}."
        f"{_confirmed(cases)} Are they the same QSOs? {_SAME}."
    )


def _other_station(cases: Sequence[Case]) -> str:
    here, there = own_call(cases[0].record), own_call(cases[0].others[0])
    return (
        f"{_these(cases)} have the own call {here}, but {there} in {_other_files(cases)}. "
        f"Are they the same QSOs? {_SAME}."
    )


def _values(case: Case) -> str:
    values = [f"{format_khz(each.hz or each.stock)} kHz in {each.file}" for each in case.others]
    return listed(values)


def _conflict(cases: Sequence[Case]) -> str:
    return (
        f"The files disagree on the frequency of {_these(cases)}. For example, "
        f"{cases[0].record} has {_values(cases[0])}. Which file is right, if any?"
    )


def _other_value(cases: Sequence[Case]) -> str:
    first = cases[0].record
    return (
        f"{_other_files(cases)} has another frequency for {_these(cases)}. For example, {first} "
        f"has {format_khz(first.hz)} kHz in your logbook, but {_values(cases[0])}. "
        "Keep yours, or take the other file's?"
    )


def _stock(cases: Sequence[Case]) -> str:
    values = sorted({other.hz or other.stock for case in cases for other in case.others})
    return (
        f"For {_these(cases)}, the only frequency is {listed(list(map(format_khz, values)), 'or')} "
        f"kHz in {_other_files(cases)}. That looks like a program's default. "
        "Keep them without a frequency, or take that file's?"
    )


def _other_call(cases: Sequence[Case]) -> str:
    examples = listed([f"{case.record} as {case.others[0].call}" for case in cases], most=3)
    return (
        f"{_other_files(cases)} has {_these(cases)} with another call: {examples}. "
        "Take that file's frequency, or keep them without one?"
    )


class Wording(NamedTuple):
    """The heading and the choices are for the page. Its questions on adding have a tick box."""

    ask: Callable[[Sequence[Case]], str] | None  # None for the clock, which needs the files too
    heading: str = "In doubt"
    first: str = ""  # what `yes` does, or `keep`
    second: str = ""  # what `no` does, or a file's name


_YES_BUT = "Yes: take that file's frequencies, and keep my logbook's"
_NO_FREQUENCIES = "No: take no frequencies from that file"

WORDINGS = {
    Cause.UNKNOWN_CALL: Wording(
        _unknown_call,
        "Calls that may not be yours",
        "Yes: offer these QSOs for my logbook",
        "No: keep them out of my logbook",
    ),
    Cause.CLOCK: Wording(
        None, "Clocks that may have been wrong", f"{_YES_BUT} times", _NO_FREQUENCIES
    ),
    Cause.MODE: Wording(_mode, "Modes that differ", f"{_YES_BUT} mode", _NO_FREQUENCIES),
    Cause.OTHER_STATION: Wording(
        _other_station, "Own calls that differ", f"{_YES_BUT} call", _NO_FREQUENCIES
    ),
    Cause.CONFLICT: Wording(
        _conflict,
        "Frequencies on which your files disagree",
        "None: leave them as they are",
        "Take the frequency from {file}",
    ),
    Cause.OTHER_VALUE: Wording(
        _other_value,
        "Frequencies that differ from your logbook's",
        "Keep my logbook's frequency",
        "Replace it with the one from {file}",
    ),
    Cause.STOCK: Wording(
        _stock,
        "Frequencies that look like a program's default",
        "Leave them without a frequency",
        "Take the frequency from {file}",
    ),
    Cause.OTHER_CALL: Wording(
        _other_call,
        "Calls that differ a little",
        "Leave them without a frequency",
        "Take the frequency from {file}, and keep my call",
    ),
    Cause.ABSENT: Wording(_absent, "Surely missing"),
    Cause.PERHAPS_THERE: Wording(_perhaps_there),
    Cause.TEAM: Wording(_team),
    Cause.SAME_TIME: Wording(_same_time),
    Cause.STRANGE_FILE: Wording(_strange_file),
    Cause.TRIAL: Wording(_trial),
}
