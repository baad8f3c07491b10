"""rfix check: what a sponsor's robot would object to."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

from rfix.commands.check_lines import LineChecker, Tally
from rfix.contests.choice import Choice
from rfix.files.load import Input, load
from rfix.files.text import Text
from rfix.formats.cabrillo.lines import END, single_band, tagged_lines
from rfix.formats.cabrillo.read import Cabrillo
from rfix.model.calls import is_call
from rfix.model.problems import Level, Problem, Remedy, advice, counted, quoted
from rfix.reading import layout
from rfix.reading.entry import open_entry
from rfix.reading.layout import Layout
from rfix.scoring import countries
from rfix.scoring.entry import caution, claimed_score, if_possible

_CATEGORIES = {
    "ASSISTED": "ASSISTED NON-ASSISTED",
    "BAND": """ALL 160M 80M 40M 20M 15M 10M 6M 4M 2M 222 432 902 1.2G 2.3G 3.4G 5.7G 10G 24G 47G 75G
        119G 122G 123G 134G 142G 241G LIGHT VHF-3-BAND VHF-FM-ONLY""",
    "MODE": "CW DIGI FM RTTY SSB MIXED",
    "OPERATOR": "SINGLE-OP MULTI-OP CHECKLOG",
    "POWER": "HIGH LOW QRP",
    "STATION": """FIXED MOBILE PORTABLE ROVER ROVER-LIMITED ROVER-UNLIMITED EXPEDITION HQ SCHOOL
        EXPLORER DISTRIBUTED""",
    "TIME": "6-HOURS 8-HOURS 12-HOURS 24-HOURS",
    "TRANSMITTER": "ONE TWO LIMITED UNLIMITED SWL",
    "OVERLAY": "CLASSIC ROOKIE TB-WIRES YOUTH NOVICE-TECH OVER-50 YL",
}
_SPONSORS_ADD_TO = ("OVERLAY", "TIME")
_MUST_LEAD = re.compile("CALLSIGN|CONTEST|CATEGORY|LOCATION|START-OF-LOG")

_Finding = tuple[int, str, str, Level]  # line, kind, message

_CLAIM_TOLERANCE = 0.02


@dataclass(frozen=True, kw_only=True)
class CheckResult:
    """The findings of a check. `points` is None unless every QSO could be scored."""

    problems: tuple[Problem, ...] = field(repr=False)
    summary: str
    points: int | None

    @property
    def passed(self) -> bool:
        return all(problem.level == "note" for problem in self.problems)


def _line_of(file: Cabrillo, tag: str) -> int:
    return next((number for name, number in file.tags if name == tag), 1)


def _tags(file: Cabrillo) -> Iterator[_Finding]:
    headers, template = file.headers, file.template
    for tag in ("CALLSIGN", "CONTEST"):
        if not headers.get(tag):
            yield 1, "header", f"{tag}: is missing or empty; add it", "error"
    number = _line_of(file, "CALLSIGN")
    if (call := headers.get("CALLSIGN")) and not is_call(call):
        yield number, "header", f"CALLSIGN: {quoted(call)} is not a call", "error"
    elif re.search(r"(?im)^CALLSIGN:.*[\xd8\xf8\u2205]", file.text.content[:65536]):
        yield number, "header", "CALLSIGN: has a slashed zero; write the digit 0", "error"
    name = headers.get("CONTEST", "")
    if not template.knows_exchange:
        cause = "the contest's exchange is not known, so it is not checked"
        yield 0, "contest", advice(cause, Remedy.NAME_CONTEST, "try --contest"), "note"
    elif name and template.name and name not in (template.name, template.adif_id):
        message = f"CONTEST: says {quoted(name)}; the sponsor may expect {template.name}"
        yield 0, "contest", message, "note"


def _order(file: Cabrillo, tally: Tally) -> Iterator[_Finding]:
    names = [name for name, _ in file.tags]
    if "START-OF-LOG" not in names:
        yield 1, "frame", "there is no START-OF-LOG: line; add it at the top", "error"
    elif (start := _line_of(file, "START-OF-LOG")) != next(file.text.lines())[0]:
        yield start, "frame", "START-OF-LOG: is not the first line; move it to the top", "error"
    if "END-OF-LOG" not in names:
        yield 1, "frame", "there is no END-OF-LOG: line; add it", "note"
    elif (end := _line_of(file, "END-OF-LOG")) < tally.last_line:
        yield end, "frame", "there are QSOs after END-OF-LOG:; move it to the end", "error"
    for name, number in file.tags:
        if 0 < tally.first_line < number and _MUST_LEAD.match(name):
            yield number, "frame", f"{name}: stands below a QSO; move it up", "error"


def _categories(file: Cabrillo) -> Iterator[_Finding]:
    for name, allowed in _CATEGORIES.items():
        tag = f"CATEGORY-{name}"
        if (value := file.headers.get(tag)) and value not in allowed.split():
            message = (
                f"{tag}: Cabrillo has no {quoted(value)}; use one of {' '.join(allowed.split())}"
            )
            level: Level = "note" if name in _SPONSORS_ADD_TO else "error"
            yield _line_of(file, tag), "category", message, level


def _fit(file: Cabrillo, layout: Layout, tally: Tally) -> Iterator[_Finding]:
    """Where the header and the QSO lines tell different stories."""
    headers, template = file.headers, file.template
    old_style = headers.get("CATEGORY", "").split()
    band = single_band(headers)
    if band and tally.bands and band not in tally.bands:
        message = f"the entry is for {band.name.upper()}, but has no QSO on that band"
        yield 0, "category", message, "note"
    has_two = headers.get("CATEGORY-TRANSMITTER") == "TWO" or "MULTI-TWO" in old_style
    if has_two and tally.without_transmitter:
        message = "a two-transmitter entry needs the transmitter, 0 or 1, at the end of each line"
        yield tally.without_transmitter, "transmitter", message, "note"
    wants_report = any(pattern.report for pattern in template.received)
    if tally.reports and not wants_report:
        message = (
            f"the lines have reports, but {template.name} has none; the sponsor may refuse them"
        )
        yield tally.first_line, "report", message, "note"
    for side, pattern in (("sent", layout.sent), ("received", layout.received)):
        if pattern.doubted:
            message = (
                f"the numbers {side} do not look like those of {template.name or 'the contest'}"
            )
            yield 0, "column", f"{message}; check them", "note"


def _encoding(file: Cabrillo) -> Iterator[_Finding]:
    if file.text.encoding.guess.startswith("utf-16"):
        message = (
            "this file is in UTF-16, which a sponsor's robot cannot read (PowerShell's > does that)"
        )
        yield 0, "encoding", f"{message}; save the file as ANSI or UTF-8", "error"


def _category(file: Cabrillo) -> Iterator[_Finding]:
    """Only a note, since some sponsors ask for the category on their upload page."""
    if not any(tag.startswith("CATEGORY") and value for tag, value in file.headers.items()):
        message = "there is no CATEGORY line, which most sponsors require"
        yield 0, "no-category", f"{message}; add yours, as in CATEGORY-OPERATOR: SINGLE-OP", "note"


def _claim(file: Cabrillo) -> Iterator[_Finding]:
    claim = file.headers.get("CLAIMED-SCORE", "")
    if claim and not (claim.isascii() and claim.isdecimal()):
        level: Level = "note" if claimed_score(file) else "error"  # it has only separators
        message = f"CLAIMED-SCORE: {quoted(claim)} is not a plain number; write only its digits"
        yield _line_of(file, "CLAIMED-SCORE"), "claim", message, level


def _untagged_lines(file: Cabrillo) -> Iterator[_Finding]:
    """Between START-OF-LOG and END-OF-LOG. One directly below a QSO has a message of its own."""
    tags = {number: words[0] for number, _, _, words in tagged_lines(file.text)}
    has_started = False
    for number, _, line in file.text.lines():
        tag = tags.get(number)
        if tag == END:
            if ":" not in line:
                yield number, "frame", "END-OF-LOG lacks its colon; add it", "note"
            return
        if has_started and not tag and any(map(str.isalnum, line)):
            message = f"{quoted(line)} has no tag; start it with SOAPBOX: or delete it"
            yield number, "tag", message, "error"
        has_started = has_started or tag == "START-OF-LOG:"


def check_cabrillo(
    cabrillo: Input | Text,
    *,
    contest: str | None = None,
    format: str | None = None,
    definition: Input | None = None,
    cty: Input | None = None,
    call_column: int | None = None,
) -> CheckResult:
    """Check a Cabrillo file against its contest's rules; a definition also gives QSO points.

    >>> check_cabrillo("fixtures/trlog/arrldx-cw-norig/post-own.cbr").passed
    False
    """
    choice = replace(Choice.of(contest, format, definition), doubt_header=False)
    file = open_entry(cabrillo, choice, call_column)
    table = None if cty is None else countries.read(load(cty))
    problems: list[Problem] = []
    lines, points = check(file, choice, table, problems)
    findings = chain(_encoding(file), _category(file), _claim(file), _untagged_lines(file))
    problems += (Problem(file.name, *finding) for finding in findings)
    problems += _claim_problems(file, choice, table)
    return verdict(counted(lines, "QSO line"), problems, points)


def verdict(size: str, problems: list[Problem], points: int | None = None) -> CheckResult:
    notes = sum(problem.level == "note" for problem in problems)
    found = f"{counted(len(problems) - notes, 'fault')}, {counted(notes, 'note')}"
    return CheckResult(problems=tuple(problems), summary=f"{size}: {found}", points=points)


def _claim_problems(
    file: Cabrillo, choice: Choice, table: countries.Countries | None
) -> Iterator[Problem]:
    claim = claimed_score(file)
    scored = if_possible(file, choice, table) if claim else None
    if not claim or not scored:
        return
    sheet, score = scored
    if abs(claim - score) > _CLAIM_TOLERANCE * score and not sheet.predates_rules:
        message = f'CLAIMED-SCORE: is {claim}, and rfix counts {score}; "rfix score" shows how'
        if causes := caution(sheet, claim):
            message += f" ({causes})"
        yield Problem(file.name, 0, "claim", message, "note")


def check(
    file: Cabrillo,
    choice: Choice,
    table: countries.Countries | None,
    problems: list[Problem],
    excused: Callable[[int], bool] | None = None,
) -> tuple[int, int | None]:
    """Add the findings to `problems`. Returns the number of QSO lines, and their points.

    Export gives `excused`, true of a line whose exchange it has spoken of, and gets no notes.
    """
    definition = choice.definition
    how = layout.work_out(file, file.template)
    checker = LineChecker(file, problems, not definition, excused)
    points = None
    if definition:
        from rfix.commands.check_dxlog import DefinitionChecker

        rules = DefinitionChecker(definition, file, table, problems)
        rules.prepare(map(how.read, file.qso_lines()))
        for contact in map(how.read, file.qso_lines()):
            rules.check(contact, scores=checker.check(contact))
        points = rules.points
    else:
        for contact in map(how.read, file.qso_lines()):
            checker.check(contact)
    problems += checker.band_only_notes()
    problems += file.line_problems("correct the line", "error")
    tally = checker.tally
    findings = chain(_tags(file), _order(file, tally), _categories(file), _fit(file, how, tally))
    problems += (Problem(file.name, *finding) for finding in findings)
    return tally.lines + len(file.unreadable), points
