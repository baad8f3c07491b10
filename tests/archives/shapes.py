"""Archives of odd shapes, on which a careless pairing takes quadratic time."""

import random
from datetime import datetime, timedelta

from archives import life, papers
from archives.life import OWN, Contact
from archives.papers import LOGBOOK

_START = datetime(2003, 1, 5, 18)


def _record(contact, with_frequency=True):
    frequency = {"FREQ": f"{contact.hz / 1e6:.3f}"} if with_frequency else {}
    return contact, papers.fields(contact) | {"STATION_CALLSIGN": OWN} | frequency


def _everyday(chance, count, minutes_apart):
    times = (_START + timedelta(minutes=minutes_apart * number) for number in range(count))
    khz = lambda: chance.randrange(14001, 14070)  # noqa: E731
    return [Contact(OWN, utc, life.call(chance), 20, "CW", 1000 * khz()) for utc in times]


def single_qsos(files):
    """A file for each QSO of one busy spell. The logbook has every other one."""
    contacts, archive = _everyday(random.Random(1), files, 1), papers.Archive()
    for number, each in enumerate(contacts):
        archive.files[f"old/{number}.adi"] = papers.adif("Field logger", [_record(each)])
    archive.files[LOGBOOK] = papers.adif("Logbook", [_record(c, False) for c in contacts[::2]])
    return archive


def backups(files):
    """Each has a few QSOs more than the one before. The logbook has a contest twice."""
    records = list(map(_record, _everyday(random.Random(1), 1000, 300)))
    records, archive = records[:20] + records, papers.Archive()
    for number in range(files):
        archive.files[f"old/{number}.adi"] = papers.adif("Logbook", records[: number - files])
    archive.files[LOGBOOK] = papers.adif("Logbook", records)
    return archive


def weekly_net(weeks, is_punctual=False):
    """Twenty stations, called in one order. Each week has a file; the logbook has every other."""
    chance, archive = random.Random(1), papers.Archive()
    members = [life.call(chance) for _ in range(20)]
    for week in range(weeks):
        utc, contacts = _START + timedelta(weeks=week), []
        for call in members if is_punctual else [m for m in members if chance.random() < 0.85]:
            utc += timedelta(minutes=2 if is_punctual else chance.randrange(1, 4))
            contacts.append(Contact(OWN, utc, call, 80, "SSB", 3_743_000))
        archive.files[f"old/{week}.adi"] = papers.adif("Net logger", map(_record, contacts))
        archive.contacts += contacts
        archive.records += [_record(each, False) for each in contacts if week % 2]
    archive.files[LOGBOOK] = papers.adif("Logbook", archive.records)
    return archive


SHAPES = {"single-qsos": single_qsos, "backups": backups, "weekly-net": weekly_net}
