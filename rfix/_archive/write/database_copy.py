"""A logbook program's database with what was matched written into it."""

from collections.abc import Iterator, Mapping
from heapq import merge
from operator import itemgetter

from rfix._archive.write import outcomes
from rfix._archive.write.adif_copy import new_frequency
from rfix._archive.write.outcomes import UNREADABLE
from rfix._archive.write.words import listed
from rfix._core.bands import MHZ, parse_frequency
from rfix._core.problems import Problem, quoted
from rfix._core.qso import Qso
from rfix._core.results import OutcomeRow, RepairResult
from rfix._formats.logbooks.changes import Change
from rfix._formats.logbooks.mend import Mended, in_unit, mend
from rfix._formats.logbooks.read import Logbook
from rfix._match.matcher import Match


def rewrite(
    name: str, logbook: Logbook, matches: Mapping[Qso, Match], overwrite: bool, is_wanted: bool
) -> RepairResult:
    """Only the general logbook `is_wanted`. Any other database is judged, and gets no copy."""
    problems, verdicts, changes = list(_on_reading(name, logbook)), [], []
    for qso in logbook.qsos:
        match, old = matches[qso], qso.get("FREQ")
        outcome, freq = new_frequency(qso, old, match, overwrite, trusts_own=True)
        verdicts.append(outcome)
        if freq:
            changes.append(Change(qso, *parse_frequency(freq, MHZ)))
        if outcomes.needs_message(outcome, match):
            problems.append(outcomes.explain(qso, outcome, match, f"{old} MHz"))
    mended = mend(logbook, changes) if is_wanted else Mended(b"", {}, [])
    problems += _on_mending(name, logbook, mended, bool(changes))
    if mended.refused:
        pairs = zip(logbook.qsos, verdicts, strict=True)
        verdicts = [outcomes.REFUSED if qso in mended.refused else each for qso, each in pairs]

    def rows() -> Iterator[OutcomeRow]:
        new_values = {change.qso: change.hz for change in changes}
        for qso, outcome in zip(logbook.qsos, verdicts, strict=True):
            old = new = logbook.frequencies[qso.line - 1]
            if outcome in (outcomes.FIXED, outcomes.NEAR):
                new = in_unit(new_values[qso], logbook.program.unit)
            yield outcomes.row(qso, outcome, matches[qso], old, new)

    def all_rows() -> Iterator[OutcomeRow]:
        bad = (outcomes.unreadable_row(each.line) for each in logbook.bad_records)
        return merge(rows(), bad, key=itemgetter(0))

    all_verdicts = verdicts + [UNREADABLE] * len(logbook.bad_records)
    return outcomes.result(mended.data, problems, all_verdicts, all_rows)


def _on_reading(name: str, logbook: Logbook) -> Iterator[Problem]:
    for bad in logbook.bad_records:
        message = f"this row cannot be matched: {bad.why}; the row stays in the database as it is"
        yield Problem(name, bad.line, UNREADABLE, message)


def _on_mending(name: str, logbook: Logbook, mended: Mended, changed: bool) -> Iterator[Problem]:
    program = logbook.program.name
    for qso, why in mended.refused.items():
        message = (
            f"{program}'s own rules refuse any change to {qso}: {quoted(why)}; "
            f"correct this QSO in {program}, and run rfix again"
        )
        yield Problem(name, qso.line, outcomes.REFUSED, message)
    if mended.set_by_triggers and changed:
        message = (
            f"for each changed QSO, {program}'s own rules may have set "
            f"{listed(mended.set_by_triggers, most=3)}, as they do when you edit a QSO"
        )
        yield Problem(name, 0, "triggers", message, "note")
