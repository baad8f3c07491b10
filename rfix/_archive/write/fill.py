"""--fill: what a record of the logbook lacks, and the QSO's other records agree on."""

from collections.abc import Callable, Iterator, Mapping

from rfix._archive.decide.decision import Decision
from rfix._archive.group.operation import Operation
from rfix._archive.judge.findings import Finding
from rfix._archive.write.logbook import join
from rfix._archive.write.logbook.record import Fields, Record
from rfix._core.qso import Qso
from rfix._match.compare import EXACT_MODE, MODE, differences, gaps, is_same_call

_EXCHANGE = "SRX SRX_STRING STX STX_STRING ARRL_SECT CHECK PRECEDENCE CLASS IOTA DARC_DOK AGE NAME"
_FILLED = (*_EXCHANGE.split(), "CQZ", "ITUZ", "STATE", "CNTY", "GRIDSQUARE", "CONTEST_ID")
_CONFIRMATION = ("LOTW_QSL_RCVD", "LOTW_QSLRDATE")


def additions(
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
