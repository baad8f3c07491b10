"""An entry's lines as ADIF records. What is not certain is left out."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from rfix.contests import catalog
from rfix.contests.exchange.adif import received_fields, sent_fields
from rfix.contests.exchange.model import Exchange
from rfix.contests.exchange.places import CANADA
from rfix.contests.exchange.words import Words, read_words
from rfix.contests.template import Template
from rfix.files.text import to_ascii
from rfix.formats.adif.wishes import Wishes
from rfix.formats.adif.write import band_fields, fields, mode_fields, time_fields
from rfix.formats.adif.write import field as tag
from rfix.formats.cabrillo.read import Cabrillo, QsoLine
from rfix.model import calls
from rfix.model.bands import Band
from rfix.model.calls import Sender, is_call, is_plain_call, lotw_accepts, sender_of
from rfix.model.modes import ADIF_MODES, VAGUE, family
from rfix.model.problems import Level, Problem, Remedy, advice, checked_mode, counted, quoted
from rfix.model.qso import CODE_FIELD, TRANSMITTER_FIELD, UNSCORED_FIELD
from rfix.model.times import DAY
from rfix.reading.entry import Fit, fit_template, meanings, no_band, unreadable_lines

_WISHED = ("MODE", CODE_FIELD, "RST_SENT", "RST_RCVD", "TX_PWR")
_Flaw = tuple[str, str, Level]  # a problem's kind, message and level


class _Part(NamedTuple):
    """Some fields of a record."""

    text: str
    values: dict[str, str]
    flaws: tuple[_Flaw, ...]
    settled: tuple[tuple[str, str], ...]  # those of its values on which the wishes depend


class Reading(NamedTuple):
    """The options that bear on a file's records."""

    wishes: Wishes = Wishes()
    phone: str = ""
    digital: str = ""
    call_column: int | None = None
    comment: str = ""
    legacy: bool = False
    is_for_logbook: bool = False  # which takes values, not text, and keeps letters beyond ASCII

    @classmethod
    def of(cls, wishes: Wishes, phone: str | None, digital: str | None) -> "Reading":
        modes = checked_mode("--phone-mode", phone), checked_mode("--digital-mode", digital)
        return cls(wishes, *modes)


class Converter:
    """Most parts of a record repeat from line to line, so each is worked out once."""

    def __init__(
        self, file: Cabrillo, reading: Reading, problems: list[Problem], is_named: bool = False
    ) -> None:
        """`is_named` says that the user, not the header, has named the contest."""
        self._file, self._reading, self._problems = file, reading, problems
        self.read = self.written = self._without_mode = 0
        self._kept: set[str] = set()  # fields of --set for which some record had its own
        fit = fit_template(file, problems)
        if is_named and fit.template is file.template:
            fit = fit._replace(doubt="")
        template = Template() if fit.doubt else fit.template
        self._layout = fit.layout
        self._modes = meanings(file, template, reading.phone, reading.digital)
        wishes = reading.wishes
        self._bear_on_wishes = {*_WISHED, *wishes.fixed} if wishes.sets_any else set()
        header = _contest_fields(file, fit, problems) | station_fields(file, problems)
        self._header = self._part(header | {"COMMENT": to_ascii(reading.comment).strip()})
        remembered = lru_cache(maxsize=8192)
        self._own_part, self._received_part = remembered(self._own), remembered(self._received)
        self._mode_part, self._wished_text = remembered(self._mode), remembered(self._wished)

    def forget(self) -> None:
        """The caches refer back to this object, so they would outlast it."""
        self._own_part.cache_clear()
        self._received_part.cache_clear()

    def records(self, lines: Iterable[QsoLine]) -> Iterator[str]:
        """Those of the lines that have a band. The counts and problems are whole at the end."""
        file, problems, header = self._file, self._problems, self._header
        for line in lines:
            self.read += 1
            qso = line.qso
            if not qso.band:
                problems.append(no_band(line))
                continue
            self.written += 1
            call, mode, theirs, own, marks = self._parts(line)
            more = fields(marks) if marks else ""
            if self._bear_on_wishes:
                more += self._wished_text(mode.settled + own.settled + theirs.settled, *marks)
            which = f"{tag('CALL', call)} {_time_text(qso.minute)}"
            where = _band_text(qso.band, qso.hz, qso.step)
            yield f"{which}{where}{mode.text}{theirs.text}{own.text}{header.text}{more}<EOR>\n"
        self.read += len(file.unreadable)
        problems += unreadable_lines(file)
        if self._without_mode:
            problems.append(no_mode(file.name, self._without_mode))
        for name in sorted(self._kept):
            message = f"--set {name} is not used where the file has a value of its own"
            problems.append(Problem(file.name, 0, "set", message, "note"))

    def values(self, line: QsoLine) -> dict[str, str]:
        """One record as a mapping, less the wishes."""
        qso = line.qso
        call, mode, theirs, own, marks = self._parts(line)
        when, where = time_fields(qso.minute), band_fields(qso.band, qso.hz, qso.step)
        exchanges = theirs.values | own.values
        return {
            "CALL": call,
            **when,
            **where,
            **mode.values,
            **exchanges,
            **self._header.values,
            **marks,
        }

    def _parts(self, line: QsoLine) -> tuple[str, _Part, _Part, _Part, dict[str, str]]:
        """The call, the mode, their exchange, the own one, and the marks of the line."""
        qso = line.qso
        call = qso.call if is_plain_call(qso.call) else self._odd_call(line)
        mode_name = self._modes.get(qso.mode, qso.mode)
        if not mode_name and qso.mode in VAGUE:
            self._without_mode += 1
        sent, received, transmitter = self._layout.split(line)
        kind = family(mode_name) or family(qso.mode)
        mode = self._mode_part(mode_name, qso.mode)
        own = self._own_part(line.own_call, sent, kind)
        theirs = self._received_part(received, sender_of(call), kind)
        for flaw in mode.flaws + own.flaws + theirs.flaws:
            self._problems.append(qso.problem(*flaw))
        marks = {TRANSMITTER_FIELD: transmitter} if transmitter else {}
        if line.unscored:
            marks[UNSCORED_FIELD] = "Y"
        return call, mode, theirs, own, marks

    def _part(self, values: dict[str, str], *flaws: _Flaw) -> _Part:
        values = {name: value for name, value in values.items() if value}
        text = "" if self._reading.is_for_logbook else fields(values)
        settled = tuple((name, values[name]) for name in self._bear_on_wishes & values.keys())
        return _Part(text, values, flaws, settled)

    def _wished(self, settled: tuple[tuple[str, str], ...], *marks: str) -> str:
        has, wishes = dict(settled + self._header.settled), self._reading.wishes
        self._kept.update(
            n for n in wishes.fixed.keys() & has if has[n].upper() != wishes.fixed[n].upper()
        )
        return fields(wishes.values(has | dict.fromkeys(marks, "Y")))

    def _odd_call(self, line: QsoLine) -> str:
        qso = line.qso
        call, message = qso.call, ""
        if not lotw_accepts(call) and lotw_accepts(call.strip("/")):
            call = call.strip("/")
            message = f"{qso.call} looks cut short, and is written as {call}; complete it by hand"
        elif not lotw_accepts(call):
            message = f"LoTW will not accept the call {call}; check it"
        elif calls.may_be_glued(call):
            message = f"{call} may be an exchange and a call with no blank between them; check it"
        if message:
            self._problems.append(qso.problem("call", message))
        return call

    def _mode(self, name: str, written: str) -> _Part:
        """A name that ADIF lacks is written only if the user typed it."""
        if name in ADIF_MODES or name not in ("", written):
            return self._part(mode_fields(name, self._reading.legacy))
        if written in VAGUE:
            return self._part({CODE_FIELD: written})
        message = f"the mode {quoted(written)} is unknown, so none is written; correct the line"
        return self._part({}, ("unknown-mode", message, "warning"))

    def _own(self, call: str, words: Words, mode: str) -> _Part:
        call = station_call(call, self._file.station)
        plain, flaws = self._plain(words)
        sent = read_words(self._layout.sent, plain, sender_of(call), mode)
        values = {"STATION_CALLSIGN": call, "RST_SENT": sent.report, "STX_STRING": sent.text}
        values = self._as_typed(values | sent_fields(sent), words, plain)
        return self._part(values, *flaws, *_untyped(sent, "sent"))

    def _received(self, words: Words, sender: Sender, mode: str) -> _Part:
        plain, flaws = self._plain(words)
        received = read_words(self._layout.received, plain, sender, mode)
        values = {"RST_RCVD": received.report, "SRX_STRING": received.text}
        values |= received_fields(received)
        if self._reading.legacy and values.get("DXCC") == CANADA:
            values["VE_PROV"] = values.pop("STATE", "")
        values = self._as_typed(values, words, plain)
        return self._part(values, *flaws, *_untyped(received, "received"))

    def _plain(self, words: Words) -> tuple[Words, list[_Flaw]]:
        text = " ".join(words)
        plain = to_ascii(text).upper()
        if plain == text:
            return words, []
        if self._reading.is_for_logbook and len(plain.split()) == len(words):
            return tuple(plain.split()), []
        encoding = self._file.text.encoding
        guess = (
            ""
            if encoding.is_unicode
            else f" (read as code page {encoding.guess.removeprefix('cp')})"
        )
        message = f"ADIF has only ASCII, so {quoted(text)}{guess} becomes {quoted(plain)}"
        return tuple(plain.split()), [("not-ascii", message, "warning")]

    def _as_typed(self, values: dict[str, str], words: Words, plain: Words) -> dict[str, str]:
        """An exchange is understood in ASCII. This puts the letters back where they may stay."""
        if plain == words or not self._reading.is_for_logbook or len(plain) != len(words):
            return values
        typed = dict(zip(plain, words, strict=True))
        texts = values.keys() & {"SRX_STRING", "STX_STRING", "NAME", "MY_NAME"}
        return values | {
            name: " ".join(typed.get(word, word) for word in values[name].split()) for name in texts
        }


def no_mode(file: str, qsos: int) -> Problem:
    cause = (
        f"no mode is written for {counted(qsos, 'digital QSO')}, since the file does not name it"
    )
    message = advice(cause, Remedy.NAME_DIGITAL_MODE, "name it with --digital-mode")
    return Problem(file, 0, "no-mode", message)


def _contest_fields(file: Cabrillo, fit: Fit, problems: list[Problem]) -> dict[str, str]:
    """A name that ADIF does not list, or that the lines belie, goes in a private field."""
    template, header = file.template, file.headers.get("CONTEST", "")
    if not template.knows_exchange:
        what = f"rfix does not know the contest {quoted(header)}" if header else "no CONTEST: line"
        if file.joins_contests:
            what = "the file holds several contests"
        cause = f"{what}, so exchanges are kept as text only"
        message: str = advice(cause, Remedy.NAME_CONTEST, "use --contest to name the contest")
        problems.append(Problem(file.name, 0, "contest", message, "note"))
    if fit.doubt and fit.template is template and template.adif_id:
        cause = f"the QSOs get no contest name, since this may not be {template.name}: {fit.doubt}"
        message = advice(cause, Remedy.NAME_CONTEST, "if it is, say so with --contest")
        problems.append(Problem(file.name, 0, "contest", message))
    if fit.doubt or not template.adif_id:
        return {"APP_RFIX_CONTEST": to_ascii(header or template.name)}
    stated = catalog.find(header, catalog.Clues())
    if stated and stated.adif_id and stated.name != template.name:
        message = (
            f"the CONTEST: line says {header}, but these QSOs are taken to be of {template.adif_id}"
        )
        problems.append(Problem(file.name, 0, "contest", message, "note"))
    return {"CONTEST_ID": template.adif_id}


def station_fields(file: Cabrillo, problems: list[Problem]) -> dict[str, str]:
    listed = list(dict.fromkeys(file.headers.get("OPERATORS", "").replace(",", " ").split()))
    operators = [call for call in listed if not call.startswith("@")]
    hosts = [call[1:] for call in listed if call.startswith("@")]
    values = {
        name: group[0]
        for name, group in (("OPERATOR", operators), ("OWNER_CALLSIGN", hosts))
        if len(group) == 1 and is_call(group[0])
    }
    categories = (value for tag, value in file.headers.items() if tag.startswith("CATEGORY"))
    if any("SWL" in value.split() for value in categories):
        values["SWL"] = "Y"
        message = "this is a listener's log, so its records are marked SWL; they are not QSOs"
        problems.append(Problem(file.name, 0, "swl", message))
    return values


def station_call(in_line: str, in_header: str) -> str:
    """The line's own call, unless that was cut short or is none."""
    was_cut = len(in_line) >= calls.SHORTEST_CUT and in_header.startswith(in_line)
    if was_cut or not is_call(in_line):
        in_line = in_header or (in_line if lotw_accepts(in_line) else "")
    return in_line.rstrip("/")


def _untyped(exchange: Exchange, side: str) -> list[_Flaw]:
    if exchange.strays:
        what = (
            f"{quoted(' '.join(exchange.strays))} does not fit the {side} exchange of this contest"
        )
        return [("exchange", f"{what}, so it is kept only as text", "warning")]
    has_place = exchange.sender.country in ("US", "CA") and not exchange.sender.is_overseas
    items = (item for item in exchange.items if has_place and item and item.values is None)
    unclear = (
        i.word for i in items if i.kind in ("loc", "sp", "sec") and i.word not in ("DX", "CWA")
    )
    message = "{} is not clearly one place, so it is kept only as text"
    return [("place", message.format(quoted(word)), "note") for word in unclear]


@lru_cache(maxsize=DAY)
def _time_text(minute: int) -> str:
    return fields(time_fields(minute))


@lru_cache(maxsize=4096)
def _band_text(band: Band, hz: int, step: int) -> str:
    return fields(band_fields(band, hz, step))
