"""adifrfix: FREQ, power and reports into the records of an ADIF file."""

from array import array
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from rfix._core import options
from rfix._core.bands import MHZ, format_mhz, parse_frequency
from rfix._core.memo import Memo
from rfix._core.problems import Problem, no_qsos, quoted
from rfix._core.qso import Log, Qso
from rfix._core.results import QsoOutcome, RepairResult
from rfix._files.load import Input, Inputs
from rfix._files.text import Edit, Text
from rfix._formats.adif import fixed
from rfix._formats.adif.patch import replacements
from rfix._formats.adif.qsos import Radio, in_other_unit, lacks_frequency, read_table
from rfix._formats.adif.table import tables
from rfix._formats.adif.write import field
from rfix._formats.registry import ADIF
from rfix._jobs.repair import adif_fields
from rfix._jobs.repair.adif_fields import Plan
from rfix._match import outcomes
from rfix._match.matcher import Matches, Matching, TimeOffset
from rfix._match.outcomes import FIXED, NEAR, UNCHANGED, UNREADABLE
from rfix._match.sources import have_frequencies, match_logs, open_files

_NO_PLAN = Plan({}, {}, "", [])


class _Records(NamedTuple):
    lines: list[int]
    starts: "array[int]"
    ends: "array[int]"
    qsos: list[Qso | None]  # None for a record that names none
    radios: list[Radio | None]  # None for one that is damaged


def fix_adif(
    logs: Inputs,
    adif: Input,
    *,
    power: float | str | None = None,
    rst_sent: str | None = None,
    rst_rcvd: str | None = None,
    no_rst: bool = False,
    fields: fixed.Pairs = (),
    overwrite: bool = False,
    tolerance: int = 2,
    exact: bool = False,
    time_offset: TimeOffset = 0,
) -> RepairResult:
    """Add the frequencies and reports of one or more logs, and the power, to an ADIF file.

    >>> result = fix_adif("fixtures/trlog/naqp-ssb/LOG.DAT", "fixtures/trlog/naqp-ssb/no-freq.adi")
    >>> b"<FREQ:6>14.255" in result.data
    True
    """
    wishes = adif_fields.Wishes(
        options.watts(power),
        options.report("--rst-sent", rst_sent),
        options.report("--rst-rcvd", rst_rcvd),
        not no_rst,
        overwrite,
        fixed.checked(fields),
    )
    matching = Matching(tolerance, exact, time_offset)
    sources, text = open_files(logs, adif, ADIF)
    return repair(sources, text, matching, wishes)


def repair(
    sources: list[Log], text: Text, matching: Matching, wishes: adif_fields.Wishes
) -> RepairResult:
    problems: list[Problem] = []
    file = _read(text, wishes.fixed, problems)
    targets = [qso for qso in file.qsos if qso]
    if not targets:
        raise no_qsos(text.name, problems)
    matches = match_logs(targets, sources, matching, problems, is_cabrillo=False)
    needs_message = outcomes.needs_message(matches, have_frequencies(sources))
    plans = Memo[tuple[Any, ...], Plan](lambda facts: adif_fields.plan(wishes, *facts))
    freq_fields = Memo[tuple[int, int], str](lambda hz: field("FREQ", format_mhz(*hz)))
    verdicts: list[str] = []

    def decide(target: Qso | None, has: Radio | None) -> tuple[str, str, Plan]:
        """The outcome, the new FREQ if there is one, and the other changes."""
        if not target or not has:
            return UNREADABLE, "", plans[has,] if has else _NO_PLAN
        outcome, freq = _frequency(target, has.FREQ, matches, wishes.overwrite)
        if not (logged := matches.logged.get(target)):
            return outcome, freq, plans[has,]
        return (
            outcome,
            freq,
            plans[has, bool(freq), logged.band, logged.mode, logged.rst_sent, logged.rst_rcvd],
        )

    def edits() -> Iterator[Edit]:
        logged_of, near, one_off = matches.logged.get, matches.near, matches.one_off
        for line, start, end, target, has in zip(*file, strict=True):
            # The usual record needs no deciding: it is plainly matched, and only gains fields.
            if target and has and has.FREQ is None and (logged := logged_of(target)) and logged.hz:
                plan = plans[has, True, logged.band, logged.mode, logged.rst_sent, logged.rst_rcvd]
                if not (plan.replaced or plan.flaws or target in one_off):
                    verdicts.append(NEAR if target in near else FIXED)
                    yield end, end, freq_fields[logged.hz, logged.step] + plan.added
                    continue
            outcome, freq, (_, replaced, added, flaws) = decide(target, has)
            verdicts.append(outcome)
            if target and has and needs_message(target, outcome):
                problems.append(outcomes.explain(target, outcome, matches, _shown(target, has)))
            for flaw in flaws:
                problems.append(Problem(text.name, line, *flaw))
            if freq and has and has.FREQ is not None:
                replaced = replaced | {"FREQ": freq}
            elif freq:
                added = field("FREQ", freq) + added
            if replaced:
                yield from replacements(text, start, end, replaced)
            if added:  # directly before <EOR>, the one place that cannot split a character
                yield end, end, added

    def rows() -> Iterator[QsoOutcome]:
        for line, _, _, target, has in zip(*file, strict=True):
            outcome, freq, plan = decide(target, has)
            others = " ".join(f"{name}={value}" for name, value in plan.values.items())
            if target and has:
                old = has.FREQ or ""
                yield outcomes.row(target, outcome, matches, old, freq or old, others)
            else:
                yield QsoOutcome(line=line, outcome=outcome, other_changes=others)

    data = text.spliced(edits())
    return outcomes.result(data, problems, verdicts, rows)


def _read(text: Text, fixed_names: Collection[str], problems: list[Problem]) -> _Records:
    file = _Records([], array("q"), array("q"), [], [])
    for table in tables(text, problems):
        qsos, radios, faults = read_table(text.name, table, fixed_names)
        first = len(file.qsos)
        file.lines.extend(table.lines)
        file.starts.extend(table.starts)
        file.ends.extend(table.ends)
        file.qsos.extend(qsos)
        file.radios.extend(radios)
        for at, why in sorted(faults.items()):
            message = f"cannot match this record: {why}; correct it and run again"
            problems.append(Problem(text.name, table.lines[at], UNREADABLE, message))
            file.qsos[first + at] = None
            if table.records and table.records[at].damage:
                file.radios[first + at] = None
    return file


def _shown(target: Qso, has: Radio) -> str:
    reading = in_other_unit(has.FREQ or "", target.band) if target.band else None
    unit = f"MHz (ADIF's unit; it looks like {reading[2]})" if reading else "MHz"
    return f"FREQ {quoted(has.FREQ or '')} {unit}"


def _frequency(target: Qso, old: str | None, matches: Matches, overwrite: bool) -> tuple[str, str]:
    """The outcome, and the FREQ to write if it is to change."""
    outcome = outcomes.judge(target, matches, not lacks_frequency(old), overwrite)
    if outcome not in (FIXED, NEAR) and not (outcome == UNCHANGED and overwrite):
        return outcome, ""
    logged = matches.logged[target]
    # A value that is the log's, perhaps with more digits, is as good as it gets.
    if old and parse_frequency(old, MHZ)[0] // logged.step == logged.hz // logged.step:
        return UNCHANGED, ""
    return NEAR if target in matches.near else FIXED, format_mhz(logged.hz, logged.step)
