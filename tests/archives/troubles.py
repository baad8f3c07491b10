"""What makes an archive doubtful: wrong dates, older versions, other calls, and outings.

Each kind adds files to an archive, and notes the truth from which a user can answer.
"""

import random
from dataclasses import replace
from datetime import datetime, timedelta

from archives import life, papers
from archives.life import EDGES, OWN, Contact
from archives.papers import LOGBOOK

CLUB, NOVICE = "W0CLB", "KN0CAL"
_START = datetime(2021, 1, 2, 13)  # after the last of the contests


def invent(seed, contests=12, size=60):
    archive, chance = papers.invent(seed, contests, size), random.Random(f"troubles {seed}")
    weeks = (_START + timedelta(weeks=week) for week in chance.sample(range(250), 250))
    kinds = (_outings, _wrong_date, _ft8_hours_off, _draft, _club, _novice, _superseded, _backup)
    for add in kinds:
        add(archive, chance, weeks)
    del archive.files[LOGBOOK]  # today's is the newest file
    archive.records.sort(key=lambda record: record[0].utc.replace(second=0))
    archive.files[LOGBOOK] = papers.adif("Logbook program", archive.records)
    return archive


def _operate(archive, chance, start, size, station=OWN, mode="CW"):
    regulars = [life.call(chance) for _ in range(600)]
    contacts = life.operating(chance, station, start, size, mode, regulars, has_serials=False)
    archive.contacts += contacts
    return contacts


def _own(contact, **more):
    return contact, papers.fields(contact) | {"STATION_CALLSIGN": contact.station} | more


def _measured(contact, **more):
    return _own(contact, FREQ=f"{contact.hz // 1000 / 1000:.3f}", **more)


def _outings(archive, chance, weeks):
    """Runs on one round frequency. A converter gave a few of them its 14.025."""
    for number in range(20):
        mode, summit = chance.choice(("CW", "SSB")), {"MY_SOTA_REF": f"W0C/ZZ-9{number:02}"}
        is_made_up = number % 7 == 6
        contacts = _operate(archive, chance, next(weeks), chance.randrange(6, 20), mode=mode)
        khz = (
            chance.randrange(14030, 14070, 5) if mode == "CW" else chance.randrange(14240, 14345, 5)
        )
        for each in contacts:
            each.metres, each.hz = 20, khz * 1000
        made_up = {"FREQ": "14.025" if mode == "CW" else "14.200"} if is_made_up else {}
        records = [(each, _measured(each, **summit)[1] | made_up) for each in contacts]
        archive.files[f"old/outings/{number}.adi"] = papers.adif("Field logger", records)
        archive.measured.update([] if is_made_up else contacts)
        if number % 5:
            archive.records += [_own(each, **summit) for each in contacts]


def _wrong_date(archive, chance, weeks):
    """The logbook has the right time, and lacks the last QSOs."""
    for number, error in enumerate((timedelta(days=chance.randrange(3, 400)), timedelta(hours=5))):
        contacts = _operate(archive, chance, next(weeks), chance.randrange(8, 60))
        misdated = [_measured(replace(each, utc=each.utc - error)) for each in contacts]
        archive.files[f"old/misdated/{number}.adi"] = papers.adif("Contest logger", misdated)
        archive.records += map(_own, contacts[:-2])
        archive.measured.update(contacts)


def _ft8_hours_off(archive, chance, weeks):
    """One QSO a day, three hours off. One was logged twice, and one never reached the logbook."""
    contacts = [
        Contact(OWN, next(weeks) + timedelta(seconds=15), life.call(chance), 20, "FT8", 14075000)
        for _ in range(7)
    ]
    archive.contacts += contacts
    archive.records += map(_measured, contacts[:-1])
    logged = [replace(each, utc=each.utc + timedelta(hours=3)) for each in contacts[:-1]]
    records = [_measured(each, TIME_OFF=f"{each.utc:%H%M}45") for each in [*logged, contacts[-1]]]
    records.append(_measured(logged[0], TIME_OFF=f"{logged[0].utc:%H%M}59"))
    archive.files["old/wsjtx_log.adi"] = papers.adif("WSJT-X", records)


def _draft(archive, chance, weeks):
    """A call was corrected into quite another one. The logbook has only the first contest."""
    for number in range(2):
        contacts = _operate(archive, chance, next(weeks), 40)
        first = [*contacts[:9], replace(contacts[9], call="N7YW"), *contacts[10:]]
        for name, some in (("draft", first), ("final", contacts)):
            entry = papers.cabrillo("CQ-WW-CW", some, lambda each: EDGES[each.metres])
            archive.files[f"old/corrected/{number} {name}.cbr"] = entry
        archive.records += map(_own, contacts if number == 0 else [])


def _club(archive, chance, weeks):
    """The user keeps only his own few QSOs of a team's entry."""
    contacts = _operate(archive, chance, next(weeks), 80, CLUB)
    entry = papers.cabrillo("CQ-WW-CW", contacts, lambda each: each.hz // 1000)
    operators = f"OPERATORS: {OWN} {life.MATE} K0OPA\r\nCONTEST:".encode()
    archive.files["old/club.cbr"] = entry.replace(b"CONTEST:", operators)
    archive.records += map(_own, contacts[:10])
    archive.measured.update(contacts)
    archive.not_wanted.update(contacts[10:])


def _novice(archive, chance, weeks):
    """A call of the user's that the logbook has never seen."""
    records = map(_measured, _operate(archive, chance, next(weeks), 15, NOVICE))
    archive.files["old/novice.adi"] = papers.adif("Old logger", records)


def _superseded(archive, chance, weeks):
    """LoTW has two QSOs both as they were first sent and as corrected."""
    contacts = _operate(archive, chance, next(weeks), 12)
    archive.records += map(_measured, contacts)
    records = [_own(each, QSL_RCVD="Y") for each in contacts]
    records += [_own(each, QSL_RCVD="N") for each in _as_first_typed(contacts)]
    archive.files["old/lotw 2.adi"] = papers.adif("LoTW", records)


def _backup(archive, chance, weeks):
    """Quiet days of one QSO each. Two were corrected since, and one was lost."""
    contacts = [_operate(archive, chance, next(weeks), 1)[0] for _ in range(12)]
    archive.records += map(_measured, contacts[:-1])
    records = map(_measured, [*_as_first_typed(contacts), *contacts[2:]])
    archive.files["old/backup.adi"] = papers.adif("Logbook program", records)


def _as_first_typed(contacts):
    """The first with another call, and the second on another band."""
    one, other, *_ = contacts
    metres = 40 if other.metres != 40 else 15
    return [
        replace(one, call=one.call[:-1] + ("Q" if one.call[-1] != "Q" else "Z")),
        replace(other, metres=metres, hz=1000 * (EDGES[metres] + 31)),
    ]
