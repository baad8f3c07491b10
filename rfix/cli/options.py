"""Options that several commands share. Each is named as the API's keyword is."""

from collections.abc import Callable
from typing import Any

import click

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _together(*options: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def flag(*names: str, help: str) -> Decorator:
    return click.option(*names, is_flag=True, help=help)


def value(name: str, metavar: str, help: str, **more: Any) -> Decorator:
    return click.option(name, metavar=metavar, help=help, **more)


def pairs(name: str, keyword: str, metavar: str, help: str, example: str) -> Decorator:
    def split(context: click.Context, _: object, given: tuple[str, ...]) -> list[tuple[str, ...]]:
        if not all("=" in each for each in given):
            raise click.UsageError(f"{name} takes {metavar}, such as {example}.", context)
        return [tuple(each.split("=", 1)) for each in given]

    help = f"{help}; may be repeated."
    return click.option(name, keyword, metavar=metavar, help=help, multiple=True, callback=split)


def _time_offset(text: str) -> int | str:
    try:
        return "auto" if text.lower() == "auto" else int(text)
    except ValueError:
        raise click.BadParameter("it takes auto, or a number of minutes.") from None


output = click.option("-o", "--output", metavar="FILE", help="Write here; - is standard output.")
messages = _together(
    flag("-q", "--quiet", help="Show errors only."),
    flag("-v", "--verbose", help="List every problem, not a few of each kind."),
    flag("--strict", help="Exit with status 3 if there were problems."),
)
matching = _together(
    value(
        "--tolerance",
        "MINUTES",
        "How far apart the times of a near match may be.",
        type=int,
        default=2,
        show_default=True,
    ),
    flag("--exact", help="Make no near matches."),
    value(
        "--time-offset",
        "MINUTES|auto",
        "Add this to the log's times; auto follows any clock, constant or changing.",
        type=_time_offset,
        default="0",
    ),
)
overwrite = flag("--overwrite", help="Replace existing values that differ.")
no_rst = flag("--no-rst", help="Take no reports from the log.")
modes = _together(
    value("--phone-mode", "MODE", "The mode of PH lines.  [default: SSB]"),
    value("--digital-mode", "MODE", "The mode of RY and DG lines.  [default: RTTY for RY]"),
)
rewriting = _together(
    output,
    flag("--in-place", help="Change the file itself, keeping the original as FILE.bak."),
    flag("--dry-run", help="Show a table of old and new values; change nothing."),
    value("--report", "FILE", "Save every QSO's outcome as CSV, or as JSON if FILE ends in .json."),
    overwrite,
    matching,
)
power = value("--power", "WATTS", "Your power, for the records that have none.")
fixed_fields = pairs(
    "--set", "fields", "FIELD=VALUE", "An ADIF field for every record", "MY_GRIDSQUARE=EN34"
)
defaults = _together(
    power,
    value("--rst-sent", "RST", "Sent report where there is none; auto gives 599 or 59 by mode."),
    value("--rst-rcvd", "RST", "Received report where there is none; or auto."),
    fixed_fields,
)
cty = value("--cty", "FILE", "The country file, cty.dat or cty.csv.")
call_column = value(
    "--call-column",
    "N",
    "The column of the worked call, should it not be found by itself.",
    type=int,
)
line_format = _together(
    value("--format", "NAME", 'A cabrillo.fmt entry, or a name from "rfix contests".'),
    value("--definition", "FILE", "A DXLog.net contest definition."),
)
reading = _together(
    value("--contest", "NAME", "Read the file as this contest, whatever its header says."),
    line_format,
    call_column,
)
