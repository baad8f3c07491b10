"""Which file is the user's general logbook. This is settled first, since grouping depends on it."""

import os
from collections.abc import Sequence

from rfix._archive.judge.doubts import Cause, Doubt
from rfix._archive.read.file import File
from rfix._archive.read.identify import in_order_of_preference
from rfix._archive.source import Role, Source
from rfix._core.modes import cabrillo_code
from rfix._core.problems import OptionError
from rfix._files.identity import real_path
from rfix._formats.adif.file import AdifFile

_NEARLY_ALL = 0.95  # a digital-mode program's log may have a few other QSOs that were typed in


def by_option(files: Sequence[File], wanted: str) -> Source:
    """By its path, or by its name in the report."""
    path = real_path(wanted) if os.path.isfile(wanted) else None
    file = next((file for file in files if path and file.path == path), None)
    file = file or next((file for file in files if file.name == wanted), None)
    if not file:
        raise OptionError(f"--logbook {wanted}: no such file; check the name")
    if not (file.contents and can_be_named(file)):
        raise OptionError(
            f"--logbook {wanted} is no ADIF file or logbook database with QSOs of your own"
        )
    return file.contents


def can_be_named(file: File) -> bool:
    """True if this file is taken as the logbook when the user insists."""
    is_of_a_logbook = isinstance(file.rewritable, AdifFile) or file.is_logbook_database
    return is_of_a_logbook and file.contents is not None and bool(file.contents.qsos)


def named_by_itself(files: Sequence[File]) -> Source | None:
    """The one file that the user gave beside a folder, if it can be a logbook at all."""
    named = [file.contents for file in files if file.found.is_named and _may_be_one(file)]
    has_a_folder = not all(file.found.is_named for file in files)
    return named[0] if len(named) == 1 and has_a_folder else None


def candidates(files: Sequence[File]) -> list[Source]:
    """The likeliest first. Of files with the same bytes, one stands for all."""
    by_name = {file.name: file for file in files}
    named = named_by_itself(files)
    possible = [
        source
        for source in in_order_of_preference(filter(_may_be_one, files))
        if source.spans_months or source is named or by_name[source.name].is_logbook_database
    ]

    def likelihood(source: Source) -> tuple[bool, bool, bool, int]:
        is_database = by_name[source.name].is_logbook_database
        return source is not named, not is_database, _is_all_digital(source), -len(source.qsos)

    distinct: dict[bytes, Source] = {}
    for source in sorted(possible, key=likelihood):
        distinct.setdefault(by_name[source.name].digest, source)
    return list(distinct.values())


def doubt_between(sources: Sequence[Source]) -> Doubt:
    names = tuple(source.name for source in sources)
    return Doubt(Cause.WHICH_LOGBOOK, names, default=names[0])


def _may_be_one(file: File) -> bool:
    """Never LoTW's or eQSL's report, nor one contest's export."""
    source = file.contents
    is_export = source is not None and source.role is Role.EXPORT and "EQSL" not in file.program
    if is_export and file.is_logbook_database:
        return True
    if source is None or not is_export or source.may_be_one_contest:
        return False
    return source.spans_months or not all(qso.get("CONTEST_ID") for qso in source.qsos)


def _is_all_digital(source: Source) -> bool:
    digital = sum(cabrillo_code(qso.mode) == "DG" for qso in source.qsos)
    return digital >= _NEARLY_ALL * len(source.qsos)
