"""Holding a batch's files against the truth."""

import re
from collections import Counter
from dataclasses import dataclass, field

from archives.life import EDGES, MATE

_TAG = re.compile(rb"<(\w+)(?::(\d+)(?::\w)?)?>")


def records_in(data):
    """ADI whose lengths count bytes, as a list of dicts."""
    records, fields, position = [], {}, 0
    while tag := _TAG.search(data, position):
        name, position = tag[1].decode().upper(), tag.end() + int(tag[2] or 0)
        if name == "EOR":
            records.append(fields)
        if name in ("EOR", "EOH"):
            fields = {}
        else:
            assert name not in fields
            fields[name] = data[tag.end() : position].decode()
    return records


def key_of_record(record):
    return record["QSO_DATE"], record["TIME_ON"][:4], record["CALL"], record["BAND"].upper()


def key_of_contact(contact):
    return f"{contact.utc:%Y%m%d}", f"{contact.utc:%H%M}", contact.call, f"{contact.metres}M"


def is_true(mhz, contact):
    return 0 <= contact.hz - round(float(mhz) * 1e6) < 1000


@dataclass
class Audit:
    faults: Counter = field(default_factory=Counter)
    restorable: int = 0  # records of the general logbook for which some file has the frequency
    restored: int = 0


def audit(archive, files, logbook_copy):
    """`files` are a batch's, with the archive's folder `old` as their top."""
    result = Audit()
    _audit_logbook(archive, records_in(files["logbook.adi"]), result.faults)
    audit_mended(archive, files[logbook_copy], result)
    for name, contacts in archive.entries.items():
        before = re.findall(rb"(?m)^QSO: +(\d+)", archive.files[name])
        after = re.findall(rb"(?m)^QSO: +(\d+)", files.get(name[4:], archive.files[name]))
        for old, new, contact in zip(before, after, contacts, strict=True):
            result.faults["wrong frequency"] += new != old and int(new) != contact.hz // 1000
    had = {contact for contact, _ in archive.records}
    lacking = Counter(
        key_of_contact(c) for c in archive.contacts if c not in had and c.station != MATE
    )
    offered = Counter(map(key_of_record, records_in(files.get("missing.adi", b""))))
    result.faults["not in missing.adi"] = (lacking - offered).total()
    result.faults["wrongly in missing.adi"] = (offered - lacking).total()
    result.faults = +result.faults
    return result


def _audit_logbook(archive, records, faults):
    wanted, found = (
        Counter(map(key_of_contact, archive.contacts)),
        Counter(map(key_of_record, records)),
    )
    faults["lost"], faults["doubled"] = (wanted - found).total(), (found - wanted).total()
    by_key = {
        (*key_of_record(each), each.get("STATION_CALLSIGN") == MATE): each for each in records
    }
    given = {}
    for contact, fields in archive.records + archive.exported:
        given.setdefault(contact, []).append(fields)
    for contact in archive.contacts:
        record = by_key.get((*key_of_contact(contact), contact.station == MATE), {})
        if "FREQ" in record and not is_true(record["FREQ"], contact):
            faults["wrong frequency"] += contact in archive.measured and _is_measured(
                record, contact
            )
        for fields in given.get(contact, ()):
            faults["lost a field"] += not all(_has(record, *each) for each in fields.items())


def _is_measured(record, contact):
    """Not a band's edge or a stock value, which stay in their own record."""
    return round(float(record["FREQ"]) * 1000) - EDGES[contact.metres] not in (0, 25, 175, 200)


def _has(record, name, value):
    kept = record.get(name)
    if name in ("FREQ", "FREQ_RX"):
        return kept is not None and record["FREQ"] == kept
    if name == "TIME_ON":
        return kept is not None and f"{kept}00".startswith(value.removesuffix("00"))
    return kept == value or (name.endswith("QSL_RCVD") and kept == "Y")


def audit_mended(archive, data, result):
    """The general logbook's copy: true frequencies, and no other byte changed."""
    original = archive.files["my-logbook.adi"]
    frequencies = rb"<FREQ(?:_RX)?:\d+>[\d.]+"
    changed = re.sub(frequencies, b"", data) != re.sub(frequencies, b"", original)
    result.faults["other bytes changed"] += changed
    for (contact, before), after in zip(archive.records, records_in(data), strict=True):
        is_right = "FREQ" in after and is_true(after["FREQ"], contact)
        result.faults["wrong frequency"] += not is_right and after.get("FREQ") != before.get("FREQ")
        result.faults["left split"] += after.get("FREQ_RX") not in (None, after.get("FREQ"))
        if contact in archive.measured:
            result.restorable += 1
            result.restored += is_right
