"""Which fields adifrfix sets in a record, apart from FREQ."""

from collections.abc import Mapping
from typing import NamedTuple

from rfix.formats.adif import fixed
from rfix.formats.adif.qsos import Radio, lacks_frequency
from rfix.formats.adif.write import field
from rfix.model.bands import BY_NAME, MHZ, Band, parse_frequency
from rfix.model.modes import ADIF_MODES, default_report
from rfix.model.problems import Remedy, advice, checked_report, checked_watts, quoted


class Wishes(NamedTuple):
    power: str
    rst_sent: str = ""
    rst_rcvd: str = ""
    log_reports: bool = True
    overwrite: bool = False
    fixed: Mapping[str, str] = {}


def wishes(
    power: float | str | None,
    rst_sent: str | None,
    rst_rcvd: str | None,
    no_rst: bool,
    overwrite: bool,
    fields: fixed.Pairs,
) -> Wishes:
    """The options, checked."""
    return Wishes(
        power=checked_watts(power),
        rst_sent=checked_report("--rst-sent", rst_sent),
        rst_rcvd=checked_report("--rst-rcvd", rst_rcvd),
        log_reports=not no_rst,
        overwrite=overwrite,
        fixed=fixed.checked(fields),
    )


class Plan(NamedTuple):
    values: dict[str, str]  # all that is set
    replaced: dict[str, str]  # those of them that the record has already
    added: str  # the others, as ADI
    flaws: list[tuple[str, str]]  # kind and message of what a logbook will still dislike

    @property
    def in_words(self) -> str:
        return " ".join(map("=".join, self.values.items())) if self.values else ""


def plan(
    wishes: Wishes,
    has: Radio,
    gets_frequency: bool = False,
    band: Band | None = None,
    mode: str = "",
    rst_sent: str = "",
    rst_rcvd: str = "",
) -> Plan:
    """The last four arguments are from the log, for a record that was matched."""
    values = _band(has, band, gets_frequency, wishes.overwrite) | _mode(has, mode)
    if wishes.power and (wishes.overwrite or not has.TX_PWR):
        values["TX_PWR"] = wishes.power
    for name, old, logged, option in (
        ("RST_SENT", has.RST_SENT, rst_sent, wishes.rst_sent),
        ("RST_RCVD", has.RST_RCVD, rst_rcvd, wishes.rst_rcvd),
    ):
        if logged and wishes.log_reports and (wishes.overwrite or not old):
            values[name] = logged
        elif not old:
            values[name] = default_report(option, (has.MODE or mode).upper())
    mode_now = (has.MODE or values.get("MODE") or wishes.fixed.get("MODE", "")).upper()
    for name, value in wishes.fixed.items():
        suits = name != "SUBMODE" or ADIF_MODES[value.upper()][0] == mode_now
        if suits and not values.get(name) and (wishes.overwrite or not has.value(name)):
            values[name] = value

    values = {name: value for name, value in values.items() if value and value != has.value(name)}
    replaced = {name: value for name, value in values.items() if has.value(name) is not None}
    added = "".join(field(name, value) for name, value in values.items() if name not in replaced)
    flaws: list[tuple[str, str]] = []
    if has.BAND and has.BAND.upper() not in BY_NAME and "BAND" not in values:
        cause = f"the band {quoted(has.BAND)} is invalid"
        flaws.append(
            (
                "invalid-band",
                advice(cause, Remedy.OVERWRITE, "use --overwrite to set the log's band"),
            )
        )
    if band and not has.MODE and "MODE" not in values:
        message = (
            "this QSO has no mode, and the log does not say which one was used; set it by hand"
        )
        flaws.append(("no-mode", message))
    return Plan(values, replaced, added, flaws)


def with_additions(plan: Plan, additions: dict[str, str], record: Mapping[str, str]) -> Plan:
    """The record lacks these values, but may have their fields, empty."""
    values = {name: value for name, value in additions.items() if name not in plan.values}
    replaced = {name: value for name, value in values.items() if name in record}
    added = "".join(field(name, value) for name, value in values.items() if name not in record)
    return Plan(plan.values | values, plan.replaced | replaced, plan.added + added, plan.flaws)


def _band(has: Radio, band: Band | None, gets_frequency: bool, overwrite: bool) -> dict[str, str]:
    if not band or (has.BAND and (not overwrite or has.BAND.upper() in BY_NAME)):
        return {}
    keeps_frequency = not gets_frequency and not lacks_frequency(has.FREQ)
    would_contradict = keeps_frequency and parse_frequency(has.FREQ or "", MHZ)[0] not in band
    return {} if would_contradict else {"BAND": band.name}


def _mode(has: Radio, logged: str) -> dict[str, str]:
    if has.MODE or logged not in ADIF_MODES:
        return {}
    mode, submode = ADIF_MODES[logged]
    if not has.SUBMODE:
        return {"MODE": mode, "SUBMODE": submode}
    return {"MODE": mode} if ADIF_MODES.get(has.SUBMODE.upper(), ("", ""))[0] == mode else {}
