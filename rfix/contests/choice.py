"""All the templates on offer, TLF's too, and choosing one by the options and a file's header."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from rfix.contests import catalog
from rfix.contests.catalog import every_template
from rfix.contests.exchange.model import Pattern
from rfix.contests.template import Column, Form, Template, data_file
from rfix.files.load import EmptyFileError, Input, load
from rfix.model.problems import OptionError, RfixError, quoted

if TYPE_CHECKING:
    from rfix.contests.dxlog import Definition


FILE_NAME = "cabrillo.fmt"
INSTALLED = ("/usr/local/share/tlf", "/usr/share/tlf")

_RIGHT_ALIGNED = ("FREQ", "MODE", "DATE", "TIME")
_ITEMS = {
    "QSO": "MYCALL HISCALL RST_S RST_R EXC_S EXCH EXC1 EXC2 EXC3 EXC4 TX",
    "QTC": "MYCALL QTCRCALL QTCSCALL QTCHEAD QTC TX",
}
_ESCAPES = {"s": " ", "t": "\t"}


class Entry(NamedTuple):
    """One format, not yet parsed: a fault in it matters only to those who choose it."""

    name: str
    file: str
    line: int
    keys: list[tuple[int, str]]  # its lines, with their numbers


def tlf_entries() -> Iterator[Entry]:
    """In the order of look-up: the working directory's, TLF's installed ones, and our own."""
    installed = (os.path.join(folder, FILE_NAME) for folder in INSTALLED)
    for path in (FILE_NAME, *installed, str(data_file(FILE_NAME))):
        if os.path.isfile(path):
            with suppress(EmptyFileError):
                yield from _read(path)


def _read(path: str) -> list[Entry]:
    found: list[Entry] = []
    for number, _, raw in load(path).lines():
        line = raw.strip()
        if line.startswith("[") and line.endswith("]"):
            found.append(Entry(line[1:-1].strip(), path, number, []))
        elif found and line and not line.startswith("#"):
            found[-1].keys.append((number, line))
    return found


def parse_tlf_formats(entry: Entry) -> Form:
    columns: dict[str, tuple[Column, ...]] = {}
    separators = " "
    for number, line in entry.keys:
        key, _, value = (part.strip() for part in line.partition("="))
        key, place = key.upper(), f"{entry.file}:{number}"
        if key in _ITEMS:
            columns[key] = tuple(
                _column(key, item, place) for item in value.split(";") if item.strip()
            )
        elif key == "EXCHANGE-SEPARATOR":
            separators = re.sub(r"\\(.)", lambda m: _ESCAPES.get(m[1], m[1]), value) or " "
        else:
            raise RfixError(
                f"{place}: unknown key {quoted(key)}; use QSO, QTC or EXCHANGE-SEPARATOR"
            )
    if not columns.get("QSO"):
        raise RfixError(f"{entry.file}:{entry.line}: the format {entry.name} needs a QSO= line")
    return Form(columns["QSO"], columns.get("QTC", ()), cuts=True, separators=separators)


def _column(key: str, text: str, place: str) -> Column:
    item, _, width = (part.strip() for part in text.upper().partition(","))
    known = (*_RIGHT_ALIGNED, *_ITEMS[key].split())
    if item not in known:
        raise RfixError(
            f"{place}: unknown item {quoted(item)}; a {key} line has {', '.join(known)}"
        )
    if not re.fullmatch(r"0*[1-9]\d{0,2}", width, re.ASCII):
        raise RfixError(f"{place}: {item} needs a width from 1 to 999, as in {item},6")
    return Column(item, int(width.lstrip("0")), right=item in _RIGHT_ALIGNED)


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
        from rfix.contests import dxlog

        return cls(definition=dxlog.read(definition))

    def __call__(self, header: str, clues: catalog.Clues) -> Template | None:
        if self.template:
            return self.template
        if self.definition:
            from rfix.contests import dxlog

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

    entries = list(tlf_entries())
    entry = next((entry for entry in entries if entry.name == name), None) or next(
        (entry for entry in entries if entry.name.upper() == name.upper()), None
    )
    if entry:
        return parse_tlf_formats(entry)
    if catalog.find(name, catalog.Clues()):
        return None
    raise catalog.not_found("format", name, [entry.name for entry in entries])


def _all() -> dict[str, Template]:
    """A state's party is also listed as XX-QSO-PARTY where its sponsor has another name for it."""
    return {
        name: template
        for template in every_template()
        for name in (template.name, *filter(re.compile("..-QSO-PARTY").fullmatch, template.aliases))
    }


def contest_names() -> list[str]:
    """The Cabrillo names of the built-in contests, in alphabetical order.

    >>> "CQ-WW-CW" in contest_names()
    True
    """
    return sorted(_all())


def contest_rows() -> list[tuple[str, ...]]:
    return [
        (
            name,
            str(each.received[0]) if each.knows_exchange else "-",
            each.adif_id or "-",
            "yes" if each.scoring else "-",
            each.title,
        )
        for name, each in sorted(_all().items())
    ]


def format_rows() -> list[tuple[str, str]]:
    own = str(data_file(FILE_NAME))
    origins: dict[str, str] = {}
    for entry in tlf_entries():
        origins.setdefault(entry.name, "built in" if entry.file == own else entry.file)
    return sorted(origins.items())
