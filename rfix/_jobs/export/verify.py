"""Checking an export as `rfix check` would, with each fault laid at its QSO in the log."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from rfix._contests.choice import Choice
from rfix._core.problems import Problem
from rfix._core.qso import Qso
from rfix._files.encoding import Encoding
from rfix._files.text import Text
from rfix._formats.cabrillo.read import Cabrillo, read
from rfix._jobs.check.entry import check

_SAID_BY_EXPORT = ("own-call", "header")


def read_back(data: bytes, choice: Choice, beside: Path | None = None) -> Cabrillo:
    return read(Text("the result", beside, data.decode(), Encoding("utf-8")), choice)


def faults(
    file: Cabrillo, choice: Choice, origins: Sequence[Qso | None], lacking: Container[Qso]
) -> Iterator[Problem]:
    """`origins` has the QSO of each line. Those `lacking` an item have had their message."""
    found: list[Problem] = []
    check(file, choice, None, found, excused=lambda number: origins[number - 1] in lacking)
    for problem in found:
        if problem.file != file.name or problem.kind in _SAID_BY_EXPORT:
            continue
        qso = origins[problem.line - 1] if problem.line else None
        if qso and (problem.level == "error" or problem.kind in ("sent", "received", "rule")):
            yield Problem(qso.file, qso.line, f"unfit-{problem.kind}", problem.message)
        elif problem.level == "error":
            yield replace(problem, level="warning")
