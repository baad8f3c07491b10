"""The checks on an entry's header, and on the entry as a whole."""

import re
from collections.abc import Iterator

from rfix._core.advice import Remedy, advice
from rfix._core.calls import is_call
from rfix._core.problems import Level, Problem, quoted
from rfix._entry.layout import Layout
from rfix._formats.cabrillo.category import single_band
from rfix._formats.cabrillo.read import Cabrillo
from rfix._jobs.check.lines import Tally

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


def problems(file: Cabrillo, layout: Layout, tally: Tally) -> Iterator[Problem]:
    for findings in (
        _tags(file),
        _order(file, tally),
        _categories(file),
        _fit(file, layout, tally),
    ):
        yield from (Problem(file.name, *finding) for finding in findings)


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
        yield (
            0,
            "category",
            f"the entry is for {band.name.upper()}, but has no QSO on that band",
            "note",
        )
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
