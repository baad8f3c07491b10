"""A Cabrillo file with its exchanges understood, for every command that needs their meaning."""

from rfix._cabrillo.read import Cabrillo, NoQsoLinesError, QsoLine, read
from rfix._contests.choice import Choice
from rfix._contests.template import Template
from rfix._entry import layout
from rfix._files.load import Source, load
from rfix._problems import Problem, RfixError, quoted


def open_entry(source: Source, choice: Choice, call_column: int | None = None) -> Cabrillo:
    text = load(source)
    try:
        return read(text, choice, call_column)
    except NoQsoLinesError:
        from rfix._formats import CABRILLO, detect

        if (format := detect(text)) and format is not CABRILLO:
            what = f"this is {format.description}; a Cabrillo file is needed here"
            raise RfixError(f"{text.name}: {what}") from None
        raise


def fitting_layout(cabrillo: Cabrillo, problems: list[Problem]) -> tuple[layout.Layout, bool]:
    """The layout to read exchanges by, and False if the contest's template had to be dropped."""
    template = cabrillo.template
    found = layout.work_out(cabrillo, template)
    if not template.knows_exchange or layout.fits(found, cabrillo.sample):
        return found, True
    message = (
        f"the lines do not fit {template.name or 'the template'} ({template.received[0]}), so its "
        "template is dropped and exchanges are kept as text only; --contest names the right one"
    )
    problems.append(Problem(cabrillo.name, 0, "template", message))
    return layout.work_out(cabrillo, Template()), False


def left_out(line: QsoLine, why: str) -> Problem:
    message = f"{why} in {quoted(' '.join(line.words))}; this QSO is left out, so correct the line"
    return Problem(line.qso.file, line.qso.line, "left-out", message, "error")


def no_band(line: QsoLine) -> Problem:
    return left_out(line, f"the frequency {line.freq} is in no band")


def unreadable_lines(cabrillo: Cabrillo) -> list[Problem]:
    return cabrillo.line_problems("this QSO is left out, so correct the line", "error")
