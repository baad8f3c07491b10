"""Telling what gave way where two records disagreed: first in short, and then one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rfix._archive.source import Role, Source
from rfix._archive.write.logbook.agreement import is_said
from rfix._archive.write.logbook.join import Loss
from rfix._archive.write.logbook.record import Fields, Record
from rfix._archive.write.words import field_in_words, listed
from rfix._core.advice import Remedy, advice
from rfix._core.problems import GAVE_WAY, Level, Problem, counted, quoted
from rfix._core.qso import Qso

_EXAMPLES = 2


@dataclass
class _Dispute:
    files: dict[str, None] = field(default_factory=dict)  # whose values gave way
    names: set[str] = field(default_factory=set)
    qsos: set[Qso] = field(default_factory=set)
    examples: list[str] = field(default_factory=list)


class Disputes:
    def __init__(self) -> None:
        # By the file that gave way and the one that was followed. All that gave way to the general
        # logbook is told at once, since the user has nothing to do about it.
        self._disputes: dict[tuple[Source | None, Source], _Dispute] = {}
        self._details: list[Problem] = []

    def add(self, joined: Fields, records: Sequence[Record], losses: list[Loss]) -> None:
        for name, loser, is_expected in losses:
            winner, lost = _winner(name, joined, records, loser), loser.fields[name]
            kept = f'"{joined[name]}"' if name in joined else "the record"
            message = (
                f'{loser.qso} has the {field_in_words(name)} "{lost}" here, '
                f"but {kept} from {winner.qso.place} was kept"
            )
            self._details.append(Problem(loser.qso.file, loser.qso.line, GAVE_WAY, message, "note"))
            if is_expected:
                continue
            key = None if winner.file.role is Role.LOGBOOK else loser.file, winner.file
            dispute = self._disputes.setdefault(key, _Dispute())
            if records[0].qso not in dispute.qsos and len(dispute.examples) < _EXAMPLES:
                dispute.examples.append(f"{quoted(lost)} for {records[0].qso}")
            dispute.files[loser.file.name] = None
            dispute.names.add(name)
            dispute.qsos.add(records[0].qso)

    def problems(self) -> Iterator[Problem]:
        for (loser, winner), dispute in self._disputes.items():
            what = listed(sorted(map(field_in_words, dispute.names)), "or", most=5)
            values = (
                f"another {what} for {counted(len(dispute.qsos), 'QSO')}, "
                f"such as {listed(dispute.examples)}"
            )
            # A log is where corrections were never made, and the repair has spoken of it.
            level: Level = "warning" if loser and loser.role is not Role.LOG else "note"
            if loser is None:
                files = listed(dispute.files, most=2)
                cause = f"in {files} there is {values}; the values of your logbook were kept"
            elif loser is winner:
                cause = f"this file has second records with {values}; the first ones were kept"
            else:
                why = ", which is the newer file," if loser.role is winner.role else ""
                cause = f"this file has {values}; the values from {winner.name}{why} were kept"
            message = advice(cause, Remedy.LIST_ALL, "use -v to list them")
            kind = "disagrees" if loser else "logbook-stands"
            yield Problem((loser or winner).name, 0, kind, message, level)
        yield from self._details


def _winner(name: str, joined: Fields, records: Sequence[Record], loser: Record) -> Record:
    others = [record for record in records if record is not loser] or [loser]
    having = [record for record in others if name in record.fields]
    exactly = (each for each in having if each.fields[name] == joined.get(name))
    in_effect = (each for each in having if is_said(name, each, joined))
    return next(exactly, None) or next(in_effect, others[0])
