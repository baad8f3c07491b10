"""The QSOs whose frequency the user may want to decide."""

from collections.abc import Iterator, Mapping, Sequence

from rfix._archive.group import stock
from rfix._archive.judge.doubts import KEEP, Case, Cause
from rfix._archive.judge.findings import Finding, Judgement
from rfix._archive.source import Role, Source
from rfix._core.qso import Qso
from rfix._match.compare import frequencies_differ, is_same_call
from rfix._match.matcher import Kind


def cases(judgement: Judgement, files: Mapping[str, Source], overwrite: bool) -> Iterator[Case]:
    """Only a QSO's best record is asked about. The answer then serves its other records too."""
    operation = judgement.operation

    def case(cause: Cause, finding: Finding, others: Sequence[Qso], takes_it: bool = False) -> Case:
        names = list(dict.fromkeys(other.file for other in others))
        default = names[0] if takes_it else KEEP
        return Case(cause, operation, finding, tuple(others), (KEEP, *sorted(names)), default)

    for finding in judgement.findings:
        base, (kind, source, others) = finding.records[0], finding.matches[0]
        if base.hz:
            if files[base.file].role is Role.LOGBOOK and (rivals := _rivals(finding, files)):
                is_replaced = overwrite and source is not None and source is rivals[0]
                yield case(Cause.OTHER_VALUE, finding, rivals, is_replaced)
        elif kind is Kind.CONFLICT:
            yield case(Cause.CONFLICT, finding, [other for other in others if other.hz])
        elif source and source.hz:
            if kind is Kind.NEAR and not is_same_call(base.call, source.call):
                yield case(Cause.OTHER_CALL, finding, [source], takes_it=True)
        elif not base.stock and not finding.frequency and kind is not Kind.AMBIGUOUS:
            certain = [each for each in finding.records if each not in operation.rivals]
            suspects = [each for each in certain if each.band is base.band and _may_be_stock(each)]
            if suspects and base in certain:
                yield case(Cause.STOCK, finding, suspects)


def _rivals(finding: Finding, files: Mapping[str, Source]) -> list[Qso]:
    """The sources with another value than the logbook's. Its own older copies do not count."""
    base, logged = finding.records[0], finding.matches[0].source
    if logged and logged.hz:
        return [logged] if frequencies_differ(base, logged) else []
    return [
        record
        for record in finding.records[1:]
        if frequencies_differ(base, record)
        and record.band is base.band
        and not files[record.file].is_copy_of_a_logbook
    ]


def _may_be_stock(record: Qso) -> bool:
    """For a record whose frequency was not used."""
    return bool(record.stock) or (bool(record.hz) and stock.is_round(record))
