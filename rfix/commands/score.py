"""rfix score: the score that a logger would claim for an entry."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field, fields

from tabulate import tabulate

from rfix.contests.choice import Choice
from rfix.files.load import Input
from rfix.model.problems import NO_SCORE, Problem, counted, printable
from rfix.model.times import timestamp
from rfix.reading.entry import open_entry
from rfix.scoring.entry import caution, claimed_score, score_entry
from rfix.scoring.sheet import BandTotals, Sheet, no_country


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


def score_as_table(result: ScoreResult) -> str:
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
    table = tabulate(zip(*columns, strict=True), tablefmt="plain", colalign=sides)
    *body, total = table.splitlines()
    return [*body, "-" * len(total), total]


def _difference(score: int, claimed: int) -> str:
    more = score - claimed
    way = "more" if more > 0 else "less"
    return (
        f" (rfix counts {abs(more)} {way}, {100 * more / claimed:+.2f} %)"
        if more
        else " (the same)"
    )


def score_as_json(result: ScoreResult) -> str:
    names = ("contest", "call", "score", "claimed", "factor", "country_file", "unchecked")
    head = {name: getattr(result, name) for name in names}
    head |= {"rows": [asdict(row) for row in result.rows], "total": asdict(result.total)}
    columns = [field.name for field in fields(QsoScore)]
    qsos = (json.dumps({name: getattr(qso, name) for name in columns}) for qso in result.qsos())
    return json.dumps(head, indent=1)[:-2] + ',\n "qsos": [\n  ' + ",\n  ".join(qsos) + "\n ]\n}\n"


def score_cabrillo(
    cabrillo: Input,
    *,
    cty: Input | None = None,
    contest: str | None = None,
    format: str | None = None,
    definition: Input | None = None,
    call_column: int | None = None,
) -> ScoreResult:
    """Score a Cabrillo file by its contest's rules, or by a DXLog.net definition.

    >>> score_cabrillo("fixtures/cases/exchange/wrapped-line/in.cbr").score
    12
    """
    choice = Choice.of(contest, format, definition)
    file = open_entry(cabrillo, choice, call_column)
    problems: list[Problem] = []
    sheet = score_entry(file, choice, cty, problems)
    problems += _remarks(sheet)
    total = sheet.total
    others = len(sheet.marks) + len(file.unreadable) - total.qsos - total.dupes
    parts = [f"{total.qsos} counted", counted(total.dupes, "dupe"), f"{others} left aside"]
    in_order = sorted(sheet.rows, key=lambda key: (key[0].low, key[1]))
    return ScoreResult(
        score=sheet.score,
        claimed=claimed_score(file),
        contest=file.template.name,
        call=file.headers.get("CALLSIGN", ""),
        country_file=sheet.country_file,
        unchecked=caution(sheet, claimed_score(file)),
        factor=float(sheet.factor),
        rows=tuple(_row(band.name, mode, sheet.rows[band, mode]) for band, mode in in_order),
        total=_row("", "", total),
        problems=tuple(problems),
        summary=f"{counted(total.qsos + total.dupes + others, 'QSO line')}: {', '.join(parts)}",
        _qsos=lambda: _qsos(sheet),
    )


def _row(band: str, mode: str, row: BandTotals) -> ScoreRow:
    return ScoreRow(band=band, mode=mode, **vars(row))


def _remarks(sheet: Sheet) -> Iterator[Problem]:
    yield from map(no_country, sheet.homeless)
    for qso, section in sheet.stale_sections:
        message = f"{section} from {qso.call} was no section on that date, so it is no multiplier"
        yield qso.problem("section", f"{message}; check it")
    for qso, _, new, why in sheet.marks:
        if why:
            what = "gives only a multiplier" if new else "scores nothing"
            yield qso.problem(NO_SCORE, f"{qso.call} {what}: {why}", "note")


def _qsos(sheet: Sheet) -> Iterator[QsoScore]:
    for qso, points, new, why in sheet.marks:
        yield QsoScore(
            line=qso.line,
            utc=timestamp(qso.minute),
            call=qso.call,
            band=qso.band.name if qso.band else "",
            mode=qso.mode,
            points=points,
            new_multipliers=new,
            why_nothing=why,
        )
