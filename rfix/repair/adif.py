"""The changes to the records of an ADIF file, and splicing them in. All its other bytes stay."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial

from rfix.files.text import Edit, Text
from rfix.formats.adif.file import AdifFile
from rfix.formats.adif.qsos import in_other_unit, is_same_frequency, lacks_frequency
from rfix.formats.adif.read import tags_named
from rfix.formats.adif.wishes import Wishes
from rfix.formats.adif.write import field
from rfix.model.bands import BY_NAME, MHZ, Band, format_mhz, parse_frequency
from rfix.model.modes import ADIF_MODES
from rfix.model.problems import Remedy, advice, quoted
from rfix.model.qso import Qso, Written
from rfix.pairing.matcher import Kind, Match
from rfix.repair import outcomes
from rfix.repair.changes import NO_FIELDS, Change, Changer, Fields
from rfix.repair.outcomes import FIXED, NEAR, UNCHANGED, UNREADABLE


def in_adif(file: AdifFile, wishes: Wishes) -> Changer:
    fields = cache(partial(_other_fields, wishes))  # most records are alike in all that it takes
    bad, same = file.bad, Kind.SAME

    def change(qso: Qso, match: Match) -> Change:
        has, logged = qso.written, match.source
        if qso in bad:
            return Change(qso, UNREADABLE, fields=NO_FIELDS if qso in file.damaged else fields(has))
        if logged and logged.hz and not has.FREQ and match.kind is same:  # the usual case, quickly
            outcome, new = FIXED, format_mhz(logged.hz, logged.step)
        else:
            outcome, new = new_frequency(qso, match, wishes.overwrite)
        if not logged:
            return Change(qso, outcome, match, has.FREQ or "", new, fields(has))
        more = fields(has, bool(new), logged.band, logged.mode, logged.rst_sent, logged.rst_rcvd)
        return Change(qso, outcome, match, has.FREQ or "", new, more)

    return change


def new_frequency(target: Qso, match: Match, overwrite: bool) -> tuple[str, str]:
    """The outcome, and the FREQ to write if it is to change."""
    logged, old = match.source, target.written.FREQ or ""
    has_value, own = not lacks_frequency(old), target.hz or target.stock
    if has_value and (not own or parse_frequency(old, MHZ)[0] != own):
        # It is outside the record's band, so it gives way.
        if logged and logged.hz:
            return outcomes.of_restored(match), format_mhz(logged.hz, logged.step)
        if target.band and (reading := in_other_unit(old, target.band)):
            return FIXED, format_mhz(reading.hz, reading.step)
    outcome = outcomes.judge(target, match, has_value, overwrite)
    may_change = outcome in (FIXED, NEAR) or (
        outcome == UNCHANGED and outcomes.may_replace(match, overwrite)
    )
    if not (may_change and logged and logged.hz):
        return outcome, ""
    # A value that is the log's, perhaps with more digits, is as good as it gets.
    if old and parse_frequency(old, MHZ)[0] // logged.step == logged.hz // logged.step:
        return UNCHANGED, ""
    return outcomes.of_restored(match), format_mhz(logged.hz, logged.step)


def _other_fields(
    wishes: Wishes,
    has: Written,
    gets_frequency: bool = False,
    band: Band | None = None,
    mode: str = "",
    rst_sent: str = "",
    rst_rcvd: str = "",
) -> Fields:
    """The last four arguments are from the log, for a record that was matched."""
    old = has.fields()
    values = _band(has, band, gets_frequency, wishes.overwrite) | _mode(has, mode)
    logged = {
        name: report
        for name, report in (("RST_SENT", rst_sent), ("RST_RCVD", rst_rcvd))
        if report and wishes.log_reports and (wishes.overwrite or not old.get(name))
    }
    values |= wishes.values(old | values, mode) | logged
    flaws: list[tuple[str, str]] = []
    if has.BAND and has.BAND.upper() not in BY_NAME and "BAND" not in values:
        cause = f"the band {quoted(has.BAND)} is invalid"
        remedy = advice(cause, Remedy.OVERWRITE, "use --overwrite to set the log's band")
        flaws.append(("invalid-band", remedy))
    if band and not has.MODE and "MODE" not in values:
        cause = "this QSO has no mode, and the log does not say which one was used"
        flaws.append(("no-mode", f"{cause}; set it by hand"))
    return setting(values, old, flaws)


def setting(
    values: Mapping[str, str], old: Mapping[str, str], flaws: Sequence[tuple[str, str]] = ()
) -> Fields:
    """How a record that has the `old` fields gets these values."""
    values = {name: value for name, value in values.items() if value != old.get(name, "")}
    replaced = {name: value for name, value in values.items() if name in old}
    added = "".join(field(name, value) for name, value in values.items() if name not in old)
    return Fields(values, replaced, added, " ".join(map("=".join, values.items())), flaws)


def adding(fields: Fields, values: Mapping[str, str], qso: Qso, remark: str = "") -> Fields:
    """With further values, for a record that has all its fields. The words name the old ones."""
    more = setting({**fields.values, **values}, qso.fields or {}, fields.flaws)
    was = {name: f" (was {old})" for name in values if (old := qso.get(name))}
    words = [f"{name}={value}{was.get(name, '')}" for name, value in more.values.items()]
    return more._replace(in_words=" ".join(words) + remark)


def _band(has: Written, band: Band | None, gets_frequency: bool, overwrite: bool) -> dict[str, str]:
    if not band or (has.BAND and (not overwrite or has.BAND.upper() in BY_NAME)):
        return {}
    keeps_frequency = not gets_frequency and not lacks_frequency(has.FREQ)
    would_contradict = keeps_frequency and parse_frequency(has.FREQ or "", MHZ)[0] not in band
    return {} if would_contradict else {"BAND": band.name}


def _mode(has: Written, logged: str) -> dict[str, str]:
    if has.MODE or logged not in ADIF_MODES:
        return {}
    mode, submode = ADIF_MODES[logged]
    if not has.SUBMODE:
        return {"MODE": mode, "SUBMODE": submode}
    return {"MODE": mode} if ADIF_MODES.get(has.SUBMODE.upper(), ("", ""))[0] == mode else {}


def changed_records(file: AdifFile, changes: Iterable[Change]) -> Iterator[Edit]:
    """Each record that changes, whole but for its <EOR>. There is a change for every record."""
    content = file.text.content
    for change, start, end in zip(changes, file.starts, file.ends, strict=True):
        replaced, added = change.fields.replaced, change.fields.added
        has, new = change.qso.written, change.new
        if new and has.FREQ is None:
            added = f"<FREQ:{len(new)}>{new}{added}"
        elif new:
            # A FREQ_RX that only repeated FREQ follows it. Otherwise the QSO would read as split.
            names = ["FREQ", "FREQ_RX"] if is_same_frequency(has.FREQ_RX, has.FREQ) else ["FREQ"]
            replaced = dict.fromkeys(names, new) | dict(replaced)
        # New fields go directly before <EOR>, the one place that cannot split a character.
        if replaced:
            yield start, end, with_values(file.text, start, end, replaced) + added
        elif added:
            yield start, end, content[start:end] + added


def with_values(text: Text, start: int, end: int, values: Mapping[str, str]) -> str:
    """The record from `start` to `end`, with new values in fields that it has, or without."""
    content, pieces = text.content, list[str]()
    found = [tag for name in values for tag in tags_named(text, start, end, name)]
    for tag in sorted(found, key=lambda tag: tag.start):
        name_as_written = content[tag.start + 1 : content.index(":", tag.start)]
        value = values[tag.name]
        pieces += (content[start : tag.start], value and field(name_as_written, value))
        start = tag.end
    return "".join(pieces) + content[start:end]
