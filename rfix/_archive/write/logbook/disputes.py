"""Telling where a file's values gave way to another's: one line for each such file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from rfix._archive.source import Role, Source
from rfix._archive.write.logbook.agreement import is_said
from rfix._archive.write.logbook.join import Loss
from rfix._archive.write.logbook.record import Fields, Record
from rfix._archive.write.words import field_in_words, listed
from rfix._core.problems import Level, Problem, counted, quoted
from rfix._core.qso import Qso

_EXAMPLES = 2


@dataclass
class Dispute:
    """All the values of one file that gave way."""

    winners: dict[Source, None] = field(default_factory=dict)
    names: set[str] = field(default_factory=set)
    qsos: set[Qso] = field(default_factory=set)
    examples: list[str] = field(default_factory=list)


def note_losses(
    disputes: dict[Source, Dispute], joined: Fields, records: Sequence[Record], losses: list[Loss]
) -> None:
    qso = records[0].qso
    for name, loser, _ in (loss for loss in losses if not loss.is_expected):
        dispute = disputes.setdefault(loser.file, Dispute())
        if qso not in dispute.qsos and len(dispute.examples) < _EXAMPLES:
            dispute.examples.append(f"{quoted(loser.fields[name])} for {qso}")
        dispute.winners[_winner(name, joined, records, loser).file] = None
        dispute.names.add(name)
        dispute.qsos.add(qso)


def dispute_messages(disputes: dict[Source, Dispute]) -> Iterator[Problem]:
    for loser, dispute in disputes.items():
        what = listed(sorted(map(field_in_words, dispute.names)), "or", most=5)
        names = ("its first records" if each is loser else each.name for each in dispute.winners)
        message = (
            f"this file has another {what} for {counted(len(dispute.qsos), 'QSO')}, such as "
            f"{listed(dispute.examples)}; the values from {listed(names, most=2)} were kept"
        )
        # A log never had the later corrections, and the logbook is what the user has settled on.
        is_usual = loser.role is Role.LOG or all(f.role is Role.LOGBOOK for f in dispute.winners)
        level: Level = "note" if is_usual else "warning"
        yield Problem(loser.name, 0, "disagrees", message, level)


def _winner(name: str, joined: Fields, records: Sequence[Record], loser: Record) -> Record:
    others = [record for record in records if record is not loser] or [loser]
    having = [record for record in others if name in record.fields]
    exactly = (each for each in having if each.fields[name] == joined.get(name))
    in_effect = (each for each in having if is_said(name, each, joined))
    return next(exactly, None) or next(in_effect, others[0])
