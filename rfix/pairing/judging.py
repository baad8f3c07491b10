"""From one operation to a finding for each of its QSOs. No other place chooses a frequency."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from operator import attrgetter

from rfix.model.bands import Band
from rfix.model.qso import Qso
from rfix.model.times import DAY
from rfix.pairing import compare, stock
from rfix.pairing.compare import bands_differ, frequencies_differ, same_band_and_mode
from rfix.pairing.evidence import link_between
from rfix.pairing.findings import Finding, Judgement, Usage, matches_from_logs, obstacle
from rfix.pairing.longlog import Merged
from rfix.pairing.matcher import NO_LOG, NOT_FOUND, Kind, Match, Matching, conclude
from rfix.pairing.one_log import Pairing
from rfix.pairing.operation import Operation
from rfix.reading.source import Role, Source

# Whose frequency counts. No other place chooses one.
#
# Best first: one that was typed for that QSO alone; a logger's measurement; that of an export or of
# an entry with kHz. A stock value is none of these.


def is_typed_by_hand(file: Source) -> bool:
    """An ADIF file with a frequency for most QSOs has them from a logger, which may mangle some."""
    if file.role is Role.EXPORT:
        return sum(bool(qso.hz) for qso in file.qsos) < len(file.qsos) / 2
    return file.role is Role.LOGBOOK


class Frequencies:
    """Those of one operation. `matches` are what the logs say, and are added to."""

    def __init__(
        self, operation: Operation, files: Mapping[str, Source], matches: dict[Qso, Match]
    ) -> None:
        self._operation, self._files, self._matches = operation, files, matches
        self._distrusted: dict[str, set[Qso]] = {}  # by file, as far as any was needed

    def of_qso(self, records: Sequence[Qso], band: Band | None, base_is_typed: bool) -> Qso | None:
        """The record that gives the QSO its frequency in logbook.adi."""
        base = records[0]
        usable = [
            record
            for record in records
            if record.hz and record.band is band and (record is base or self._may_add(record, base))
        ]
        if len(usable) < 2:
            return usable[0] if usable else None
        logged = next((each for each in usable if self._files[each.file].role is Role.LOG), None)
        best = base if usable[0] is base and base_is_typed else logged or usable[0]
        if logged and best is base and compare.is_misread_by_post(base, logged):
            return logged
        for other in sorted(usable, key=attrgetter("step")):
            if other.step < best.step and 0 < abs(other.hz - best.hz) < best.step:
                return other  # the same frequency with more digits
        return best

    def _may_add(self, record: Qso, base: Qso) -> bool:
        if record in self._distrusted.get(record.file, ()):
            return False
        if base in self._operation.rivals or record in self._operation.rivals:
            given = self._matches.get(base, NOT_FOUND).source
            return given is not None and given.hz == record.hz
        return True

    def fill_from_other_files(self, matching: Matching, usage: Mapping[str, Usage]) -> None:
        """Give each record that still has no frequency another's. No file corrects its equal."""
        offers: dict[tuple[str, str], dict[Qso, Qso]] = {}  # by the names of target and source
        operation = self._operation
        for first in filter(operation.known.further.__contains__, operation.qsos):
            records = operation.known.records(first)
            measured = [record for record in records if record.hz]
            for target in records if measured else ():
                match = self._matches.get(target, NOT_FOUND)
                if _is_settled(match) or self._files[target.file].log:
                    continue
                if source := self._source_for(target, measured, matching):
                    offers.setdefault((target.file, source.file), {})[target] = source
                elif (match := self._matches.get(target, match)).kind is Kind.OTHER_MODE:
                    usage[target.file].sources.add(match.others[0].file)
        for (name, source_name), pairs in offers.items():
            self._take(source_name, pairs, matching, usage[name])

    def _source_for(self, target: Qso, measured: list[Qso], matching: Matching) -> Qso | None:
        """If there is none, it notes why."""
        sources, why = [], None
        for source in (each for each in measured if each.file != target.file or not target.hz):
            if bands_differ(source, target):
                is_a_copy = self._files[source.file].is_copy_of_a_logbook
                why = why if is_a_copy else Match(Kind.ELSEWHERE, others=(source,))
            elif target.hz:
                return None
            elif not matching.any_mode and obstacle(target, source, self._operation, self._files):
                why = Match(Kind.OTHER_MODE, others=(source,))
            elif self._has_rivals(target) or self._has_rivals(source):
                why = Match(Kind.AMBIGUOUS)
            elif not (stock.is_round(source) and source in self._distrusted_in(source.file)):
                sources.append(source)
        if why and why.others and any(_on_other_days(why.others[0], each) for each in sources):
            sources, why = [], Match(Kind.AMBIGUOUS)
        if why and not sources:
            self._matches.setdefault(target, why)
        return self._best(sources, target) if sources else None

    def _has_rivals(self, record: Qso) -> bool:
        """True if it could as well be a QSO that has another frequency."""
        rivals, records = self._operation.rivals.get(record, ()), self._operation.known.records
        return len({max(each.khz for each in records(rival)) for rival in rivals}) > 1

    def _distrusted_in(self, name: str) -> set[Qso]:
        """Round values that nothing bears out, in a file whose others are borne out or stock."""
        if name not in self._distrusted:
            file = self._files[name]
            own = [each for each in self._operation.by_file[file] if each not in file.on_outings]
            measured = [record for record in own if record.hz]
            unconfirmed = [record for record in measured if not self._is_confirmed(record)]
            is_mixed = len(unconfirmed) < len(measured) or any(record.stock for record in own)
            self._distrusted[name] = stock.remains(unconfirmed) if is_mixed else set()
        return self._distrusted[name]

    def _is_confirmed(self, record: Qso) -> bool:
        others = [
            each for each in self._operation.known.records(record) if each.file != record.file
        ]
        if logged := self._matches.get(record, NOT_FOUND).source:
            others.append(logged)
        return any(other.hz and not frequencies_differ(record, other) for other in others)

    def _best(self, sources: list[Qso], target: Qso) -> Qso | None:
        """Of two versions of an entry or an export the newer counts. Other disputes conflict."""
        files = self._files
        sources = sorted(sources, key=lambda qso: files[qso.file].rank)
        first, role = sources[0], files[sources[0].file].role
        disputing = [qso for qso in sources if frequencies_differ(first, qso)]
        roles = {files[qso.file].role for qso in disputing}
        if Role.LOG in roles or roles - {role, Role.LOTW}:
            logged = self._matches.get(target, NOT_FOUND).source
            self._matches[target] = Match(Kind.CONFLICT, logged, (first, *disputing))
            return None
        return min((qso for qso in sources if qso not in disputing), key=attrgetter("step"))

    def _take(self, name: str, pairs: dict[Qso, Qso], matching: Matching, usage: Usage) -> None:
        """The options hold for these pairs as for a log's; a given offset only if it fits them."""
        target, first = next(iter(pairs.items()))
        gap = target.minute - first.minute
        if abs(gap) < abs(gap - matching.shift):
            matching = replace(matching, time_offset=0)
        pairing = Pairing(list(pairs.values()), dict(pairs))
        for target, source in pairs.items():
            if target.minute != source.minute or target.call != source.call:
                pairing.links[target] = link_between(target, source, matching.shift)
        found = conclude(list(pairs), [(name, pairing)], Merged(), matching)
        for target, match in found.matches.items():
            # A log that has the QSO with no frequency still gives its reports.
            if logged := self._matches.get(target, NOT_FOUND).source:
                source = match.source or logged
                source = replace(source, rst_sent=logged.rst_sent, rst_rcvd=logged.rst_rcvd)
                match = match._replace(source=source)
            self._matches[target] = match
        usage.timings += found.timings
        usage.sources.add(name)


def _on_other_days(one: Qso, other: Qso) -> bool:
    """True if two contests claim one record, whose date is wrong."""
    return bands_differ(one, other) and abs(one.minute - other.minute) > DAY


def _is_settled(match: Match) -> bool:
    """True if the logs have given a frequency, or have shown that none can be trusted."""
    if match.source is None:
        return match.kind is Kind.CONFLICT
    was_on_another_band = bool(match.others)
    return bool(match.source.hz) or was_on_another_band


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
            of_file, usage[file.name] = matches_from_logs(own, operation, merged, matching)
            from_logs |= of_file
        matches = {
            record: Match(Kind.OTHER_MODE, others=match.others)
            if match.kind is Kind.ELSEWHERE and not bands_differ(record, match.others[0])
            else match
            for record, match in from_logs.items()
        }
        for record in [each for each in matches if not (each.band and each.mode)]:
            matches[record] = _unless_corrected(record, matches[record], operation)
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


def _unless_corrected(record: Qso, match: Match, operation: Operation) -> Match:
    """A record with no band or mode fits any. The log's is in doubt if another file differs."""
    if logged := match.source:
        for other in operation.known.records(record):
            if same_band_and_mode(record, other) and not same_band_and_mode(other, logged):
                return Match(Kind.CONFLICT, others=(other, logged))
    return match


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
