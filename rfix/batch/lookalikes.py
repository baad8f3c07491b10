"""QSOs that were paired with nothing, and may still be known ones in another form.

Importing a QSO twice does harm, and asking about it does little. So this is the last check before
a QSO is offered, and it looks through the whole logbook, not only through the same days.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.model.qso import Qso
from rfix.model.times import DAY, is_unset_date
from rfix.pairing import compare
from rfix.pairing.compare import BAND, FREQUENCY, MANY, MODE, REPORTS, SERIAL, SLACK, differences
from rfix.pairing.findings import Finding, Judgement
from rfix.pairing.known import HOUR, stem
from rfix.pairing.operation import Operation
from rfix.pairing.stretches import DOUBTFUL_RUN, Pairs
from rfix.reading.source import Role, Source

_LOTW_WINDOW = 30  # minutes within which LoTW takes two QSOs with one station for the same
# Of two versions of a QSO, the one from the first of these is offered.
_MOST_CORRECT_FIRST = (Role.LOGBOOK, Role.ENTRY, Role.EXPORT, Role.LOG, Role.LOTW)
_OF_ANOTHER_QSO = (MODE, SERIAL, compare.EXACT_MODE, compare.PLACE, compare.EXCHANGE)
_MOST_TRIED = 60  # in one minute, or with one station on one day


class Lookalike(NamedTuple):
    other: Qso
    is_close: bool  # in its call and its time, and of the same station; else only a doubt


class _Qso(NamedTuple):
    finding: Finding
    operation: Operation
    record: Qso  # by whose call and time it is looked up


def find(
    judgements: Sequence[Judgement],
    doubts: Pairs,
    shifts: Mapping[Qso, int],
    files: Mapping[str, Source],
) -> dict[Qso, Lookalike]:
    """By first record. `doubts` are the alignment's, and `shifts` those of files' clocks."""
    everything = (_Qso(f, operation, f.identity) for operation, some, _ in judgements for f in some)
    by_file = map_reduce(everything, lambda each: files[each.record.file])
    lacking = [q for file in by_file if file.role is not Role.LOGBOOK for q in by_file[file]]
    if not lacking:
        return {}
    calls = {stem(each.record.call) for each in lacking}
    minutes = {q.record.minute + s for q in lacking for s in (0, shifts.get(q.finding.first, 0))}
    index, found = _Index(files, doubts, calls, minutes), {}
    own_calls = {j.operation.station for j in judgements if j.operation.has(Role.LOGBOOK)}

    def surest_first(file: Source) -> tuple[bool, int, int]:
        is_others = file.is_team or by_file[file][0].operation.station not in {"", *own_calls}
        is_others = is_others and file.role is not Role.LOGBOOK
        return is_others, _MOST_CORRECT_FIRST.index(file.role), file.rank

    in_order = sorted(by_file, key=surest_first)
    for file in in_order:
        counts = Counter(each.operation for each in by_file[file])
        for each in by_file[file] if file.role is not Role.LOGBOOK else ():
            size = len((each.operation.main or each.operation).qsos)
            is_exception = counts[each.operation] < MANY or counts[each.operation] <= size / 2
            first = each.finding.first
            if lookalike := next(index.like(each, shifts.get(first, 0), is_exception), None):
                found[first] = lookalike
        if file is not in_order[-1] or file.role is Role.LOGBOOK:
            index.add(file, [each for each in by_file[file] if each.finding.first not in found])
    return found


class _Index:
    """The QSOs that the logbook has, or will have after the import."""

    def __init__(
        self, files: Mapping[str, Source], doubts: Pairs, calls: set[str], minutes: set[int]
    ) -> None:
        """Only these calls and minutes will be looked up."""
        self._files, self._calls = files, calls
        self._witnesses = {f.name for f in files.values() if f.role in (Role.ENTRY, Role.LOG)}
        self._minutes = {minute + gap for minute in minutes for gap in range(-SLACK, SLACK + 1)}
        self._doubts = map_reduce([*doubts, *(pair[::-1] for pair in doubts)], lambda pair: pair[0])
        self._in_doubt: dict[Qso, _Qso] = {}
        self._by_minute: dict[int, list[_Qso]] = {}
        self._by_day: dict[tuple[str, int], list[_Qso]] = {}
        # These two have the logbook's QSOs whose time no entry or log bears out.
        self._unchecked: dict[str, list[Qso]] = {}
        self._timeless: dict[str, list[Qso]] = {}
        self._is_busy = cache(lambda one, other: other.is_busy_during(one.qsos))

    def add(self, file: Source, qsos: list[_Qso]) -> None:
        is_logbook = file.role is Role.LOGBOOK
        timeless = [qso for qso in file.untimed if is_logbook and qso not in file.placed]
        for each in qsos:
            records, call = each.finding.records, stem(each.record.call)
            for record in filter(self._doubts.__contains__, records):
                self._in_doubt[record] = each
            if is_logbook and (witness := self._witness(each.finding)):
                each = _Qso(*each[:2], witness)  # the logbook's own time may be the wrong one
            elif is_logbook and each.record in file.timeless:
                timeless.append(each.record)
            elif is_logbook and call in self._calls:
                self._unchecked.setdefault(call, []).append(each.record)
            if each.record.minute in self._minutes:
                self._by_minute.setdefault(each.record.minute, []).append(each)
            if call in self._calls:
                self._by_day.setdefault((call, each.record.minute // DAY), []).append(each)
        for record in timeless:
            self._timeless.setdefault(stem(record.call), []).append(record)

    def like(self, lacking: _Qso, shift: int, is_exception: bool) -> Iterator[Lookalike]:
        """`is_exception`: other files have most QSOs of its days, so this may well be an edit."""
        for record in lacking.finding.records if self._doubts else ():
            for _, other in self._doubts.get(record, ()):
                if known := self._in_doubt.get(other):
                    yield Lookalike(known.finding.identity, is_close=False)
        for each in dict.fromkeys((0, shift)):
            yield from self._with_its_call(lacking, each, is_exception)
            yield from self._at_its_time(lacking, each, is_exception)
        yield from self._on_any_day(lacking.record, is_exception)

    def _on_any_day(self, qso: Qso, is_exception: bool) -> Iterator[Lookalike]:
        """A contest of one or two QSOs has no order to go by."""
        file = self._files[qso.file]
        is_tiny = file.is_for_contests and len(file.qsos) < DOUBTFUL_RUN
        for other in self._unchecked.get(stem(qso.call), [])[-_MOST_TRIED:] if is_exception else ():
            differs = differences(qso, other)
            is_alike = differs.isdisjoint((MODE, REPORTS))
            is_same_time = is_alike and (qso.minute - other.minute) % DAY == 0
            if (is_same_time and differs.isdisjoint((BAND, FREQUENCY))) or (
                is_tiny and not other.hz
            ):
                yield Lookalike(other, is_close=False)
        for other in self._timeless.get(stem(qso.call), ()):
            has_a_date = other.minute % DAY == 0 and not is_unset_date(other.minute)
            is_its_day = abs(other.minute + DAY // 2 - qso.minute) <= DAY
            if is_its_day if has_a_date else is_tiny or not compare.bands_differ(qso, other):
                yield Lookalike(other, is_close=False)

    def _with_its_call(self, lacking: _Qso, shift: int, is_exception: bool) -> Iterator[Lookalike]:
        qso, call = lacking.record, stem(lacking.record.call)
        day = (qso.minute + shift) // DAY
        days = [self._by_day.get((call, day + step), []) for step in (0, -1, 1)]
        for known in (each for some in days for each in some[-_MOST_TRIED:]):
            other, is_close = known.record, True
            gap, differs = abs(compare.gaps(qso, other, -shift)[0]), differences(qso, other)
            is_alike = differs.isdisjoint((BAND, MODE))
            is_unchecked = self._in_logbook(known) and not self._witness(known.finding)
            may_be_retyped = is_exception and is_unchecked and FREQUENCY not in differs
            if not _may_be_one_station(lacking, known):
                is_version, is_close = is_alike and (gap <= 1 or may_be_retyped), False
            elif self._one_file_has_both(lacking.finding, known.finding):
                is_repeat = differs.isdisjoint(_OF_ANOTHER_QSO)
                has_its_band = any(each.band is qso.band for each in known.finding.records)
                is_version = self._in_logbook(known) and gap <= SLACK and is_repeat and has_its_band
                is_close = False
            elif gap <= SLACK:
                is_version = is_alike or is_exception or not gap
            elif differs.isdisjoint((BAND, REPORTS)):
                is_close = is_alike and gap <= _LOTW_WINDOW
                is_version = is_close or (may_be_retyped and (is_alike or gap <= HOUR))
            else:
                is_version = False
            if is_version:
                yield self._lookalike(lacking, known, is_close)

    def _at_its_time(self, lacking: _Qso, shift: int, is_exception: bool) -> Iterator[Lookalike]:
        """A call may have been corrected into one that looks nothing like it."""
        qso = lacking.record
        for gap in sorted(range(-SLACK, SLACK + 1), key=abs):
            for known in self._by_minute.get(qso.minute + shift + gap, [])[-_MOST_TRIED:]:
                if (
                    not (is_exception or self._in_logbook(known))
                    or not _may_be_one_station(lacking, known)
                    or self._one_file_has_both(lacking.finding, known.finding)
                ):
                    continue
                is_corrected = compare.may_be_corrected(qso, known.record)
                takes_its_place = (
                    not gap
                    and differences(qso, known.record).isdisjoint((BAND, MODE, FREQUENCY, SERIAL))
                    and not self._is_confirmed_in_lotw(lacking.finding)
                )
                if is_corrected or takes_its_place:
                    yield self._lookalike(lacking, known, is_corrected and not gap)

    def _lookalike(self, lacking: _Qso, known: _Qso, is_close: bool) -> Lookalike:
        """A log with no own call that was kept at the same time is probably another station's."""
        own, other = (each.operation.main or each.operation for each in (lacking, known))
        is_ours = (
            own is other or own.station == other.station != "" or not self._is_busy(own, other)
        )
        return Lookalike(known.finding.identity, is_close and is_ours)

    def _role(self, record: Qso) -> Role:
        return self._files[record.file].role

    def _in_logbook(self, known: _Qso) -> bool:
        return self._role(known.finding.records[0]) is Role.LOGBOOK

    def _witness(self, finding: Finding) -> Qso | None:
        """An entry's or a log's record of it."""
        for record in finding.others():
            if record.file in self._witnesses:
                return record
        return None

    def _is_confirmed_in_lotw(self, finding: Finding) -> bool:
        """Then the other station logged it too, so the call was right."""
        in_lotw = (record for record in finding.records if self._role(record) is Role.LOTW)
        return any(record.get("QSL_RCVD").upper() == "Y" for record in in_lotw)

    def _one_file_has_both(self, one: Finding, other: Finding) -> bool:
        """Then they are two QSOs. Only LoTW keeps a QSO both before and after its correction."""
        files = {record.file for record in (other.records[0], *other.others())}
        return any(each.file in files and self._role(each) is not Role.LOTW for each in one.records)


def _may_be_one_station(one: _Qso, other: _Qso) -> bool:
    return len({one.operation.station, other.operation.station} - {""}) < 2
