"""The exchanges of a logged QSO, as the items of a Cabrillo line."""

import re
from collections.abc import Callable

from rfix._cabrillo.forms import PIECES
from rfix._calls import country
from rfix._contests.template import Form
from rfix._exchange.kinds import KINDS, OWN_NAMES
from rfix._exchange.pattern import Pattern
from rfix._exchange.words import Exchange, read_exchange
from rfix._files.encoding import to_ascii
from rfix._qso import Qso


def words_of(text: str) -> list[str]:
    return to_ascii(text).split()


def received_words(qso: Qso, source: str, patterns: tuple[Pattern, ...]) -> list[str]:
    words = words_of(qso.exchange)
    home = country(qso.call)
    if source == "adif":
        return _from_adif(qso, words, qso.rst_rcvd, patterns, home, own=False)
    # After the exchange of a DX station, TRLog logs its country as if it were a place.
    is_one_too_many = source == "trlog" and words and not _fits(patterns, words, home)
    return words[:-1] if is_one_too_many and _fits(patterns, words[:-1], home) else words


def sent_words(qso: Qso, source: str, patterns: tuple[Pattern, ...], own_call: str) -> list[str]:
    """What the log itself says was sent."""
    words = words_of(qso.get("STX_STRING"))
    if source != "adif":
        return words
    return _from_adif(qso, words, qso.rst_sent, patterns, country(own_call), own=True)


def _read(pattern: Pattern, words: list[str], home: str) -> Exchange:
    return read_exchange(pattern._replace(report=False), tuple(map(str.upper, words)), home)


def _fits(patterns: tuple[Pattern, ...], words: list[str], home: str) -> bool:
    readings = (_read(pattern, words, home) for pattern in patterns)
    return any(not reading.strays and not reading.missing for reading in readings)


def _from_adif(
    qso: Qso, words: list[str], report: str, patterns: tuple[Pattern, ...], home: str, own: bool
) -> list[str]:
    """The exchange string if it is whole; else one put together from the dedicated fields."""

    def value(name: str) -> str:
        name = ("MY_NAME" if name == "NAME" else OWN_NAMES.get(name, "")) if own else name
        return "".join(words_of(qso.get(name))[:1]).upper()

    known = any(pattern.fields for pattern in patterns)
    # Some loggers start the string with the report.
    if words[1:] and words[0] == report and not (known and _fits(patterns, words, home)):
        words = words[1:]
    serial = value("SRX")
    if not known:
        return words or words_of(serial)
    for pattern in patterns:
        if words and _fits((pattern,), words, home):
            # ADIF lets the dedicated field win where the two disagree.
            in_string = _read(pattern, words, home).fields.get("SRX")
            if in_string and KINDS["nr"].fits(serial) and serial.lstrip("0") not in (in_string, ""):
                # The serial may have an island joined on, as in 1200EU174.
                stale = rf"(?<!\S)0*{in_string}(?!\d)"
                return re.sub(stale, str(int(serial)), " ".join(words), count=1).split()
            return words
    for pattern in patterns:
        composed = [word for field in pattern.fields if (word := _pick(field.kinds, value, home))]
        if composed and (_fits((pattern,), composed, home) or (not words and len(patterns) == 1)):
            return composed
    return words


def _pick(kinds: tuple[str, ...], value: Callable[[str], str], home: str) -> str:
    """For an a/b field, the first kind whose value suits a station from `home`."""
    options = [(KINDS[k], word) for k in kinds for word in map(value, KINDS[k].sources) if word]
    suited = (word for kind, word in options if kind.fits(word) and kind.meaning(word, home))
    return next(suited, options[0][1] if options and len(kinds) == 1 else "")


def sent_items(form: Form, words: list[str], number: int) -> dict[str, str]:
    """DXLog.net has separate items for the serial, the zone and the rest."""
    items = {"EXC_S": " ".join(words)}
    wanted, rest = set(form.items), list(words)
    if "NR" in wanted:
        items["NR"] = str(number)
        # The serial among the words, unless it is all that the other items could use.
        others = len(wanted & {"MYCQZONE", "EXCHANGE"})
        at = [index for index, word in enumerate(rest) if word.lstrip("0") == str(number)]
        if at and (len(rest) > others or len(rest[at[0]]) > 2):
            del rest[at[0]]
    if "MYCQZONE" in wanted and (zone := next(filter(KINDS["cq"].fits, rest), "")):
        rest.remove(zone)
        items["MYCQZONE"] = zone.zfill(2)
    return items | {"EXCHANGE": " ".join(rest)}


def received_items(form: Form, words: list[str]) -> tuple[dict[str, str], list[str]]:
    """The whole exchange and its pieces; and those pieces for which the form has no column."""
    whole = " ".join(words) or to_ascii(form.empty_exchange)
    pieces = [p.strip() for p in re.split(f"[{re.escape(form.separators)}]", whole) if p.strip()]
    wanted = form.items
    if form.cuts:
        placed = dict(zip(PIECES, pieces, strict=False))
        lost = [p for i, p in enumerate(pieces) if i >= len(PIECES) or PIECES[i] not in wanted]
    else:
        names = [name for name in PIECES if name in wanted]
        last = max(len(names) - 1, 0)
        placed = dict(zip(names, [*pieces[:last], " ".join(pieces[last:])], strict=False))
        lost = [] if names else pieces
    return {"EXCH": whole, **placed}, [] if "EXCH" in wanted else lost
