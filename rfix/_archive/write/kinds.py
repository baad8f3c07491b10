"""The kinds of message that a batch can give, each in a few words, the worst first."""

from collections.abc import Iterable

from rfix._core.problems import Problem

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


def title_of(kind: str) -> str:
    return _TITLES.get(kind, f"messages of the kind {kind}")


def is_worth_showing(problem: Problem) -> bool:
    return problem.level != "note" or _ORDER.get(problem.kind, 0) >= _FIRST_NOTE


def worst_first(problems: Iterable[Problem]) -> list[Problem]:
    def badness(problem: Problem) -> tuple[bool, float]:
        return problem.level != "error", _ORDER.get(problem.kind, _FIRST_NOTE - 0.5)

    return sorted(problems, key=badness)
