"""An entry that has no log can still be converted, checked and scored."""

from io import BytesIO
from typing import NamedTuple, TypedDict

import rfix
from rfix._archive.read.file import File
from rfix._core.problems import without_file
from rfix._jobs.score.text import table
from rfix._page.words import Message, messages, plain


class Finding(TypedDict):
    verdict: str
    table: str
    messages: list[Message]


class Review(NamedTuple):
    check: Finding
    score: Finding
    check_text: str  # as the command would save it


def _opened(file: File) -> BytesIO:
    content = file.text.spliced(()) if file.text else file.found.content
    opened = BytesIO(content if isinstance(content, bytes) else b"")
    opened.name = file.name
    return opened


def as_adif(entry: File, power: str | None) -> bytes:
    return rfix.cabrillo_to_adif(_opened(entry), power=power).data


def review(entry: File, countries: File | None) -> Review:
    checked = rfix.check_cabrillo(_opened(entry))
    findings = sorted(checked.problems, key=lambda problem: problem.line)
    opinion = "should accept it" if checked.passed else "would object"
    if checked.passed and any(problem.kind == "no-category" for problem in findings):
        opinion = "may want a CATEGORY line, and should accept the rest"
    faults = [problem for problem in findings if problem.level != "note"]
    notes = [problem for problem in findings if problem.kind != "band-only"]
    check = Finding(
        verdict=f"A sponsor's robot {opinion} ({checked.summary}).",
        table="",
        messages=messages(faults or notes, with_file=False),
    )
    text = "".join(f"{line}\n" for line in (*findings, checked.summary))
    return Review(check, _score(entry, countries), text)


def _score(entry: File, countries: File | None) -> Finding:
    try:
        scored = rfix.score_cabrillo(_opened(entry), cty=_opened(countries) if countries else None)
    except rfix.RfixError as error:
        why = without_file(plain(error.args[0]), entry.name)
        return Finding(verdict=f"No score: {why}.", table="", messages=[])
    cautions = [problem for problem in scored.problems if problem.level != "note"]
    but = ", but see the details" if cautions or scored.unchecked else ""
    verdict = f"It scores {scored.score:,}{but}."
    return Finding(
        verdict=verdict, table=table(scored), messages=messages(cautions, with_file=False)
    )
