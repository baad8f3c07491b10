"""What imports do to the contests in a logbook, and what a batch then makes of that logbook."""

import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import zip_longest

from more_itertools import map_reduce

import rfix
from archives import papers
from archives.audit import records_in


def utc_of(fields):
    return datetime.strptime(fields["QSO_DATE"] + fields["TIME_ON"][:4], "%Y%m%d%H%M")


def _set_time(fields, utc):
    fields |= {"QSO_DATE": f"{utc:%Y%m%d}", "TIME_ON": f"{utc:%H%M}"}


def _retimed(new_time):
    def harm(records, chance):
        for each in records:
            _set_time(each, new_time(utc_of(each)))

    return harm


def _shifted(*errors):
    def harm(records, chance):
        error = chance.choice(errors)
        _retimed(lambda utc: utc + error)(records, chance)

    return harm


def _with(**values):
    def harm(records, chance):
        for each in records:
            each.update(values)
            for name in [name for name, value in values.items() if value is None]:
                del each[name]

    return harm


def other_mode(records, chance):
    for each in records:
        each["MODE"] = "CW" if each["MODE"] == "SSB" else "SSB"
        each.pop("SUBMODE", None)


def typed_later(records, chance):
    utc = utc_of(records[-1]) + timedelta(days=chance.randrange(1, 40), hours=chance.randrange(9))
    for each in records:
        utc += timedelta(seconds=chance.randrange(15, 60))
        _set_time(each, utc)


def time_of_import(records, chance):
    utc = utc_of(records[-1]) + timedelta(minutes=chance.randrange(2000, 90000))
    _retimed(lambda _: utc)(records, chance)


def time_of_the_start(records, chance):
    utc = utc_of(records[0])
    _retimed(lambda _: utc)(records, chance)


def drifting_clock(records, chance):
    for number, each in enumerate(records):
        _set_time(each, utc_of(each) + timedelta(minutes=number // 6))


def summer_time(records, chance):
    change = utc_of(chance.choice(records))
    _retimed(lambda utc: utc + timedelta(hours=1 + (utc >= change)))(records, chance)


def _day_for_month(utc):
    return utc.replace(month=utc.day, day=utc.month) if utc.day <= 12 else utc


def calls_without_marks(records, chance):
    for each in records:
        each["CALL"] = max(each["CALL"].split("/"), key=len)


_HOURS = [timedelta(hours=hours) for hours in (-8, -5, 1, 2, 5.5, 9)]
_DAYS = [timedelta(days=days) for days in (-365, -30, -7, -1, 1, 7, 14, 31)]
# Each changes the records of one contest. A yes brings their frequencies.
HARMS = {
    "another mode": other_mode,
    "no time": _with(TIME_ON="0000"),
    "no TIME_ON": _with(TIME_ON=None),
    "1970": _with(QSO_DATE="19700101", TIME_ON="0000"),
    "1970 with the right times": _with(QSO_DATE="19700101"),
    "no valid date": _with(QSO_DATE="00000000"),
    "date of import": _with(QSO_DATE="20260301"),
    "time of typing": typed_later,
    "time of import": time_of_import,
    "time of the start": time_of_the_start,
    "drifting clock": drifting_clock,
    "local time": _shifted(*_HOURS),
    "summer time": summer_time,
    "wrong date": _shifted(*_DAYS),
    "day for month": _retimed(_day_for_month),
    "twelve-hour clock": _retimed(lambda utc: utc.replace(hour=utc.hour % 12)),
    "whole hours": _retimed(lambda utc: utc.replace(minute=0)),
    "ten minutes": _retimed(lambda utc: utc.replace(minute=utc.minute // 10 * 10)),
    "no band": _with(BAND=None, FREQ=None, FREQ_RX=None),
    "no mode": _with(MODE=None, SUBMODE=None),
    "another own call": _with(STATION_CALLSIGN="N0C"),
}
# After these the QSOs must not be offered either, but nothing can bring their frequencies.
HARMS_FOR_GOOD = {
    "another band": _with(BAND="2M", FREQ=None, FREQ_RX=None),
    "calls without their marks": calls_without_marks,
}
# This mixes a contest's hours, so that only short runs are left. Some QSOs then stay in doubt.
NO_HOURS = {"no hours": _retimed(lambda utc: utc.replace(hour=0))}
_ON_TIMES = [name for name in HARMS if not name.startswith(("another", "no band", "no mode"))]


def _time_key(record):
    return record.fields.get("QSO_DATE", ""), record.fields.get("TIME_ON", "")[:4]


def _mixed_within_minutes(records, chance):
    """Of a contest with no times this leaves no order at all."""
    return sorted(records, key=lambda record: (_time_key(record), chance.random()))


def _mixed_before_the_harm(records, chance):
    return sorted(records, key=lambda record: (record.utc, chance.random()))


# In what order the logbook program exports them.
ORDERS = {
    "as imported": lambda records, chance: records,
    "by time": lambda records, chance: sorted(records, key=_time_key),
    "newest first": lambda records, chance: sorted(records, key=_time_key)[::-1],
    "mixed before the harm": _mixed_before_the_harm,
    "mixed within minutes": _mixed_within_minutes,
    "by call": lambda records, chance: sorted(records, key=lambda each: each.fields["CALL"]),
}


@dataclass(eq=False)
class Record:
    """One of a sound logbook."""

    fields: dict
    hz: int
    contest: object  # None for a QSO that no other file has
    utc: datetime = field(init=False)
    key: tuple = field(init=False)

    def __post_init__(self):
        self.utc = utc_of(self.fields)
        self.key = self.fields["CALL"], self.utc


def invented(seed, folder, contests=24, size=90):
    """Writes an archive's old files, and returns its logbook."""
    archive = papers.invent(seed, contests, size)
    del archive.files[papers.LOGBOOK]
    archive.write(folder)
    week = lambda contact: (contact.utc + timedelta(days=2)).isocalendar()[:2]  # noqa: E731
    return [Record(fields, c.hz, week(c) if c.sent else None) for c, fields in archive.records]


def harmed(sound, harms, order, seed):
    """The logbook's records, and those that it lacks. Each contest gets one of the harms."""
    chance = random.Random(seed)
    contests = list(dict.fromkeys(each.contest for each in sound if each.contest))
    never_imported = set(chance.sample(contests, len(contests) // 10))
    lacking = {
        each.key
        for each in sound
        if each.contest in never_imported or (each.contest and chance.random() < 0.02)
    }
    kept = [Record(dict(e.fields), e.hz, e.contest) for e in sound if e.key not in lacking]
    for contest in contests:
        if records := [each.fields for each in kept if each.contest == contest]:
            for name in chance.choice(harms).split(" + "):
                (HARMS | HARMS_FOR_GOOD | NO_HOURS)[name](records, chance)
    return ORDERS[order](kept, chance), lacking


# What the imports of real logbooks have been seen to do.
COMMON = ["another mode", "no time", "1970", "time of typing", "local time", "wrong date"]


def combined():
    """Each harm to the times, with another mode as well."""
    return [f"another mode + {name}" for name in _ON_TIMES]


def run(records, folder, answer=None):
    """The mended logbook's records, and those of missing.adi."""
    path = folder / papers.LOGBOOK
    path.write_bytes(papers.adif("Logbook program", [(None, each.fields) for each in records]))
    result = rfix.fix_batch(folder, logbook=path)
    if answer:
        asked = [q for q in result.questions if "Are they the same QSOs" in q.question]
        answers = {q.id: answer if answer in q.choices else q.choices[0] for q in asked}
        answers = {name: each for name, each in answers.items() if each in (answer, "yes")}
        result = rfix.fix_batch(folder, logbook=path, answers=answers)
    mended = result.files.get(papers.LOGBOOK) or path.read_bytes()
    return records_in(mended), records_in(result.files.get("missing.adi", b""))


def _is_right(fields, record):
    return abs(float(fields.get("FREQ", 0)) * 1e6 - record.hz) <= 1000.5


class Trial:
    """Holds the results for harmed logbooks against that for the sound one, and the truth."""

    def __init__(self, sound, folder):
        self.sound, self.folder = sound, folder
        mended, offered = run(sound, folder)
        pairs = list(zip(mended, sound, strict=True))
        self.restorable = {r.key for new, r in pairs if new != r.fields and _is_right(new, r)}
        # A real operator may have typed another frequency than his log has.
        self.as_logged = {r.key: new.get("FREQ") for new, r in pairs}
        self.truth = {r.key: _what(r.fields) for r in sound}
        self.never_had = Counter(each["CALL"] for each in offered)

    def figures(self, harms, order="by time", seed=1):
        records, lacking = harmed(self.sound, harms, order, seed)
        absent = Counter(call for call, _ in lacking)
        found = Counter(absent=len(lacking))
        found["restorable"] = sum(each.key in self.restorable for each in records)
        found["alike"] = sum(each.key in self.restorable for each in _alike(records))
        for say_yes in (False, True):
            mended, offered = run(records, self.folder, "yes" if say_yes else None)
            calls = Counter(each["CALL"] for each in offered) - self.never_had
            found["doubled"] += (calls - absent).total()
            for new, old in zip_longest(mended, records):
                is_changed = new.get("FREQ") != old.fields.get("FREQ")
                is_right = _is_right(new, old) or new.get("FREQ") == self.as_logged[old.key]
                found["wrong"] += is_changed and not is_right
                found["restored"] += say_yes and is_right and old.key in self.restorable
            if not say_yes:
                found["offered"] = len(lacking & {(e["CALL"], utc_of(e)) for e in offered})
        return found

    def corrected(self, harms, order="by time", seed=1):
        """Of the records that a harm made untrue and that another file has."""
        records, lacking = harmed(self.sound, harms, order, seed)
        mended, offered = run(records, self.folder, "correct")
        calls = Counter(each["CALL"] for each in offered) - self.never_had
        found = Counter(doubled=(calls - Counter(call for call, _ in lacking)).total())
        for new, old in zip_longest(mended, records):
            was, now, truth = _what(old.fields), _what(new), self.truth[old.key]
            is_near = [_is_near(each, truth) for each in (was, now)]
            found["untrue"] += not is_near[0]
            found["true again"] += is_near[1] and not is_near[0]
            # A part that has changed must be right: the time, the mode or the band.
            for at in (at for at in range(3) if now[at] != was[at]):
                found["wrong"] += not _is_near((*truth[:at], now[at], *truth[at + 1 :]), truth)
        return found


def _alike(records):
    """Those that read as another does, and had another frequency. Only their order could tell."""
    names = "CALL", "QSO_DATE", "TIME_ON", "BAND", "MODE"
    groups = map_reduce(records, lambda each: tuple(map(each.fields.get, names))).values()
    return [a for some in groups for a in some if any(abs(a.hz - b.hz) > 1000 for b in some)]


def _what(fields):
    try:
        utc = utc_of(fields)
    except (KeyError, ValueError):
        utc = datetime.min
    return utc, fields.get("MODE"), fields.get("BAND", "").upper()


def _is_near(what, truth):
    """Files may differ by two minutes with nobody being wrong."""
    return abs(what[0] - truth[0]) <= timedelta(minutes=2) and what[1:] == truth[1:]


def of_a_real_year(year, folder):
    """Copies an operator's logs, and returns his logbook. An entry shows what one contest is."""
    contest_of = {}
    for path in sorted((year / "logs").rglob("*.*")):
        (folder / path.name).write_bytes(data := path.read_bytes())
        for words in map(str.split, data.decode("latin-1").splitlines()):
            if words[:1] == ["QSO:"]:
                moment = words[3].replace("-", ""), words[4]
                contest_of |= {(*moment, word): path.name for word in words[6:]}
    truth = dict(line.split() for line in (year / "truth.tsv").read_text().splitlines())
    return [
        Record(
            each,
            int(truth[each["APP_X_ID"]]),
            contest_of.get((each["QSO_DATE"], each["TIME_ON"][:4], each["CALL"])),
        )
        for each in records_in((year / "my-logbook.adi").read_bytes())
    ]
