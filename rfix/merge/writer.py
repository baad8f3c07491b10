"""The bytes of logbook.adi and missing.adi: header, QSOs, and the records that name none."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from rfix.formats.adif.file import AdifFile, Records, header_tags
from rfix.formats.adif.write import ABOUT, fields, moved_fields
from rfix.merge import join, record
from rfix.merge.agreement import time_of
from rfix.merge.join import Dispute, dispute_messages, note_losses
from rfix.merge.record import END_OF_RECORD, NUMBER_FIELD, Charset, Fields, Record
from rfix.model.batch_files import LOGBOOK
from rfix.model.problems import Problem, counted, quoted
from rfix.model.qso import CODE_FIELD, Qso
from rfix.pairing.findings import Finding
from rfix.pairing.operation import Operation
from rfix.reading.file import File
from rfix.reading.lazy import all_fields
from rfix.reading.record import Reading, no_mode
from rfix.reading.source import Source

_NO_FULL_EXPORT = "This is no full export: of a logbook database it has only the main fields.\n"
_USERDEF = re.compile(r"USERDEF\d+")
_TYPE = re.compile(r"<[^:]+:\d+(:\w)>")

_IDENTITY = ("CALL", "QSO_DATE", "TIME_ON", "BAND", "MODE")
_LENGTH = re.compile(r"<[^<>:]+:(\d{1,1000})(?::\w?)?>")


def header_for(files: Sequence[File], charset: Charset) -> bytes:
    """It defines the users' own fields of all the files, numbered afresh."""
    definitions: dict[str, tuple[str, bytes]] = {}
    for file in files:
        if not isinstance(file.rewritable, AdifFile):
            continue
        text = file.rewritable.text
        for tag in header_tags(text):
            if _USERDEF.fullmatch(tag.name) and tag.value:
                typed = _TYPE.match(text.content, tag.start)
                value = charset.encoding.encode_freely(charset.text(file.name, tag.value))
                name = tag.value.partition(",")[0].upper()
                definitions.setdefault(name, (typed[1] if typed else "", value))
    lines = [
        f"\n<USERDEF{number}:{len(value)}{kind}>".encode() + value + b" "
        for number, (kind, value) in enumerate(definitions.values(), 1)
    ]
    caution = _NO_FULL_EXPORT if any(file.is_logbook_database for file in files) else ""
    return b"".join([caution.encode(), fields(ABOUT).encode(), *lines, b"<EOH>\n"])


# Records that name no QSO. They go into the logbook as they are, each once.


def bad_records_of(files: Iterable[File], charset: Charset) -> list[bytes]:
    """A copy in a later file only adds what the first lacks, if the two agree on all else."""
    kept: list[dict[str, str] | bytes] = []
    by_identity: dict[tuple[str, ...], list[dict[str, str]]] = {}
    for records in (file.rewritable for file in files if isinstance(file.rewritable, AdifFile)):
        seen = Counter[tuple[str, ...]]()
        for bad in records.bad:
            fields = charset.fields(bad.file, all_fields(bad))
            if _can_stand_as_written(text := records.damaged.get(bad, "")):
                data = charset.encoding.encode_freely(text)
                if data not in kept:
                    kept.append(data)
                continue
            identity = tuple(fields.get(name, "").upper() for name in _IDENTITY)
            earlier = by_identity.setdefault(identity, [])
            same = earlier[seen[identity]] if seen[identity] < len(earlier) else None
            seen[identity] += 1
            if same is not None and all(same.get(n, v) == v for n, v in fields.items()):
                same |= fields
            elif fields:
                earlier.append(fields)
                kept.append(fields)
    return [k + END_OF_RECORD if isinstance(k, bytes) else charset.record(k) for k in kept]


def _can_stand_as_written(text: str) -> bool:
    """A length that runs past a damaged record's end would swallow those that follow it."""
    lengths_fit = all(tag.end() + int(tag[1]) <= len(text) for tag in _LENGTH.finditer(text))
    return bool(text) and text.isascii() and lengths_fit and text.rfind("<") < text.rfind(">")


def unmatched(file: File, has_logbook_adi: bool) -> Iterator[Problem]:
    if not isinstance(records := file.rewritable, Records):
        return
    is_copied = has_logbook_adi and isinstance(records, AdifFile)
    for bad, why in records.bad.items():
        fate = f"goes into {LOGBOOK} as it is" if is_copied else "is left as it is"
        if is_copied and bad in records.damaged and not _can_stand_as_written(records.damaged[bad]):
            end = quoted(records.damaged[bad][-80:])
            fate = f"goes into {LOGBOOK} with the fields that can be read; it ends {end}"
        message = f"this record cannot be matched: {why}; the record {fate}"
        yield Problem(file.name, bad.line, "unreadable", message)


class Merged(NamedTuple):
    """One record. Sorting these puts them in time order."""

    order: tuple[int, int, int]  # minute, second, and the serial sent
    data: bytes
    finding: Finding


class Writer:
    def __init__(
        self,
        files: Sequence[File],
        reading: Reading,
        charset: Charset,
        moved: Mapping[Qso, int],
        corrected: Mapping[Qso, Fields],
    ) -> None:
        self._moved, self._corrected = moved, corrected
        self._makers = {
            file.name: record.maker(file.contents, reading, charset)
            for file in files
            if file.contents
        }
        self._wishes, self._charset = reading.wishes, charset
        self._disputes: dict[Source, Dispute] = {}
        self._flaws: list[Problem] = []
        self._twice = Counter[str]()
        self._without_mode = Counter[str]()
        self._without_start = Counter[str]()

    def records(self, operation: Operation, findings: list[Finding]) -> list[Merged]:
        """Records alike in every field are one QSO, even if nothing before has shown it."""
        written: dict[bytes, Merged] = {}
        for finding in findings:
            joined = self.fields(operation, finding)
            data = self._charset.record(joined)
            if data in written:
                self._twice[finding.records[0].file] += 1
            else:
                written[data] = Merged(_order(joined), data, finding)
        return list(written.values())

    def problems(self) -> Iterator[Problem]:
        yield from self._flaws
        yield from dispute_messages(self._disputes)
        yield from (no_mode(file, count) for file, count in self._without_mode.items())
        for file, count in self._twice.items():
            message = f"this file has {counted(count, 'QSO')} a second time; each is taken once"
            yield Problem(file, 0, "repeated", message, "note")
        for file, count in self._without_start.items():
            message = (
                f"this file has only the end time of {counted(count, 'QSO')}; "
                "that time serves as the start too"
            )
            yield Problem(file, 0, "no-start", message, "note")

    def fields(self, operation: Operation, finding: Finding) -> Fields:
        """Those of a QSO's one record."""
        makers = self._makers
        records = [makers[qso.file](qso) for qso in finding.records]
        base, last_file = records[0], ""
        for qso in finding.records:
            if qso.file == last_file:
                self._twice[last_file] += 1
            last_file = qso.file
        joined, losses = join.join(records, finding)
        if losses:
            note_losses(self._disputes, joined, records, losses)
        if finding.first in self._moved:
            start, second = time_of(joined)
            joined |= moved_fields(joined, start, start + self._moved[finding.first], second)
        if corrected := self._corrected.get(base.qso):
            joined = {name: value for name, value in (joined | corrected).items() if value}
        if base.file.log:
            _add_what_a_log_implies(joined, base.qso, operation.main)
        if self._wishes.sets_any:
            joined |= self._wishes.values(joined)
        if "BAND" not in joined or "MODE" not in joined or "TIME_ON" not in base.fields:
            self._check(joined, records)
        return joined

    def _check(self, joined: Fields, records: list[Record]) -> None:
        """What a logbook program or LoTW will refuse."""
        qso = records[0].qso
        if "BAND" not in joined:
            message = f"{qso} has no band, so logbook programs may refuse it; set it by hand"
            self._flaws.append(qso.problem("no-band", message))
        if "MODE" not in joined and CODE_FIELD in joined:
            self._without_mode[qso.file] += 1
        elif "MODE" not in joined:
            message = f"{qso} has no mode, so logbook programs may refuse it; set it by hand"
            self._flaws.append(qso.problem("no-mode", message))
        if "TIME_ON" not in records[0].fields and len(records) == 1:
            self._without_start[qso.file] += 1


def _add_what_a_log_implies(joined: Fields, qso: Qso, main: Operation | None) -> None:
    """A log may have no own call, but a QSO amid those of an entry was made by the same station."""
    if qso.serial and "STX" not in joined:
        joined[NUMBER_FIELD] = str(qso.serial)
    if main and (call := main.own_call_at(time_of(joined)[0])):
        joined.setdefault("STATION_CALLSIGN", call)


def _order(joined: Fields) -> tuple[int, int, int]:
    serial = joined.get("STX") or joined.get(NUMBER_FIELD, "")
    return *time_of(joined), int(serial) if serial.isdecimal() and len(serial) < 10 else 0
