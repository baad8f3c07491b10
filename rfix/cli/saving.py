"""Saving the results of a batch, and with --in-place the logbook itself: all, or nothing."""

from pathlib import Path

from rfix.batch.copies import Copy
from rfix.batch.delivery import Delivery
from rfix.batch.folder import move_aside, noting_unfinished, qsos_in
from rfix.cli.base import clear_progress
from rfix.cli.job import backups, on_backup
from rfix.files.save import Output, remove_temporaries, saving
from rfix.formats.logbooks import Logbook
from rfix.model.batch_files import CHANGED, CHANGES, DUPLICATES, EARLIER, LISTS, MISSING, QUESTIONS
from rfix.model.problems import RfixError
from rfix.repair.database import mend_in_place


class _NewAnswersError(Exception):
    """questions.csv was saved while the results were being made."""


def save(delivery: Delivery, remarks: list[str]) -> bool:
    """False, with nothing saved, if answers came in. `remarks` gets what became of older files."""

    batch, folder, files = delivery.batch, delivery.batch.folder, delivery.result.files
    assert folder
    outputs = [Output(folder / place, data) for place, data in files.items()]
    for parent in {output.path.parent for output in outputs}:
        parent.mkdir(parents=True, exist_ok=True)
    remove_temporaries(folder)
    changed = [o for o in outputs if not (o.path.is_file() and o.path.read_bytes() == o.data)]
    # missing.adi and changed.adi are meant to shrink, as they get into the user's logbook.
    no_backup = {folder / name for name in (MISSING, CHANGED, DUPLICATES, *LISTS)}
    kept = [
        backup
        for output in changed
        for backup in (backups(output) if output.path not in no_backup else ())
        if qsos_in(backup.data) - qsos_in(output.data)
    ]
    had_other_missing = any(o.path == folder / MISSING and o.path.exists() for o in changed)
    own = _to_change_in_place(delivery)
    mended = [_as_output(own)] if own and not own.file.is_logbook_database else []
    originals = [backup for output in mended for backup in backups(output)]
    original = originals[0].path if originals else None
    changed.sort(key=lambda output: output.path.name != QUESTIONS)  # straight after the last look
    clear_progress()
    try:
        with noting_unfinished(folder, files), saving([*kept, *originals, *changed, *mended]):
            if batch.read_answers_again():
                raise _NewAnswersError
            if own and own.file.path and isinstance(own.file.rewritable, Logbook):
                original = mend_in_place(own.file.path, own.file.rewritable, own.changes)
    except _NewAnswersError:
        return False
    if len(kept) > 1:
        remarks.append(f"{len(kept)} earlier results had other QSOs, and are kept as .bak files")
    else:
        remarks += map(on_backup, kept)
    if original:
        remarks.append(f"Your logbook itself is now mended. As it was, it is kept as {original}.")
        changes = files.get(CHANGES) or delivery.makers[CHANGES]()  # it may be open elsewhere
        remarks.append(_keep_changes(folder, changes, original))
    if had_other_missing:
        remarks.append(
            f"{MISSING} has changed. If you have imported the earlier one, do not import this one: "
            "export your logbook again, and run rfix on that."
        )
    remarks += move_aside(folder, list(delivery.older))
    return True


def _keep_changes(folder: Path, data: bytes, backup: Path) -> str:
    """The next run finds nothing to change, and its list would replace the only record of it."""
    path = folder / EARLIER / f"changes since {backup.name}.csv"
    path.parent.mkdir(exist_ok=True)
    with saving([*backups(output := Output(path, data)), output]):
        return f"The list of these changes stays as {path}, also if you run rfix again."


def _to_change_in_place(delivery: Delivery) -> Copy | None:
    logbook = delivery.batch.logbook if delivery.batch.settings.in_place else None
    copy = delivery.repairs.copies[logbook] if logbook else None
    return copy if copy and copy.is_written else None


def _as_output(copy: Copy) -> Output:
    """For a logbook in ADIF."""
    file = copy.file
    assert file.path and file.text
    if file.path.read_bytes() != file.text.spliced(()):
        raise RfixError(
            f"{file.name}: it was changed while rfix ran, so nothing is written; run rfix again"
        )
    return Output(file.path, copy.data())
