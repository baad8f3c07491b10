"""What really happened: an operator's contests and everyday QSOs, and a club mate's."""

import random
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from string import ascii_uppercase

OWN, FORMER, MATE = "N0CALL", "KB0AAA", "K0MMM"
EDGES = {160: 1800, 80: 3500, 40: 7000, 20: 14000, 15: 21000, 10: 28000}
_PREFIXES = "K W N VE DL G F I EA SM OH OK SP UA JA VK ZL LU PY".split()
_START = datetime(2000, 1, 1)  # a Saturday
_WEEKS = 20 * 52


@dataclass(eq=False)
class Contact:
    station: str
    utc: datetime
    call: str
    metres: int
    mode: str  # CW or SSB
    hz: int
    sent: int = 0  # the serial
    got: str = ""

    @property
    def report(self):
        return "599" if self.mode == "CW" else "59"


@dataclass
class Contest:
    name: str
    contacts: list
    deleted: list = field(default_factory=list)  # logged by mistake, and only LONGLOG.DAT has them
    of_the_mate: list = field(default_factory=list)


def call(chance):
    letters = "".join(chance.choices(ascii_uppercase, k=chance.choice((2, 3, 3))))
    return f"{chance.choice(_PREFIXES)}{chance.randrange(10)}{letters}"


def _tuned(chance, metres, mode):
    khz = chance.randrange(3, 70) if mode == "CW" else chance.randrange(130, 195)
    return (EDGES[metres] + khz) * 1000 + 10 * chance.randrange(100)


def operating(chance, station, start, size, mode, regulars, has_serials):
    """Runs and search-and-pounce, with rests, stations met on several bands, and a few dupes."""
    contacts, utc, metres, hz = [], start, 20, _tuned(chance, 20, mode)
    for number in range(1, size + 1):
        utc += timedelta(seconds=chance.randrange(15, 150))
        if chance.random() < 0.006 and utc - start < timedelta(hours=24):
            utc += timedelta(hours=chance.randrange(2, 9))
        if chance.random() < 0.03:
            metres = chance.choice(list(EDGES))
            hz = _tuned(chance, metres, mode)
        elif chance.random() < 0.4:
            hz = _tuned(chance, metres, mode)
        worked = chance.choice(regulars) if chance.random() < 0.4 else call(chance)
        if any(
            each.call == worked and utc - each.utc < timedelta(minutes=5) for each in contacts[-25:]
        ):
            worked = call(chance)  # what no program could tell from one QSO is left to other tests
        zone = f"{sum(worked.encode()) % 40 + 1:02}"
        got = f"{chance.randrange(1, 999):03}" if has_serials else zone
        contacts.append(Contact(station, utc, worked, metres, mode, hz, number, got))
    return contacts


def contests(chance: random.Random, count, size):
    regulars = [call(chance) for _ in range(600)]
    for number, week in enumerate(sorted(chance.sample(range(_WEEKS), count))):
        start = _START + timedelta(weeks=week, hours=chance.randrange(14))
        mode, has_serials = chance.choice(("CW", "SSB")), chance.random() < 0.4
        station = FORMER if number < count / 5 else OWN
        length = chance.randrange(size // 4, size * 7 // 4)
        contacts = operating(chance, station, start, length, mode, regulars, has_serials)
        contest = Contest(f"CQ-{'WPX' if has_serials else 'WW'}-{mode}", contacts)
        slip = chance.choice(contacts[1:-1])
        contest.deleted.append(Contact(**vars(slip) | {"call": call(chance), "sent": 0}))
        if chance.random() < 0.12:
            contest.of_the_mate = operating(
                chance, MATE, start, length, mode, regulars, has_serials
            )
        yield contest


def everyday(chance: random.Random, held, count):
    """QSOs on the days round the contests, while the operator was not in one."""
    for _ in range(count):
        contest = chance.choice(held)
        first, last = contest.contacts[0], contest.contacts[-1]
        apart = timedelta(minutes=chance.randrange(40, 4000))
        utc = chance.choice((first.utc - apart, last.utc + apart))
        metres, mode = chance.choice(list(EDGES)), chance.choice(("CW", "SSB"))
        worked = chance.choice(contest.contacts).call if chance.random() < 0.1 else call(chance)
        yield Contact(first.station, utc, worked, metres, mode, _tuned(chance, metres, mode))
