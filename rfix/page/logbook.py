"""Which file is the user's logbook."""

from collections.abc import Mapping, Sequence

from rfix.batch.answers import LOGBOOK_ID
from rfix.batch.logbook import can_be_named, refuse_unread_logbook
from rfix.batch.state import Batch
from rfix.formats.logbooks import Logbook
from rfix.model.problems import printable
from rfix.page.inputs import Origin
from rfix.page.words import Json, many
from rfix.reading.file import File
from rfix.repair.messages import dates

Origins = Mapping[File, Origin]


def insisted_on(batch: Batch, origins: Origins, name: str, added: Sequence[str]) -> str | None:
    """The file of that name, or one of those with the keys `added`, if it can be a logbook.

    A database that cannot be read stops the job, until another logbook is given after it.
    """
    given = _given_as(added, origins)
    usable = [f for f in batch.files if (f.name == name or f in given) and can_be_named(f)]
    if usable:
        return max(usable, key=lambda file: len(file.source.qsos)).name
    last = max((origins[f].turn for f in batch.candidates if f.found.is_named), default=0)
    refuse_unread_logbook(file for file in batch.files if origins[file].turn >= last)
    return None


def _given_as(keys: Sequence[str], origins: Origins) -> list[File]:
    return [file for file, origin in origins.items() if set(keys) & set(origin.keys)]


def on_unusable(batch: Batch, origins: Origins, added: Sequence[str]) -> list[str]:
    """What to say if none of the files that were given as the logbook can be that."""
    names = [file.name for file in _given_as(added, origins)]
    why = "is no ADIF file or logbook database with QSOs of yours, so it is not your logbook."
    return [f"{names[0]} {why}"] if names and batch.settings.logbook is None else []


def choice(batch: Batch, origins: Origins) -> Json:
    """The likely files are the choices of a question. Any other goes by the option."""

    def described(file: File) -> Json:
        assert file.rewritable
        facts = f"{many(len(file.rewritable.qsos), 'QSO')}, {dates(file.source.qsos)}"
        if isinstance(file.rewritable, Logbook):
            facts = f"{file.rewritable.program.name}'s database, {facts}"
        names = {"value": file.name, "name": printable(file.name)}
        origin = origins[file]
        return names | {"facts": facts, "keys": [] if origin.is_in_a_zip else origin.keys}

    question, logbook, named = batch.logbook_question(), batch.logbook, batch.named
    others = [file for file in batch.files if can_be_named(file) and file not in batch.candidates]
    return {
        "id": LOGBOOK_ID,
        "chosen": described(logbook) if logbook else None,
        "isInDoubt": question is not None and not question.chosen,
        "passedOver": described(named) if named and logbook is not named else None,
        "likely": list(map(described, batch.candidates)),
        "others": list(map(described, others)),
    }
