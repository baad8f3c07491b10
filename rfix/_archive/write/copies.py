"""The repaired copy of one Cabrillo or ADIF file, and what to say about it."""

from collections.abc import Iterator, Mapping
from hashlib import sha256
from typing import NamedTuple

from rfix._archive.judge.findings import Usage
from rfix._archive.read.file import File
from rfix._archive.results import LOGBOOK
from rfix._archive.source import Role, Source
from rfix._archive.write import (
    adif_copy,
    cabrillo_copy,
    clock_messages,
    database_copy,
    file_messages,
)
from rfix._archive.write.adif_fields import Wishes
from rfix._archive.write.changed_records import ChangedRecords
from rfix._archive.write.outcomes import (
    FIXED,
    NEAR,
    UNCHANGED,
    VHF,
    is_borne_out,
    is_changed_or_left,
)
from rfix._core.problems import Level, Problem, counted
from rfix._core.qso import Qso
from rfix._core.results import OutcomeRow, RepairResult
from rfix._formats.adif.file import AdifFile
from rfix._formats.cabrillo.file import CabrilloFile
from rfix._formats.logbooks.read import Logbook
from rfix._match.matcher import NO_LOG, Kind, Match, Matching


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

    def listed_rows(self) -> Iterator[OutcomeRow]:
        """Its part of changes.csv."""
        return filter(is_changed_or_left, self.result._rows() if self.is_listed else ())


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
    problems += clock_messages.problems(own.name, {}, slight, matching)
    for kind in (Kind.TOO_FAR, Kind.OTHER_MODE):
        problems += file_messages.withheld(own.name, matches, kind)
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
        problems += file_messages.uncovered(own.name, matches, level, trusts_own=True)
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
        return cabrillo_copy.rewrite(content, matches, [], wishes.overwrite, trusts_own=True), None
    if isinstance(content, Logbook):
        return database_copy.rewrite(
            file.name, content, matches, wishes.overwrite, is_logbook
        ), None
    if not is_logbook:
        return adif_copy.rewrite(content, matches, [], wishes, trusts_own=True), None
    changed = ChangedRecords(content)
    result = adif_copy.rewrite(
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
    if values := file_messages.stock_values(qsos):
        count = counted(len(qsos), "QSO")
        message = (
            f"this file has {values} for {count}. That looks like a program's default, so it was "
            "not copied to other files. Where a log has the real frequency, that was used"
        )
        yield Problem(file.name, 0, "stock", message, "note")
