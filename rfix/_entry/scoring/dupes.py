"""What makes a second QSO with a station a dupe."""

from collections.abc import Callable, Hashable

from rfix._contests.exchange.model import Exchange
from rfix._contests.template import Template
from rfix._core.modes import family
from rfix._entry.layout import Contact

# Where the rule is not known, only a QSO that repeats all of this is worth a mention.
_NARROWEST = ("band", "mode", "place")


def _place(exchange: Exchange) -> str:
    return exchange.word_of("loc") or exchange.word_of("grid", "grid4")[:4]


def dupe_key(template: Template) -> Callable[[Contact], Hashable]:
    """A function that gives two QSOs the same key if the second is a dupe."""
    scope = _NARROWEST if template.dupes is None else template.dupes
    by_band, by_mode, by_place = (name in scope for name in _NARROWEST)
    names = template.entry_fields
    columns = [at for at, name in enumerate(names) if name in scope]

    def key(contact: Contact) -> Hashable:
        qso = contact.line.qso
        mode = family(qso.mode) or qso.mode if by_mode else ""
        usual = qso.call, qso.band if by_band else None, mode
        if by_place:  # a rover or a mobile counts again from each new place, and so for it do we
            return *usual, _place(contact.sent), _place(contact.received)
        if columns:
            values = contact.received.columns(len(names))
            return *usual, *(values[at].lstrip("0") for at in columns)
        return usual

    return key
