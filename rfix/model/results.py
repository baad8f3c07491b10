"""What the three repairs return. The others are with their functions, to keep start-up quick."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields

from rfix.model.problems import Problem


@dataclass(frozen=True, kw_only=True)
class Result:
    """A finished file, what to tell its user, and a one-line summary."""

    data: bytes = field(repr=False)
    problems: tuple[Problem, ...] = field(repr=False)
    summary: str


@dataclass(frozen=True, slots=True)
class QsoOutcome:
    """What became of one QSO. Frequencies are text in the file's own unit, as written."""

    line: int
    utc: str = ""
    call: str = ""
    band: str = ""
    mode: str = ""
    outcome: str = ""
    old_frequency: str = ""
    new_frequency: str = ""
    source_file: str = ""
    source_line: int | None = None
    other_changes: str = ""


OUTCOME_COLUMNS = tuple(each.name for each in fields(QsoOutcome))


@dataclass(frozen=True, kw_only=True)
class RepairResult(Result):
    """A rewritten file. `counts` gives the number of QSOs with each outcome."""

    counts: Mapping[str, int]
    _outcomes: Callable[[], list[QsoOutcome]] = field(repr=False, compare=False)

    def outcomes(self) -> list[QsoOutcome]:
        """Every QSO of the file, in order."""
        return self._outcomes()
