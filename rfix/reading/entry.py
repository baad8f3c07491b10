"""A Cabrillo file with its modes and exchanges understood, for every command that needs them."""

import re
from dataclasses import replace
from typing import NamedTuple

from rfix.contests.choice import Choice
from rfix.contests.exchange.kinds import KINDS
from rfix.contests.template import Template
from rfix.files.load import Input, load
from rfix.files.text import Text
from rfix.formats import strays
from rfix.formats.cabrillo.read import Cabrillo, NoQsoLinesError, QsoLine, read
from rfix.model.modes import ADIF_MODES, VAGUE, cabrillo_code, family
from rfix.model.problems import Problem, Remedy, RfixError, advice, quoted
from rfix.model.times import MONTHS, date_of
from rfix.reading import layout
from rfix.reading.layout import Layout

_DG_LINE = re.compile(r"QSO:? *\S+\s+D[GI]\s", re.IGNORECASE)
_NOT_RTTY = re.compile(r"^(?!.*(?:RTTY|\bRY\b)).*(?:PSK|FT[48]|HELL\b)")

_ENOUGH_TO_DOUBT = 8  # QSOs


def meanings(file: Cabrillo, template: Template, phone: str, digital: str) -> dict[str, str]:
    """Mode names by code. An empty name is a digital mode that cannot be told."""
    allowed = template.modes or template.usual_modes
    has_no_rtty = ("DG" in allowed and "RY" not in allowed) or bool(
        _NOT_RTTY.match(file.headers.get("CONTEST", ""))
    )
    by_code = {
        "PH": phone or "SSB",
        "RY": template.digital_mode or ("" if has_no_rtty else "RTTY"),
        "DG": digital or template.digital_mode,
    }
    if digital and not _DG_LINE.search(file.text.content):  # else the file tells the two apart
        by_code["RY"] = digital
    names = {word: by_code[code] for word, code in VAGUE.items()}
    if template.digital_mode.startswith("PSK"):
        names["PS"] = template.digital_mode
    for name, code in template.mode_codes.items():
        if code not in VAGUE and cabrillo_code(name) == "DG" and name not in VAGUE:
            names[code] = name
    return names


def unknown_modes(file: str, phone: str, digital: str) -> list[Problem]:
    messages = [
        f"ADIF has no mode {mode} ({option}); written as typed, but LoTW may refuse it"
        for option, mode in (("--phone-mode", phone), ("--digital-mode", digital))
        if mode and mode not in ADIF_MODES
    ]
    return [Problem(file, 0, "option", message) for message in messages]


def open_entry(given: Input | Text, choice: Choice, call_column: int | None = None) -> Cabrillo:
    text = given if isinstance(given, Text) else load(given)
    try:
        return read(text, choice, call_column)
    except NoQsoLinesError:
        from rfix.formats.registry import CABRILLO, detect

        if (format := detect(text)) and format is not CABRILLO:
            what = f"this is {format.description}; a Cabrillo file is needed here"
            raise RfixError(f"{text.name}: {what}") from None
        raise


class Fit(NamedTuple):
    layout: Layout
    template: Template  # an empty one, if the lines belie the contest's
    doubt: str = ""  # why the entry may not be of that contest after all


def fit_template(cabrillo: Cabrillo, problems: list[Problem]) -> Fit:
    """How to read the exchanges, trusting the template as far as the lines bear it out."""
    template = cabrillo.template
    found, sample = layout.work_out_with_sample(cabrillo, template)
    if not template.knows_exchange:
        return Fit(found, template, _doubt(cabrillo))

    def say(kind: str, message: str) -> None:
        problems.append(Problem(cabrillo.name, 0, kind, message))

    name = f"{template.name or 'the format'} ({template.received[0]})"
    bad_sent, bad_received = layout.do_not_fit(sample)
    is_other = bool(found.received.doubted) and (bad_sent or bool(found.sent.doubted))
    plain = layout.work_out(cabrillo, Template()) if bad_sent or bad_received or is_other else found
    if bad_received or is_other:
        cause = f"the lines do not fit {name}, so their exchanges are kept as text only"
        words = "use --contest to name the right contest"
        say("template", advice(cause, Remedy.NAME_CONTEST, words))
        return Fit(plain, Template(), "the lines do not fit that contest")
    if bad_sent:
        found = replace(found, sent=plain.sent)
        say("column", f"what was sent does not fit {name}, so it is kept as text only")
    for side, pattern in (("sent", found.sent), ("received", found.received)):
        for kind in pattern.doubted:
            what = f"the {side} numbers do not look like {KINDS[kind].what}s"
            say("column", f"{what}, so they are kept as text only")
    return Fit(found, template, _doubt(cabrillo))


def _doubt(cabrillo: Cabrillo) -> str:
    """Entrants borrow a name whose exchange is the same, and one name may serve several events."""
    template, sample = cabrillo.template, cabrillo.sample
    allowed = set(map(family, template.modes or template.usual_modes))
    used = {family(line.qso.mode) for line in sample} - {""}
    if allowed and used and used.isdisjoint(allowed) and (sample[1:] or used == {"digital"}):
        return f"that contest has no {' or '.join(sorted(used))} QSOs"
    months = {date_of(line.qso.minute).month for line in sample}
    is_other_edition = template.month and months and template.month not in months
    is_borrowed = (
        template.held and len(sample) >= _ENOUGH_TO_DOUBT and months.isdisjoint(template.held)
    )
    if is_other_edition or is_borrowed:
        return f"that contest is not held in {MONTHS[min(months) - 1]}"
    return ""


def left_out(line: QsoLine, why: str) -> Problem:
    message = f"{why} in {quoted(' '.join(line.words))}; this QSO is left out, so correct the line"
    return line.qso.problem("left-out", message, "error")


def no_band(line: QsoLine) -> Problem:
    why = f"the frequency {line.freq} is in no band" if line.freq else "the frequency is missing"
    return left_out(line, why)


def unreadable_lines(cabrillo: Cabrillo) -> list[Problem]:
    problems = cabrillo.line_problems("this QSO is left out, so correct the line", "error")
    return problems + strays.problems(cabrillo.text, "Cabrillo file", problems)
