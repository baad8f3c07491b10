"""The changes that follow from one decision, with what --fill adds to the logbook."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from rfix.batch import remarks
from rfix.batch.copies import Copy
from rfix.batch.corrections import Correction
from rfix.batch.state import Batch
from rfix.formats.adif.file import AdifFile
from rfix.formats.logbooks import Logbook
from rfix.merge import join
from rfix.merge.record import Charset, Fields, Record, maker
from rfix.merge.writer import unmatched
from rfix.model import progress
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.pairing.compare import EXACT_MODE, MODE, differences, gaps, is_same_call
from rfix.pairing.findings import Finding, Judgement, usage_by_file
from rfix.pairing.matcher import NO_LOG, NOT_FOUND, Kind, Match
from rfix.pairing.operation import Operation
from rfix.reading.file import File
from rfix.reading.identify import problems_of
from rfix.reading.source import Role
from rfix.repair import database
from rfix.repair.adif import adding, in_adif
from rfix.repair.changes import Change, Changer, in_cabrillo
from rfix.repair.outcomes import NO_FREQUENCY

_EXCHANGE = "SRX SRX_STRING STX STX_STRING ARRL_SECT CHECK PRECEDENCE CLASS IOTA DARC_DOK AGE NAME"
_FILLED = (*_EXCHANGE.split(), "CQZ", "ITUZ", "STATE", "CNTY", "GRIDSQUARE", "CONTEST_ID")
SEND_AGAIN = "send to LoTW again"


class Repairs:
    """An answer touches few operations, so the changes of the others are taken from `earlier`."""

    def __init__(self, batch: Batch, earlier: "Repairs | None" = None) -> None:
        self.batch, settings, judgements = batch, batch.settings, batch.decision.judgements
        self.usage = usage_by_file(judgements, batch.sources)
        files = [file for file in batch.files if file.rewritable and file.contents]
        files.sort(key=lambda file: file is not batch.logbook)
        self._changers = {file.name: _changer(file, batch) for file in files}
        self._maker = cache(lambda name: maker(batch.sources[name], settings.reading, Charset([])))

        if earlier and earlier.batch.settings != settings:
            earlier = None
        self._uncorrected: dict[Qso, Change] = dict(earlier._uncorrected) if earlier else {}
        known = set(map(id, earlier.batch.decision.judgements)) if earlier else set()
        for number, judgement in enumerate(judgements):
            progress.tell("repairing", number, len(judgements))
            if id(judgement) not in known:
                self._change(judgement)
        content = batch.logbook.rewritable if batch.logbook else None
        is_fixed = isinstance(content, Logbook) and not content.program.corrects
        wanted = {} if is_fixed else batch.decision.corrections
        self.changes = self._uncorrected
        if wanted:
            self.changes = self.changes | {
                q: self._corrected(q, each) for q, each in wanted.items()
            }
        self.copies = {file: self._copy(file, earlier) for file in files}  # the logbook's first

    def _change(self, judgement: Judgement) -> None:
        changes, changers, logbook = self._uncorrected, self._changers, self.batch.logbook
        for finding in judgement.findings:
            for record, match in zip(finding.records, finding.matches):  # noqa: B905 (for speed)
                if change := changers.get(record.file):
                    changes[record] = change(record, match)
        if self.batch.settings.fill and logbook and not logbook.is_logbook_database:
            for finding in judgement.findings:
                for record in (each for each in finding.records if each.file == logbook.name):
                    self._fill(changes[record], finding, judgement.operation)

    def _fill(self, change: Change, finding: Finding, operation: Operation) -> None:
        """What a record of the logbook lacks, and the QSO's other records agree on."""
        is_confirmed = finding.first in self.batch.decision.confirmed
        limit = None if is_confirmed else self.batch.settings.matching.tolerance
        if others := list(_surely_the_same(finding, operation, limit)):
            qso = change.qso
            narrowed = finding._replace(records=(qso, *others), identity=qso)
            lacking = _lacking([self._maker(q.file)(q) for q in narrowed.records], narrowed)
            values = {name: lacking[name] for name in lacking if name not in change.fields.values}
            change.fields = adding(change.fields, values, qso)

    def _corrected(self, qso: Qso, correction: Correction) -> Change:
        change, source = self._uncorrected[qso], correction.on_band
        fields = change.fields
        if source and source.band and (source.hz or (qso.written.FREQ or "").strip("0.")):
            source = source if source.hz else replace(source, hz=source.band.low)  # names the band
            change = self._changers[qso.file](qso, Match(Kind.CHOSEN, source))
            change.outcome = NO_FREQUENCY if source is not correction.on_band else change.outcome
            fields = fields if fields.values else change.fields
        remark = f"; {SEND_AGAIN}" if correction.is_worth_sending else ""
        return replace(
            change, fields=adding(fields, correction.values, qso, remark), is_correction=True
        )

    def corrected(self) -> list[Change]:
        """The changes that correct a record, less those that the logbook's program has refused."""
        changes = (self.changes[qso] for qso in self.batch.decision.corrections)
        return [c for c in changes if c.is_correction and c.fields.values]

    def _copy(self, file: File, earlier: "Repairs | None") -> Copy:
        assert file.rewritable
        find, change = self.changes.get, self._changers[file.name]
        changes = [find(qso) or change(qso, NOT_FOUND) for qso in file.rewritable.qsos]
        copy = Copy(file, changes, self.usage[file.name], self.batch.settings.matching)
        if isinstance(file.rewritable, Logbook) and file is self.batch.logbook:
            if earlier and earlier.copies[file].changes == changes:
                copy.mended = earlier.copies[file].mended
            else:
                copy.mended = database.mend(file.rewritable, changes)
        return copy

    def problems(self) -> Iterator[Problem]:
        """All that there is to say before logbook.adi is written."""
        batch, logbook, settings = self.batch, self.batch.logbook, self.batch.settings
        yield from batch.problems
        if logbook and logbook.is_logbook_database and (settings.wishes.sets_any or settings.fill):
            message = "your options add fields, and rfix adds none to a database"
            yield Problem(logbook.name, 0, "option", message)
        if logbook and batch.decision.corrections and self.changes is self._uncorrected:
            message = (
                "rfix changes only frequencies in this program's database, since it has seen no "
                "real one; correct the times, modes and bands by hand"
            )
            yield Problem(logbook.name, 0, "not-corrected", message)
        yield from batch.decision.problems
        for file in batch.files:
            yield from problems_of(file)
            yield from self.copies[file].problems() if file in self.copies else ()
            yield from unmatched(file, batch.has_logbook_adi)
        yield from remarks.problems(batch)


def _changer(file: File, batch: Batch) -> Changer:
    content, wishes = file.rewritable, batch.settings.wishes
    if isinstance(content, Logbook):
        return database.in_database(content, wishes.overwrite)
    if not isinstance(content, AdifFile):
        return in_cabrillo(wishes.overwrite)
    change = in_adif(content, wishes)
    return (lambda qso, _: change(qso, NO_LOG)) if file.source.role is Role.LOTW else change


def _surely_the_same(finding: Finding, operation: Operation, limit: int | None) -> Iterator[Qso]:
    """The records of other files that leave no doubt. `limit` is how far their time may be off."""
    base = finding.records[0]
    for record in finding.records if base not in operation.rivals else ():
        if (
            record.file != base.file
            and record not in operation.rivals
            and is_same_call(base.call, record.call)
            and record.band is base.band
            and (limit is None or abs(gaps(base, record)[0]) <= limit)
            and (limit is None or differences(base, record).isdisjoint((MODE, EXACT_MODE)))
        ):
            yield record


def _lacking(records: list[Record], finding: Finding) -> Fields:
    """A value beyond ASCII is left out, since the logbook's encoding may not have its letters."""
    own = records[0].fields
    joined, losses = join.join(records, finding)
    disputed = {loss.name for loss in losses if not loss.is_expected}
    lacking = {n: joined[n] for n in _FILLED if n in joined and n not in own and n not in disputed}
    confirming = (r for r in records[1:] if r.fields.get("LOTW_QSL_RCVD", "").upper() == "Y")
    for record in sorted(confirming, key=lambda each: each.file.role is not Role.LOTW)[:1]:
        is_lotws, mark = record.file.role is Role.LOTW, own.get("LOTW_QSL_RCVD", "").upper()
        if mark in ("", "Y") or (is_lotws and mark in ("N", "R")):
            names = ["LOTW_QSLRDATE", *(["DXCC"] if is_lotws else [])]
            lacking |= {} if mark == "Y" else {"LOTW_QSL_RCVD": "Y"}
            lacking |= {
                n: record.fields[n]
                for n in names
                if n in record.fields and not own.get(n, "").strip("0")
            }
    return {name: value for name, value in lacking.items() if value.isascii()}
