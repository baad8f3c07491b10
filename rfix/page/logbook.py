"""Which file is the user's logbook, and what became of its QSOs."""

from rfix.batch.answers import LOGBOOK_ID
from rfix.batch.logbook import can_be_named
from rfix.batch.state import Batch
from rfix.formats.logbooks import Logbook
from rfix.model.problems import printable
from rfix.page.words import Json, many
from rfix.reading.file import File
from rfix.repair.messages import dates


def choice(batch: Batch) -> Json:
    """The likely files are the choices of a question. Any other goes by the option."""
    question, logbook, named = batch.logbook_question(), batch.logbook, batch.named
    others = [file for file in batch.files if can_be_named(file) and file not in batch.candidates]
    return {
        "id": LOGBOOK_ID,
        "chosen": _described(logbook) if logbook else None,
        "isInDoubt": question is not None and not question.chosen,
        "passedOver": printable(named.name) if named and logbook and logbook is not named else "",
        "likely": list(map(_described, batch.candidates)),
        "others": list(map(_described, others)),
    }


def _described(file: File) -> Json:
    assert file.rewritable
    facts = f"{many(len(file.rewritable.qsos), 'QSO')}, {dates(file.source.qsos)}"
    if isinstance(file.rewritable, Logbook):
        facts = f"{file.rewritable.program.name}'s database, {facts}"
    return {"value": file.name, "name": printable(file.name), "facts": facts}
