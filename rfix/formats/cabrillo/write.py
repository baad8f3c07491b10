"""Writing Cabrillo's QSO lines by a form; and reading and writing the QTC lines of the WAE."""

import re
from collections.abc import Mapping

from rfix.contests.template import Column, Form, Template
from rfix.formats.cabrillo.lines import freq_field, parse_freq_field
from rfix.model.bands import Band
from rfix.model.calls import CALL_CHARACTER
from rfix.model.qso import Qtc
from rfix.model.times import date_of, hhmm, parse_minute

# Cutting any of these would name another station, frequency or time.
_NEVER_CUT = frozenset("FREQ MODE DATE TIME MYCALL HISCALL QTCRCALL QTCSCALL QTC".split())
_OPENING = (Column("FREQ", 5, right=True), Column("MODE", 2), Column("DATE", 10), Column("TIME", 4))
_QTC = (Column("QTCRCALL", 13), Column("QTCHEAD", 10), Column("QTCSCALL", 13), Column("QTC", 23))

_CALL = rf"({CALL_CHARACTER}{{2,14}})"
_LINE = re.compile(
    rf"QTC: (\S+) (\S+) (\S+) (\S+) {_CALL} (\d{{1,4}}) ?/ ?(\d{{1,4}}) {_CALL} "
    rf"(\d{{4}}) {_CALL} (\d{{1,4}})(?: \d)?",
    re.ASCII,
)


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
    freq = freq_field(band, hz)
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


# QTCs: reports of earlier QSOs, passed on in the WAE contests.


def parse_qtc(words: list[str], own_calls: set[str]) -> Qtc | None:
    """Read a QTC line, which names the receiving station first."""
    match = _LINE.fullmatch(" ".join(words))
    if not match:
        return None
    freq, mode, date, time, first, series, size, second, *reported, serial = match.groups()
    band, hz, _, _ = parse_freq_field(freq)
    minute = parse_minute(date, time)
    if not band or minute is None or own_calls.isdisjoint((first, second)):
        return None
    sent = first not in own_calls
    partner, (when, call) = first if sent else second, reported
    numbers = int(series), int(size)
    return Qtc(band, hz, mode, minute, sent, partner, *numbers, when, call, int(serial))


def qtc_items(qtc: Qtc, own_call: str) -> dict[str, str]:
    """What a QTC line has beyond frequency, mode and time, by TLF's item names."""
    return {
        "MYCALL": own_call,
        "QTCRCALL": qtc.partner if qtc.sent else own_call,
        "QTCSCALL": own_call if qtc.sent else qtc.partner,
        "QTCHEAD": f"{qtc.series:>3}/{qtc.size}",
        "QTC": f"{qtc.time} {qtc.call:<13} {f'{qtc.serial:03}':>4}",
        "TX": str(int(qtc.other_node)),
    }
