"""rfix score: the score that a logger would claim for an entry."""

from collections.abc import Iterator

from rfix._contests.choice import Choice
from rfix._core.problems import NO_SCORE, Problem, counted
from rfix._core.times import timestamp
from rfix._entry import reading
from rfix._entry.scoring import scoring
from rfix._entry.scoring.cautions import caution
from rfix._entry.scoring.sheet import Row, Sheet, no_country
from rfix._files.load import Input
from rfix._jobs.score.results import QsoScore, ScoreResult, ScoreRow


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
    file = reading.open_entry(cabrillo, choice, call_column)
    problems: list[Problem] = []
    sheet = scoring.score(file, choice, cty, problems)
    problems += _remarks(sheet)
    total = sheet.total
    others = len(sheet.marks) + len(file.unreadable) - total.qsos - total.dupes
    parts = [f"{total.qsos} counted", counted(total.dupes, "dupe"), f"{others} left aside"]
    in_order = sorted(sheet.rows, key=lambda key: (key[0].low, key[1]))
    return ScoreResult(
        score=sheet.score,
        claimed=scoring.claimed(file),
        contest=file.template.name,
        call=file.headers.get("CALLSIGN", ""),
        country_file=sheet.country_file,
        unchecked=caution(sheet, scoring.claimed(file)),
        factor=float(sheet.factor),
        rows=tuple(_row(band.name, mode, sheet.rows[band, mode]) for band, mode in in_order),
        total=_row("", "", total),
        problems=tuple(problems),
        summary=f"{counted(total.qsos + total.dupes + others, 'QSO line')}: {', '.join(parts)}",
        _qsos=lambda: _qsos(sheet),
    )


def _row(band: str, mode: str, row: Row) -> ScoreRow:
    return ScoreRow(band=band, mode=mode, **vars(row))


def _remarks(sheet: Sheet) -> Iterator[Problem]:
    yield from map(no_country, sheet.homeless)
    for qso, section in sheet.stale_sections:
        message = f"{section} from {qso.call} was no section on that date, so it is no multiplier"
        yield Problem(qso.file, qso.line, "section", f"{message}; check it")
    for qso, _, new, why in sheet.marks:
        if why:
            what = "gives only a multiplier" if new else "scores nothing"
            yield Problem(qso.file, qso.line, NO_SCORE, f"{qso.call} {what}: {why}", "note")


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
