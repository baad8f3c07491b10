"""Which file is the user's general logbook. This is settled first, since grouping depends on it."""

import os
from collections.abc import Iterable, Sequence

from rfix.batch.state import Batch
from rfix.files.paths import real_path
from rfix.files.save import original_of
from rfix.formats.adif.file import Records
from rfix.model.batch_files import QUESTIONS
from rfix.model.modes import cabrillo_code
from rfix.model.problems import OptionError, Problem, Remedy, RfixError, advice, counted
from rfix.reading.file import File
from rfix.reading.identify import in_order_of_preference
from rfix.reading.source import Role, Source
from rfix.repair.messages import dates

_NEARLY_ALL = 0.95  # a digital-mode program's log may have a few other QSOs that were typed in


def _by_option(files: Sequence[File], wanted: str) -> File:
    """By its path, or by its name in the report."""
    path = real_path(wanted) if os.path.isfile(wanted) else None
    file = next((file for file in files if path and file.path == path), None)
    file = file or next((file for file in files if file.name == wanted), None)
    if not file:
        raise OptionError(f"--logbook {wanted}: no such file; check the name")
    if not can_be_named(file):
        why = "is no ADIF file or logbook database with QSOs of your own"
        raise OptionError(f"--logbook {wanted} {why}")
    return file


def can_be_named(file: File) -> bool:
    """True if this file is taken as the logbook when the user insists."""
    return isinstance(file.rewritable, Records) and bool(file.source.qsos)


def refuse_unread_logbook(files: Iterable[File]) -> None:
    """Another file must not take the place of a database that the user has named."""
    for file in files:
        if file.is_logbook_database and file.found.is_named and file.why_left:
            raise RfixError(f"{file.name}: {file.why_left}")


def named_by_itself(files: Sequence[File]) -> File | None:
    """The one file that the user gave beside a folder, if it can be a logbook at all."""
    named = [file for file in files if file.found.is_named and _may_be_one(file)]
    has_a_folder = not all(file.found.is_named for file in files)
    return named[0] if len(named) == 1 and has_a_folder else None


def candidates(files: Sequence[File], named: File | None) -> list[File]:
    """The likeliest first. Of files with the same bytes, one stands for all."""

    def likelihood(file: File) -> tuple[bool, bool, bool, int]:
        own = file.source
        return file is not named, not file.is_logbook_database, _is_all_digital(own), -len(own.qsos)

    distinct: dict[bytes, File] = {}
    names = {file.name for file in files if _may_be_one(file)}
    for file in sorted(in_order_of_preference(filter(_may_be_one, files)), key=likelihood):
        original = original_of(file.name)
        is_backup = original != file.name and original in names
        is_likely = file.source.spans_months or file.is_logbook_database
        if file is named or (is_likely and not is_backup):
            distinct.setdefault(file.digest, file)
    return list(distinct.values())


def _may_be_one(file: File) -> bool:
    """Never LoTW's or eQSL's report, nor one contest's export."""
    own = file.contents
    if not own or own.role is not Role.EXPORT or "EQSL" in file.program:
        return False
    if file.is_logbook_database or own.spans_months:
        return True
    return not own.may_be_one_contest and not all(qso.get("CONTEST_ID") for qso in own.qsos)


def _is_all_digital(source: Source) -> bool:
    digital = sum(cabrillo_code(qso.mode) == "DG" for qso in source.qsos)
    return digital >= _NEARLY_ALL * len(source.qsos)


def take_as_logbook(batch: Batch) -> File | None:
    """The file that the option or the answer names, or else the likeliest. It gets that role."""
    option, named, question = batch.settings.logbook, batch.named, batch.logbook_question()
    if option is not None:
        file = _by_option(batch.files, option)
    elif likely := [f for f in batch.candidates if not question or question.choice == f.name]:
        file = likely[0]
    elif batch.settings.in_place:
        raise OptionError(
            "--in-place changes your logbook, and there is none; name it with --logbook"
        )
    else:
        return None
    chosen, problems = file.source, batch.problems
    chosen.role = Role.LOGBOOK
    if batch.settings.in_place and (file.is_read_only or not file.path):
        raise OptionError(f"--in-place cannot change {file.name}, which is ADX or lies in a ZIP")
    for qso in file.in_other_units:  # such a value gives way to any other file's
        qso.hz = 0
    file.problems = [each for each in file.problems if each.kind not in ("unit", "outside-band")]

    facts = f"{counted(len(chosen.qsos), 'QSO')}, {dates(chosen.qsos)}"
    message = f"this is taken as your general logbook: {facts}"
    if option is None:
        message = advice(message, Remedy.NAME_LOGBOOK, "use --logbook to pick another file")
    problems.append(Problem(chosen.name, 0, "general-logbook", message, "note"))
    if option is None and named and named is not file:
        message = (
            f"this file is not taken as your logbook, since the answer in {QUESTIONS} names "
            f"{chosen.name}; if that is wrong, delete the answer"
        )
        problems.append(Problem(named.name, 0, "other-logbook", message))
    return file
