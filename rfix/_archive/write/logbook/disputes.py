"""Telling what gave way where two records disagreed: once for two files, and then one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rfix._archive.source import Role, Source
from rfix._archive.write.logbook.agreement import Fields, is_said
from rfix._archive.write.logbook.join import Loss
from rfix._archive.write.logbook.record import Record
from rfix._core.advice import Remedy, advice
from rfix._core.problems import GAVE_WAY, Level, Problem, counted
from rfix._core.qso import Qso

_NAMES_SHOWN = 6


@dataclass
class _Dispute:
    qsos: set[Qso] = field(default_factory=set)
    names: set[str] = field(default_factory=set)


class Disputes:
    def __init__(self) -> None:
        self._by_files: dict[tuple[Source, Source], _Dispute] = {}  # the loser, and the winner
        self._details: list[Problem] = []

    def add(self, joined: Fields, records: Sequence[Record], losses: list[Loss]) -> None:
        for name, loser, is_outdated in losses:
            winner = _winner(name, joined, records, loser)
            kept = f'"{joined[name]}"' if name in joined else "the record"
            message = (
                f'{loser.qso}: {name} "{loser.fields[name]}" gave way to {kept} '
                f"of {winner.qso.place}"
            )
            self._details.append(Problem(loser.qso.file, loser.qso.line, GAVE_WAY, message, "note"))
            if not is_outdated:
                dispute = self._by_files.setdefault((loser.file, winner.file), _Dispute())
                dispute.qsos.add(loser.qso)
                dispute.names.add(name)

    def problems(self) -> Iterator[Problem]:
        for (loser, winner), dispute in self._by_files.items():
            names = sorted(dispute.names)
            shown = ", ".join(names[:_NAMES_SHOWN]) + (" and more" if names[_NAMES_SHOWN:] else "")
            what = f"{counted(len(dispute.qsos), 'QSO')} ({shown})"
            if loser is winner:
                cause = f"it has {what} twice, with other values; the first are kept"
            else:
                cause = f"it disagrees with {winner.name} on {what}; {_why(loser, winner)}"
            # A log is where corrections were never made, and the repair has spoken of it.
            level: Level = "note" if loser.role is Role.LOG else "warning"
            message = advice(cause, Remedy.LIST_ALL, "-v lists what gave way")
            yield Problem(loser.name, 0, "disagrees", message, level)
        yield from self._details


def _winner(name: str, joined: Fields, records: Sequence[Record], loser: Record) -> Record:
    others = [record for record in records if record is not loser] or [loser]
    having = [record for record in others if name in record.fields]
    exactly = (each for each in having if each.fields[name] == joined.get(name))
    in_effect = (each for each in having if is_said(name, each, joined))
    return next(exactly, None) or next(in_effect, others[0])


def _why(loser: Source, winner: Source) -> str:
    if loser.role is winner.role:
        return "the logbook follows that file, as the newer of the two counts"
    return "the logbook follows that file"
