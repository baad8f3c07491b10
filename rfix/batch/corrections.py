"""The answer `correct`: the logbook's records take the other file's time, mode or band."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from more_itertools import map_reduce

from rfix.batch.doubts import Case
from rfix.formats.adif.qsos import is_same_frequency
from rfix.formats.adif.write import mode_fields, moved_fields
from rfix.model.bands import BY_NAME, format_mhz
from rfix.model.modes import ADIF_MODES, family
from rfix.model.problems import Problem
from rfix.model.qso import Qso
from rfix.pairing.compare import is_confirmed
from rfix.pairing.findings import Cause
from rfix.reading.source import Role, Source

# LoTW allows 30 minutes between the two stations' times, and the other's clock may be off too.
_MATTERS_TO_LOTW = 15  # minutes


class Correction(NamedTuple):
    values: dict[str, str]  # by ADIF's names; an empty one is removed
    on_band: Qso | None  # if its band changes: the record that has the band, and the frequency
    is_worth_sending: bool  # to LoTW again

    def with_frequency(self, qso: Qso) -> dict[str, str]:
        """All its values, for a record that is written anew."""
        if not (source := self.on_band):
            return self.values
        freq = format_mhz(source.hz, source.step) if source.hz else ""
        repeats = is_same_frequency(qso.written.FREQ_RX, qso.written.FREQ)
        return self.values | dict.fromkeys(["FREQ", "FREQ_RX"] if repeats else ["FREQ"], freq)


def corrections(
    cases: Iterable[Case], files: Mapping[str, Source]
) -> tuple[dict[Qso, Correction], list[Problem]]:
    """By the logbook's record; and a message for each record that has to stay as it is."""
    found, problems = {}, []
    by_record = map_reduce(cases, lambda case: case.record)
    logbook = files[next(iter(by_record)).file].qsos if by_record else []
    staying = {
        (qso.call, qso.minute, qso.band, family(qso.mode)): qso
        for qso in logbook
        if not any(case.truth for case in by_record.get(qso, ()))
    }
    for qso, own in by_record.items():
        truths = {case.cause: case.truth for case in own if case.truth}
        time, mode, band = (truths.get(c) or qso for c in (Cause.CLOCK, Cause.MODE, Cause.BAND))
        why = "the files leave a doubt which is right"
        if other := staying.get((qso.call, time.minute, band.band, family(mode.mode))):
            why = why if other is qso else f"it would then be the same as line {other.line}"
        elif truths:
            found[qso] = _correction(qso, time, mode, band, own[0].finding.others(), files)
            continue
        message = f"{qso} is not corrected, since {why}; check this QSO by hand"
        problems.append(qso.problem("not-corrected", message))
    return found, problems


def _correction(
    qso: Qso, time: Qso, mode: Qso, band: Qso, others: Sequence[Qso], files: Mapping[str, Source]
) -> Correction:
    """`time`, `mode` and `band` are the records to take these from. Each may be `qso` itself."""
    values: dict[str, str] = {}
    shift = time.minute - qso.minute
    if time is not qso:
        # Its own seconds hold only under a time zone or a wrong date.
        own = qso.second if shift % 30 == 0 and qso not in files[qso.file].timeless else 0
        second = max(each.second for each in others if each.minute == time.minute)
        values |= moved_fields(qso.fields or {}, qso.minute, time.minute, second or own)
    if mode is not qso:
        name = mode.mode if mode.mode in ADIF_MODES else mode.get("SUBMODE") or mode.get("MODE")
        values |= {"SUBMODE": ""} | mode_fields(name) if name else {}
    if band is not qso and band.band:
        values["BAND"] = band.band.name.upper() if qso.get("BAND").isupper() else band.band.name
        if BY_NAME.get(qso.get("BAND_RX").upper(), band.band) is qso.band:
            values["BAND_RX"] = values["BAND"]
    in_lotw = (each for each in others if files[each.file].role is Role.LOTW)
    is_done = is_confirmed(qso) or any(each.get("QSL_RCVD").upper() == "Y" for each in in_lotw)
    matters = abs(shift) > _MATTERS_TO_LOTW or family(mode.mode) != family(qso.mode)
    return Correction(
        values, None if band is qso else band, (matters or band is not qso) and not is_done
    )
