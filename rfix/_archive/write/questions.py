"""Putting doubts into words. Each question says what was found, and what an answer will do."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from rfix._archive.decide.answers import Asked
from rfix._archive.group.likeness import station_of
from rfix._archive.judge.doubts import Case, Cause, Doubt
from rfix._archive.results import MISSING, QUESTIONS, Question
from rfix._archive.source import Source
from rfix._archive.write.file_messages import dates
from rfix._archive.write.words import described, duration, listed
from rfix._core.bands import format_khz
from rfix._core.problems import Problem, counted, quoted
from rfix._core.times import date_of


def in_order(asked: Iterable[Asked]) -> list[Asked]:
    """All else depends on which file is the logbook. Then the more QSOs, the weightier."""

    def weight(each: Asked) -> tuple[object, ...]:
        doubt = each.doubt
        first = doubt.cases[0].record.minute if doubt.cases else 0
        return doubt.cause is not Cause.WHICH_LOGBOOK, -len(doubt.cases), first, doubt.id

    return sorted(asked, key=weight)


def question(asked: Asked, files: Mapping[str, Source]) -> Question:
    doubt = asked.doubt
    if doubt.cause is Cause.WHICH_LOGBOOK:
        qsos, text = files[asked.choice].qsos, _which_logbook(doubt, files)
    else:
        qsos, text = [case.record for case in doubt.cases], _WORDINGS[doubt.cause](doubt.cases)
    return Question(
        id=doubt.id,
        kind=doubt.cause.kind,
        date=str(date_of(min(qso.true_minute for qso in qsos))),
        contest=doubt.contest,
        station=doubt.station,
        qsos=len(qsos),
        question=text,
        choices=doubt.choices,
        default=doubt.default,
        answer=asked.chosen or asked.gone,
    )


def problems(asked: Sequence[Asked], questions: Sequence[Question]) -> Iterator[Problem]:
    for each, worded in zip(asked, questions, strict=True):
        if each.gone:
            message = (
                f"the answer to {worded.id} names {quoted(each.gone)}, which is not among its "
                "files any more; put that file back, or answer again"
            )
            yield Problem(QUESTIONS, 0, "answer-gone", message)
        if not each.chosen:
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
    return (
        f"Is {station} a call of yours? Your logbook has no QSO under that call. "
        f"The files have {_these(cases)}. Answer yes to have them put into {MISSING}."
    )


def _absent(cases: Sequence[Case]) -> str:
    return f"Your logbook lacks {_these(cases)}, with {_calls(cases)}. Put them into {MISSING}?"


def _perhaps_there(cases: Sequence[Case]) -> str:
    examples = [
        f"{described(case.record)} may be {described(case.others[0])} in {case.others[0].file}"
        if case.others
        else f"{described(case.record)} may be a record of your logbook that has no valid time"
        for case in cases[:3]
    ]
    more = "; and so on" if cases[3:] else ""
    return (
        f"{_these(cases)} may be known already in another form: {'; '.join(examples)}{more}. "
        f"Are they other QSOs, to be put into {MISSING}?"
    )


def operators_of(cases: Sequence[Case]) -> str:
    operation = cases[0].operation.main or cases[0].operation
    named = [record.get("OPERATOR") for case in cases for record in case.finding.records]
    calls = {station_of(call) for call in named}
    calls = calls - {"", operation.station} or {c for c in operation.operators if c[0] != "@"}
    return listed(sorted(calls), most=6) if calls else "a team"


def _team(cases: Sequence[Case]) -> str:
    operation, who = cases[0].operation.main or cases[0].operation, operators_of(cases)
    return (
        f"Your logbook lacks {_these(cases)}, made under the call {operation.station} by {who}. "
        f"Do you want them in your own logbook, and so in {MISSING}?"
    )


def _same_time(cases: Sequence[Case]) -> str:
    return (
        f"Your logbook lacks {_these(cases)}. They name no own call, and you made other QSOs at "
        f"the same times, so they may be another station's. Are they yours, to go into {MISSING}?"
    )


def usual_gap(in_both: Sequence[Case]) -> tuple[Case, str]:
    """A QSO with the most common gap between two clocks, and that gap, as in "5 hours later"."""
    gaps = [case.others[0].minute - case.record.minute for case in in_both]
    gap, count = Counter(gaps).most_common(1)[0]
    about = "about " if count < len(in_both) else ""
    return in_both[gaps.index(gap)], f"{about}{duration(gap)} {'later' if gap > 0 else 'earlier'}"


def _clock(cases: Sequence[Case]) -> str:
    in_both = [case for case in cases if case.others]
    alone = [case for case in cases if not case.others]
    parts = []
    if in_both:
        example, how = usual_gap(in_both)
        parts.append(
            f"It looks as if {_other_files(in_both)} has {_these(in_both)} too, but {how}, "
            f"such as {example.record}."
        )
    if alone:
        parts.append(f"Only the file with the other clock has {_these(alone)}: {_calls(alone)}.")
    parts.append("Was a clock wrong? Answer yes to use that file for your logbook all the same.")
    return " ".join(parts)


def _values(case: Case) -> str:
    values = [f"{format_khz(each.hz or each.stock)} kHz in {each.file}" for each in case.others]
    return listed(values)


def _conflict(cases: Sequence[Case]) -> str:
    return (
        f"The files disagree on the frequency of {_these(cases)}. For example, "
        f"{cases[0].record} has {_values(cases[0])}. Which file is right? Answer keep for neither."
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


_WORDINGS: dict[Cause, Callable[[Sequence[Case]], str]] = {
    Cause.UNKNOWN_CALL: _unknown_call,
    Cause.ABSENT: _absent,
    Cause.PERHAPS_THERE: _perhaps_there,
    Cause.TEAM: _team,
    Cause.SAME_TIME: _same_time,
    Cause.CLOCK: _clock,
    Cause.CONFLICT: _conflict,
    Cause.OTHER_VALUE: _other_value,
    Cause.STOCK: _stock,
    Cause.OTHER_CALL: _other_call,
}
