"""From one operation to a finding for each of its QSOs."""

from collections.abc import Mapping, Sequence

from rfix._archive.group.operation import Operation
from rfix._archive.judge import logs
from rfix._archive.judge.findings import Finding, Judgement
from rfix._archive.judge.frequency import Frequencies, is_typed_by_hand
from rfix._archive.source import Role, Source
from rfix._core.bands import Band
from rfix._core.qso import Qso
from rfix._match.compare import BAND, differences
from rfix._match.longlog import Merged
from rfix._match.matcher import NO_LOG, NOT_FOUND, Kind, Match, Matching


class Judge:
    def __init__(self, files: Sequence[Source], overwrite: bool) -> None:
        """With `overwrite`, a log's frequency beats one that was typed."""
        self._files = {file.name: file for file in files}
        self._typed = {file.name for file in files if not overwrite and is_typed_by_hand(file)}
        self._of_contests = {file.name for file in files if file.role in (Role.ENTRY, Role.EXPORT)}

    def judgement(self, operation: Operation, merged: Merged, matching: Matching) -> Judgement:
        from_logs: dict[Qso, Match] = {}
        usage = {}
        for file, records in operation.by_file.items():
            own = [] if file.log else records
            of_file, usage[file.name] = logs.matches(own, operation, merged, matching)
            from_logs |= of_file
        matches = {
            record: Match(Kind.OTHER_MODE, others=match.others)
            if match.kind is Kind.ELSEWHERE and BAND not in differences(record, match.others[0])
            else match
            for record, match in from_logs.items()
        }
        frequencies = Frequencies(operation, self._files, matches)
        if len(operation.by_file) > 1:
            frequencies.fill_from_other_files(matching, usage)

        findings = []
        for first in operation.qsos:
            records = operation.known.records(first)
            expects_a_log = operation.logs and any(r.file in self._of_contests for r in records)
            if from_logs:
                records += _logged_records(records, operation, from_logs)
            if len(records) > 1:
                records.sort(key=self._rank)
            # No log is expected to have everyday QSOs, or those of a contest with none.
            otherwise = NOT_FOUND if expects_a_log else NO_LOG
            found = tuple([matches.get(record, otherwise) for record in records])
            identity = self._identity(records)
            band = _band(records, identity)
            frequency = frequencies.of_qso(records, band, records[0].file in self._typed)
            findings.append(Finding(first, tuple(records), found, identity, band, frequency))
        return Judgement(operation, findings, usage)

    def _rank(self, record: Qso) -> int:
        return self._files[record.file].rank

    def _identity(self, records: list[Qso]) -> Qso:
        """The base's call and time count; but an entry's corrections beat an export."""
        base = records[0]
        if self._files[base.file].role is Role.EXPORT:
            return next((r for r in records if self._files[r.file].role is Role.ENTRY), base)
        return base


def _band(records: list[Qso], identity: Qso) -> Band | None:
    """An entry that gives only a band does not overrule a frequency that the base has."""
    if records[0].hz and not identity.hz:
        return records[0].band
    return identity.band or next((record.band for record in records if record.band), None)


def _logged_records(
    records: list[Qso], operation: Operation, from_logs: Mapping[Qso, Match]
) -> list[Qso]:
    """The matcher made one of several logs' copies. Those with fields of their own count too."""
    for record in records:
        if best := from_logs.get(record, NOT_FOUND).source:
            if len(operation.logs) < 2:
                return [best]
            copies = (log.pairing.pairs.get(records[0]) for log in operation.logs)
            return [best, *(c for c in copies if c and c.fields and c.file != best.file)]
    return []
