"""QTCs: reports of earlier QSOs, passed on in the WAE contests."""

import re

from rfix._core.calls import CALL_CHARACTER
from rfix._core.qso import Qtc
from rfix._core.times import parse_clock, parse_date
from rfix._formats.cabrillo import frequency

_CALL = rf"({CALL_CHARACTER}{{2,14}})"
_LINE = re.compile(
    rf"QTC: (\S+) (\S+) (\S+) (\S+) {_CALL} (\d{{1,4}}) ?/ ?(\d{{1,4}}) {_CALL} "
    rf"(\d{{4}}) {_CALL} (\d{{1,4}})(?: \d)?",
    re.ASCII,
)


def parse(words: list[str], own_calls: set[str]) -> Qtc | None:
    """Read a QTC line, which names the receiving station first."""
    match = _LINE.fullmatch(" ".join(words))
    if not match:
        return None
    freq, mode, date, time, first, series, size, second, *reported, serial = match.groups()
    band, hz, _, _ = frequency.parse(freq)
    day, clock = parse_date(date), parse_clock(time)
    if not band or day is None or clock is None or own_calls.isdisjoint((first, second)):
        return None
    sent = first not in own_calls
    partner, (when, call) = first if sent else second, reported
    numbers = int(series), int(size)
    return Qtc(band, hz, mode, day + clock, sent, partner, *numbers, when, call, int(serial))


def items(qtc: Qtc, own_call: str) -> dict[str, str]:
    """What a QTC line has beyond frequency, mode and time, by TLF's item names."""
    return {
        "MYCALL": own_call,
        "QTCRCALL": qtc.partner if qtc.sent else own_call,
        "QTCSCALL": own_call if qtc.sent else qtc.partner,
        "QTCHEAD": f"{qtc.series:>3}/{qtc.size}",
        "QTC": f"{qtc.time} {qtc.call:<13} {f'{qtc.serial:03}':>4}",
        "TX": str(int(qtc.other_node)),
    }
