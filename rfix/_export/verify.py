"""Checking an export as `rfix check` would, with each fault laid at its QSO in the log."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rfix._cabrillo.read import read
from rfix._check import check
from rfix._contests.choice import Choice
from rfix._files.encoding import Encoding
from rfix._files.text import Text
from rfix._problems import Problem
from rfix._qso import Qso

_SAID_BY_EXPORT = ("own-call", "header")


def faults(
    data: bytes, choice: Choice, origins: Sequence[Qso | None], said: Sequence[Problem]
) -> Iterator[Problem]:
    """`origins` has the QSO of each line. One that is `said` to have a problem needs no second."""
    found: list[Problem] = []
    text = Text("the result", None, data.decode(), Encoding("utf-8"))
    check(read(text, choice), choice, None, found, faults_only=True)
    known = {(problem.file, problem.line) for problem in said if problem.kind.startswith("no-")}
    for problem in found:
        if problem.file != text.name or problem.kind in _SAID_BY_EXPORT:
            continue
        qso = origins[problem.line - 1] if problem.line else None
        if qso and problem.kind in ("sent", "received") and (qso.file, qso.line) in known:
            continue
        if qso and (problem.level == "error" or problem.kind in ("sent", "received", "rule")):
            yield Problem(qso.file, qso.line, f"unfit-{problem.kind}", problem.message)
        elif problem.level == "error":
            yield replace(problem, level="warning")
