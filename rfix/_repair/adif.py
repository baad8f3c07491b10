"""adifrfix: FREQ, power and reports into the records of an ADIF file."""

from collections.abc import Iterator
from functools import lru_cache, partial

from rfix import _options
from rfix._adif.patch import replacements
from rfix._adif.qsos import Radio, in_other_unit, lacks_frequency, read_record
from rfix._adif.read import records
from rfix._adif.write import field
from rfix._bands import MHZ, format_mhz, parse_frequency
from rfix._files.load import Source, Sources
from rfix._files.text import Edit, Text
from rfix._formats import ADIF
from rfix._match import Matches, Rules, TimeOffset
from rfix._problems import Problem, no_qsos, quoted
from rfix._qso import Qso
from rfix._repair import adif_fields, outcomes
from rfix._repair.outcomes import FIXED, NEAR, UNCHANGED, UNREADABLE
from rfix._repair.sources import have_frequencies, match_logs, open_files
from rfix._results import QsoOutcome, RepairResult

# A record: its line, start and end, its QSO if it has one, and its fields unless it is damaged.
_Slot = tuple[int, int, int, Qso | None, Radio | None]
_NO_PLAN = adif_fields.Plan({}, {}, "", [])


def fix_adif(
    logs: Sources,
    adif: Source,
    *,
    power: float | str | None = None,
    rst_sent: str | None = None,
    rst_rcvd: str | None = None,
    no_rst: bool = False,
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
        _options.watts(power),
        _options.report("--rst-sent", rst_sent),
        _options.report("--rst-rcvd", rst_rcvd),
        not no_rst,
        overwrite,
    )
    rules = Rules(tolerance, exact, time_offset)
    sources, text = open_files(logs, adif, ADIF)
    problems: list[Problem] = []
    slots = list(_slots(text, problems))
    targets = [qso for _, _, _, qso, _ in slots if qso]
    if not targets:
        raise no_qsos(text.name, problems)
    matches = match_logs(targets, sources, rules, problems, is_cabrillo=False)
    needs_message = outcomes.needs_message(matches, have_frequencies(sources))
    plan_for = lru_cache(maxsize=4096)(partial(adif_fields.plan, wishes))
    verdicts: list[str] = []

    def decide(target: Qso | None, has: Radio | None) -> tuple[str, str, adif_fields.Plan]:
        """The outcome, the new FREQ if there is one, and the other changes."""
        if not target or not has:
            return UNREADABLE, "", plan_for(has) if has else _NO_PLAN
        outcome, freq = _frequency(target, has.FREQ, matches, overwrite)
        if not (entry := matches.entries.get(target)):
            return outcome, freq, plan_for(has)
        plan = plan_for(has, bool(freq), entry.band, entry.mode, entry.rst_sent, entry.rst_rcvd)
        return outcome, freq, plan

    def edits() -> Iterator[Edit]:
        for line, start, end, target, has in slots:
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
        for line, _, _, target, has in slots:
            outcome, freq, plan = decide(target, has)
            others = " ".join(f"{name}={value}" for name, value in plan.values.items())
            if target and has:
                old = has.FREQ or ""
                yield outcomes.row(target, outcome, matches, old, freq or old, others)
            else:
                yield QsoOutcome(line=line, outcome=outcome, other_changes=others)

    data = text.spliced(edits())
    return outcomes.result(data, problems, verdicts, rows)


def _slots(text: Text, problems: list[Problem]) -> Iterator[_Slot]:
    for record in records(text, problems):
        qso, radio = read_record(text.name, record)
        if isinstance(qso, Qso):
            yield record.line, record.start, record.end, qso, radio
        else:
            message = f"cannot match this record: {qso}; correct it and run again"
            problems.append(Problem(text.name, record.line, UNREADABLE, message))
            yield record.line, record.start, record.end, None, None if record.damage else radio


def _shown(target: Qso, has: Radio) -> str:
    reading = in_other_unit(has.FREQ or "", target.band) if target.band else None
    unit = f"MHz (ADIF's unit; it looks like {reading[2]})" if reading else "MHz"
    return f"FREQ {quoted(has.FREQ or '')} {unit}"


def _frequency(target: Qso, old: str | None, matches: Matches, overwrite: bool) -> tuple[str, str]:
    """The outcome, and the FREQ to write if it is to change."""
    outcome = outcomes.judge(target, matches, not lacks_frequency(old), overwrite)
    if outcome not in (FIXED, NEAR) and not (outcome == UNCHANGED and overwrite):
        return outcome, ""
    entry = matches.entries[target]
    # A value that is the log's, perhaps with more digits, is as good as it gets.
    if old and parse_frequency(old, MHZ)[0] // entry.step == entry.hz // entry.step:
        return UNCHANGED, ""
    return NEAR if target in matches.near else FIXED, format_mhz(entry.hz, entry.step)
