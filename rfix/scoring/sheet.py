"""Adding up an entry by its rules, QSO by QSO."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from rfix.contests.exchange import places
from rfix.contests.periods import ContestPeriod
from rfix.formats.cabrillo.lines import FREQ, MODE, Line, parse_freq_field
from rfix.model.bands import Band
from rfix.model.modes import cabrillo_code, family
from rfix.model.problems import Problem, RfixError
from rfix.model.qso import Qso
from rfix.model.times import date_of
from rfix.reading.layout import Contact
from rfix.scoring.facts import FROM_COUNTRY_FILE, Facts, Surroundings
from rfix.scoring.rules import Rules, all_hold, dupe_key


class UndecidedError(RfixError):
    """A rule could go either way, so any total would be a guess."""


class Mark(NamedTuple):
    """What one QSO scored."""

    qso: Qso
    points: int = 0
    new: tuple[tuple[str, str], ...] = ()  # multipliers: heading and value
    why_nothing: str = ""


@dataclass
class BandTotals:
    qsos: int = 0
    dupes: int = 0
    qtcs: int = 0
    points: int = 0
    multipliers: dict[str, int] = field(default_factory=dict)


def needs_countries(rules: Rules) -> bool:
    return any(name.removeprefix("my ") in FROM_COUNTRY_FILE for name in rules.facts)


class Sheet:
    def __init__(
        self, rules: Rules, setting: Surroundings, period: ContestPeriod | None = None
    ) -> None:
        self.period, self._year = period, setting.day.year
        self.outside_period: list[Qso] = []
        self.rules, self.setting, self._template = rules, setting, setting.template
        self.rows: dict[tuple[Band, str], BandTotals] = {}  # by band, and by mode where that counts
        self.marks: list[Mark] = []
        self.homeless: list[Qso] = []  # those whose call the country file lacks
        self.stale_sections: list[tuple[Qso, str]] = []  # those that were none on that day
        self.is_on_other_bands = False  # than the one that the category names
        self.is_in_other_modes = False
        self.own_counties: set[str | None] = set()
        scopes = [self._template.dupes or (), *(each.per for each in rules.multipliers)]
        self._by_mode = any("mode" in scope for scope in scopes)
        self.country_file = setting.countries.file if setting.countries else ""
        self._locates = needs_countries(rules)
        self._dupe_key = dupe_key(self._template)
        self._first_lines: dict[Hashable, int] = {}
        self._worked: set[tuple[str | None, ...]] = set()
        self._first: Facts | None = None

    def add(self, contact: Contact) -> None:
        qso = contact.line.qso
        if qso.band != self.setting.entry_band and not contact.line.unscored:
            self.is_on_other_bands = True
        why_not = self._why_not(contact)
        if why_not or not qso.band:
            self.marks.append(Mark(qso, why_nothing=why_not))
            return
        row = self._row(qso.band, qso.mode)
        if (first := self._first_lines.setdefault(self._dupe_key(contact), qso.line)) != qso.line:
            row.dupes += 1
            self.marks.append(Mark(qso, why_nothing=f"it is a dupe of line {first}"))
            return
        facts = Facts(contact, self.setting)
        if self._first is None:
            self._first = facts
        if self._locates:
            self._locate(facts)
        if (points := self.rules.points_of(facts)) is None:
            raise _undecided(qso, "points")
        if "section" in self.rules.facts and not facts["section"]:
            self._note_stale_section(contact)
        if "my county" in self.rules.facts:
            self.own_counties.add(facts["my county"])
        row.qsos += 1
        row.points += points
        new = self._new_multipliers(facts, qso.band, row)
        self.marks.append(Mark(qso, points, new, "" if points else "the rules give it no points"))

    def _why_not(self, contact: Contact) -> str:
        line, qso, template = contact.line, contact.line.qso, self._template
        if line.unscored:
            return "it is an X-QSO"
        if not qso.band:
            return "its frequency is in no band"
        if template.bands and qso.band not in template.bands:
            return f"{qso.band.name} is not in this contest"
        if not self._band_counts(qso.band):
            return f"{qso.band.name} is not the band of this single-band entry"
        is_phone = cabrillo_code(qso.mode) == "FM" and template.allows("PH", self._year)
        if not template.allows(qso.mode, self._year) and not is_phone:
            return f"the mode {qso.mode} is not in this contest"
        if (mode := self.setting.entry_mode) and family(qso.mode) not in ("", family(mode)):
            self.is_in_other_modes = True
            return f"{qso.mode} is not the mode of this single-mode entry"
        if self.period and not self.period.holds(qso.minute):
            self.outside_period.append(qso)
            if self.period.is_certain:
                return f"it is outside the contest period, {self.period.near(qso.minute)}"
        return "it is with the entrant's own call" if qso.call == line.own_call else ""

    def _band_counts(self, band: Band) -> bool:
        return not self.rules.has_single_band_entries or self.setting.entry_band in (None, band)

    def _note_stale_section(self, contact: Contact) -> None:
        received = contact.received
        if places.find_place(word := received.word_of("sec"), received.sender.country, "section"):
            self.stale_sections.append((contact.line.qso, word))

    def _row(self, band: Band, mode: str) -> BandTotals:
        key = band, family(mode) if self._by_mode else ""
        if key not in self.rows:
            self.rows[key] = BandTotals(multipliers=dict.fromkeys(self.rules.columns, 0))
        return self.rows[key]

    def _locate(self, facts: Facts) -> None:
        line = facts.contact.line
        if facts["located"] == "unknown":
            self.homeless.append(line.qso)
        if facts["my located"] == "unknown":
            why = f"the country file lacks the entrant's call, {line.own_call}"
            raise UndecidedError(
                f"{line.qso.place}: {why}; correct it, or {_of_its_time(line.qso)}"
            )

    def _new_multipliers(
        self, facts: Facts, band: Band, row: BandTotals
    ) -> tuple[tuple[str, str], ...]:
        new = []
        for column, when, value_of, per, weights in self.rules.multipliers:
            if (applies := all_hold(when, facts)) is False:
                continue
            if (value := value_of(facts)) is None or applies is None:
                raise _undecided(facts.contact.line.qso, "multipliers")
            if value and (key := (column, value, *map(facts.__getitem__, per))) not in self._worked:
                self._worked.add(key)
                row.multipliers[column] += weights.get(band.name, 1)
                new.append((column, value))
        return tuple(new)

    def add_qtcs(self, lines: Iterable[Line]) -> None:
        bands = self._template.bands
        for *_, words in lines if self.rules.qtc_points else ():
            band = parse_freq_field(words[FREQ])[0] if words[MODE:] else None
            if band and (band in bands or not bands):
                row = self._row(band, words[MODE])
                row.qtcs += 1
                row.points += self.rules.qtc_points

    @property
    def total(self) -> BandTotals:
        rows = self.rows.values()
        return BandTotals(
            qsos=sum(row.qsos for row in rows),
            dupes=sum(row.dupes for row in rows),
            qtcs=sum(row.qtcs for row in rows),
            points=sum(row.points for row in rows),
            multipliers={c: sum(row.multipliers[c] for row in rows) for c in self.rules.columns},
        )

    @property
    def factor(self) -> Fraction:
        if self._first is None:
            return Fraction(1)
        for when, times in self.rules.factors:
            if (applies := all_hold(when, self._first)) is None:
                why = "the score depends on the power; add a CATEGORY-POWER: line"
                raise UndecidedError(f"{self._first.contact.line.qso.file}: {why}")
            if applies:
                return times
        return Fraction(1)

    @property
    def score(self) -> int:
        total = self.total
        multipliers = [*total.multipliers.values()]
        if most := self.rules.most_multipliers:
            multipliers = [min(most, sum(multipliers))]
        return int(self.rules.formula(total.points, multipliers) * self.factor)

    @property
    def predates_rules(self) -> bool:
        return self.setting.day.year < self.rules.known_from


def _undecided(qso: Qso, what: str) -> UndecidedError:
    return UndecidedError(
        f"{qso.place}: the {what} of {qso.call} cannot be told, so there is no total"
    )


def _of_its_time(qso: Qso) -> str:
    """Prefixes are given up as well as issued, so a newer file need not help."""
    return f"use a country file of the entry's time, {date_of(qso.minute).year}"


def no_country(qso: Qso) -> Problem:
    message = f"the country file lacks {qso.call}; check the call, or {_of_its_time(qso)}"
    return qso.problem("no-country", message)
