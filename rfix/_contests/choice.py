"""From --contest, --format, --definition and a file's header to one template."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from rfix._contests import catalog
from rfix._contests.exchange.pattern import Pattern
from rfix._contests.template import Form, Template
from rfix._core.problems import OptionError
from rfix._files.load import Input

if TYPE_CHECKING:
    from rfix._contests.dxlog import Definition


@dataclass(frozen=True)
class Choice:
    contest: str | None = None
    format: str | None = None
    definition: "Definition | None" = None
    doubt_header: bool = True  # let the QSOs overrule the mode or month in the header's name
    template: Template | None = None  # one that is settled already

    @classmethod
    def of(cls, contest: str | None, format: str | None, definition: Input | None) -> "Choice":
        if definition is None:
            return cls(contest, format)
        if contest or format:
            raise OptionError(
                "--definition describes the contest, so leave out --contest and --format"
            )
        from rfix._contests import dxlog

        return cls(definition=dxlog.read(definition))

    def __call__(self, header: str, clues: catalog.Clues) -> Template | None:
        if self.template:
            return self.template
        if self.definition:
            from rfix._contests import dxlog

            return dxlog.template(self.definition, clues)
        if self.contest:
            contest: Template | None = catalog.require(self.contest, clues)
        else:
            contest = catalog.find(header, clues, doubt_edition=self.doubt_header)
        if not self.format:
            return contest
        form, named = _tlf_form(self.format), catalog.find(self.format, clues)
        if not form:
            return contest if self.contest else named
        # A TLF format gives only the columns, and CQWW's serve many a contest.
        if contest := contest or (None if header else named):
            return replace(contest, form=form)
        sent, received = (
            Pattern(item in form.items, open_ended=True) for item in ("RST_S", "RST_R")
        )
        return Template(sent=(sent,), received=(received,), form=form)


def _tlf_form(name: str) -> Form | None:
    """The cabrillo.fmt entry of this name; None if it names one of our contests instead."""
    from rfix._contests import tlf_formats

    entries = list(tlf_formats.entries())
    entry = next((entry for entry in entries if entry.name == name), None) or next(
        (entry for entry in entries if entry.name.upper() == name.upper()), None
    )
    if entry:
        return tlf_formats.parse(entry)
    if catalog.find(name, catalog.Clues()):
        return None
    raise catalog.not_found("format", name, [entry.name for entry in entries])
