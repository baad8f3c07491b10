"""An exchange as the items of a form's columns."""

import re

from rfix._contests.exchange.kinds import KINDS
from rfix._contests.exchange.model import deal
from rfix._contests.template import Form
from rfix._files.encoding import to_ascii
from rfix._formats.cabrillo.forms import PIECES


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
        placed = dict(zip(names, deal(pieces, len(names)), strict=True))
        lost = [] if names else pieces
    return {"EXCH": whole, **placed}, [] if "EXCH" in wanted else lost
