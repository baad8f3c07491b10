"""A record as ADIF fields in one encoding, whatever kind of file it is from."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from rfix.files.text import UTF8, Encoding
from rfix.formats.adif.file import AdifFile
from rfix.formats.adif.qsos import in_other_unit
from rfix.formats.adif.read import tags
from rfix.formats.adif.table import Row
from rfix.formats.adif.write import band_fields, encoded_fields, mode_fields, time_fields
from rfix.model.bands import Band, format_mhz
from rfix.model.modes import ADIF_MODES, VAGUE, cabrillo_code
from rfix.model.problems import Problem, quoted
from rfix.model.qso import CODE_FIELD, Qso
from rfix.reading.file import File
from rfix.reading.lazy import all_fields
from rfix.reading.record import Reading
from rfix.reading.source import Role, Source

END_OF_RECORD = b"<EOR>\n"
# ADIF does not settle what the length of a value beyond ASCII counts. Most programs count bytes.
_COUNTING_CHARACTERS = ("WAVELOG", "N1MM", "LOG4OM", "LOGGER32")
_FIELD_BEYOND_ASCII = re.compile(r"<\w{1,99}:(\d{1,9})(?::\w)?>[\0-;=-\x7f]*[^\0-\x7f]")

# A logger numbers its QSOs in every contest, so the number need not have been sent.
NUMBER_FIELD = "APP_RFIX_QSO_NUMBER"
# In LoTW's report QSL_RCVD means LoTW. In a logbook it means the card.
_LOTW_NAMES = {"QSL_RCVD": "LOTW_QSL_RCVD", "QSLRDATE": "LOTW_QSLRDATE"}

Fields = dict[str, str]


# One encoding for the logbook. Where the files share one it is theirs, and their bytes stay.


class Charset:
    def __init__(self, files: Sequence[File]) -> None:
        logbook = next((f for f in files if f.contents and f.contents.role is Role.LOGBOOK), None)
        self.counts_characters = logbook is not None and _counts_characters(logbook)
        self.encoding, self.problems = UTF8, list[Problem]()
        self._recoded: dict[str, Encoding] = {}  # by file
        examples = {file: value for file in files if (value := next(_beyond_ascii(file), ""))}
        read_as = {file: file.text.encoding for file in examples if file.text}
        legacy = {file: encoding for file, encoding in read_as.items() if not encoding.is_unicode}
        # A program that counts characters reads UTF-8, unless its own export shows otherwise.
        is_shared = len(legacy) == len(examples) and len(set(legacy.values())) == 1
        if is_shared and (not self.counts_characters or logbook in legacy):
            self.encoding = next(iter(legacy.values()))
            return
        for file, encoding in legacy.items():
            self._recoded[file.name] = encoding
            message = (
                f"this file does not say how its letters are coded; rfix guessed code page "
                f"{encoding.guess.removeprefix('cp')}, "
                f"which gives {quoted(encoding.readable(examples[file]))}; if that looks wrong, "
                "save the file as UTF-8 in a text editor, and run rfix again"
            )
            self.problems.append(Problem(file.name, 0, "code-page", message))

    def record(self, fields: dict[str, str]) -> bytes:
        return encoded_fields(fields, self.encoding, self.counts_characters) + END_OF_RECORD

    def text(self, file: str, value: str) -> str:
        return self._recoded.get(file, UTF8).readable(value)

    def fields(self, file: str, fields: dict[str, str]) -> dict[str, str]:
        if file not in self._recoded:
            return fields
        return {name: self.text(file, value) for name, value in fields.items()}


def _counts_characters(logbook: File) -> bool:
    """Its first value beyond ASCII shows it. With none, the name of its program has to."""
    text = logbook.text if isinstance(logbook.rewritable, AdifFile) else None
    if text and not text.content.isascii() and (field := _FIELD_BEYOND_ASCII.search(text.content)):
        value = next(tags(text, field.start())).value
        characters = len(text.encoding.readable(value))
        return int(field[1]) == characters < len(text.encoding.encode_freely(value))
    return any(name in logbook.program for name in _COUNTING_CHARACTERS)


def _beyond_ascii(file: File) -> Iterator[str]:
    if not file.text or not file.contents or (file.rewritable and file.text.content.isascii()):
        return
    for qso in file.contents.qsos:
        if qso.fields and not (isinstance(qso.fields, Row) and qso.fields.is_ascii()):
            yield from (value for value in qso.fields.values() if not value.isascii())
        if file.contents.log and not qso.exchange.isascii():
            yield qso.exchange
    for bad in file.rewritable.bad if isinstance(file.rewritable, AdifFile) else ():
        yield from (value for value in all_fields(bad).values() if not value.isascii())


@dataclass(slots=True, eq=False)
class Record:
    qso: Qso
    file: Source
    fields: Fields  # none is empty

    @property
    def exact_mode(self) -> tuple[str, str]:
        """MODE and SUBMODE as far as the file really says. Some loggers call any phone QSO SSB."""
        if self.file.role is Role.LOG and self.qso.mode == "SSB":
            return "", ""
        return ADIF_MODES.get(self.qso.mode, ("", ""))


def maker(file: Source, reading: Reading, charset: Charset) -> Callable[[Qso], Record]:
    """What gives the records of one file their fields."""
    modes = cache(lambda mode: _mode_fields(mode, reading))
    with_reports = reading.wishes.log_reports
    is_log, is_lotws = file.role is Role.LOG, file.role is Role.LOTW

    def make(qso: Qso) -> Record:
        fields = _logged(qso, modes(qso.mode), with_reports) if is_log else _recorded(qso)
        fields = charset.fields(file.name, fields)
        if is_lotws:
            fields = {_LOTW_NAMES.get(name, name): value for name, value in fields.items()}
        return Record(qso, file, fields)

    return make


def _recorded(qso: Qso) -> Fields:
    fields = all_fields(qso)
    if not qso.hz and qso.band and "FREQ" in fields:
        fields["FREQ"] = _in_mhz(fields["FREQ"], qso.band)
    return fields


@lru_cache(maxsize=1024)
def _in_mhz(freq: str, band: Band) -> str:
    """A band's edge or a program's default may be in kHz, like the file's measured values."""
    reading = in_other_unit(freq, band)
    return format_mhz(reading.hz, reading.step) if reading else freq


def _logged(qso: Qso, mode: Fields, with_reports: bool) -> Fields:
    band = band_fields(qso.band, qso.hz or qso.stock, qso.step)
    fields = {"CALL": qso.call, **time_fields(qso.minute), **band, **mode}
    if qso.second:
        fields["TIME_ON"] += f"{qso.second:02}"
    if qso.rst_sent and with_reports:
        fields["RST_SENT"] = qso.rst_sent
    if qso.rst_rcvd and with_reports:
        fields["RST_RCVD"] = qso.rst_rcvd
    if exchange := " ".join(qso.exchange.split()):
        fields["SRX_STRING"] = exchange
    if qso.fields:
        fields |= {name: value for name, value in qso.fields.items() if value}
    return fields


def _mode_fields(logged: str, reading: Reading) -> dict[str, str]:
    name = logged
    if logged == "SSB" or VAGUE.get(logged) == "PH":
        name = reading.phone or "SSB"
    elif logged in VAGUE:
        name = reading.digital
    if not name:
        return {CODE_FIELD: cabrillo_code(logged)} if logged else {}
    return mode_fields(name)
