"""The repaired copies that follow from one decision, with what --fill adds to the logbook."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from rfix.batch import remarks
from rfix.batch.decision import Decision, Material
from rfix.batch.programs import server_of, sql_files
from rfix.formats.adif.file import AdifFile
from rfix.merge import join
from rfix.merge.record import Charset, Fields, Record, maker
from rfix.merge.writer import unmatched
from rfix.model import progress
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.pairing.compare import EXACT_MODE, MODE, differences, gaps, is_same_call
from rfix.pairing.findings import Finding, matches_by_file, usage_by_file
from rfix.pairing.matcher import Match
from rfix.pairing.operation import Operation
from rfix.reading.file import File
from rfix.reading.identify import problems_of
from rfix.repair import copies
from rfix.repair.copies import Copy

_EXCHANGE = "SRX SRX_STRING STX STX_STRING ARRL_SECT CHECK PRECEDENCE CLASS IOTA DARC_DOK AGE NAME"
_FILLED = (*_EXCHANGE.split(), "CQZ", "ITUZ", "STATE", "CNTY", "GRIDSQUARE", "CONTEST_ID")
_CONFIRMATION = ("LOTW_QSL_RCVD", "LOTW_QSLRDATE")


# --fill: what a record of the logbook lacks, and the QSO's other records agree on.


def fields_to_fill(
    logbook: str, decision: Decision, makers: Mapping[str, Callable[[Qso], Record]], tolerance: int
) -> dict[Qso, Fields]:
    found = {}
    for operation, findings, _ in decision.judgements:
        for finding in findings:
            own = [record for record in finding.records if record.file == logbook]
            limit = None if finding.first in decision.confirmed else tolerance
            others = list(_surely_the_same(finding, operation, limit)) if own else []
            for record in own if others else ():
                narrowed = finding._replace(records=(record, *others), identity=record)
                records = [makers[each.file](each) for each in narrowed.records]
                if fields := _lacking(records, narrowed):
                    found[record] = fields
    return found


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
    is_confirmed = {each.get("LOTW_QSL_RCVD", "Y").upper() for each in (own, joined)} == {"Y"}
    names = _FILLED + (_CONFIRMATION if is_confirmed and "LOTW_QSL_RCVD" in joined else ())
    return {
        name: joined[name]
        for name in names
        if name in joined and name not in own and name not in disputed and joined[name].isascii()
    }


class Repairs:
    """A copy is made when it is first needed.

    An answer touches few files. So a copy is taken over from the `earlier` decision if all that it
    is made from is still the same.
    """

    def __init__(self, material: Material, earlier: "Repairs | None" = None) -> None:
        self.material = material
        self.files = [file for file in material.files if file.rewritable and file.contents]
        self.usage = usage_by_file(material.decision.judgements, material.sources())
        self._made: dict[File, tuple[tuple[object, ...], Copy]] = earlier._made if earlier else {}

    def copy_of(self, file: File) -> Copy:
        settings = self.material.settings
        additions = self._additions if file is self.material.logbook else {}
        matches, usage = self._matches[file.name], self.usage[file.name]
        inputs = matches, usage, settings.wishes, settings.matching, additions
        if file not in self._made or self._made[file][0] != inputs:
            self._made[file] = inputs, copies.repaired(file, *inputs)
        return self._made[file][1]

    def all_copies(self) -> dict[File, Copy]:
        made = {}
        for number, file in enumerate(self.files):
            with progress.step("repairing", number, len(self.files)):
                made[file] = self.copy_of(file)
        return made

    def logbook_first(self) -> list[File]:
        return sorted(self.files, key=lambda file: file is not self.material.logbook)

    def wanted(self) -> list[File]:
        """The files that get a copy if anything changes, in the order of claim to a name."""
        return [f for f in self.logbook_first() if copies.is_wanted(f, self.usage[f.name])]

    def sql_files(self, problems: list[Problem]) -> list[tuple[str, bytes]]:
        """Each with the name that it should have; none unless the logbook's program needs them."""
        logbook = self.material.logbook
        server = server_of(logbook.program) if logbook else None
        if not (logbook and server and isinstance(logbook.rewritable, AdifFile)):
            return []
        result = self.copy_of(logbook).result
        adif, place = logbook.rewritable, logbook.found.place
        return list(sql_files(server, adif, place, result, problems))

    def problems(self, made: dict[File, Copy]) -> Iterator[Problem]:
        """All that there is to say before logbook.adi is written. `made` are all the copies."""
        material = self.material
        yield from material.problems
        yield from self._on_options()
        for file in material.files:
            yield from problems_of(file)
            yield from made[file].problems if file in made else ()
            yield from unmatched(file, material.has_logbook_adi)
        yield from remarks.problems(material)

    def _on_options(self) -> Iterator[Problem]:
        logbook, settings = self.material.logbook, self.material.settings
        wishes = settings.wishes
        wants_fields = wishes.power or wishes.fixed or wishes.rst_sent or wishes.rst_rcvd
        if logbook and logbook.is_logbook_database and (wants_fields or settings.fill):
            message = (
                "in a database rfix changes only frequencies, so your options add nothing to it"
            )
            yield Problem(logbook.name, 0, "option", message)

    @cached_property
    def _matches(self) -> dict[str, dict[Qso, Match]]:
        return matches_by_file(self.material.decision.judgements, (f.name for f in self.files))

    @cached_property
    def _additions(self) -> dict[Qso, dict[str, str]]:
        logbook, settings = self.material.logbook, self.material.settings
        if not (settings.fill and logbook) or logbook.is_logbook_database:
            return {}
        makers = {
            name: maker(source, settings.reading, False, Charset([]))
            for name, source in self.material.sources().items()
        }
        tolerance = settings.matching.tolerance
        return fields_to_fill(logbook.name, self.material.decision, makers, tolerance)
