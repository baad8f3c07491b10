"""An ADIF file with what was matched written into it. All its other bytes stay."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, lru_cache, partial

from rfix.files.text import Edit, Text
from rfix.formats.adif.file import AdifFile
from rfix.formats.adif.qsos import Radio, in_other_unit, is_same_frequency, lacks_frequency
from rfix.formats.adif.read import Tag, tags_named
from rfix.formats.adif.write import field
from rfix.model.bands import MHZ, Band, format_mhz, parse_frequency
from rfix.model.problems import Problem, quoted
from rfix.model.qso import Qso
from rfix.model.results import Change, RepairResult
from rfix.pairing.matcher import NOT_FOUND, Kind, Match
from rfix.repair import adif_fields, outcomes
from rfix.repair.adif_fields import Plan
from rfix.repair.outcomes import FIXED, NEAR, UNCHANGED, UNREADABLE

_NO_PLAN = Plan({}, {}, "", [])


def replacements(text: Text, start: int, end: int, values: Mapping[str, str]) -> Iterator[Edit]:
    """The edits that give new values to fields which the record from `start` to `end` has.

    A FREQ_RX that only repeated FREQ follows it. Otherwise the QSO would read as split.
    """
    found = tags_named(text, start, end, {*values, "FREQ_RX"})
    if "FREQ" in values and _repeats_frequency(found):
        values = {"FREQ_RX": values["FREQ"], **values}
    for tag in found:
        if tag.name in values:
            name_as_written = text.content[tag.start + 1 : text.content.index(":", tag.start)]
            yield tag.start, tag.end, field(name_as_written, values[tag.name])


def _repeats_frequency(tags: list[Tag]) -> bool:
    old = {tag.name: tag.value for tag in tags}
    return "FREQ_RX" in old and is_same_frequency(old["FREQ_RX"], old.get("FREQ", ""))


def rewrite_adif(
    file: AdifFile,
    matches: Mapping[Qso, Match],
    problems: list[Problem],
    wishes: adif_fields.Wishes,
    logs_have_frequencies: bool = True,
    trusts_own: bool = False,
    additions: Mapping[Qso, dict[str, str]] = {},
    passing: Callable[[Iterable[Edit]], Iterable[Edit]] = iter,
) -> RepairResult:
    """The file with what was matched written into it. `problems` are those met so far.

    `additions` are further fields for some records. The edits go through `passing` on their way.
    """
    rewriter = _Rewriter(file, matches, wishes, trusts_own)
    data = file.text.spliced(passing(rewriter.edits(logs_have_frequencies, additions, problems)))
    return outcomes.result(data, problems, rewriter.verdicts, rewriter.rows)


class _Rewriter:
    def __init__(
        self,
        file: AdifFile,
        matches: Mapping[Qso, Match],
        wishes: adif_fields.Wishes,
        trusts_own: bool,
    ) -> None:
        self._file, self._matches = file, matches
        self._overwrite, self._trusts_own = wishes.overwrite, trusts_own
        # Most records of a file are alike in all that these two depend on.
        self._plan = cache(partial(adif_fields.plan, wishes))
        self._plain_plan = cache(partial(_plain_plan, wishes))
        # These three run side by side with the records.
        self.verdicts: list[str] = []
        self._freqs: list[str] = []  # the new ones
        self._plans: list[Plan] = []

    def _decide(self, target: Qso | None, has: Radio | None, match: Match) -> tuple[str, str, Plan]:
        """The outcome, the new FREQ if there is one, and the other changes."""
        if not target or not has:
            return UNREADABLE, "", self._plan(has) if has else _NO_PLAN
        outcome, freq = new_frequency(target, has.FREQ, match, self._overwrite, self._trusts_own)
        logged = match.source
        if not logged:
            return outcome, freq, self._plan(has)
        gets_frequency = bool(freq)
        reports = logged.rst_sent, logged.rst_rcvd
        return outcome, freq, self._plan(has, gets_frequency, logged.band, logged.mode, *reports)

    def edits(
        self,
        logs_have_frequencies: bool,
        additions: Mapping[Qso, dict[str, str]],
        problems: list[Problem],
    ) -> Iterator[Edit]:
        """Adds to `problems`, and notes what it does to each record, as it goes."""
        text, matches, near, shifted = self._file.text, self._matches, Kind.NEAR, Kind.SHIFTED
        verdicts, freqs, plans = self.verdicts, self._freqs, self._plans
        for line, start, end, target, has in self._file.records():
            # The usual record only gains fields. `_decide` comes to the same, but more slowly.
            kind, logged, _ = match = matches.get(target, NOT_FOUND) if target else NOT_FOUND
            if logged and logged.hz and kind is not near and target not in additions:
                plan = self._plain_plan(
                    has, logged.band, logged.mode, logged.rst_sent, logged.rst_rcvd
                )
                if plan is not None:
                    freq, freq_field = _freq_and_field(logged.hz, logged.step)
                    verdicts.append(NEAR if kind is shifted else FIXED)
                    freqs.append(freq)
                    plans.append(plan)
                    yield end, end, freq_field + plan.added
                    continue
            outcome, freq, plan = self._decide(target, has, match)
            if target and target in additions:
                plan = adif_fields.with_additions(plan, additions[target], target.fields or {})
            verdicts.append(outcome)
            freqs.append(freq)
            plans.append(plan)
            _, replaced, added, flaws = plan
            if target and has and outcomes.needs_message(outcome, match, logs_have_frequencies):
                old = f"the frequency {quoted(has.FREQ or '')} MHz"
                problems.append(outcomes.explain(target, outcome, match, old))
            if flaws:
                problems += (Problem(text.name, line, *flaw) for flaw in flaws)
            if freq and has and has.FREQ is not None:
                replaced = replaced | {"FREQ": freq}
            elif freq:
                added = field("FREQ", freq) + added
            if replaced:
                yield from replacements(text, start, end, replaced)
            if added:  # directly before <EOR>, the one place that cannot split a character
                yield end, end, added

    def rows(self) -> Iterator[Change]:
        done = zip(self._file.records(), self.verdicts, self._freqs, self._plans, strict=True)
        for (line, _, _, target, has), outcome, freq, plan in done:
            if target and has:
                old, match = has.FREQ or "", self._matches.get(target, NOT_FOUND)
                yield outcomes.row(target, outcome, match, old, freq or old, plan.in_words)
            else:
                yield outcomes.unreadable_row(line, plan.in_words)


def _plain_plan(
    wishes: adif_fields.Wishes, has: Radio, band: Band, mode: str, rst_sent: str, rst_rcvd: str
) -> Plan | None:
    """What a record with no FREQ gains besides; None if it needs more than additions."""
    if has.FREQ is not None:
        return None
    plan = adif_fields.plan(
        wishes, has, gets_frequency=True, band=band, mode=mode, rst_sent=rst_sent, rst_rcvd=rst_rcvd
    )
    return None if plan.replaced or plan.flaws else plan


@lru_cache(maxsize=20_000)
def _freq_and_field(hz: int, step: int) -> tuple[str, str]:
    freq = format_mhz(hz, step)
    return freq, field("FREQ", freq)


def new_frequency(
    target: Qso, old: str | None, match: Match, overwrite: bool, trusts_own: bool
) -> tuple[str, str]:
    """The outcome, and the FREQ to write if it is to change."""
    logged = match.source
    own = target.hz or target.stock
    if old and not lacks_frequency(old) and (not own or parse_frequency(old, MHZ)[0] != own):
        # It is outside the record's band, so it gives way.
        if logged and logged.hz:
            return outcomes.of_restored(match), _freq_and_field(logged.hz, logged.step)[0]
        if trusts_own and target.band and (reading := in_other_unit(old, target.band)):
            return FIXED, _freq_and_field(reading.hz, reading.step)[0]
    outcome = outcomes.judge(target, match, not lacks_frequency(old), overwrite, trusts_own)
    may_change = outcome in (FIXED, NEAR) or (
        outcome == UNCHANGED and outcomes.may_replace(match, overwrite)
    )
    if not (may_change and logged and logged.hz):
        return outcome, ""
    # A value that is the log's, perhaps with more digits, is as good as it gets.
    if old and parse_frequency(old, MHZ)[0] // logged.step == logged.hz // logged.step:
        return UNCHANGED, ""
    return outcomes.of_restored(match), _freq_and_field(logged.hz, logged.step)[0]
