"""Writing Cabrillo lines by a form."""

from collections.abc import Mapping

from rfix._contests.template import Column, Form, Template
from rfix._core.bands import Band
from rfix._core.times import date_of, hhmm
from rfix._formats.cabrillo import frequency

# Cutting any of these would name another station, frequency or time.
_NEVER_CUT = frozenset("FREQ MODE DATE TIME MYCALL HISCALL QTCRCALL QTCSCALL QTC".split())
_OPENING = (Column("FREQ", 5, right=True), Column("MODE", 2), Column("DATE", 10), Column("TIME", 4))
_QTC = (Column("QTCRCALL", 13), Column("QTCHEAD", 10), Column("QTCSCALL", 13), Column("QTC", 23))


def classic_form(template: Template, has_report: bool, has_transmitter: bool) -> Form:
    """The columns of a built-in contest, with the worked call in its classic place."""
    call_width = 13 if has_report else 10

    def report(item: str) -> list[Column]:
        return [Column(item, 3)] if has_report else []

    before = [*_OPENING, Column("MYCALL", call_width), *report("RST_S")]
    used = len("QSO: ") + sum(column.width + 1 for column in before)
    width = template.call_column - used - 2
    after = [Column("HISCALL", call_width), *report("RST_R")]
    end = [Column("EXCH", width), Column("TX", 1)] if has_transmitter else [Column("EXCH", 0)]
    qtc = (*_OPENING, *_QTC) if template.has_qtc else ()
    return Form((*before, Column("EXC_S", width), *after, *end), qtc)


def opening(band: Band, hz: int, mode: str, minute: int) -> dict[str, str]:
    freq = frequency.write(band, hz)
    return {"FREQ": freq, "MODE": mode, "DATE": date_of(minute).isoformat(), "TIME": hhmm(minute)}


def line(
    tag: str, form: Form, columns: tuple[Column, ...], values: Mapping[str, str]
) -> tuple[str, list[Column]]:
    """The line, and the columns whose values were cut. Any other long value moves the rest."""
    cells, cut = [tag], []
    for column in columns:
        value = values.get(column.item, "")
        if form.cuts and len(value) > column.width and column.item not in _NEVER_CUT:
            value = value[: column.width]
            cut.append(column)
        if column.pad == "0" and column.right and value.isdigit():
            value = value.lstrip("0") or "0"
        # Padding an empty column with zeros would invent a value.
        pad = column.pad if value else " "
        cells.append(
            value.rjust(column.width, pad) if column.right else value.ljust(column.width, pad)
        )
    return " ".join(cells) + form.ending, cut
