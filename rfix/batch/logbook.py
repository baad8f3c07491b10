"""Which file is the user's general logbook. This is settled first, since grouping depends on it."""

import os
from collections.abc import Sequence

from rfix.batch.doubts import Doubt
from rfix.files.paths import real_path
from rfix.formats.adif.file import AdifFile
from rfix.model.batch_files import QUESTIONS
from rfix.model.modes import cabrillo_code
from rfix.model.problems import OptionError, Problem, Remedy, advice, counted
from rfix.pairing.findings import Cause
from rfix.reading.file import File
from rfix.reading.identify import in_order_of_preference
from rfix.reading.source import Role, Source
from rfix.repair.messages import dates

_NEARLY_ALL = 0.95  # a digital-mode program's log may have a few other QSOs that were typed in


def _by_option(files: Sequence[File], wanted: str) -> Source:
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


def take_as_logbook(
    files: Sequence[File], option: str | None, answer: str, problems: list[Problem]
) -> File | None:
    """The file that the option or the answer names, or else the likeliest. It gets that role."""
    if option is not None:
        chosen = _by_option(files, option)
    elif likely := [each for each in candidates(files) if answer in ("", each.name)]:
        chosen = likely[0]
    else:
        return None
    named, chosen.role = named_by_itself(files), Role.LOGBOOK
    file = next(file for file in files if file.contents is chosen)
    for qso in file.in_other_units:  # such a value gives way to any other file's
        qso.hz = 0
    file.problems = [each for each in file.problems if each.kind not in ("unit", "outside-band")]

    facts = f"{counted(len(chosen.qsos), 'QSO')}, {dates(chosen.qsos)}"
    message = f"this is taken as your general logbook: {facts}"
    if option is None:
        message = advice(message, Remedy.NAME_LOGBOOK, "use --logbook to pick another file")
    problems.append(Problem(chosen.name, 0, "general-logbook", message, "note"))
    if option is None and named and named is not chosen:
        message = (
            f"this file is not taken as your logbook, since the answer in {QUESTIONS} names "
            f"{chosen.name}; if that is wrong, delete the answer"
        )
        problems.append(Problem(named.name, 0, "other-logbook", message))
    return file
