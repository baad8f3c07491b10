"""A Cabrillo file with its exchanges understood, for every command that needs their meaning."""

from dataclasses import replace
from typing import NamedTuple

from rfix._contests.choice import Choice
from rfix._contests.exchange.kinds import KINDS
from rfix._contests.template import Template
from rfix._core.advice import Remedy, advice
from rfix._core.modes import family
from rfix._core.problems import Problem, RfixError, quoted
from rfix._core.times import MONTHS, date_of
from rfix._entry import layout
from rfix._entry.layout import Layout
from rfix._files.load import Input, load
from rfix._files.text import Text
from rfix._formats import strays
from rfix._formats.cabrillo.read import Cabrillo, NoQsoLinesError, QsoLine, read

_ENOUGH_TO_DOUBT = 8  # QSOs


def open_entry(given: Input | Text, choice: Choice, call_column: int | None = None) -> Cabrillo:
    text = given if isinstance(given, Text) else load(given)
    try:
        return read(text, choice, call_column)
    except NoQsoLinesError:
        from rfix._formats.registry import CABRILLO, detect

        if (format := detect(text)) and format is not CABRILLO:
            what = f"this is {format.description}; a Cabrillo file is needed here"
            raise RfixError(f"{text.name}: {what}") from None
        raise


class Fit(NamedTuple):
    layout: Layout
    template: Template  # an empty one, if the lines belie the contest's
    doubt: str = ""  # why the entry may not be of that contest after all


def fit(cabrillo: Cabrillo, problems: list[Problem]) -> Fit:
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
        consequence = "their exchanges are kept as text only"
        cause = f"the lines do not fit {name}, so {consequence}"
        say(
            "template",
            advice(cause, Remedy.NAME_CONTEST, "use --contest to name the right contest"),
        )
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
    return Problem(line.qso.file, line.qso.line, "left-out", message, "error")


def no_band(line: QsoLine) -> Problem:
    why = f"the frequency {line.freq} is in no band" if line.freq else "the frequency is missing"
    return left_out(line, why)


def unreadable_lines(cabrillo: Cabrillo) -> list[Problem]:
    problems = cabrillo.line_problems("this QSO is left out, so correct the line", "error")
    return problems + strays.problems(cabrillo.text, "Cabrillo file", problems)
