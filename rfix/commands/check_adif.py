"""rfix check for an ADIF file: what LoTW or a logbook program would object to."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime

from rfix.commands.check import CheckResult, verdict
from rfix.files.load import Input, load
from rfix.files.text import Text
from rfix.formats.adif.file import read_file
from rfix.formats.adif.qsos import in_other_unit, named_band
from rfix.formats.adif.types import objection
from rfix.formats.logs.adx import as_adi
from rfix.formats.registry import ADIF, ADX, detect
from rfix.model.bands import BY_NOMINAL, MHZ, band_of, parse_frequency
from rfix.model.calls import lotw_accepts
from rfix.model.modes import ADIF_MODES
from rfix.model.problems import Problem, RfixError, counted, no_qsos, quoted
from rfix.model.qso import Qso
from rfix.model.times import DAY, date_of, is_unset_date
from rfix.pairing import duplicates

# The years before which nobody had these modes, not even their testers.
_FIRST_YEARS = {"PSK31": 1997, "JT65": 2003, "JT9": 2012, "MSK144": 2016, "FT8": 2017}
_FIRST_YEARS |= {"JS8": 2018, "FT4": 2019, "FST4": 2020, "Q65": 2020}


def check_adif(adif: Input | Text) -> CheckResult:
    """Check an ADIF file against its specification, and against what LoTW asks of a QSO.

    >>> check_adif("fixtures/trlog/naqp-ssb/no-freq.adi").summary
    '6 records: 0 faults, 0 notes'
    """
    text, problems = adif if isinstance(adif, Text) else load(adif), list[Problem]()
    if (format := detect(text)) not in (ADIF, ADX):
        what = f"this is {format.description}" if format else "no QSOs found"
        raise RfixError(f"{text.name}: {what}; an ADIF file is needed here")
    file = read_file(as_adi(text, problems) if format is ADX else text)
    if not file.qsos:
        raise no_qsos(text.name, problems)
    problems = [replace(problem, level="error") for problem in problems + file.problems]
    tomorrow = (datetime.now(UTC).toordinal() + 2) * DAY  # its end, since clocks may be local
    for qso in file.qsos:
        faults = [("unreadable", file.bad[qso])] if qso in file.bad else list(_faults(qso))
        for kind, fault in faults:
            message = f"{qso.get('CALL') or 'a record'}: {fault}; correct it"
            problems.append(qso.problem(kind, message, "error"))
        for kind, note in _notes(qso, tomorrow) if qso not in file.bad else ():
            problems.append(qso.problem(kind, f"{qso}: {note}; check it", "note"))
    for first, later in duplicates.alike(file.good()).items():
        message = f"{first} is there twice: this record repeats line {first.line}"
        problems += (qso.problem("twice", message, "note") for qso in later)
    return verdict(counted(len(file.qsos), "record"), problems)


def _faults(qso: Qso) -> Iterator[tuple[str, str]]:
    """Each with its kind."""
    mode = qso.get("MODE").upper()
    main_mode, submode = ADIF_MODES.get(mode, ("", ""))
    for name, value in (qso.fields or {}).items():
        if name == "MODE" and submode == mode != "":
            yield "mode", f"{mode} is a submode, and needs MODE {main_mode} and SUBMODE {mode}"
        elif value and (expected := objection(name, value)):
            yield f"field-{name}", f"{name} takes {expected}, not {quoted(value)}"
    if not lotw_accepts(qso.get("CALL").upper()) and qso.get("SWL").upper() != "Y":
        yield "call", "this cannot be a call"
    if not mode:
        yield "mode", "there is no MODE"
    if not qso.get("BAND") and not qso.get("FREQ"):
        yield "band", "there is neither BAND nor FREQ"
    if not qso.hz or qso.written.FREQ_RX:
        yield from _outside(qso, "FREQ", "BAND")
        yield from _outside(qso, "FREQ_RX", "BAND_RX")
    if bool(qso.get("SAT_NAME")) != (qso.get("PROP_MODE").upper() == "SAT"):
        yield "satellite", "a QSO by satellite needs both SAT_NAME and the PROP_MODE SAT"


def _outside(qso: Qso, freq_field: str, band_field: str) -> Iterator[tuple[str, str]]:
    freq, band = qso.get(freq_field), named_band(qso.get(band_field).upper())
    hz = parse_frequency(freq, MHZ)[0]
    if freq.strip("0.,") and not (hz in band if band else band_of(hz) or hz in BY_NOMINAL):
        where = f"outside {band.name}" if band else "in no band"
        reading = in_other_unit(freq, band) if band else None
        unit = f", and seems to be in {reading.unit}" if reading else ""
        yield "frequency", f"{freq_field} {quoted(freq)} MHz is {where}{unit}"


def _notes(qso: Qso, tomorrow: int) -> Iterator[tuple[str, str]]:
    if is_unset_date(qso.minute):
        yield "date", "a program writes this date when it has none"
    elif qso.minute >= tomorrow:
        yield "date", "this date is in the future"
    elif qso.mode in _FIRST_YEARS and date_of(qso.minute).year < _FIRST_YEARS[qso.mode]:
        yield "early-mode", f"there was no {qso.mode} before {_FIRST_YEARS[qso.mode]}"
