"""What happened on the air, and what the operator then did to the log and to the entry."""

import random
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from string import ascii_uppercase

EDITS = (
    "dupes kept",
    "dupes deleted",
    "two radios",
    "both modes",
    "rovers and county lines",
    "two computers, two logs",
    "two computers, one log",
    "clock off a little",
    "drift",
    "jump",
    "local time",
    "clock not corrected",
    "single times corrected",
    "calls corrected",
    "bands corrected",
    "similar calls",
    "added and deleted",
    "newest first",
    "New Year",
    "LONGLOG.DAT of years",
)
EDGES = {80: 3500, 40: 7000, 20: 14000, 15: 21000, 10: 28000}
PREFIXES = "K W N AA VE DL G F I EA SM OH OK SP UA JA".split()
MINUTE = timedelta(minutes=1)


@dataclass
class Qso:
    time: datetime  # the true one
    call: str
    band: int
    mode: str
    hz: int
    exchange: str
    computer: str = ""
    serial: int = 0
    log_time: datetime = datetime.min
    file_time: datetime = datetime.min
    logged_call: str = ""  # as first typed
    logged_band: int = 0
    logged_hz: int = 0
    log_is_edited: bool = False  # LOG.DAT has the correction or deletion too
    in_log: bool = True
    in_file: bool = True
    time_is_edited: bool = False

    @property
    def is_repairable(self) -> bool:
        return self.in_log and self.band == self.logged_band


def minute_of(time: datetime) -> datetime:
    return time.replace(second=0, microsecond=0)


class Contest:
    def __init__(self, chance: random.Random, edits: set[str]) -> None:
        self.chance, self.edits = chance, edits
        self.has_serials = chance.random() < 0.4
        has_years = "LONGLOG.DAT of years" in edits
        both = ("LOG.DAT", "LONGLOG.DAT")
        choices = [both, both[1:]] + [both[:1]] * (not self.has_serials and not has_years)
        self.sources = chance.choice(choices)
        self.stations = [self._call() for _ in range(600)]
        start = datetime(2019, 12, 31, 22) if "New Year" in edits else datetime(2019, 11, 23, 21)
        self.qsos = self._operate(start)
        self._set_clocks()
        self._edit()
        earlier = [start.replace(year=year) for year in (2017, 2018)] if has_years else []
        self.earlier = [qso for day in earlier for qso in self._operate(day)]

    def _call(self) -> str:
        letters = self.chance.choices(ascii_uppercase, k=self.chance.choice((2, 3)))
        return f"{self.chance.choice(PREFIXES)}{self.chance.randrange(10)}{''.join(letters)}"

    def _miscopied(self, call: str) -> str:
        return call[:-1] + self.chance.choice(ascii_uppercase.replace(call[-1], ""))

    def _hz(self, band: int, mode: str) -> int:
        return 1000 * (EDGES[band] + 150 * (mode == "PH")) + self.chance.randrange(2000, 90000, 10)

    def _happens(self, edit: str, share: float) -> bool:
        return edit in self.edits and self.chance.random() < share

    def _operate(self, time: datetime) -> list[Qso]:
        chance, qsos, worked = self.chance, [], set()
        computers = "AB" if any(edit.startswith("two computers") for edit in self.edits) else [""]
        radios = 2 if "two radios" in self.edits or computers[1:] else 1
        runs = [(20, "CW", 14025000), (40, "CW", 7025000)]
        for _ in range(chance.randrange(100, 400)):
            time += timedelta(seconds=int(5 + chance.expovariate(1 / 45)))
            radio = chance.randrange(radios)
            if chance.random() < 0.03:
                band = chance.choice(list(EDGES))
                mode = "PH" if self._happens("both modes", 0.5) else "CW"
                runs[radio] = band, mode, self._hz(band, mode)
            band, mode, hz = runs[radio]
            call = chance.choice(self.stations)
            if (call, band, mode) in worked:
                continue
            worked.add((call, band, mode))
            hz = self._hz(band, mode) if chance.random() < 0.5 else hz
            number = chance.randrange(1, 900) if self.has_serials else 1 + sum(call.encode()) % 40
            qso = Qso(time, call, band, mode, hz, str(number), computers[radio % len(computers)])
            qsos += [qso, *self._sequels(qso, computers)]
        qsos.sort(key=lambda qso: qso.time)
        for serial, qso in enumerate(qsos, 1):
            qso.serial, qso.log_time = serial, qso.time
            qso.logged_call, qso.logged_band, qso.logged_hz = qso.call, qso.band, qso.hz
        return qsos

    def _sequels(self, qso: Qso, computers: str | list[str]) -> list[Qso]:
        """The QSOs that are easy to take for this one."""
        chance, sequels = self.chance, []

        def again(seconds: int, mode: str = qso.mode, **changes: object) -> Qso:
            time = qso.time + timedelta(seconds=chance.randrange(5, seconds))
            sequels.append(replace(qso, time=time, mode=mode, hz=self._hz(qso.band, mode)))
            vars(sequels[-1]).update(changes)
            return sequels[-1]

        if self._happens("dupes kept", 0.05):
            again(400, computer=chance.choice(computers))
        if self._happens("dupes deleted", 0.05):
            chance.choice((qso, again(400, computer=chance.choice(computers)))).in_file = False
        if self._happens("both modes", 0.05):
            again(60, "PH" if qso.mode == "CW" else "CW")
        if self._happens("similar calls", 0.05):
            again(30, call=self._miscopied(qso.call))
        if self._happens("rovers and county lines", 0.04):
            for county in range(chance.randrange(1, 4)):
                again(20, hz=qso.hz, exchange=str(int(qso.exchange) + county + 1))
            again(3600, exchange=str(int(qso.exchange) + 5))
        return sequels

    def _set_clocks(self) -> None:
        chance, edits, start = self.chance, self.edits, self.qsos[0].time
        length = self.qsos[-1].time - start
        constant = MINUTE * chance.choice((-2, -1, 1, 2)) * ("clock off a little" in edits)
        constant += 60 * MINUTE * chance.choice((-8, -5, 1, 2, 9)) * ("local time" in edits)
        drift = MINUTE * chance.uniform(-5, 5) * ("drift" in edits)
        jump = MINUTE * chance.choice((-60, -7, -2, 1, 3, 60)) * ("jump" in edits)
        jump_at = start + length * chance.uniform(0.1, 0.9)
        second_clock = timedelta(seconds=chance.randrange(-240, 240))
        for qso in self.qsos:
            error = constant + drift * ((qso.time - start) / length) + jump * (qso.time < jump_at)
            qso.log_time = minute_of(qso.time + error + second_clock * (qso.computer == "B"))
            qso.file_time = qso.log_time if "clock not corrected" in edits else minute_of(qso.time)

    def _edit(self) -> None:
        chance = self.chance
        for qso in list(self.qsos):
            qso.log_is_edited = chance.random() < 0.5
            if self._happens("single times corrected", 0.03):
                qso.file_time += MINUTE * chance.choice((-2, -1, 1, 2))
                qso.time_is_edited = True
            elif self._happens("calls corrected", 0.03):
                qso.logged_call = self._miscopied(qso.call)
            elif self._happens("bands corrected", 0.02):
                qso.logged_band = chance.choice([band for band in EDGES if band != qso.band])
                qso.logged_hz = self._hz(qso.logged_band, qso.mode)
            elif self._happens("added and deleted", 0.03):
                qso.in_file = False
            if self._happens("added and deleted", 0.03):
                call, hz = chance.choice(self.stations), self._hz(qso.band, qso.mode)
                self.qsos.append(replace(qso, call=call, hz=hz, serial=0, in_log=False))
                self.qsos[-1].in_file = True

    def is_undecidable(self, qso: Qso) -> bool:
        """Whether the files look the same, or likelier, with a wrong entry as this QSO's."""
        if qso.band != qso.logged_band and self.sources == ("LOG.DAT",) and qso.log_is_edited:
            return True  # nothing shows that the band was ever another
        was_changed = qso.time_is_edited or qso.call != qso.logged_call or not qso.is_repairable
        reach = MINUTE * (7 if "two computers, one log" in self.edits else 3)
        for other in self.qsos:
            is_alike = (other.logged_call[:-1], other.logged_band) == (qso.call[:-1], qso.band)
            if other is qso or not is_alike or abs(other.time - qso.time) > reach:
                continue
            if other.time_is_edited and other.in_file:
                return True  # the two may have changed places
            if was_changed and (not other.in_file or other.call != other.logged_call):
                return True  # it has taken the place of one that was deleted
            if qso.time_is_edited and other.in_file:
                return True
        return False
