"""The QSO and QTC lines of an export."""

from dataclasses import dataclass, field

from more_itertools import map_reduce

from rfix._cabrillo import qtc, write
from rfix._cabrillo.forms import RECEIVED_ITEMS, SENT_ITEMS
from rfix._contests.template import Form, Template
from rfix._exchange.kinds import KINDS
from rfix._export import columns
from rfix._files.encoding import to_ascii
from rfix._logs import tlf_qtc
from rfix._modes import cabrillo_code
from rfix._problems import Level, OptionError, Problem, counted, quoted
from rfix._qso import TRANSMITTER_FIELD, UNSCORED_FIELD, Log, Qso, Qtc
from rfix._times import DAY


def logged_call(qso: Qso) -> str:
    return "".join(columns.words_of(qso.get("STATION_CALLSIGN") or qso.get("OPERATOR"))).upper()


@dataclass
class Writer:
    log: Log
    template: Template
    form: Form
    call: str  # for the header
    typed_call: str
    sent: str | None
    problems: list[Problem] = field(default_factory=list)
    counted_serials: bool = False

    def __post_init__(self) -> None:
        self._items = set(self.form.items)
        needs_text = not self._items.isdisjoint(set(SENT_ITEMS) - {"NR"})
        if needs_text and self.sent is None and not any(map(self._logged_sent, self.log.qsos)):
            raise OptionError('the log does not hold what you sent; give it as in --sent "# PAT"')

    def qso_line(self, qso: Qso, position: int) -> str:
        """Empty, with an error among the problems, if the QSO cannot be written."""
        mode = self._mode(qso.mode)
        if not mode or not qso.band:
            self._say(
                qso, "left-out", f"is left out: its mode {quoted(qso.mode)} is unknown", "error"
            )
            return ""
        values = write.opening(qso.band, qso.hz, mode, qso.minute)
        values |= self._reports(qso) | self._sent(qso, position) | self._received(qso)
        values |= {
            "MYCALL": self.typed_call or logged_call(qso) or self.call,
            "HISCALL": qso.call,
            "TX": digit if (digit := qso.get(TRANSMITTER_FIELD)) in tuple("0123456789") else "0",
        }
        tag = "X-QSO:" if qso.get(UNSCORED_FIELD).upper() == "Y" else "QSO:"
        line, cut = write.line(tag, self.form, self.form.qso, values)
        for column in cut:
            what = f"{column.item} {quoted(values[column.item])}"
            self._say(qso, "cut", f"has {what} cut to {column.width} characters; widen that column")
        return line if self.template.form else line.rstrip()

    def _say(self, qso: Qso, kind: str, message: str, level: Level = "warning") -> None:
        self.problems.append(Problem(qso.file, qso.line, kind, f"{qso} {message}", level))

    def _mode(self, logged: str) -> str:
        """TRLog's and TLF's DIG is RTTY, unless the contest has only other digital modes."""
        codes, allowed = self.template.mode_codes, self.template.modes
        code = cabrillo_code(logged)
        if logged == "DIG" and ("RY" in allowed or "DG" not in allowed):
            code = "RY"
        by_code = (spelling for mode, spelling in codes.items() if cabrillo_code(mode) == code)
        return to_ascii(codes.get(logged) or (code and next(by_code, code)))

    def _reports(self, qso: Qso) -> dict[str, str]:
        reports = {"RST_S": qso.rst_sent, "RST_R": qso.rst_rcvd}
        stand_in = "0" if self.form.cuts else "-"  # TLF writes 0
        if any(item in self._items and not report for item, report in reports.items()):
            self._say(qso, "no-report", f"lacks a report in the log; {quoted(stand_in)} is written")
        return {item: report or stand_in for item, report in reports.items()}

    def _logged_sent(self, qso: Qso) -> list[str]:
        return columns.sent_words(qso, self.log.format, self.template.sent, self.call)

    def _sent(self, qso: Qso, position: int) -> dict[str, str]:
        number = qso.serial or position
        if self.sent is None:
            words = self._logged_sent(qso)
            # Xlog keeps the serial only as the first word of what was sent.
            if "NR" in self._items and not qso.serial and words and KINDS["nr"].fits(words[0]):
                return columns.sent_items(self.form, words, int(words[0]))
            if not words and "EXC_S" in self._items:
                self._say(qso, "no-sent", "has no sent exchange in the log; --sent gives one")
        else:
            words = columns.words_of(self.sent.replace("#", f"{number:04}"))
        if not qso.serial and ("NR" in self._items or "#" in (self.sent or "")):
            self.counted_serials = True
        return columns.sent_items(self.form, words, number)

    def _received(self, qso: Qso) -> dict[str, str]:
        words = columns.received_words(qso, self.log.format, self.template.received)
        if not self.template.form:  # Cabrillo's convention; TLF keeps the case as it was typed
            words = [word.upper() for word in words]
        items, lost = columns.received_items(self.form, words)
        if not qso.exchange.isascii():
            self._say(
                qso, "not-ascii", f"has its exchange written in ASCII: {quoted(items['EXCH'])}"
            )
        if lost:
            self._say(
                qso, "cut", f"loses {quoted(' '.join(lost))}: the format has no column for it"
            )
        elif not items["EXCH"] and not self._items.isdisjoint(RECEIVED_ITEMS):
            self._say(qso, "no-exchange", "has no received exchange in the log; add it by hand")
        return items

    def qtcs_by_qso(self) -> dict[Qso, list[Qtc]]:
        """The QTCs in the files beside a TLF log, under the QSO that each follows."""
        log, found = self.log, []
        files = tlf_qtc.files_beside(log.path) if log.path and log.format == "tlf" else {}
        first, last = (pick(qso.minute for qso in log.qsos) for pick in (min, max))
        for path, sent in files.items():
            qtcs = tlf_qtc.read(path, sent, self.problems)
            # The files have fixed names, so those of another contest may lie here.
            own = [each for each in qtcs if first - DAY <= each.minute <= last + DAY]
            used = own if self.form.qtc else []
            if len(used) < len(qtcs):
                why = (
                    "the format has no QTC line"
                    if own and not used
                    else "their dates are not the log's"
                )
                message = f"{counted(len(qtcs) - len(used), 'QTC')} not written: {why}"
                level: Level = "warning" if own else "note"
                self.problems.append(Problem(str(path), 0, "qtc", message, level))
            found += used
        found.sort(key=lambda each: each.minute)
        return map_reduce(found, lambda each: log.qsos[min(max(each.after, 1), len(log.qsos)) - 1])

    def qtc_line(self, each: Qtc) -> str:
        values = write.opening(each.band, each.hz, self._mode(each.mode), each.minute)
        line, cut = write.line(
            "QTC:", self.form, self.form.qtc, values | qtc.items(each, self.call)
        )
        for column in cut:
            message = f"QTC {each.series}/{each.size} has {column.item} cut; widen that column"
            self.problems.append(Problem(self.log.name, 0, "cut", message))
        return line
