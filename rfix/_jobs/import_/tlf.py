"""Cabrillo's QSOs and QTCs as TLF's files."""

from bisect import bisect
from dataclasses import dataclass, field, replace

from rfix._contests.choice import Choice
from rfix._core.bands import Band
from rfix._core.modes import cabrillo_code, family
from rfix._core.problems import Problem, RfixError, quoted, without_file
from rfix._core.times import date_of, hhmm
from rfix._entry.layout import Contact
from rfix._entry.scoring import countries, scoring
from rfix._entry.scoring.sheet import Mark
from rfix._files.encoding import to_ascii
from rfix._files.load import Input, load
from rfix._formats.cabrillo import qtc
from rfix._formats.cabrillo.read import Cabrillo, QsoLine
from rfix._formats.logs import columns, tlf, tlf_qtc

_MODES = {"CW": "CW", "phone": "SSB", "digital": "DIG"}


@dataclass
class Writer:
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
            self.problems.append(Problem(qso.file, qso.line, kind, f"{qso}: {message}"))

    def finish(self) -> bytes:
        return _file(self._lines)

    def qtc_files(self) -> dict[str, bytes]:
        own_calls = self._own_calls | {self.cabrillo.headers.get("CALLSIGN", "")}
        files: dict[str, list[str]] = {}
        for number, _, text, words in self.cabrillo.qtcs:
            each = qtc.parse(words, own_calls)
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
            name = tlf_qtc.IMPORTED + tlf_qtc.FILE_NAMES[each.sent]
            files.setdefault(name, []).append(tlf_qtc.format_line(each, reported))
        return {name: _file(lines) for name, lines in files.items()}


def marks(
    file: Cabrillo, choice: Choice, cty: Input | None, problems: list[Problem]
) -> dict[int, Mark]:
    table = None if cty is None else countries.read(load(cty))
    try:
        sheet = scoring.score(file, choice, table, [])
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
