"""A score as the table that contesters post, and as JSON."""

import json
from dataclasses import asdict, fields

from tabulate import tabulate

from rfix._core.problems import printable
from rfix._jobs.score.results import QsoScore, ScoreResult


def table(result: ScoreResult) -> str:
    """Its last line is "Score: N", which scripts rely on."""
    lines = [f"{result.call} {result.contest}".strip(), "", *_by_band(result), ""]
    if result.factor != 1:
        lines.append(f"Power factor: {result.factor:g}")
    if result.country_file:
        lines.append(f"Country file: {result.country_file}")
    if result.unchecked:
        lines.append(f"Caution: {result.unchecked}")
    if result.claimed is not None:
        lines.append(f"Claimed: {result.claimed}{_difference(result.score, result.claimed)}")
    return "".join(f"{printable(line)}\n" for line in (*lines, f"Score: {result.score}"))


def _by_band(result: ScoreResult) -> list[str]:
    rows = [*result.rows, result.total]
    labels = {"Band": [row.band or "Total" for row in rows]}
    if any(row.mode for row in rows):
        labels["Mode"] = [row.mode for row in rows]
    numbers = [("QSOs", [row.qsos for row in rows]), ("Dupes", [row.dupes for row in rows])]
    if result.total.qtcs:
        numbers.append(("QTCs", [row.qtcs for row in rows]))
    numbers.append(("Points", [row.points for row in rows]))
    for name in result.total.multipliers:
        numbers.append((name, [row.multipliers[name] for row in rows]))

    columns = [[name, *cells] for name, cells in labels.items()]
    columns += [[name, *map(str, cells)] for name, cells in numbers]
    sides = ["left"] * len(labels) + ["right"] * len(numbers)
    *body, total = tabulate(
        zip(*columns, strict=True), tablefmt="plain", colalign=sides
    ).splitlines()
    return [*body, "-" * len(total), total]


def _difference(score: int, claimed: int) -> str:
    more = score - claimed
    way = "more" if more > 0 else "less"
    return (
        f" (rfix counts {abs(more)} {way}, {100 * more / claimed:+.2f} %)"
        if more
        else " (the same)"
    )


def as_json(result: ScoreResult) -> str:
    names = ("contest", "call", "score", "claimed", "factor", "country_file", "unchecked")
    head = {name: getattr(result, name) for name in names}
    head |= {"rows": [asdict(row) for row in result.rows], "total": asdict(result.total)}
    columns = [field.name for field in fields(QsoScore)]
    qsos = (json.dumps({name: getattr(qso, name) for name in columns}) for qso in result.qsos())
    return json.dumps(head, indent=1)[:-2] + ',\n "qsos": [\n  ' + ",\n  ".join(qsos) + "\n ]\n}\n"
