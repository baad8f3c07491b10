"""What the conditions of a DXLog.net definition can ask about a QSO."""

import re

from rfix._cabrillo.forms import SENT_ITEMS
from rfix._calls import locating_part
from rfix._check.general import Checked
from rfix._contests.dxlog import ENTRY_FIELDS, Definition
from rfix._contests.template import Template
from rfix._exchange.words import Exchange
from rfix._modes import cabrillo_code
from rfix._rules.countries import Countries

BAND, MODE = "BAND", "MODE"


class Gatherer:
    def __init__(
        self, definition: Definition, template: Template, countries: Countries | None
    ) -> None:
        items = template.form.items if template.form else ["EXCHANGE", "EXC1"]
        self.entry_fields = [ENTRY_FIELDS[item] for item in items if item in ENTRY_FIELDS]
        self._sent_items = [item for item in items if item in SENT_ITEMS]
        self._zones = [
            name for name in self.entry_fields if definition.kind_of(name).endswith(("cq", "itu"))
        ]
        self._bands, self._modes = definition.bands(), definition.modes()
        self._countries = countries

    def facts(self, each: Checked) -> dict[str, str]:
        line, qso = each.line, each.line.qso
        facts = {
            "DEST->CALL": qso.call,
            "SOURCE->CALL": line.own_call,
            "CONFIG->CALL": line.own_call,
        }
        facts["SOURCE->PFX"] = facts["SOURCE->WPX"] = _wpx_prefix(line.own_call)
        facts[MODE] = self._mode(qso.mode)
        if qso.band in self._bands:
            facts[BAND] = self._bands[qso.band]
        if self._countries:
            for scope, call in (("SOURCE", line.own_call), ("DEST", qso.call)):
                facts[f"{scope}->DXCC"], facts[f"{scope}->CONT"] = self._countries.find(call)
        for name, value in _spread(self.entry_fields, each.received).items():
            facts[f"DEST->{name}"] = _zone(value) if name in self._zones else value
        sent = _spread(self._sent_items, each.sent)
        if "MYCQZONE" in sent:
            facts["CONFIG->CQZONE"] = _zone(sent["MYCQZONE"])
        if (own := sent.get("EXCHANGE", facts.get("CONFIG->CQZONE"))) is not None:
            facts["CONFIG->EXCHANGE"] = own
        return facts

    def _mode(self, written: str) -> str:
        """The definition's name for the mode of a line."""
        codes = (written, cabrillo_code(written))
        names = (name for code in codes for name, its in self._modes.items() if its == code)
        return next(names, written)


def _spread(names: list[str], exchange: Exchange) -> dict[str, str]:
    """A word for each name, in order; the last takes what is left."""
    words = [word if word.strip("-") else "" for word in exchange.words]
    last = max(len(names) - 1, 0)
    values = [*words[:last], *[""] * (last - len(words)), " ".join(words[last:]).strip()]
    return dict(zip(names, values, strict=False))


def _zone(value: str) -> str:
    """Definitions expect two digits, as DXLog.net writes them; other loggers write 9 for 09."""
    return value.zfill(2) if value.isdigit() else value


def _wpx_prefix(call: str) -> str:
    part = locating_part(call) or call
    match = re.match(r".[A-Z]*\d+", part)
    return match[0] if match else f"{part[:2]}0"
