"""The checks that need no more than a template."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from rfix._cabrillo.read import Cabrillo, QsoLine
from rfix._calls import country, is_call, locating_part
from rfix._contests import catalog
from rfix._contests.template import Template
from rfix._exchange.kinds import KINDS, Kind
from rfix._exchange.pattern import Pattern
from rfix._exchange.words import Exchange, expects_place
from rfix._modes import cabrillo_code, family
from rfix._problems import Level, Problem, quoted

_Finding = tuple[str, str]  # a problem's kind and message
_MOVING = ("/R", "/M")
_NO_STATE = ("DX", "CWA")  # sent in place of one
_TERRITORY = re.compile(r"[AKNW][HP]\d|KG4")


@dataclass(slots=True)
class Checked:
    line: QsoLine
    sent: Exchange
    received: Exchange
    scores: bool = False  # set by line_problems()


def header_problems(file: Cabrillo) -> Iterator[Problem]:
    headers, template = file.headers, file.template
    for tag in ("CALLSIGN", "CONTEST"):
        if not headers.get(tag):
            yield Problem(file.name, 1, "header", f"{tag}: is missing or empty; add it", "error")
    if (call := headers.get("CALLSIGN")) and not is_call(call):
        yield Problem(file.name, 1, "header", f"CALLSIGN: {quoted(call)} is not a call", "error")
    for tag in ("START-OF-LOG", "END-OF-LOG"):
        if tag not in headers:
            yield Problem(file.name, 1, "frame", f"there is no {tag}: line; add it", "note")
    name = headers.get("CONTEST", "")
    if not template.knows_exchange:
        message = "the contest's exchange is not known, so it is not checked; try --contest"
        yield Problem(file.name, 0, "contest", message, "note")
    elif name and template.name and name != template.name and not catalog.adif_id(name):
        message = f"CONTEST: says {quoted(name)}; the sponsor may expect {template.name}"
        yield Problem(file.name, 0, "contest", message, "note")


def line_problems(file: Cabrillo, qsos: list[Checked], judge_received: bool) -> Iterator[Problem]:
    """Faults, dupes and band-only frequencies. Also marks the QSOs that score."""
    template = file.template
    first_lines: dict[tuple[object, ...], int] = {}
    for each in qsos:
        line, qso = each.line, each.line.qso
        outside = list(_outside_contest(line, template))
        faults = [*outside, *_exchange_faults(each, template, judge_received)]
        for kind, message in faults:
            # An X-QSO is the entrant's own way of saying that a QSO is not to count.
            level: Level = "note" if line.unscored else "error"
            yield Problem(qso.file, qso.line, kind, f"{qso.call}: {message}", level)
        if not is_call(qso.call):
            message = f"{qso.call}: this does not look like a call; check it"
            yield Problem(qso.file, qso.line, "call", message, "note")
        if qso.band and qso.band.is_hf and not qso.hz:
            message = f"{qso.call}: {line.freq} is band-only; cbrfrfix can put in the frequency"
            yield Problem(qso.file, qso.line, "band-only", message, "note")
        if not outside and not line.unscored:
            first = first_lines.setdefault(_dupe_key(each, template), qso.line)
            each.scores = first == qso.line
            if not each.scores:
                message = f"{qso.call}: dupe of line {first}; it may stay, but does not score"
                yield Problem(qso.file, qso.line, "dupe", message, "note")


def _outside_contest(line: QsoLine, template: Template) -> Iterator[_Finding]:
    band, mode = line.qso.band, line.qso.mode
    if not band:
        yield "frequency", f"the frequency {line.freq} is outside any band; correct it"
    elif template.bands and band not in template.bands:
        bands = " ".join(each.name for each in template.bands)
        yield "band", f"the band {band.name} is not in this contest ({bands}); mark it X-QSO:"
    code = cabrillo_code(mode)
    if template.modes and mode not in template.modes and code not in template.modes:
        modes = " ".join(template.modes)
        yield "mode", f"the mode {quoted(mode)} is not in this contest ({modes}); mark it X-QSO:"
    elif not code and mode not in template.modes:
        yield "mode", f"the mode {quoted(mode)} is unknown; use CW, PH, FM, RY or DG"


def _exchange_faults(each: Checked, template: Template, judge_received: bool) -> Iterator[_Finding]:
    line, received = each.line, each.received
    yield from _side_faults("sent", each.sent, template.sent, line.own_call)
    if judge_received or not template.form:
        yield from _side_faults("received", received, template.received, line.qso.call)
    elif template.received[0].report and not received.report:
        yield "received", "the received exchange is missing the report; add it"


def _side_faults(
    side: str, exchange: Exchange, patterns: tuple[Pattern, ...], call: str
) -> Iterator[_Finding]:
    missing = [what for what in exchange.missing if what != "report"]
    if not exchange.report and all(pattern.report for pattern in patterns):
        missing.insert(0, "report")
    if not exchange.report and not exchange.text:
        yield side, f"the {side} exchange is missing; add it"
    elif exchange.strays:
        expected = f"expected: {', '.join(missing)}" if missing else "it is one word too many"
        strays = quoted(" ".join(exchange.strays))
        yield side, f"{strays} in the {side} exchange is misshapen ({expected}); correct it"
    elif missing:
        yield side, f"the {side} exchange is missing the {' and '.join(missing)}; add it"
    for field, word in exchange.placed:
        kinds = [KINDS[kind] for kind in field.kinds]
        if expects_place(field, country(call)) and not _is_understood(word, kinds, call):
            yield side, f"{quoted(word)} in the {side} exchange is no {kinds[0].what}; check it"


def _is_understood(word: str, kinds: list[Kind], call: str) -> bool:
    """A US or Canadian call may well be abroad, in the other country or in a territory."""
    if word in _NO_STATE or _TERRITORY.match(locating_part(call)):
        return True
    return any(
        kind.fits(word) and kind.meaning(word, where) is not None
        for kind in kinds
        for where in ("US", "CA")
    )


def _dupe_key(each: Checked, template: Template) -> tuple[object, ...]:
    """A rover or a mobile counts again from each new place."""
    line, qso = each.line, each.line.qso
    scope = {"band": qso.band, "mode": family(qso.mode) or qso.mode}
    places_matter = any(
        kind in ("grid", "loc") for field, _ in each.received.placed for kind in field.kinds
    )
    moves = places_matter and (qso.call.endswith(_MOVING) or line.own_call.endswith(_MOVING))
    where = (each.received.words[-1:], each.sent.words[-1:]) if moves else ()
    return qso.call, where, *(scope[name] for name in template.dupes)
