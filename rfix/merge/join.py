"""Joining a QSO's records into one. The first is the base; the others add what it lacks."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from rfix.formats.adif.write import time_fields
from rfix.merge import agreement
from rfix.merge.agreement import is_said
from rfix.merge.record import Fields, Record
from rfix.model.bands import format_mhz
from rfix.model.calls import plain_call
from rfix.model.problems import Level, Problem, counted, quoted
from rfix.model.qso import CODE_FIELD, Qso
from rfix.model.words import field_in_words, listed
from rfix.pairing.findings import Finding
from rfix.pairing.matcher import Kind
from rfix.reading.source import Role, Source

_CALLS = ("CALL", "STATION_CALLSIGN", "OPERATOR", "OWNER_CALLSIGN")
_STATUS = re.compile(r"QSL_(?:RCVD|SENT)$|_STATUS$")
_DONE = ("Y", "V")  # yes, and verified
# If a record's value of the first field gives way, its values of these make no sense either.
_DEPENDENTS = {
    "DXCC": ("STATE", "CNTY"),
    "STATE": ("CNTY",),
    "MY_DXCC": ("MY_STATE", "MY_CNTY"),
    "MY_STATE": ("MY_CNTY",),
    "SIG": ("SIG_INFO",),
    "BAND": ("BAND_RX", "FREQ_RX"),
    "TIME_ON": ("QSO_DATE_OFF", "TIME_OFF"),
}

_EXAMPLES = 2


class Loss(NamedTuple):
    """A value that gave way."""

    name: str
    record: Record
    is_expected: bool  # it is a status that has moved on since, or the user has decided so


def join(records: Sequence[Record], finding: Finding) -> tuple[Fields, list[Loss]]:
    """`records` are those of the finding, with their fields."""
    base = records[0]
    joined = base.fields.copy()
    if len(records) > 1:
        for record in records[1:]:
            joined |= record.fields  # the base's order first ...
        for record in records[-2::-1]:
            joined |= record.fields  # ... and its values last
        if CODE_FIELD in joined or "SUBMODE" in joined or _differ_in_mode(finding):
            _set_mode(joined, records)
    identity = records[finding.records.index(finding.identity)]
    # The usual records agree on the call and the minute, and then the base's stand.
    call, minute, second = base.qso.call, base.qso.minute, base.qso.second
    for qso in finding.records:
        if qso.call != call or identity is not base:
            _set_call(joined, records, identity)
            break
    for qso in finding.records:
        if qso.minute != minute or qso.second > second or "TIME_ON" not in base.fields:
            _set_time(joined, records, identity)
            break
    for name in _CALLS:
        if name in joined and not joined[name].isascii():
            joined[name] = plain_call(joined[name].upper())
    _set_band_and_frequency(joined, records, finding)

    losses = _losses(joined, records)
    if losses:
        _keep_confirmations(joined, losses)
        _drop_dependents(joined, records, losses)
        losses = _losses(joined, records)
        if any(match.kind in (Kind.CHOSEN, Kind.KEPT) for match in finding.matches):
            losses = [e._replace(is_expected=True) if e.name == "FREQ" else e for e in losses]
    return joined, losses


def _set_call(joined: Fields, records: Sequence[Record], identity: Record) -> None:
    call = identity.fields["CALL"]
    for record in records:
        if record.qso.call != identity.qso.call and agreement.is_cut_from(call, record.qso.call):
            call = record.qso.call
    if call.upper() != joined["CALL"].upper():
        joined["CALL"] = call


def _set_time(joined: Fields, records: Sequence[Record], identity: Record) -> None:
    base = records[0]
    timed = identity if _corrects_time(identity.qso, base.qso) else base
    if "TIME_ON" not in timed.fields:  # its time is the QSO's end
        timed = next((each for each in records if "TIME_ON" in each.fields), timed)
    minute, second = timed.qso.minute, timed.qso.second
    for other in (record.qso for record in records if record.qso.second and not second):
        may_move = timed.file.role is not Role.LOGBOOK
        is_rounded = may_move and agreement.is_rounded_up(minute, other.minute, other.second)
        if other.minute == minute or is_rounded:
            minute, second = other.minute, other.second
    if "TIME_ON" not in base.fields or (minute, second) != (base.qso.minute, base.qso.second):
        joined.update(time_fields(minute))
        joined["TIME_ON"] += f"{second:02}" if second else ""


def _corrects_time(entry: Qso, base: Qso) -> bool:
    """A program that rounds, or writes the QSO's end, has not corrected anything."""
    if entry.minute in (base.minute, base.minute + base.duration):
        return False
    return not agreement.is_rounded_up(entry.minute, base.minute, base.second)


def _differ_in_mode(finding: Finding) -> bool:
    return len({record.mode for record in finding.records}) > 1


def _set_mode(joined: Fields, records: Sequence[Record]) -> None:
    best = records[0]
    for record in records[1:]:
        if "MODE" in record.fields and _is_more_exact(record, best):
            best = record
    if "MODE" in best.fields:
        joined["MODE"] = best.fields["MODE"]
        joined.pop(CODE_FIELD, None)
    if "SUBMODE" in best.fields:
        joined["SUBMODE"] = best.fields["SUBMODE"]
    elif "SUBMODE" in joined:
        owner = next(each for each in records if "SUBMODE" in each.fields)
        if owner.exact_mode != best.exact_mode or owner.fields.get("MODE") != joined.get("MODE"):
            del joined["SUBMODE"]


def _is_more_exact(one: Record, other: Record) -> bool:
    if one.qso.mode == other.qso.mode:
        return "MODE" not in other.fields
    (mode, submode), (other_mode, other_submode) = one.exact_mode, other.exact_mode
    if not other_mode:
        return bool(mode) or "MODE" not in other.fields
    return mode == other_mode and bool(submode) and not other_submode


def _set_band_and_frequency(joined: Fields, records: Sequence[Record], finding: Finding) -> None:
    base, band, frequency = records[0], finding.band, finding.frequency
    if band and joined.get("BAND", "").lower() != band.name:
        joined["BAND"] = band.name
    if frequency:
        # The user's own spelling of the value stays.
        own = base.fields.get("FREQ")
        if not own or base.file.is_entry or agreement.hz(own) != frequency.hz:
            joined["FREQ"] = format_mhz(frequency.hz, frequency.step)
    elif "FREQ" not in base.fields or base.qso.band is not band:
        joined.pop("FREQ", None)  # a stock value stays in its own record only
    if "FREQ_RX" in joined:
        _follow_frequency(joined, next(each.fields for each in records if "FREQ_RX" in each.fields))


def _follow_frequency(joined: Fields, original: Fields) -> None:
    """A FREQ_RX that only repeated its FREQ follows it. Otherwise the QSO would read as split."""
    if not agreement.repeats_frequency(original) or original["FREQ"] == joined.get("FREQ"):
        return
    if "FREQ" in joined:
        joined["FREQ_RX"] = joined["FREQ"]
    else:
        del joined["FREQ_RX"]


def _losses(joined: Fields, records: Sequence[Record]) -> list[Loss]:
    losses, kept = [], joined.get
    for record in records:
        for name, value in record.fields.items():
            if kept(name) != value and not agreement.is_said(name, record, joined):
                is_done = joined.get(name, "").upper() in _DONE
                losses.append(Loss(name, record, is_expected=is_done and _is_status(name)))
    return losses


@lru_cache(maxsize=1024)
def _is_status(name: str) -> bool:
    return bool(_STATUS.search(name))


def _keep_confirmations(joined: Fields, losses: list[Loss]) -> None:
    for name, record, is_expected in losses:
        if _is_status(name) and not is_expected and record.fields[name].upper() in _DONE:
            joined[name] = record.fields[name]


def _drop_dependents(joined: Fields, records: Sequence[Record], losses: list[Loss]) -> None:
    for name in {loss.name for loss in losses}.intersection(_DEPENDENTS):
        losers = {loss.record.qso for loss in losses if loss.name == name}
        for dependent in _DEPENDENTS[name]:
            sound = [
                each for each in records if dependent in each.fields and each.qso not in losers
            ]
            values = [record.fields[dependent] for record in sound]
            if not values:
                joined.pop(dependent, None)
            elif dependent != "FREQ_RX" and dependent in joined:
                joined[dependent] = values[0]


@dataclass
class Dispute:
    """All the values of one file that gave way."""

    winners: dict[Source, None] = field(default_factory=dict)
    names: set[str] = field(default_factory=set)
    qsos: set[Qso] = field(default_factory=set)
    examples: list[str] = field(default_factory=list)


def note_losses(
    disputes: dict[Source, Dispute], joined: Fields, records: Sequence[Record], losses: list[Loss]
) -> None:
    qso = records[0].qso
    for name, loser, _ in (loss for loss in losses if not loss.is_expected):
        dispute = disputes.setdefault(loser.file, Dispute())
        if qso not in dispute.qsos and len(dispute.examples) < _EXAMPLES:
            dispute.examples.append(f"{quoted(loser.fields[name])} for {qso}")
        dispute.winners[_winner(name, joined, records, loser).file] = None
        dispute.names.add(name)
        dispute.qsos.add(qso)


def dispute_messages(disputes: dict[Source, Dispute]) -> Iterator[Problem]:
    for loser, dispute in disputes.items():
        what = listed(sorted(map(field_in_words, dispute.names)), "or", most=5)
        names = ("its first records" if each is loser else each.name for each in dispute.winners)
        message = (
            f"this file has another {what} for {counted(len(dispute.qsos), 'QSO')}, such as "
            f"{listed(dispute.examples)}; the values from {listed(names, most=2)} were kept"
        )
        # A log never had the later corrections, and the logbook is what the user has settled on.
        is_usual = loser.role is Role.LOG or all(f.role is Role.LOGBOOK for f in dispute.winners)
        level: Level = "note" if is_usual else "warning"
        yield Problem(loser.name, 0, "disagrees", message, level)


def _winner(name: str, joined: Fields, records: Sequence[Record], loser: Record) -> Record:
    others = [record for record in records if record is not loser] or [loser]
    having = [record for record in others if name in record.fields]
    exactly = (each for each in having if each.fields[name] == joined.get(name))
    in_effect = (each for each in having if is_said(name, each, joined))
    return next(exactly, None) or next(in_effect, others[0])
