"""Reading a QSO line by the columns of a user's own format."""

from rfix._contests.template import SENT_ITEMS, Form
from rfix._core.calls import is_call
from rfix._formats.cabrillo.lines import EXCHANGE

_OPENING = ("FREQ", "MODE", "DATE", "TIME", "MYCALL")
PIECES = ("EXC1", "EXC2", "EXC3", "EXC4")
RECEIVED_ITEMS = ("EXCH", *PIECES)
_MAY_HOLD_BLANKS = ("EXC_S", "EXCHANGE", *RECEIVED_ITEMS)


def rearrange(form: Form, line: str, words: list[str]) -> tuple[list[str], int] | None:
    """The words in Cabrillo's usual order, and the index of the call; None if it does not fit."""
    cells = _by_position(form, line.upper().partition(":")[2].rstrip()) or _by_count(form, words)
    if not cells or not is_call(cells.get("HISCALL", "")):
        return None

    def side(report: str, items: tuple[str, ...]) -> list[str]:
        chosen = [report] if report in cells else []
        chosen += [item for item in cells if item in items]
        return [word for item in chosen for word in cells[item].split() or ["-"]]

    sent, received = side("RST_S", SENT_ITEMS), side("RST_R", RECEIVED_ITEMS)
    opening = [cells.get(item, "") for item in _OPENING]
    rearranged = [words[0], *opening, *sent, cells["HISCALL"], *received]
    return rearranged + cells.get("TX", "").split(), EXCHANGE + len(sent)


def _by_position(form: Form, line: str) -> dict[str, str]:
    cells, position = {}, 0
    for column in form.qso:
        gap, cell = line[position : position + 1], line[position + 1 : position + 1 + column.width]
        cells[column.item] = cell.strip()
        if gap.strip() or (len(cell.split()) > 1 and column.item not in _MAY_HOLD_BLANKS):
            return {}
        position += 1 + column.width
    return cells if len(line) <= position else {}


def _by_count(form: Form, words: list[str]) -> dict[str, str]:
    if len(words) - 1 != len(form.qso):
        return {}
    return {column.item: word for column, word in zip(form.qso, words[1:], strict=True)}
