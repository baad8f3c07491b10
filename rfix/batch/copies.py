"""The repaired copy of one file of an archive, and what to say about it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from rfix.files.text import UTF8, Edit
from rfix.formats.adif.file import AdifFile
from rfix.formats.cabrillo.file import CabrilloFile, patch
from rfix.formats.logbooks import Logbook
from rfix.model.batch_files import CHANGED_TITLE, LOGBOOK, sealed, unsealed
from rfix.model.problems import Level, Problem, counted
from rfix.pairing.findings import Usage
from rfix.pairing.matcher import Kind, Matching
from rfix.reading.file import File
from rfix.reading.source import Role
from rfix.repair import database, messages
from rfix.repair.adif import changed_records
from rfix.repair.changes import Change, counts_of, problems_of, summary_of
from rfix.repair.outcomes import FIXED, LABELS, LEFT, RIGHT, is_borne_out


@dataclass(eq=False)
class Copy:
    file: File
    changes: list[Change]  # one for each record
    usage: Usage
    matching: Matching
    mended: database.Mended | None = None  # for the general logbook, if that is a database

    @cached_property
    def counts(self) -> dict[str, int]:
        return counts_of(self.changes)

    @property
    def states(self) -> Counter[str]:
        """How many records were fixed, were right, and were left."""
        states = Counter[str]()
        for outcome, count in self.counts.items():
            states[LABELS[outcome].state] += count
        return states

    @cached_property
    def is_written(self) -> bool:
        """True if it has anything new. Only the logbook can change with no other file's help."""
        file, role = self.file, self.file.source.role
        may_change = role is Role.LOGBOOK or (self.usage.sources and not file.is_logbook_database)
        if file.is_read_only or role is Role.LOTW or not may_change:
            return False
        return any(change.new or change.fields.values for change in self.changes)

    @cached_property
    def listed(self) -> list[Change]:
        """Its part of changes.csv."""
        changes = () if self.file.source.role is Role.LOTW else self.changes
        return [each for each in changes if each.new or each.fields.values or each.state != RIGHT]

    def data(self) -> bytes:
        content = self.file.rewritable
        if isinstance(content, CabrilloFile):
            return patch(content, (change.new for change in self.changes))
        if self.mended:
            return self.mended.data
        return self.as_adif()[0]

    def as_adif(self) -> tuple[bytes, bytes]:
        """The whole file; and changed.adi, with each record that changed as it now is."""
        file, changed = self.file.rewritable, unsealed(CHANGED_TITLE)
        assert isinstance(file, AdifFile)
        is_wide = file.text.encoding.guess.startswith("utf-16")  # its first line is in ASCII
        encode = (UTF8 if is_wide else file.text.encoding).encode_freely
        header = file.text.content[: file.starts[0]].lstrip("\ufeff")
        changed.write(encode(header if "<EOH>" in header.upper() else "<EOH>\n"))

        def edits() -> Iterator[Edit]:
            for edit in changed_records(file, self.changes):
                changed.write(encode(f"{edit[2]}<EOR>\n"))
                yield edit

        return file.text.spliced(edits()), sealed(CHANGED_TITLE, changed)

    def remark(self) -> str:
        """For its row in the report."""
        file, states = self.file, self.states
        if file.source.role is Role.LOTW:
            return "LoTW's report; its confirmations are used"
        if file.is_logbook_database and not self.mended:
            return "only your general logbook's database is mended"
        if file.is_read_only and file.source.role is Role.LOGBOOK:
            return f"rfix cannot write this kind of file; {LOGBOOK} has its QSOs mended"
        if file.is_read_only:
            return "rfix cannot write this kind of file; export it as ADI to have it mended"
        if self.usage.sources:
            return summary_of(self.counts)
        if not states[LEFT]:
            return "this file has its frequencies already"
        refused = "".join(f"; {log} is not used: {why}" for log, why in self.usage.refusals.items())
        if states[RIGHT]:
            left = counted(states[LEFT], "QSO")
            return f"no log holds the {left} with no frequency in this file{refused}"
        return f"no log holds the QSOs of this file, so they get no frequencies{refused}"

    def problems(self) -> Iterator[Problem]:
        file, own, matching = self.file, self.file.source, self.matching
        if own.role is Role.LOTW:
            return
        yield from self._on_stock()
        # A clock that is further off has its question, which does not say whose fault that is.
        slight = [t for t in self.usage.timings if max(map(abs, t.minutes)) <= matching.slack]
        yield from messages.clock_problems(own.name, {}, slight, matching)
        left = {each.qso: each.match for each in self.changes if not each.new}
        for kind in () if own.is_backup else (Kind.TOO_FAR, Kind.OTHER_MODE):
            yield from messages.withheld_problems(own.name, left, kind)
        yield from problems_of(self.changes)
        yield from self.mended.problems if self.mended else ()
        # Most of a logbook's QSOs were made outside contests, and never had a log.
        is_everyday = own.role is Role.LOGBOOK or (not own.is_entry and any(q.hz for q in own.qsos))
        level: Level = "note" if is_everyday else "warning"
        if file.is_read_only:
            yield from [Problem(own.name, 0, "left", self.remark())] if self.states[FIXED] else ()
        elif isinstance(file.rewritable, Logbook) and not self.mended:
            return
        elif self.usage.sources:
            yield from messages.uncovered_problems(own.name, left, level)
        elif self.states[LEFT]:
            yield Problem(own.name, 0, "no-log", self.remark(), level)

    def _on_stock(self) -> Iterator[Problem]:
        with_stock = (change for change in self.changes if change.qso.stock)
        qsos = [each.qso for each in with_stock if not is_borne_out(each.qso, each.match.source)]
        if values := messages.stock_values(qsos):
            message = (
                f"this file has {values} for {counted(len(qsos), 'QSO')}. That looks like a "
                "program's default, so it was not copied to other files. Where a log has the real "
                "frequency, that was used"
            )
            yield Problem(self.file.name, 0, "stock", message, "note")
