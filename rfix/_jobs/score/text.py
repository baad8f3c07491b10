"""A score as the table that contesters post, and as JSON."""

import json
from dataclasses import asdict, fields

from rfix._core.problems import printable
from rfix._jobs.score.results import QsoScore, ScoreResult, ScoreRow


def table(result: ScoreResult) -> str:
    """Its last line is "Score: N", which scripts rely on."""
    has_modes = any(row.mode for row in result.rows)

    def cells(row: ScoreRow) -> list[object]:
        numbers = [row.qsos, row.dupes, *[row.qtcs] * bool(result.total.qtcs), row.points]
        return [row.band or "Total", *[row.mode] * has_modes, *numbers, *row.multipliers.values()]

    heads = ["Band", *["Mode"] * has_modes, "QSOs", "Dupes", *["QTCs"] * bool(result.total.qtcs)]
    rows = [[*heads, "Points", *result.total.multipliers]]
    rows += [[str(cell) for cell in cells(row)] for row in (*result.rows, result.total)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = [str.ljust] * (1 + has_modes) + [str.rjust] * len(widths)
    body = [
        "  ".join(a(c, w) for a, c, w in zip(aligns, row, widths, strict=False)) for row in rows
    ]
    lines = [
        f"{result.call} {result.contest}".strip(),
        "",
        *body[:-1],
        "-" * len(body[0]),
        body[-1],
        "",
    ]
    if result.factor != 1:
        lines.append(f"Power factor: {result.factor:g}")
    if result.country_file:
        lines.append(f"Country file: {result.country_file}")
    if result.unchecked:
        lines.append(f"Caution: {result.unchecked}")
    if result.claimed is not None:
        lines.append(f"Claimed: {result.claimed}{_difference(result.score, result.claimed)}")
    return "".join(f"{printable(line)}\n" for line in (*lines, f"Score: {result.score}"))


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
