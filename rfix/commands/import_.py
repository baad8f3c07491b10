"""rfix import: a Cabrillo file as a logger's own log."""

import re
from bisect import bisect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from rfix.contests.choice import Choice
from rfix.contests.exchange.model import Exchange
from rfix.contests.template import Template
from rfix.files.load import Input, load
from rfix.files.text import to_ascii
from rfix.formats.cabrillo.file import lines_with_serials
from rfix.formats.cabrillo.read import Cabrillo, QsoLine
from rfix.formats.cabrillo.write import parse_qtc
from rfix.formats.logs import columns, tlf
from rfix.formats.logs.tlf import FILE_NAMES, IMPORTED, format_qtc_line
from rfix.formats.logs.xlog import WIDTHS, overflow, report_length
from rfix.model.bands import Band, format_mhz
from rfix.model.modes import ADIF_MODES, VAGUE, cabrillo_code, family
from rfix.model.problems import (
    Problem,
    RfixError,
    checked_mode,
    checked_option,
    counted,
    in_and_out,
    no_qsos,
    quoted,
    without_file,
)
from rfix.model.results import Result
from rfix.model.times import MONTHS, date_of, hhmm
from rfix.reading import entry
from rfix.reading.layout import Contact
from rfix.scoring import countries
from rfix.scoring.entry import score_entry
from rfix.scoring.sheet import Mark

_MODES = {"CW": "CW", "phone": "SSB", "digital": "DIG"}

_WAS_ENTITIES = ("291", "6", "110")  # the 48 states, Alaska and Hawaii


@dataclass(frozen=True, kw_only=True)
class ImportResult(Result):
    """A logger's own log, a name for it, and the QTC files that belong beside it."""

    file_name: str
    qtc_files: Mapping[str, bytes] = field(repr=False)


@dataclass
class TlfWriter:
    cabrillo: Cabrillo
    problems: list[Problem]
    marks: dict[int, Mark]  # by line number; empty if the entry cannot be scored
    _lines: list[str] = field(default_factory=list)
    _line_numbers: list[int] = field(default_factory=list)  # in the Cabrillo file
    _own_calls: set[str] = field(default_factory=set)
    _unreported: dict[tuple[str, str], list[int]] = field(default_factory=dict)  # QSO numbers

    def add(self, contact: Contact, band: Band) -> str:
        """Add a QSO, or return why TLF's log cannot hold it."""
        line, sent, received, _ = contact
        qso = line.qso
        if why_not := _obstacle(band, qso.minute, qso.mode, qso.call):
            return why_not
        form = self.cabrillo.template.form
        exchange = to_ascii(received.text).replace(" ", form.separators[0] if form else " ")
        if received.is_whole and received.word_of("precedence") and not received.missing:
            serial, *rest = received.to_words()  # TLF finds a Sweepstakes section by its column
            exchange = " ".join([serial.lstrip("0").rjust(4), *rest])
        self._warn_of_changes(line, exchange)
        logged = replace(
            qso,
            mode=_MODES[family(qso.mode)],
            rst_sent=sent.report,
            rst_rcvd=received.report,
            exchange=to_ascii(exchange),
        )
        position = len(self._lines) + 1
        score = _score_columns(self.marks.get(qso.line))
        self._lines.append(tlf.format_line(logged, band, qso.serial or position, *score))
        self._line_numbers.append(qso.line)
        self._own_calls.add(line.own_call)
        self._unreported.setdefault((hhmm(qso.minute), qso.call), []).append(position)
        return ""

    def _warn_of_changes(self, line: QsoLine, exchange: str) -> None:
        qso, changes = line.qso, {}
        if len(exchange) > tlf.POINTS - tlf.EXCHANGE:
            changes["cut"] = f"the exchange {quoted(exchange)} is cut to TLF's 22 characters"
        elif len(exchange) > columns.MULTIPLIERS - tlf.EXCHANGE:
            changes["long"] = (
                f"TLF may keep only 14 characters of {quoted(exchange)} when it scores"
            )
        if cabrillo_code(qso.mode) == "FM":
            changes["fm"] = "TLF has no FM, so it is logged as SSB"
        for kind, message in changes.items():
            self.problems.append(qso.problem(kind, f"{qso}: {message}"))

    def finish(self) -> bytes:
        return _file(self._lines)

    def qtc_files(self) -> dict[str, bytes]:
        own_calls = self._own_calls | {self.cabrillo.headers.get("CALLSIGN", "")}
        files: dict[str, list[str]] = {}
        for number, _, text, words in self.cabrillo.qtcs:
            each = parse_qtc(words, own_calls)
            if not each or _obstacle(each.band, each.minute, each.mode, each.partner):
                message = f"cannot use {quoted(text)}; this QTC is left out, so correct the line"
                self.problems.append(
                    Problem(self.cabrillo.name, number, "left-out", message, "error")
                )
                continue
            unreported = self._unreported.get((each.time, each.call))
            # POST names its own station first either way, but only one's own QSOs can be sent.
            each.sent = each.sent or (self.cabrillo.by_post and bool(unreported))
            each.after = bisect(self._line_numbers, number)
            reported = unreported.pop(0) if each.sent and unreported else 0
            name = IMPORTED + FILE_NAMES[each.sent]
            files.setdefault(name, []).append(format_qtc_line(each, reported))
        return {name: _file(lines) for name, lines in files.items()}


def marks(
    file: Cabrillo, choice: Choice, cty: Input | None, problems: list[Problem]
) -> dict[int, Mark]:
    table = None if cty is None else countries.read(load(cty))
    try:
        sheet = score_entry(file, choice, table, [])
    except RfixError as error:
        why = without_file(str(error), file.name)
        message = f"the points are left blank, and TLF 1.4.1 will show 0: {why}"
        problems.append(Problem(file.name, 0, "no-points", message, "note"))
        return {}
    if sheet.country_file and cty is None:
        message = f"the points are by the country file {sheet.country_file}"
        problems.append(Problem(file.name, 0, "country-file", message, "note"))
    return {mark.qso.line: mark for mark in sheet.marks}


def _score_columns(mark: Mark | None) -> tuple[str, str]:
    """The new multipliers and the points. A zone has the last places, after the country."""
    if not mark:
        return "", ""
    zone = next((value.zfill(2) for heading, value in mark.new if heading == "Zones"), "")
    other = next((value.replace(" ", "") for heading, value in mark.new if heading != "Zones"), "")
    return f"{other[:4]:<5}{zone}" if zone else other[:7], str(min(mark.points, 99))


def _obstacle(band: Band, minute: int, mode: str, call: str) -> str:
    if not (band.is_hf and band.label):
        return f"TLF has no {band.name} band"
    if not family(mode):
        return f"the mode {quoted(mode)} is unknown"
    if len(call) > tlf.LONGEST_CALL:
        return "the call is longer than TLF's 15 characters"
    if not 0 <= date_of(minute).year - tlf.FIRST_YEAR < 100:
        return "TLF's two digits cannot hold the year"
    return ""


def _file(lines: list[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode("ascii")


@dataclass
class XlogWriter:
    modes: Mapping[str, str]  # what the vague codes stand for
    problems: list[Problem]
    _lines: list[str] = field(default_factory=lambda: [_line({name: name for name in WIDTHS})])
    _without_mode: list[Contact] = field(default_factory=list)

    def add(self, contact: Contact, band: Band) -> str:
        """Add a QSO. Xlog's log can hold any, so there is never a reason why not to return."""
        line, sent, received, _ = contact
        qso, day = line.qso, date_of(line.qso.minute)
        name = self.modes.get(qso.mode) or qso.mode
        mode, submode = ADIF_MODES.get(name, (name, ""))
        if mode in VAGUE:
            self._without_mode.append(contact)
        cells = {
            "DATE": f"{day.day:02} {MONTHS[day.month - 1]} {day.year}",
            "GMT": hhmm(qso.minute),
            "CALL": qso.call,
            "BAND": format_mhz(qso.hz, qso.step) if qso.hz else _stock_value(band),
            "MODE": submode or mode,
            "RST": _joined(sent, qso.mode),
            "MYRST": _joined(received, qso.mode),
            "AWARDS": _awards(received.fields),
        }
        cells = {name: to_ascii(value) for name, value in cells.items()}
        remarks = ["X-QSO"] if line.unscored else []
        for column, value in cells.items():
            if len(value) > WIDTHS[column]:
                cells[column], remark = overflow(column, value)
                remarks.append(remark)
                message = f"{qso}: {quoted(value)} is too long for {column}; REMARKS has all of it"
                self.problems.append(qso.problem("long", message, "note"))
        self._lines.append(_line(cells | {"REMARKS": " ".join(remarks)}))
        return ""

    def finish(self) -> bytes:
        if self._without_mode:
            qso, number = self._without_mode[0].line.qso, len(self._without_mode)
            message = (
                f"Xlog does not know the mode {qso.mode}, so its exports would lose that for "
                f"{counted(number, 'QSO')}; name the mode with --digital-mode"
            )
            self.problems.append(qso.problem("no-mode", message))
        return "".join(self._lines).encode("ascii")


def _line(cells: dict[str, str]) -> str:
    return "".join(cells[name].ljust(width) for name, width in WIDTHS.items()) + "\n"


def _stock_value(band: Band) -> str:
    return format_mhz(band.nominal[0], 1).rstrip("0").rstrip(".")


def _joined(exchange: Exchange, mode: str) -> str:
    """Xlog finds the end of the report by the mode alone."""
    report = exchange.report and exchange.report.ljust(report_length(mode))
    return (report + exchange.text).rstrip()


def _awards(fields: dict[str, str]) -> str:
    if "IOTA" in fields:
        return f"IOTA-{fields['IOTA']}"
    is_state = fields.get("DXCC") in _WAS_ENTITIES and fields.get("STATE", "DC") != "DC"
    return f"WAS-{fields['STATE']}" if is_state else ""


def import_cabrillo(
    cabrillo: Input,
    *,
    to: str,
    contest: str | None = None,
    format: str | None = None,
    definition: Input | None = None,
    call_column: int | None = None,
    digital_mode: str | None = None,
    cty: Input | None = None,
    qtc: bool = True,
) -> ImportResult:
    """Convert a Cabrillo file to a log of "tlf" or "xlog". With qtc=False, QTCs are only reported.

    >>> result = import_cabrillo("fixtures/tlf/input/waedc.cbr", to="tlf")
    >>> sorted(result.qtc_files)
    ['IMPORT_QTC_recv.log', 'IMPORT_QTC_sent.log']
    """
    is_tlf = checked_option("--to", to, "TLF|XLOG", "tlf or xlog") == "TLF"
    digital = checked_mode("--digital-mode", digital_mode)
    choice = Choice.of(contest, format, definition)
    file = entry.open_entry(cabrillo, choice, call_column)
    problems: list[Problem] = []
    fit = entry.fit_template(file, problems)
    modes = entry.meanings(file, Template() if fit.doubt else fit.template, "", digital)
    writer = (
        TlfWriter(file, problems, marks(file, choice, cty, problems))
        if is_tlf
        else XlogWriter(modes, problems)
    )
    lines = written = 0
    for line in lines_with_serials(file):
        lines += 1
        band = line.qso.band
        if not band:
            problems.append(entry.no_band(line))
        elif why_not := writer.add(fit.layout.read(line), band):
            problems.append(entry.left_out(line, why_not))
        else:
            written += 1
            problems += _changes(line)
    problems += entry.unreadable_lines(file)
    if not written:
        raise no_qsos(file.name, problems)

    qtc_files: dict[str, bytes] = {}
    if isinstance(writer, TlfWriter) and qtc:
        qtc_files = writer.qtc_files()
    elif file.qtcs:
        why = "they need files of their own, so use -o" if is_tlf else "Xlog has no place for them"
        message = f"{counted(len(file.qtcs), 'QTC line')} not written: {why}"
        problems.append(Problem(file.name, 0, "qtc", message))
    summary = in_and_out(lines + len(file.unreadable), "QSO line", written, "QSO")
    if file.qtcs:
        qtcs_out = sum(data.count(b"\n") for data in qtc_files.values())
        summary += f"; {counted(len(file.qtcs), 'QTC line')} in, {qtcs_out} out"
    name = contest or file.headers.get("CONTEST") or file.template.name
    stem = re.sub(r"[^A-Za-z0-9-]+", "_", name).strip("_")[:60] or "contest"
    return ImportResult(
        data=writer.finish(),
        problems=tuple(problems),
        summary=summary,
        file_name=f"{IMPORTED}{stem}.{'log' if is_tlf else 'xlog'}",
        qtc_files=qtc_files,
    )


def _changes(line: QsoLine) -> Iterator[Problem]:
    qso, exchanges = line.qso, " ".join(line.sent + line.received)
    if line.unscored:
        message = f"{qso} is an X-QSO, but the log has no such mark: it counts as a QSO"
        yield qso.problem("x-qso", message, "note")
    if not exchanges.isascii():
        message = f"{qso} has its exchanges written in ASCII: {quoted(to_ascii(exchanges))}"
        yield qso.problem("not-ascii", message)
