"""The files that such a life leaves behind."""

import os
import random
from dataclasses import dataclass, field, replace
from datetime import timedelta

from archives import life
from archives.life import EDGES

LOGBOOK = "my-logbook.adi"
_NAMES = ["Jürgen", "Иван", "太郎", "José", "ΝΙΚΟΣ", "Bob", "Ann", "Al", "Sue"]


@dataclass
class Archive:
    files: dict = field(default_factory=dict)  # by name, the oldest first
    contacts: list = field(default_factory=list)  # all that belong in logbook.adi
    measured: set = field(default_factory=set)  # some file has their true frequency
    records: list = field(default_factory=list)  # (contact, fields) of the general logbook
    exported: list = field(default_factory=list)  # the same, of every other ADIF file
    entries: dict = field(default_factory=dict)  # the contacts of each Cabrillo file
    not_wanted: set = field(default_factory=set)  # a team's, which the user keeps out

    def write(self, folder, names=None):
        """`names` may give the files others. Their ages stay."""
        for age, (name, data) in enumerate(self.files.items()):
            path = folder / (names[name] if names else name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
            os.utime(path, (1e9 + 60 * age,) * 2)


def _trlog(contacts, has_serials, is_long=False):
    rows = []
    for each in contacts:
        figure = f"{each.sent:4}" if has_serials else f".{each.hz // 1000 % 1000:03}"
        row = f"{each.metres:3}{each.mode:3} {each.utc:%d-%b-%y %H:%M} {figure}  {each.call:15}"
        row += f"{each.report:5}{each.report:5}{each.got:23}3"
        if is_long:
            row += f" Seconds={each.utc:%S} Frequency={each.hz} NumberSent={each.sent} Radio=One"
        rows.append(f"{row}\r\n")
    return "".join(rows).encode()


def _tlf(contacts):
    rows = (
        f"{each.metres:3}{each.mode:3} {each.utc:%d-%b-%y %H:%M} {each.sent:04}  {each.call:15}"
        f"{each.report:5}{each.report:5}{each.got:22} 3  {each.hz // 100 / 10:7.1f}\n"
        for each in contacts
    )
    return "".join(rows).encode()


def _stock_khz(contact):
    return EDGES[contact.metres] + (
        25 if contact.mode == "CW" else 200 - 25 * (contact.metres == 160)
    )


def cabrillo(name, contacts, khz):
    station = contacts[0].station
    rows = ["START-OF-LOG: 3.0", f"CALLSIGN: {station}", f"CONTEST: {name}"]
    for each in contacts:
        sent = f"{each.sent:03}" if "WPX" in name else "4"
        rows.append(
            f"QSO: {khz(each):5} {each.mode.replace('SSB', 'PH')} {each.utc:%Y-%m-%d %H%M} "
            f"{station:13} {each.report:3} {sent:6} {each.call:13} {each.report:3} {each.got}"
        )
    return "\r\n".join([*rows, "END-OF-LOG:", ""]).encode()


def adif(program, records):
    rows = (
        "".join(f"<{name}:{len(value.encode())}>{value} " for name, value in fields.items())
        for _, fields in records
    )
    head = f"Export\n<PROGRAMID:{len(program)}>{program} <EOH>\n"
    return (head + "".join(f"{row}<EOR>\n" for row in rows)).encode()


def fields(contact, clock="%H%M"):
    return {
        "CALL": contact.call,
        "QSO_DATE": f"{contact.utc:%Y%m%d}",
        "TIME_ON": contact.utc.strftime(clock),
        "BAND": f"{contact.metres}M",
        "MODE": contact.mode,
        "RST_SENT": contact.report,
        "RST_RCVD": contact.report,
    }


def _busted(chance, contacts):
    """As first copied: a few calls have their last letter wrong."""
    wrong = set(chance.sample(contacts[1:-1], 2))
    return [
        replace(each, call=each.call[:-1] + ("Q" if each.call[-1] != "Q" else "Z"))
        if each in wrong
        else each
        for each in contacts
    ]


def _add_logs(archive, chance, folder, contest, longlog):
    contacts, has_serials = contest.contacts, "WPX" in contest.name
    as_logged = _busted(chance, contacts) if chance.random() < 0.3 else contacts
    if chance.random() < 0.3:
        archive.files[f"{folder}/tlf.log"] = _tlf(contacts)
    else:
        if chance.random() < 0.25:
            archive.files[f"{folder}/LOG.BAK"] = _trlog(contacts[: len(contacts) // 2], has_serials)
        archive.files[f"{folder}/LOG.DAT"] = _trlog(contacts, has_serials)
        if has_serials or chance.random() < 0.3:
            everything = sorted(as_logged + contest.deleted, key=lambda each: each.utc)
            longlog.append(_trlog(everything, has_serials, is_long=True))
    archive.measured.update(contacts)


def _add_entry(archive, chance, folder, contest):
    contacts, style = contest.contacts, chance.choice(("band", "band", "band", "kHz", "stock"))
    khz = {
        "band": lambda each: EDGES[each.metres],
        "kHz": lambda each: each.hz // 1000,
        "stock": _stock_khz,
    }[style]
    if chance.random() < 0.25:
        archive.files[f"{folder}/draft.cbr"] = cabrillo(
            contest.name, _busted(chance, contacts), khz
        )
        archive.entries[f"{folder}/draft.cbr"] = contacts
    name = f"{folder}/{contacts[0].station}.cbr"
    archive.files[name], archive.entries[name] = cabrillo(contest.name, contacts, khz), contacts
    if style == "kHz":
        archive.measured.update(contacts)


def _add_export(archive, folder, contacts):
    records = [
        (each, fields(each, "%H%M%S") | {"FREQ": f"{each.hz / 1e6:.5f}", "TX_PWR": "100"})
        for each in contacts
    ]
    archive.files[f"{folder}/export.adi"] = adif("Contest logger", records)
    archive.exported += records
    archive.measured.update(contacts)


def _import(archive, chance, contacts):
    """Into the general logbook, as its program did it that year."""
    style, names_station = chance.choice(("none", "none", "edge", "stock")), chance.random() < 0.6
    records = []
    for each in contacts:
        values = fields(each)
        if style != "none":
            khz = EDGES[each.metres] if style == "edge" else _stock_khz(each)
            values |= dict.fromkeys(("FREQ", "FREQ_RX"), f"{khz / 1000:.3f}")
        if names_station:
            values["STATION_CALLSIGN"] = each.station
        records.append((each, values | _cards(chance)))
    archive.records += records * (2 if chance.random() < 0.04 else 1)


def _cards(chance):
    fields = {"QSL_RCVD": chance.choice("YNN"), "LOTW_QSL_RCVD": chance.choice("YN")}
    if chance.random() < 0.1:
        fields["NAME"] = chance.choice(_NAMES)
    if chance.random() < 0.02:
        fields["NOTES"] = "card via bureau\r\nsecond card <direct>"
    return fields


def _add_lotw_report(archive, chance):
    confirmed = chance.sample(archive.records, len(archive.records) // 10)
    records = []
    for each in sorted({contact for contact, _ in confirmed}, key=lambda each: each.utc):
        values = {n: v for n, v in fields(each, "%H%M00").items() if not n.startswith("RST")}
        date = f"{each.utc + timedelta(days=30):%Y%m%d}"
        records.append((each, values | {"QSL_RCVD": "Y", "QSLRDATE": date}))
        archive.exported.append((each, values | {"LOTW_QSL_RCVD": "Y", "LOTW_QSLRDATE": date}))
    archive.files["old/lotwreport.adi"] = adif("LoTW", records)


def invent(seed, contests=32, size=270):
    chance, archive, longlog = random.Random(seed), Archive(), []
    held = list(life.contests(chance, contests, size))
    for number, contest in enumerate(held):
        folder = f"old/{contest.contacts[0].utc:%Y}/{number} {contest.name}"
        has_log, has_entry = chance.choices(((1, 1), (1, 0), (0, 1)), (8, 1, 1))[0]
        # A former call is known as the user's only if the logbook has a contest made with it.
        is_imported = number == 0 or chance.random() < 0.88
        if has_log:
            _add_logs(archive, chance, folder, contest, longlog)
        if has_entry or number == 0:
            _add_entry(archive, chance, folder, contest)
        if chance.random() < 0.2:
            _add_export(archive, folder, contest.contacts)
        if is_imported:
            _import(archive, chance, contest.contacts)
        archive.contacts += contest.contacts
        if mate := contest.of_the_mate:
            entry = cabrillo(contest.name, mate, lambda each: EDGES[each.metres])
            archive.files |= {f"{folder}/mate.log": _tlf(mate), f"{folder}/mate.cbr": entry}
            archive.entries[f"{folder}/mate.cbr"] = mate
            archive.contacts += mate
            archive.measured.update(mate)
    for each in life.everyday(chance, held, contests * size // 20):
        typed = {"FREQ": f"{each.hz // 1000 / 1000:.3f}"} if chance.random() < 0.7 else {}
        archive.records.append((each, fields(each) | typed | _cards(chance)))
        archive.contacts.append(each)
    archive.records.sort(key=lambda record: record[0].utc.replace(second=0))
    archive.files["old/LONGLOG.DAT"] = b"".join(longlog)
    _add_lotw_report(archive, chance)
    archive.files[LOGBOOK] = adif("Logbook program", archive.records)
    return archive
