"""The fields that the user wants on every record: --power, the reports and --set."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from rfix.model.modes import ADIF_MODES, default_report
from rfix.model.problems import OptionError, checked_report, checked_watts, quoted
from rfix.model.qso import CODE_FIELD

Pairs = Mapping[str, str] | Iterable[tuple[str, str]]

_OF_ONE_QSO = ("CALL", "QSO_DATE", "TIME_ON", "QSO_DATE_OFF", "TIME_OFF", "FREQ", "BAND")


class Wishes(NamedTuple):
    power: str = ""
    rst_sent: str = ""
    rst_rcvd: str = ""
    log_reports: bool = True
    overwrite: bool = False
    fixed: Mapping[str, str] = {}

    @classmethod
    def of(
        cls,
        power: float | str | None,
        rst_sent: str | None = None,
        rst_rcvd: str | None = None,
        fields: Pairs = (),
        no_rst: bool = False,
        overwrite: bool = False,
    ) -> "Wishes":
        """From the options, which it checks."""
        reports = checked_report("--rst-sent", rst_sent), checked_report("--rst-rcvd", rst_rcvd)
        return cls(checked_watts(power), *reports, not no_rst, overwrite, _checked(fields))

    @property
    def sets_any(self) -> bool:
        return any((self.power, self.rst_sent, self.rst_rcvd, self.fixed))

    def values(self, fields: Mapping[str, str], mode: str = "") -> dict[str, str]:
        """What a record with these fields gets. `mode` counts if they name none."""
        mode = (fields.get("MODE") or fields.get(CODE_FIELD) or mode).upper()
        values = {"TX_PWR": self.power} if self.overwrite or not fields.get("TX_PWR") else {}
        for name, option in (("RST_SENT", self.rst_sent), ("RST_RCVD", self.rst_rcvd)):
            values[name] = "" if fields.get(name) else default_report(option, mode)
        for name, value in self.fixed.items():
            if not values.get(name) and (self.overwrite or not fields.get(name)):
                values[name] = value
        mode_then = (values.get("MODE") or fields.get("MODE", "")).upper()
        if "SUBMODE" in values and ADIF_MODES[values["SUBMODE"].upper()][0] != mode_then:
            del values["SUBMODE"]
        return {name: value for name, value in values.items() if value}


def _checked(pairs: Pairs) -> dict[str, str]:
    given = list(pairs.items() if isinstance(pairs, Mapping) else pairs)
    if not given:
        return {}
    from rfix.formats.adif.types import known_fields, objection

    table = known_fields()
    values: dict[str, str] = {}
    for typed_name, typed_value in given:
        name, value = typed_name.strip().upper(), str(typed_value).strip()
        if name in _OF_ONE_QSO:
            raise OptionError(f"--set cannot give every record the same {name}")
        if name not in table and not re.fullmatch(r"APP_[A-Z\d]+_[A-Z\d_]+", name, re.ASCII):
            from difflib import get_close_matches

            near = "".join(f"; did you mean {each}?" for each in get_close_matches(name, table, 1))
            raise OptionError(f"--set: ADIF has no field {quoted(name)}{near}")
        is_one_line = value and value.isascii() and value.isprintable()
        expected = objection(name, value) or ("" if is_one_line else "one line of ASCII text")
        if name == "SUBMODE" and value.upper() not in {
            sub for _, sub in ADIF_MODES.values() if sub
        }:
            expected = "an ADIF submode"
        if expected:
            raise OptionError(f"--set {name} takes {expected}, not {quoted(value)}")
        if values.setdefault(name, value) != value:
            raise OptionError(f"--set gives {name} two values")
    return values
