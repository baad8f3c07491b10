"""The kinds of message of a batch, and what to say of QSOs that are doubled or held back."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from more_itertools import map_reduce

from rfix.batch.decision import Decision
from rfix.batch.doubts import YES
from rfix.batch.state import Batch
from rfix.model.bands import format_khz
from rfix.model.batch_files import LOGBOOK, MISSING, QUESTIONS
from rfix.model.problems import NOT_IN_ENTRY, Problem, Remedy, advice, counted
from rfix.model.qso import Qso
from rfix.model.times import DAY, date_of
from rfix.model.words import described, later, listed
from rfix.pairing.compare import own_call
from rfix.pairing.findings import Cause
from rfix.pairing.grouping import LogOnly
from rfix.reading.file import File
from rfix.reading.source import Source

_TITLES = {
    # Results that the user does not get.
    "not-written": "results that could not be written",
    "list-open": "lists that are open in another program, and so not up to date",
    "other-logbook": "files that you named, and that are not taken as your logbook",
    "in-output-folder": "files in the output folder that were not read",
    "older-result": "files in the output folder that are not from today's run",
    "answer-gone": "answers that name a file which is gone",
    # QSOs that may be lost.
    "left": "files that could not be read",
    "damaged": "files that are damaged",
    "cut-off": "files that seem to be cut off",
    "left-out": "QSO lines that could not be used",
    "unreadable": "records or lines that could not be read",
    "unreadable-log-line": "lines of a log that could not be read",
    "perhaps-known": "logged QSOs that were not added, as they may be known ones",
    # QSOs that may be doubled, or have a wrong value.
    "old-export": "logbooks that may not be up to date",
    "satellite": "files whose QSOs lack the satellite's name",
    "two-calls": "files with the same QSOs under another own call",
    "twice": "QSOs that may be in logbook.adi twice",
    "time-offset": "files whose times differ from another file's",
    "other-mode": "files whose modes or own call differ from another file's",
    "moved": "QSOs that were put on your logbook's clock",
    "code-page": "files whose letters had to be guessed",
    "conflict": "QSOs on whose frequency the files disagree",
    "differs": "QSOs that have another frequency than their log",
    "near": "frequencies taken from a QSO with a slightly different call or time",
    "clock": "files that were matched although a clock was a little off",
    "disagrees": "files that disagree with another on some values",
    # QSOs that keep what they had.
    "not-corrected": "QSOs that were not corrected",
    "refused": "QSOs that the logbook program does not let be changed",
    "not-in-sql": "QSOs that the SQL statement leaves out",
    "ambiguous": "QSOs that could be any of several in the log",
    "not-in-log": "QSOs that are not in their contest's log",
    "no-frequency": "QSOs that have no frequency in the log either",
    "bad-frequency": "QSOs with an impossible frequency",
    "outside-band": "logged frequencies outside their QSO's band",
    "no-log": "files with QSOs for which no log was found",
    # Flaws in the files.
    "no-band": "QSOs with no band",
    "invalid-band": "QSOs with a band that does not exist",
    "no-mode": "QSOs or files with no mode",
    "unknown-mode": "QSOs with a mode that is not known",
    "call": "calls that look wrong",
    "adif-syntax": "faults in the form of an ADIF file",
    "wrapped": "QSO lines that were broken in two",
    "exchange": "exchanges that were kept only as text",
    "contest": "entries whose contest is not certain",
    "template": "entries whose columns do not fit their contest",
    "claims": "entries that quote other stations' lines",
    "swl": "listeners' logs",
    "unit": "files with frequencies in another unit than MHz",
    "not-ascii": "exchanges with letters that ADIF does not have",
    "option": "options with a doubtful value",
    # Notes that the user may have to act on. All others are only in messages.csv.
    "other-name": "results that got another name",
    "main-fields": "databases of which logbook.adi is no full export",
    "triggers": "note on what the logbook program's own rules have set",
}
_ORDER = {kind: number for number, kind in enumerate(_TITLES)}
_FIRST_NOTE = _ORDER["other-name"]

_A_FEW = 3  # QSOs, which are each named; more are a matter of the two files
_CALLS_SHOWN = 6
_NOT_THE_USERS = (Cause.UNKNOWN_CALL, Cause.TEAM, Cause.SAME_TIME, Cause.STRANGE_FILE)


def title_of(kind: str) -> str:
    return _TITLES.get(kind, f"messages of the kind {kind}")


def is_worth_showing(problem: Problem) -> bool:
    return problem.level != "note" or _ORDER.get(problem.kind, 0) >= _FIRST_NOTE


def worst_first(problems: Iterable[Problem]) -> list[Problem]:
    def badness(problem: Problem) -> tuple[bool, float]:
        return problem.level != "error", _ORDER.get(problem.kind, _FIRST_NOTE - 0.5)

    return sorted(problems, key=badness)


def problems(batch: Batch) -> Iterator[Problem]:
    decision, files, logbook = batch.decision, batch.files, batch.logbook
    for period in batch.periods:
        yield from _on_log_only(period.log_only)
    yield from _on_lookalikes(decision, batch.has_logbook_adi)
    for qso, shift in decision.moved.items():
        message = f"{qso} is moved {later(shift)}, like the QSOs before and after it"
        yield qso.problem("moved", message, "note")
    yield from _on_what_is_held_back(decision, MISSING if logbook else LOGBOOK)
    if logbook and logbook.contents and decision.missing:
        yield from _on_what_is_offered(decision, files, logbook.contents)


def _on_lookalikes(decision: Decision, has_logbook_adi: bool) -> Iterator[Problem]:
    in_doubt = [each for each in decision.asked if each.doubt.cause is Cause.PERHAPS_THERE]
    chosen = {case.finding.first: each.chosen for each in in_doubt for case in each.doubt.cases}
    by_files = map_reduce(
        decision.lookalikes.items(), lambda each: (each[0].file, each[1].other.file)
    )
    for (file, other_file), some in by_files.items():
        here, there = own_call(some[0][0]), own_call(some[0][1].other)
        if has_logbook_adi and here and there and here != there and len(some) > _A_FEW:
            message = (
                f"this file has {counted(len(some), 'QSO')} under the call {here} that "
                f"{other_file} has under {there}; {LOGBOOK} has them twice, so if one station made "
                "them, leave one of the files out"
            )
            yield Problem(file, 0, "two-calls", message)
        for qso, (other, is_close) in some:
            if qso in decision.left_out and not chosen.get(qso):
                yield _perhaps_known(qso, other, is_asked=qso in chosen)
            elif has_logbook_adi and is_close and not chosen.get(qso):
                message = (
                    f"{qso} may be the same QSO as {other} ({other.place}); {LOGBOOK} has both, "
                    "so check whether the QSO is there twice"
                )
                yield qso.problem("twice", message)


def _on_what_is_offered(
    decision: Decision, files: Sequence[File], logbook: Source
) -> Iterator[Problem]:
    last = max(qso.minute for qso in logbook.qsos)
    if newer := [qso for qso in decision.missing if qso.minute > last + DAY]:
        message = (
            f"your logbook ends on {date_of(last)}, and {MISSING} has "
            f"{counted(len(newer), 'later QSO')}. Is this export up to date? If not, export your "
            "logbook again, and run rfix on that"
        )
        yield Problem(logbook.name, 0, "old-export", message)
    for file in (file.contents for file in files if file.is_by_satellite and file.contents):
        if offered := decision.missing & set(file.qsos):
            message = (
                f"{counted(len(offered), 'QSO')} of this file in {MISSING} were made by satellite, "
                "and lack the satellite's name; set it in your logbook program, or LoTW will "
                "not confirm them"
            )
            yield Problem(file.name, 0, "satellite", message)


def _on_log_only(log_only: LogOnly) -> Iterator[Problem]:
    for file, qsos in map_reduce(log_only.deleted, lambda qso: qso.file).items():
        cause = (
            f"this file has {counted(len(qsos), 'QSO')} that LOG.DAT lacks; such QSOs were "
            "deleted in the contest, so they are not used"
        )
        yield Problem(
            file, 0, "deleted", advice(cause, Remedy.LIST_ALL, "use -v to list them"), "note"
        )
        for qso in qsos:
            message = f"{_with_exchange(qso)} was deleted"
            yield Problem(file, qso.line, NOT_IN_ENTRY, message, "note")
    for qso in log_only.repeated:
        message = f"{qso} was logged twice; it is taken once"
        yield qso.problem("repeated", message, "note")
    for qso, other in log_only.ambiguous:
        yield _perhaps_known(qso, other, is_asked=False)
    for first, *others in log_only.contradicted:
        claims = " and ".join(f"{format_khz(q.hz)} kHz ({q.place})" for q in (first, *others))
        message = f"the logs conflict on {first}: {claims}; this QSO gets no frequency"
        yield first.problem("conflict", message)


def _perhaps_known(qso: Qso, other: Qso, is_asked: bool) -> Problem:
    way_out = f"answer the question in {QUESTIONS}" if is_asked else "add it by hand"
    message = (
        f"{_with_exchange(qso)} is not added, since it may be {other} "
        f"({other.place}); if these are two QSOs, {way_out}"
    )
    return qso.problem("perhaps-known", message)


def _on_what_is_held_back(decision: Decision, file: str) -> Iterator[Problem]:
    others, perhaps_there = Counter[str](), 0
    for asked in (asked for asked in decision.asked if asked.choice != YES):
        if asked.doubt.cause in _NOT_THE_USERS:
            others[asked.doubt.station] += len(asked.doubt.cases)
        elif asked.doubt.cause is Cause.PERHAPS_THERE:
            perhaps_there += len(asked.doubt.cases)
    if others:
        message = f"this file leaves out {by_station(others)}, which may not be yours"
        yield Problem(file, 0, "other-stations", message, "note")
    if perhaps_there:
        qsos = counted(perhaps_there, "QSO")
        message = f"this file leaves out {qsos} that your logbook may have already"
        yield Problem(file, 0, "perhaps-there", message, "note")


def by_station(counts: Counter[str]) -> str:
    """Such as "8 QSOs of N0CALL and 1 QSO with no own call"."""
    ordered = sorted(counts, key=lambda station: (not station, -counts[station], station))
    parts = [
        counted(counts[station], "QSO") + (f" of {station}" if station else " with no own call")
        for station in ordered
    ]
    if rest := ordered[_CALLS_SHOWN:]:
        parts[_CALLS_SHOWN:] = [counted(sum(map(counts.__getitem__, rest)), "more QSO")]
    return listed(parts)


def _with_exchange(qso: Qso) -> str:
    return f"{described(qso)} {qso.exchange.strip()}".strip()
