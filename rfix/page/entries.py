"""What rfix check and rfix score say of an entry, as the page shows it."""

from io import BytesIO
from typing import TypedDict

import rfix
from rfix.commands.score import score_as_table
from rfix.model.problems import without_file
from rfix.page.words import Message, messages, plain
from rfix.reading.file import File


class Opinion(TypedDict):
    verdict: str
    text: str  # as the command would save it
    messages: list[Message]


def opened(file: File, data: bytes = b"") -> BytesIO:
    """`data` takes the place of its content."""
    content = data or (file.text.spliced(()) if file.text else file.found.content)
    stream = BytesIO(content if isinstance(content, bytes) else b"")
    stream.name = file.name
    return stream


def check(entry: BytesIO) -> Opinion:
    try:
        checked = rfix.check_cabrillo(entry)
    except rfix.RfixError as error:
        return _none("No check", error, entry)
    findings = sorted(checked.problems, key=lambda problem: problem.line)
    opinion = "should accept it" if checked.passed else "would object"
    if checked.passed and any(problem.kind == "no-category" for problem in findings):
        opinion = "may want a CATEGORY line, and should accept the rest"
    faults = [problem for problem in findings if problem.level != "note"]
    notes = [problem for problem in findings if problem.kind != "band-only"]
    return Opinion(
        verdict=f"A sponsor's robot {opinion} ({checked.summary}).",
        text="".join(f"{line}\n" for line in (*findings, checked.summary)),
        messages=messages(faults or notes, with_file=False),
    )


def score(entry: BytesIO, countries: File | None) -> Opinion:
    try:
        scored = rfix.score_cabrillo(entry, cty=opened(countries) if countries else None)
    except rfix.RfixError as error:
        return _none("No score", error, entry)
    cautions = [problem for problem in scored.problems if problem.level != "note"]
    but = ", but see the details" if cautions or scored.unchecked else ""
    return Opinion(
        verdict=f"It scores {scored.score:,}{but}.",
        text=score_as_table(scored),
        messages=messages(cautions, with_file=False),
    )


def _none(what: str, error: Exception, entry: BytesIO) -> Opinion:
    why = without_file(plain(error.args[0]), entry.name)
    return Opinion(verdict=f"{what}: {why}.", text="", messages=[])
