"""An exchange as ADIF fields, and back. Fields have the names for the station worked."""

from collections.abc import Mapping
from functools import cache

from rfix.contests.exchange.kinds import KINDS, OWN_NAMES
from rfix.contests.exchange.model import Exchange, Field, Item, Pattern, expects_place, stand_in
from rfix.contests.exchange.places import county_table
from rfix.contests.exchange.words import Words, read_words, understand
from rfix.model.calls import Sender

# Where loggers keep what they do not tell apart, in the order of the exchange.
_LOOSE_FIELDS = (
    "APP_DXLOG_RCVD",
    "APP_DXLOG_RECINFO",
    "APP_DXLOG_RECINFO2",
    "APP_DXLOG_RECINFO3",
    "APP_N1MM_EXCHANGE1",
    "SECTION",
    "APP_N1MM_MISCTEXT",
)
ANY_NUMBER = "any number"  # no real field: one that the caller knows to be no serial


def _private_name(pattern: Pattern, index: int, kind: str) -> str:
    repeats = sum(kind in field.kinds for field in pattern.fields[:index])
    return f"APP_RFIX_{kind.upper()}{repeats + 1 if repeats else ''}"


def received_fields(exchange: Exchange) -> dict[str, str]:
    """ADIF's own fields; and a private one for each item that those would not give back."""
    fields, pattern = exchange.fields, exchange.pattern
    private = {}
    for index, (field, item) in enumerate(zip(pattern.fields, exchange.items, strict=True)):
        is_stand_in = item and item.word == stand_in(field, exchange.sender)
        if not item or is_stand_in or item.kind in pattern.doubted:
            continue
        if item.values and len(field.kinds) == 1 and item.word.isdigit():
            continue
        back = _dedicated(pattern, field, fields, exchange.sender)
        if not back or back.word.lstrip("0") != KINDS[item.kind].spell(item.word).lstrip("0"):
            private[_private_name(pattern, index, item.kind)] = item.word
    return fields | private


def sent_fields(exchange: Exchange) -> dict[str, str]:
    return {OWN_NAMES[name]: value for name, value in exchange.fields.items() if name in OWN_NAMES}


@cache
def field_names(pattern: Pattern, own: bool) -> dict[str, str]:
    """The fields of a record that can supply an item, each with its name for the station worked."""
    names = [name for f in pattern.fields for kind in f.kinds for name in KINDS[kind].field_names]
    names.append("SRX")
    if pattern.has("loc"):
        names.append("CNTY")
    if own:
        own_names = OWN_NAMES | {"NAME": "MY_NAME"}
        return {own_names[name]: name for name in names if name in own_names}
    names += _LOOSE_FIELDS
    names += [_private_name(pattern, at, k) for at, f in enumerate(pattern.fields) for k in f.kinds]
    return {name: name for name in names}


def read_fields(
    pattern: Pattern, words: Words, fields: Mapping[str, str], sender: Sender
) -> Exchange:
    """The exchange string, made whole from the record's other fields. It has no report."""
    pattern, serial = pattern._replace(report=False), fields.get("SRX", "")
    if not pattern.fields:
        loose = tuple(word for name in _LOOSE_FIELDS for word in fields.get(name, "").split())
        return read_words(pattern, words or loose or tuple(serial.split()), sender)
    exchange = _with_serial(pattern, words, serial, sender)
    if not exchange.is_whole or all(exchange.items):
        return exchange
    items = list(exchange.items)
    for index, field in enumerate(pattern.fields):
        kept = "".join(fields.get(_private_name(pattern, index, kind), "") for kind in field.kinds)
        private = understand(pattern, field, kept, sender)
        items[index] = items[index] or private or _dedicated(pattern, field, fields, sender)
    used = {item.word.lstrip("0") for item in items if item}
    for word in (w for name in (*_LOOSE_FIELDS, ANY_NUMBER) for w in fields.get(name, "").split()):
        open_fields = (at for at, item in enumerate(items) if not item)
        fitting = (
            (at, understand(pattern, pattern.fields[at], word, sender)) for at in open_fields
        )
        at, item = next(((at, item) for at, item in fitting if item), (0, None))
        if item and word.lstrip("0") not in used:
            items[at] = item
            used.add(word.lstrip("0"))
    found = tuple(item.word for item in items if item)
    missing = read_words(pattern, found, sender).missing
    return exchange._replace(words=found, items=tuple(items), missing=missing)


def _with_serial(pattern: Pattern, words: Words, serial: str, sender: Sender) -> Exchange:
    """The string may have the serial, lack it, or have another: the dedicated field wins."""
    exchange = read_words(pattern, words, sender)
    at = next((at for at, field in enumerate(pattern.fields) if "nr" in field.kinds), None)
    if at is None or not words or not serial.strip("0") or not KINDS["nr"].fits(serial):
        return exchange
    if exchange.word_of("nr").lstrip("0") == serial.lstrip("0"):
        return exchange
    number = serial.lstrip("0")
    added = read_words(pattern, (*words[:at], number, *words[at:]), sender)
    if added.is_whole and added.word_of("nr") == number:
        return added
    if exchange.is_whole and exchange.word_of("nr"):
        pieces = (number if item.kind == "nr" else item.word for item in exchange.items if item)
        return read_words(pattern, tuple(pieces), sender)
    return exchange


def _dedicated(
    pattern: Pattern, field: Field, fields: Mapping[str, str], sender: Sender
) -> Item | None:
    """The item from the first of its kinds' own fields that suits this station."""
    kinds = field.kinds
    if sender.is_overseas and ("power" in kinds or "cq" in kinds):
        kinds = kinds[::-1]  # Alaska and Hawaii send what DX does, though they have a state
    if expects_place(field, sender) and not sender.is_overseas and "nr" not in kinds:
        kinds = kinds[:1]  # a logger knows every station's zone and our power, sent or not
    for name in kinds:
        kind = KINDS[name]
        words = [_county_code(pattern, fields.get("CNTY", ""))] if name == "loc" else []
        words += [
            fields.get(each, "").partition(" ")[0][: kind.longest] for each in kind.field_names
        ]
        for word in words:
            if kind.fits(word) and (name != "nr" or word.strip("0") or len(field.kinds) == 1):
                values = kind.meaning(word, sender, pattern.parties)
                if values is not None or (len(kinds) == 1 and name not in ("sp", "loc")):
                    return Item(word, name, values)
    return None


def _county_code(pattern: Pattern, county: str) -> str:
    """The party's code for ADIF's "TX,WISE", if it has just one."""
    table = county_table(pattern.parties.own[0]) if county and pattern.parties.own else {}
    codes = [code for code, each in table.items() if ",".join(each).upper() == county.upper()]
    return codes[0] if len(codes) == 1 else ""
