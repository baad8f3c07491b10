"""The logbook's records, operation by operation."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from rfix._archive.group.operation import Operation
from rfix._archive.judge.findings import Finding
from rfix._archive.read.file import Reading
from rfix._archive.results import LOGBOOK
from rfix._archive.source import Role, Source
from rfix._archive.write.adif_fields import Wishes
from rfix._archive.write.logbook import join, record
from rfix._archive.write.logbook.agreement import Fields, time_of
from rfix._archive.write.logbook.charset import Charset
from rfix._archive.write.logbook.disputes import Disputes
from rfix._archive.write.logbook.header import END_OF_RECORD
from rfix._archive.write.logbook.record import NUMBER_FIELD, Record
from rfix._core.modes import ADIF_MODES
from rfix._core.problems import Problem, counted
from rfix._core.qso import CODE_FIELD, Qso
from rfix._core.rst import default_report
from rfix._core.times import DAY, parse_clock, second_of
from rfix._entry.converter import no_mode
from rfix._formats.adif.write import encoded_fields, time_fields

_LOTW_NAMES = {"QSL_RCVD": "LOTW_QSL_RCVD", "QSLRDATE": "LOTW_QSLRDATE"}


class Written(NamedTuple):
    """One record. Sorting these puts them in time order."""

    order: tuple[int, int, int]  # minute, second, and the serial sent
    data: bytes
    finding: Finding
    base: Source


class Writer:
    def __init__(
        self, files: Mapping[str, Source], reading: Reading, wishes: Wishes, charset: Charset
    ) -> None:
        self._files, self._reading, self._wishes, self._charset = files, reading, wishes, charset
        self._disputes = Disputes()
        self._flaws: list[Problem] = []
        self._twice = Counter[str]()
        self._without_mode = Counter[str]()
        self._without_start = Counter[str]()

    def records(self, operation: Operation, findings: list[Finding]) -> list[Written]:
        """Records alike in every field are one QSO, even if nothing before has shown it."""
        written: dict[bytes, Written] = {}
        for finding in findings:
            each = self._record(operation, finding)
            if written.setdefault(each.data, each) is not each:
                self._twice[each.base.name] += 1
        return list(written.values())

    def problems(self) -> Iterator[Problem]:
        yield from self._flaws
        yield from self._disputes.problems()
        yield from (no_mode(file, count) for file, count in self._without_mode.items())
        for file, count in self._twice.items():
            message = (
                f"this file has {counted(count, 'QSO')} a second time; {LOGBOOK} has each once"
            )
            yield Problem(file, 0, "repeated", message, "note")
        for file, count in self._without_start.items():
            message = (
                f"this file has only the end time of {counted(count, 'QSO')}; "
                f"in {LOGBOOK} that time serves as the start too"
            )
            yield Problem(file, 0, "no-start", message, "note")

    def _record(self, operation: Operation, finding: Finding) -> Written:
        records = [self._with_fields(qso, self._files[qso.file]) for qso in finding.records]
        for one, other in pairwise(finding.records):
            if one.file == other.file:
                self._twice[one.file] += 1
        joined, losses = join.join(records, finding)
        if losses:
            self._disputes.add(joined, records, losses)
        if finding.identity.shift:
            _move(joined, finding.identity.shift)
        base = records[0]
        if base.file.role is Role.LOG:
            _add_what_a_log_implies(joined, base.qso, operation.main)
        self._add_wishes(joined)
        self._check(joined, records)
        data = encoded_fields(joined, self._charset.encoding) + END_OF_RECORD
        return Written(_order(joined), data, finding, base.file)

    def _with_fields(self, qso: Qso, file: Source) -> Record:
        if file.role is Role.LOG:
            found = record.of_log(qso, file, self._reading, self._wishes.log_reports)
        else:
            found = record.of_record(qso, file)
        found.fields = self._charset.fields(file.name, found.fields)
        if file.role is Role.LOTW:
            found.fields = _as_lotws(found.fields)
        return found

    def _add_wishes(self, joined: Fields) -> None:
        wishes = self._wishes
        if wishes.power and (wishes.overwrite or "TX_PWR" not in joined):
            joined["TX_PWR"] = wishes.power
        for name, value in wishes.fixed.items():
            mode = joined.get("MODE", wishes.fixed.get("MODE", "")).upper()
            suits = name != "SUBMODE" or ADIF_MODES[value.upper()][0] == mode
            if suits and (wishes.overwrite or name not in joined):
                joined[name] = value
        for name, option in (("RST_SENT", wishes.rst_sent), ("RST_RCVD", wishes.rst_rcvd)):
            if option and name not in joined:
                mode = joined.get("MODE") or joined.get(CODE_FIELD, "")
                joined[name] = default_report(option, mode.upper())

    def _check(self, joined: Fields, records: list[Record]) -> None:
        """What a logbook program or LoTW will refuse."""
        qso = records[0].qso
        if "BAND" not in joined:
            message = f"{qso} has no band, so logbook programs may refuse it; set it by hand"
            self._flaws.append(Problem(qso.file, qso.line, "no-band", message))
        if "MODE" not in joined and CODE_FIELD in joined:
            self._without_mode[qso.file] += 1
        elif "MODE" not in joined:
            message = f"{qso} has no mode, so logbook programs may refuse it; set it by hand"
            self._flaws.append(Problem(qso.file, qso.line, "no-mode", message))
        if "TIME_ON" not in records[0].fields and len(records) == 1:
            self._without_start[qso.file] += 1


def _as_lotws(fields: Fields) -> Fields:
    """In LoTW's report QSL_RCVD means LoTW. In a logbook it means the card."""
    return {_LOTW_NAMES.get(name, name): value for name, value in fields.items()}


def _move(joined: Fields, minutes: int) -> None:
    """Put the QSO's start and end on another clock."""
    start, _ = time_of(joined)
    times = {("QSO_DATE", "TIME_ON"): start}
    if (end := parse_clock(joined.get("TIME_OFF", ""))) is not None:
        times["QSO_DATE_OFF", "TIME_OFF"] = start + (end - start) % DAY
    for (date, time), minute in times.items():
        moved = time_fields(minute + minutes)
        second = second_of(joined[time])
        joined[time] = moved["TIME_ON"] + (f"{second:02}" if second else "")
        if date in joined:
            joined[date] = moved["QSO_DATE"]


def _add_what_a_log_implies(joined: Fields, qso: Qso, main: Operation | None) -> None:
    """A log may have no own call, but a QSO amid those of an entry was made by the same station."""
    if qso.serial and "STX" not in joined:
        joined[NUMBER_FIELD] = str(qso.serial)
    if main and (call := main.own_call_at(qso.true_minute)):
        joined.setdefault("STATION_CALLSIGN", call)


def _order(joined: Fields) -> tuple[int, int, int]:
    serial = joined.get("STX") or joined.get(NUMBER_FIELD, "")
    return *time_of(joined), int(serial) if serial.isdecimal() and len(serial) < 10 else 0
