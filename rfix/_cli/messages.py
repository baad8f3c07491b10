"""Problems and the summary, on standard error."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import click

from rfix._core.problems import DETAILS, Problem, printable

_SHOWN_OF_A_KIND = 5


class _Printed(NamedTuple):
    file_number: int
    line: int
    text: str


def tell(problems: Sequence[Problem], summary: str, *, quiet: bool, verbose: bool) -> None:
    shown = [problem for problem in problems if problem.level == "error" or not quiet]
    lines = [*render(shown, verbose), *([] if quiet or not summary else [printable(summary)])]
    if lines:
        click.echo("\n".join(lines), err=True)


def render(problems: Sequence[Problem], verbose: bool) -> Iterator[str]:
    """Problems in file order. Unless verbose, the many of one kind become a few and a count."""
    kinds: dict[tuple[str, str], list[Problem]] = {}
    for problem in problems:
        if verbose or problem.kind not in DETAILS:
            kinds.setdefault((problem.file, problem.kind), []).append(problem)
    files = {file: at for at, file in enumerate(dict.fromkeys(file for file, _ in kinds))}
    printed: list[_Printed] = []
    for (file, _), group in kinds.items():
        group.sort(key=lambda problem: problem.line)
        # Counting just one more would take as much room as showing it.
        shown = group if verbose or len(group) <= _SHOWN_OF_A_KIND + 1 else group[:_SHOWN_OF_A_KIND]
        printed += (_Printed(files[file], problem.line, str(problem)) for problem in shown)
        if rest := group[len(shown) :]:
            printed.append(_Printed(files[file], shown[-1].line, _folded(rest)))
    printed.sort(key=lambda each: (each.file_number, each.line))
    return (each.text for each in printed)


def _folded(rest: list[Problem]) -> str:
    """QSOs that are missing from the result still have their lines named."""
    is_loss = rest[0].level == "error" and rest[0].kind.startswith(("left-out", "unreadable"))
    where = f", on lines {_ranges([problem.line for problem in rest])}" if is_loss else ""
    return printable(f"{rest[0].file}: and {len(rest)} more like this{where}; -v lists them")


def _ranges(lines: list[int]) -> str:
    """Such as "3-5, 9, 10"."""
    from more_itertools import consecutive_groups

    parts: list[str] = []
    for run in map(list, consecutive_groups(dict.fromkeys(lines))):
        parts += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else map(str, run)
    return ", ".join(parts)
