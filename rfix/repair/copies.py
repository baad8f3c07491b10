"""The repaired copy of one file of an archive, and what to say about it."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping
from hashlib import sha256
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from rfix.files.text import UTF8, Edit
from rfix.formats.adif.file import AdifFile
from rfix.formats.cabrillo.file import CabrilloFile
from rfix.formats.logbooks.mend import Mended, NewFrequency, in_unit, mend
from rfix.formats.logbooks.read import Logbook
from rfix.model.bands import MHZ, parse_frequency
from rfix.model.batch_files import CHANGED_TITLE, LOGBOOK, Sealed
from rfix.model.problems import Level, Problem, counted, quoted
from rfix.model.qso import Qso
from rfix.model.results import Change, RepairResult
from rfix.model.words import listed
from rfix.pairing.findings import Usage
from rfix.pairing.matcher import NO_LOG, Kind, Match, Matching
from rfix.reading.file import File
from rfix.reading.source import Role, Source
from rfix.repair import cabrillo, outcomes
from rfix.repair.adif import new_frequency, rewrite_adif
from rfix.repair.adif_fields import Wishes
from rfix.repair.messages import clock_problems, stock_values, uncovered_problems, withheld_problems
from rfix.repair.outcomes import (
    FIXED,
    NEAR,
    UNCHANGED,
    UNREADABLE,
    VHF,
    is_borne_out,
)

# changed.adi: the logbook's records that changed, each whole and as it now is.


class ChangedRecords:
    def __init__(self, file: AdifFile) -> None:
        self._file, self._sealed = file, Sealed(CHANGED_TITLE)
        encoding = file.text.encoding
        is_wide = encoding.guess.startswith("utf-16")  # its first line is in ASCII
        self._encode = (UTF8 if is_wide else encoding).encode_freely
        header = file.text.content[: file.starts[0]].lstrip("\ufeff") if file.starts else ""
        self._sealed.write([self._encode(header if "<EOH>" in header.upper() else "<EOH>\n")])

    def noting(self, edits: Iterable[Edit]) -> Iterator[Edit]:
        """Pass the edits on, and keep each record that they touch."""
        content, starts, ends = self._file.text.content, self._file.starts, self._file.ends
        for at, own in groupby(edits, lambda edit: bisect_right(starts, edit[0]) - 1):
            position, pieces = starts[at], list[str]()
            for edit in own:
                pieces += (content[position : edit[0]], edit[2])
                position = edit[1]
                yield edit
            pieces += (content[position : ends[at]], "<EOR>\n")
            self._sealed.write([self._encode("".join(pieces))])

    def finish(self) -> bytes:
        return self._sealed.finish()


def rewrite_database(
    name: str, logbook: Logbook, matches: Mapping[Qso, Match], overwrite: bool, is_wanted: bool
) -> RepairResult:
    """Only the general logbook `is_wanted`. Any other database is judged, and gets no copy."""
    problems, verdicts, changes = list(_on_reading(name, logbook)), [], []
    for qso in logbook.qsos:
        match, old = matches[qso], qso.get("FREQ")
        outcome, freq = new_frequency(qso, old, match, overwrite, trusts_own=True)
        verdicts.append(outcome)
        if freq:
            changes.append(NewFrequency(qso, *parse_frequency(freq, MHZ)))
        if outcomes.needs_message(outcome, match):
            problems.append(outcomes.explain(qso, outcome, match, f"{old} MHz"))
    mended = mend(logbook, changes) if is_wanted else Mended(b"", {}, [])
    problems += _on_mending(name, logbook, mended, bool(changes))
    if mended.refused:
        pairs = zip(logbook.qsos, verdicts, strict=True)
        verdicts = [outcomes.REFUSED if qso in mended.refused else each for qso, each in pairs]

    def rows() -> Iterator[Change]:
        new_values = {change.qso: change.hz for change in changes}
        for qso, outcome in zip(logbook.qsos, verdicts, strict=True):
            old = new = logbook.frequencies[qso.line - 1]
            if outcome in (outcomes.FIXED, outcomes.NEAR):
                new = in_unit(new_values[qso], logbook.program.unit)
            yield outcomes.row(qso, outcome, matches[qso], old, new)

    def all_rows() -> Iterator[Change]:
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


class Copy(NamedTuple):
    result: RepairResult
    remark: str
    problems: list[Problem]
    is_listed: bool = True  # in changes.csv
    changed_records: bytes | None = None
    gained_fields: bool = False

    @property
    def is_changed(self) -> bool:
        return bool(self.fixed or self.gained_fields)

    @property
    def fixed(self) -> int:
        return self.result.counts.get(FIXED, 0) + self.result.counts.get(NEAR, 0)

    @property
    def already_right(self) -> int:
        return self.result.counts.get(UNCHANGED, 0) + self.result.counts.get(VHF, 0)

    @property
    def left(self) -> int:
        return sum(self.result.counts.values()) - self.fixed - self.already_right

    def listed_rows(self) -> Iterator[Change]:
        """Its part of changes.csv."""
        changes = self.result._changes() if self.is_listed else ()
        return (c for c in changes if c.outcome not in (UNCHANGED, VHF) or c.other_changes)


def is_wanted(file: File, usage: Usage) -> bool:
    """Only the logbook can change with no other file's help."""
    assert file.contents
    role = file.contents.role
    if file.is_read_only or role is Role.LOTW:
        return False
    return role is Role.LOGBOOK or (bool(usage.sources) and not file.is_logbook_database)


def repaired(
    file: File,
    matches: Mapping[Qso, Match],
    usage: Usage,
    wishes: Wishes,
    matching: Matching,
    additions: Mapping[Qso, dict[str, str]],
) -> Copy:
    """`matches` are those of this file's records, and `additions` further fields for some."""
    own = file.contents
    assert own
    if own.role is Role.LOTW:
        result, _ = _rewritten(file, dict.fromkeys(own.qsos, NO_LOG), wishes, {})
        return Copy(result, "LoTW's report; its confirmations are used", [], is_listed=False)

    result, changed = _rewritten(file, matches, wishes, additions)
    problems = list(_on_stock(own, matches))
    # A clock that is further off has its question, which does not say whose fault that is.
    slight = [t for t in usage.timings if all(abs(gap) <= matching.slack for gap in t.minutes)]
    problems += clock_problems(own.name, {}, slight, matching)
    for kind in (Kind.TOO_FAR, Kind.OTHER_MODE):
        problems += withheld_problems(own.name, matches, kind)
    problems += result.problems
    # Most of a logbook's QSOs were made outside contests, and never had a log.
    level: Level = "warning" if own.role is Role.ENTRY or not _has_frequencies(own) else "note"
    if own.role is Role.LOGBOOK:
        level = "note"
    gained = isinstance(file.rewritable, AdifFile) and sha256(result.data).digest() != file.digest
    copy = Copy(result, result.summary, problems, changed_records=changed, gained_fields=gained)
    if file.is_logbook_database and own.role is not Role.LOGBOOK:
        return copy._replace(remark="only your general logbook's database is mended")
    if file.is_read_only:
        remark = f"rfix cannot write this kind of file; {LOGBOOK} has its QSOs mended"
        if own.role is not Role.LOGBOOK:
            remark = "rfix cannot write this kind of file; export it as ADI to have it mended"
        if copy.fixed:
            problems.append(Problem(own.name, 0, "left", remark))
        return copy._replace(remark=remark)
    if usage.sources:
        problems += uncovered_problems(own.name, matches, level, trusts_own=True)
        return copy
    if not copy.left:
        return copy._replace(remark="this file has its frequencies already")
    refused = "".join(f"; {log} is not used: {why}" for log, why in usage.refusals.items())
    remark = f"no log holds the QSOs of this file, so they get no frequencies{refused}"
    if copy.already_right:
        remark = (
            f"no log holds the {counted(copy.left, 'QSO')} with no frequency in this file{refused}"
        )
    problems.append(Problem(own.name, 0, "no-log", remark, level))
    return copy._replace(remark=remark)


def _rewritten(
    file: File,
    matches: Mapping[Qso, Match],
    wishes: Wishes,
    additions: Mapping[Qso, dict[str, str]],
) -> tuple[RepairResult, bytes | None]:
    """For a general logbook in ADIF, also the file of just those records that changed."""
    content = file.rewritable
    assert content and file.contents
    is_logbook = file.contents.role is Role.LOGBOOK
    if isinstance(content, CabrilloFile):
        return cabrillo.rewrite_cabrillo(
            content, matches, [], wishes.overwrite, trusts_own=True
        ), None
    if isinstance(content, Logbook):
        return rewrite_database(file.name, content, matches, wishes.overwrite, is_logbook), None
    if not is_logbook:
        return rewrite_adif(content, matches, [], wishes, trusts_own=True), None
    changed = ChangedRecords(content)
    result = rewrite_adif(
        content, matches, [], wishes, trusts_own=True, additions=additions, passing=changed.noting
    )
    return result, changed.finish()


def _has_frequencies(file: Source) -> bool:
    return any(qso.hz for qso in file.qsos)


def _on_stock(file: Source, matches: Mapping[Qso, Match]) -> Iterator[Problem]:
    qsos = [
        qso
        for qso in file.qsos
        if qso.stock and not is_borne_out(qso, matches.get(qso, NO_LOG).source)
    ]
    if values := stock_values(qsos):
        count = counted(len(qsos), "QSO")
        message = (
            f"this file has {values} for {count}. That looks like a program's default, so it was "
            "not copied to other files. Where a log has the real frequency, that was used"
        )
        yield Problem(file.name, 0, "stock", message, "note")
