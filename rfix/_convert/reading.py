"""What the conversions from Cabrillo share: a layout that fits, and reporting QSOs left out."""

from rfix._cabrillo import layout
from rfix._cabrillo.read import Cabrillo, QsoLine
from rfix._contests.template import Template
from rfix._problems import Problem, quoted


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
