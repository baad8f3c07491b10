"""What score_cabrillo returns."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from rfix._core.problems import Problem


@dataclass(frozen=True, kw_only=True)
class ScoreRow:
    """One band's share of a score, or the total. `mode` is empty unless modes count apart."""

    band: str
    mode: str
    qsos: int
    dupes: int
    qtcs: int
    points: int
    multipliers: Mapping[str, int]  # by heading


@dataclass(frozen=True, kw_only=True, slots=True)
class QsoScore:
    line: int
    utc: str
    call: str
    band: str
    mode: str
    points: int
    new_multipliers: tuple[tuple[str, str], ...]  # each one's heading and value
    why_nothing: str  # empty if it has points


@dataclass(frozen=True, kw_only=True)
class ScoreResult:
    """`claimed` is the header's score, if any. `unchecked` is a caution about the rules, if any."""

    score: int
    claimed: int | None
    contest: str
    call: str
    country_file: str
    unchecked: str
    factor: float
    rows: tuple[ScoreRow, ...] = field(repr=False)
    total: ScoreRow
    problems: tuple[Problem, ...] = field(repr=False)
    summary: str
    _qsos: Callable[[], Iterator[QsoScore]] = field(repr=False, compare=False)

    def qsos(self) -> list[QsoScore]:
        """Every readable QSO of the file, in order."""
        return list(self._qsos())
