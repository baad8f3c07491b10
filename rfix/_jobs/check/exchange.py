"""The checks on a line's two exchanges."""

from collections.abc import Iterator
from functools import lru_cache

from rfix._contests.exchange import places
from rfix._contests.exchange.kinds import KINDS
from rfix._contests.exchange.model import Exchange, expects_place
from rfix._contests.exchange.pattern import Field, Pattern
from rfix._contests.exchange.words import understand
from rfix._contests.template import Template
from rfix._core.calls import Sender
from rfix._core.problems import quoted
from rfix._core.times import date_of
from rfix._entry.layout import Contact

_NO_STATE = ("DX", "CWA")  # sent in place of one


def exchange_faults(
    contact: Contact, template: Template, judge_received: bool
) -> list[tuple[str, str]]:
    """Each fault's kind, which is the side, and its message."""
    faults = [("sent", fault) for fault in _faults("sent", contact.sent, template.sent)]
    if judge_received:
        found = _faults("received", contact.received, template.received)
        faults += [("received", fault) for fault in found]
    elif template.received[0].report and not contact.received.report:
        faults.append(("received", "the received exchange is missing the report; add it"))
    if template.received[0].has("sec"):
        faults += _ended_sections(contact)
    return faults


def _ended_sections(contact: Contact) -> Iterator[tuple[str, str]]:
    for side, exchange in (("sent", contact.sent), ("received", contact.received)):
        word = exchange.word_of("sec")
        section = places.find(word, exchange.sender.country, "section")
        if section and section.has_ended_by(date_of(contact.line.qso.minute)):
            message = f"{quoted(word)} in the {side} exchange has not been a section since"
            yield side, f"{message} {section.ended}; check it"


def _faults(side: str, exchange: Exchange, patterns: tuple[Pattern, ...]) -> Iterator[str]:
    missing = [what for what in exchange.missing if what != "report"]
    if not exchange.report and all(pattern.report for pattern in patterns):
        missing.insert(0, "report")
    if not exchange.report and not exchange.text:
        yield f"the {side} exchange is missing; add it"
    elif exchange.strays:
        expected = f"expected: {', '.join(missing)}" if missing else "that is one word too many"
        strays = quoted(" ".join(exchange.strays))
        yield f"{strays} in the {side} exchange has the wrong form ({expected}); correct it"
    elif missing:
        yield f"the {side} exchange is missing the {' and '.join(missing)}; add it"
    elif not exchange.in_order or (exchange.joined and exchange.pattern.has("sp")):
        wanted = quoted(" ".join(exchange.to_words()))
        flaw = "has two items in one word" if exchange.in_order else "is in the wrong order"
        yield f"the {side} exchange {quoted(exchange.text)} {flaw}; write {wanted}"
    for field, item in zip(exchange.pattern.fields, exchange.items, strict=True):
        if item and item.values is None and _is_no_place(field, item.word, exchange.sender):
            what = KINDS[field.kinds[0]].what
            yield f"{quoted(item.word)} in the {side} exchange is no {what}; check it"


@lru_cache(maxsize=1024)
def _is_no_place(field: Field, word: str, sender: Sender) -> bool:
    """A US or Canadian call may well be abroad, in the other country or in a territory."""
    if not expects_place(field, sender) or word in _NO_STATE or sender.is_overseas:
        return False
    items = (understand(Pattern(False), field, word, Sender(where)) for where in ("US", "CA"))
    return word != "KG4" and all(item is None or item.values is None for item in items)
