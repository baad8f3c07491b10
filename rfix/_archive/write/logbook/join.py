"""Making one record of a QSO's witnesses. The first is the base; the others add what it lacks."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rfix._archive.source import Role
from rfix._archive.write.logbook import agreement
from rfix._archive.write.logbook.agreement import Record
from rfix._archive.write.logbook.record import Witness
from rfix._core.bands import format_mhz
from rfix._core.calls import plain_call
from rfix._core.qso import CODE_FIELD, Qso
from rfix._formats.adif.write import time_fields

_CALLS = ("CALL", "STATION_CALLSIGN", "OPERATOR", "OWNER_CALLSIGN")
_STATUS = re.compile(r"QSL_(?:RCVD|SENT)$|_STATUS$")
_DONE = ("Y", "V")  # yes, and verified
# If a witness's value of the first field gives way, its values of these make no sense either.
_DEPENDENTS = {
    "DXCC": ("STATE", "CNTY"),
    "STATE": ("CNTY",),
    "MY_DXCC": ("MY_STATE", "MY_CNTY"),
    "MY_STATE": ("MY_CNTY",),
    "SIG": ("SIG_INFO",),
    "BAND": ("BAND_RX", "FREQ_RX"),
    "TIME_ON": ("QSO_DATE_OFF", "TIME_OFF"),
}


class Loss(NamedTuple):
    """A value that gave way."""

    name: str
    witness: Witness
    is_outdated: bool  # only a status that has moved on since


def joined(witnesses: Sequence[Witness], frequency: Qso | None) -> tuple[Record, list[Loss]]:
    """`frequency` is the QSO whose measurement counts, if there is one."""
    base = witnesses[0]
    record = base.fields.copy()
    if len(witnesses) > 1:
        for witness in witnesses[1:]:
            record |= witness.fields  # the base's order first ...
        for witness in witnesses[-2::-1]:
            record |= witness.fields  # ... and its values last
        _set_mode(record, witnesses)
    identity = identity_of(witnesses)
    _set_call(record, witnesses, identity)
    _set_time(record, witnesses, identity)
    _set_band_and_frequency(record, witnesses, identity, frequency)

    losses = _losses(record, witnesses)
    if losses:
        _keep_confirmations(record, losses)
        _drop_dependents(record, witnesses, losses)
        losses = _losses(record, witnesses)
    return record, losses


def identity_of(witnesses: Sequence[Witness]) -> Witness:
    """Whose call, time and band count. An entry's corrections beat the logger's export."""
    base = witnesses[0]
    if base.file.role is Role.EXPORT:
        return next((each for each in witnesses if each.file.role is Role.ENTRY), base)
    return base


def _set_call(record: Record, witnesses: Sequence[Witness], identity: Witness) -> None:
    call = identity.fields["CALL"]
    for witness in witnesses:
        if witness.qso.call != identity.qso.call and agreement.is_cut_from(call, witness.qso.call):
            call = witness.qso.call
    if call.upper() != record["CALL"].upper():
        record["CALL"] = call
    for name in _CALLS:
        if not record.get(name, "").isascii():
            record[name] = plain_call(record[name].upper())


def _set_time(record: Record, witnesses: Sequence[Witness], identity: Witness) -> None:
    base = witnesses[0]
    timed = identity if _corrects_time(identity.qso, base.qso) else base
    if "TIME_ON" not in timed.fields:  # its time is the QSO's end
        timed = next((each for each in witnesses if "TIME_ON" in each.fields), timed)
    minute, second = timed.qso.minute, timed.qso.second
    for other in (witness.qso for witness in witnesses if witness.qso.second and not second):
        may_move = timed.file.role is not Role.LOGBOOK
        is_rounded = may_move and agreement.is_rounded_up(minute, other.minute, other.second)
        if other.minute == minute or is_rounded:
            minute, second = other.minute, other.second
    if "TIME_ON" not in base.fields or (minute, second) != (base.qso.minute, base.qso.second):
        record.update(time_fields(minute))
        record["TIME_ON"] += f"{second:02}" if second else ""


def _corrects_time(entry: Qso, base: Qso) -> bool:
    """A program that rounds, or writes the QSO's end, has not corrected anything."""
    if entry.minute in (base.minute, base.minute + base.duration):
        return False
    return not agreement.is_rounded_up(entry.minute, base.minute, base.second)


def _set_mode(record: Record, witnesses: Sequence[Witness]) -> None:
    best = witnesses[0]
    for witness in witnesses[1:]:
        if "MODE" in witness.fields and _is_more_exact(witness, best):
            best = witness
    if "MODE" in best.fields:
        record["MODE"] = best.fields["MODE"]
        record.pop(CODE_FIELD, None)
    if "SUBMODE" in best.fields:
        record["SUBMODE"] = best.fields["SUBMODE"]
    elif "SUBMODE" in record:
        owner = next(each for each in witnesses if "SUBMODE" in each.fields)
        if owner.exact_mode != best.exact_mode or owner.fields.get("MODE") != record.get("MODE"):
            del record["SUBMODE"]


def _is_more_exact(one: Witness, other: Witness) -> bool:
    if one.qso.mode == other.qso.mode:
        return "MODE" not in other.fields
    (mode, submode), (other_mode, other_submode) = one.exact_mode, other.exact_mode
    if not other_mode:
        return bool(mode) or "MODE" not in other.fields
    return mode == other_mode and bool(submode) and not other_submode


def _set_band_and_frequency(
    record: Record, witnesses: Sequence[Witness], identity: Witness, frequency: Qso | None
) -> None:
    base = witnesses[0]
    band = identity.qso.band or next((each.qso.band for each in witnesses if each.qso.band), None)
    if band and record.get("BAND", "").lower() != band.name:
        record["BAND"] = band.name
    if frequency:
        # The user's own spelling of the value stays.
        if (
            base.file.role is Role.ENTRY
            or agreement.hz(base.fields.get("FREQ", "")) != frequency.hz
        ):
            record["FREQ"] = format_mhz(frequency.hz, frequency.step)
    elif "FREQ" not in base.fields or base.qso.band is not band:
        record.pop("FREQ", None)  # a stock value stays in its own record only
    if "FREQ_RX" in record:
        _follow_frequency(record, next(w.fields for w in witnesses if "FREQ_RX" in w.fields))


def _follow_frequency(record: Record, original: Record) -> None:
    """A FREQ_RX that only repeated its FREQ follows it. Otherwise the QSO would read as split."""
    if not agreement.repeats_frequency(original) or original["FREQ"] == record.get("FREQ"):
        return
    if "FREQ" in record:
        record["FREQ_RX"] = record["FREQ"]
    else:
        del record["FREQ_RX"]


def _losses(record: Record, witnesses: Sequence[Witness]) -> list[Loss]:
    losses = []
    for witness in witnesses:
        for name, value in witness.fields.items():
            if record.get(name) != value and not agreement.is_said(name, witness, record):
                is_done = record.get(name, "").upper() in _DONE
                losses.append(Loss(name, witness, is_outdated=is_done and _is_status(name)))
    return losses


@lru_cache(maxsize=1024)
def _is_status(name: str) -> bool:
    return bool(_STATUS.search(name))


def _keep_confirmations(record: Record, losses: list[Loss]) -> None:
    for name, witness, is_outdated in losses:
        if _is_status(name) and not is_outdated and witness.fields[name].upper() in _DONE:
            record[name] = witness.fields[name]


def _drop_dependents(record: Record, witnesses: Sequence[Witness], losses: list[Loss]) -> None:
    for name in {loss.name for loss in losses}.intersection(_DEPENDENTS):
        losers = {loss.witness.qso for loss in losses if loss.name == name}
        for dependent in _DEPENDENTS[name]:
            sound = [w for w in witnesses if dependent in w.fields and w.qso not in losers]
            values = [witness.fields[dependent] for witness in sound]
            if not values:
                record.pop(dependent, None)
            elif dependent != "FREQ_RX" and dependent in record:
                record[dependent] = values[0]
