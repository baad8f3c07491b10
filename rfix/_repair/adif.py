"""adifrfix: FREQ, power and reports into the records of an ADIF file."""

from collections.abc import Iterator
from dataclasses import dataclass

from rfix import _options
from rfix._adif.patch import patch
from rfix._adif.qsos import lacks_frequency, to_qso
from rfix._adif.read import Record, records
from rfix._bands import BY_NAME, MHZ, format_mhz, parse_frequency
from rfix._files.load import Source, Sources
from rfix._logs import ADIF
from rfix._match import Matches, Rules
from rfix._modes import ADIF_MODES
from rfix._problems import Problem, no_qsos, quoted
from rfix._qso import Qso
from rfix._repair import outcomes
from rfix._repair.outcomes import FIXED, NEAR, UNCHANGED, UNREADABLE
from rfix._repair.sources import have_frequencies, match_logs, open_files
from rfix._results import QsoOutcome, RepairResult
from rfix._rst import default_report


@dataclass(frozen=True, slots=True)
class _Wishes:
    power: str
    rst_sent: str
    rst_rcvd: str
    log_reports: bool
    overwrite: bool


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
    time_offset: int = 0,
) -> RepairResult:
    """Add the frequencies and reports of one or more logs, and the power, to an ADIF file.

    >>> result = fix_adif("fixtures/trlog/naqp-ssb/LOG.DAT", "fixtures/trlog/naqp-ssb/no-freq.adi")
    >>> b"<FREQ:6>14.255" in result.data
    True
    """
    wishes = _Wishes(
        _options.watts(power),
        _options.report("--rst-sent", rst_sent),
        _options.report("--rst-rcvd", rst_rcvd),
        not no_rst,
        overwrite,
    )
    rules = Rules(tolerance, exact, time_offset)
    sources, text = open_files(logs, adif, ADIF)
    problems: list[Problem] = []
    found = list(records(text, problems))
    qsos = [_target(text.name, record, problems) for record in found]
    targets = [qso for qso in qsos if qso]
    if not targets:
        raise no_qsos(text.name, problems)
    matches = match_logs(targets, sources, rules, problems)
    quiet = outcomes.quiet_outcomes(have_frequencies(sources))
    verdicts: list[str] = []

    def changes() -> Iterator[tuple[Record, dict[str, str]]]:
        for record, target in zip(found, qsos, strict=True):
            outcome, values = _decide(record, target, matches, wishes)
            if target:
                verdicts.append(outcome)
                if outcome not in quiet:
                    old = f"FREQ {quoted(target.get('FREQ'))}"
                    remedy = "left as it was; --overwrite replaces it"
                    problems.append(outcomes.explain(target, outcome, matches, old, remedy))
                if flaw := _flaw(record, values, target in matches.entries):
                    problems.append(Problem(text.name, record.line, *flaw))
            yield record, values

    def rows() -> Iterator[QsoOutcome]:
        for record, target in zip(found, qsos, strict=True):
            outcome, values = _decide(record, target, matches, wishes)
            old = record.fields.get("FREQ", "")
            new = values.pop("FREQ", old)
            others = " ".join(f"{name}={value}" for name, value in values.items())
            if target:
                yield outcomes.row(target, outcome, matches, old, new, others)
            else:
                yield QsoOutcome(line=record.line, outcome=outcome, other_changes=others)

    data = patch(text, changes())
    counts = outcomes.tally(verdicts, len(found) - len(targets))
    return RepairResult(
        data=data,
        problems=tuple(problems),
        summary=outcomes.summary(counts),
        counts=counts,
        _outcomes=rows,
    )


def _target(file: str, record: Record, problems: list[Problem]) -> Qso | None:
    qso = to_qso(file, record)
    if isinstance(qso, Qso):
        return qso
    message = f"cannot match this record: {qso}; correct it and run again"
    problems.append(Problem(file, record.line, UNREADABLE, message))
    return None


def _decide(
    record: Record, target: Qso | None, matches: Matches, wishes: _Wishes
) -> tuple[str, dict[str, str]]:
    """The outcome, and the fields to set."""
    if record.damage:
        return UNREADABLE, {}
    has = record.fields.get
    outcome, values = UNREADABLE, {}
    entry = matches.entries.get(target) if target else None
    if target:
        old = has("FREQ", "")
        outcome = outcomes.judge(target, matches, not lacks_frequency(old), wishes.overwrite)
    if entry and target:
        if outcome == UNCHANGED and wishes.overwrite and _improves(entry, target):
            outcome = NEAR if target in matches.near else FIXED
        if outcome in (FIXED, NEAR):
            if old and parse_frequency(old, MHZ)[0] == entry.hz:
                outcome = UNCHANGED
            else:
                values["FREQ"] = format_mhz(entry.hz, entry.step)
        _add_from_log(values, record, entry, wishes)
    if wishes.power and (wishes.overwrite or not has("TX_PWR")) and has("TX_PWR") != wishes.power:
        values["TX_PWR"] = wishes.power
    if wishes.rst_sent or wishes.rst_rcvd:
        mode = (has("MODE") or (entry.mode if entry else "")).upper()
        for name, option in (("RST_SENT", wishes.rst_sent), ("RST_RCVD", wishes.rst_rcvd)):
            if not has(name) and (report := default_report(option, mode)):
                values.setdefault(name, report)
    return outcome, values


def _improves(entry: Qso, target: Qso) -> bool:
    """Whether the log's frequency says more than a cut-down form of the one already there."""
    return target.hz - target.hz % entry.step != entry.hz


def _add_from_log(values: dict[str, str], record: Record, entry: Qso, wishes: _Wishes) -> None:
    has = record.fields.get
    band = has("BAND")
    if entry.band and (not band or (wishes.overwrite and band.upper() not in BY_NAME)):
        # A FREQ that stays must not be contradicted.
        freq = values.get("FREQ") or has("FREQ", "")
        if lacks_frequency(freq) or parse_frequency(freq, MHZ)[0] in entry.band:
            values["BAND"] = entry.band.name
    if not has("MODE") and entry.mode in ADIF_MODES:
        mode, submode = ADIF_MODES[entry.mode]
        if not has("SUBMODE"):
            values |= {"MODE": mode, "SUBMODE": submode} if submode else {"MODE": mode}
        elif ADIF_MODES.get(has("SUBMODE", "").upper(), ("", ""))[0] == mode:
            values["MODE"] = mode
    if wishes.log_reports:
        for name, report in (("RST_SENT", entry.rst_sent), ("RST_RCVD", entry.rst_rcvd)):
            if report and (not has(name) or (wishes.overwrite and has(name) != report)):
                values[name] = report


def _flaw(record: Record, values: dict[str, str], matched: bool) -> tuple[str, str] | None:
    """What a logbook will still dislike about the record: the kind, and the message."""
    band = record.fields.get("BAND")
    if band and band.upper() not in BY_NAME and "BAND" not in values:
        return "invalid-band", f"BAND {quoted(band)} is invalid; --overwrite sets the log's band"
    if matched and not record.fields.get("MODE") and "MODE" not in values:
        return (
            "no-mode",
            "no MODE is added, since the log does not say which it was; set it by hand",
        )
    return None
