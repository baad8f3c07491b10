"""The repaired copies that follow from one decision."""

from collections.abc import Iterator
from functools import cached_property

from rfix._archive.judge.findings import matches_by_file, usage_by_file
from rfix._archive.read.file import File
from rfix._archive.read.identify import problems_of
from rfix._archive.write import copies, fill, for_program, remarks
from rfix._archive.write.copies import Copy
from rfix._archive.write.logbook import record
from rfix._archive.write.logbook.bad_records import unmatched
from rfix._archive.write.logbook.charset import Charset
from rfix._archive.write.material import Material
from rfix._core import progress
from rfix._core.problems import Problem
from rfix._core.qso import Qso
from rfix._formats.adif.file import AdifFile
from rfix._match.matcher import Match


class Repairs:
    """A copy is made when it is first needed.

    An answer touches few files. So a copy is taken over from the `earlier` decision if all that it
    is made from is still the same.
    """

    def __init__(self, material: Material, earlier: "Repairs | None" = None) -> None:
        self.material = material
        self.files = [file for file in material.files if file.rewritable and file.contents]
        self.usage = usage_by_file(material.decision.judgements, material.sources())
        self._made: dict[File, tuple[tuple[object, ...], Copy]] = earlier._made if earlier else {}

    def copy_of(self, file: File) -> Copy:
        settings = self.material.settings
        additions = self._additions if file is self.material.logbook else {}
        matches, usage = self._matches[file.name], self.usage[file.name]
        inputs = matches, usage, settings.wishes, settings.matching, additions
        if file not in self._made or self._made[file][0] != inputs:
            self._made[file] = inputs, copies.repaired(file, *inputs)
        return self._made[file][1]

    def all_copies(self) -> dict[File, Copy]:
        made = {}
        for number, file in enumerate(self.files):
            with progress.step("repairing", number, len(self.files)):
                made[file] = self.copy_of(file)
        return made

    def logbook_first(self) -> list[File]:
        return sorted(self.files, key=lambda file: file is not self.material.logbook)

    def wanted(self) -> list[File]:
        """The files that get a copy if anything changes, in the order of claim to a name."""
        return [f for f in self.logbook_first() if copies.is_wanted(f, self.usage[f.name])]

    def sql_files(self, problems: list[Problem]) -> list[tuple[str, bytes]]:
        """Each with the name that it should have; none unless the logbook's program needs them."""
        logbook = self.material.logbook
        server = for_program.server_of(logbook.program) if logbook else None
        if not (logbook and server and isinstance(logbook.rewritable, AdifFile)):
            return []
        result = self.copy_of(logbook).result
        adif, place = logbook.rewritable, logbook.found.place
        return list(for_program.sql_files(server, adif, place, result, problems))

    def problems(self, made: dict[File, Copy]) -> Iterator[Problem]:
        """All that there is to say before logbook.adi is written. `made` are all the copies."""
        material = self.material
        yield from material.problems
        yield from self._on_options()
        for file in material.files:
            yield from problems_of(file)
            yield from made[file].problems if file in made else ()
            yield from unmatched(file, material.has_logbook_adi)
        yield from remarks.problems(material)

    def _on_options(self) -> Iterator[Problem]:
        logbook, settings = self.material.logbook, self.material.settings
        wishes = settings.wishes
        wants_fields = wishes.power or wishes.fixed or wishes.rst_sent or wishes.rst_rcvd
        if logbook and logbook.is_logbook_database and (wants_fields or settings.fill):
            message = (
                "in a database rfix changes only frequencies, so your options add nothing to it"
            )
            yield Problem(logbook.name, 0, "option", message)

    @cached_property
    def _matches(self) -> dict[str, dict[Qso, Match]]:
        return matches_by_file(self.material.decision.judgements, (f.name for f in self.files))

    @cached_property
    def _additions(self) -> dict[Qso, dict[str, str]]:
        logbook, settings = self.material.logbook, self.material.settings
        if not (settings.fill and logbook) or logbook.is_logbook_database:
            return {}
        makers = {
            name: record.maker(source, settings.reading, False, Charset([]))
            for name, source in self.material.sources().items()
        }
        tolerance = settings.matching.tolerance
        return fill.additions(logbook.name, self.material.decision, makers, tolerance)
