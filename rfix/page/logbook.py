"""Which file is the user's logbook, and what became of its QSOs."""

from collections import Counter
from collections.abc import Iterator

from rfix.batch.answers import LOGBOOK_ID
from rfix.batch.decision import Decision
from rfix.batch.logbook import can_be_named
from rfix.batch.repairs import Repairs
from rfix.batch.run import Batch
from rfix.formats.adif.file import AdifFile
from rfix.formats.logbooks.read import Logbook
from rfix.model.problems import printable
from rfix.page.contests import LEFT, STATES, contact_of, state_of
from rfix.page.words import Json, many
from rfix.pairing.findings import Judgement
from rfix.reading.file import File
from rfix.repair import outcomes
from rfix.repair.adif import new_frequency
from rfix.repair.messages import dates


def choice(batch: Batch) -> Json:
    """The likely files are the choices of a question. Any other goes by the option."""
    question, logbook, named = batch.logbook_question(), batch.logbook, batch.named
    others = [
        file for file in batch.files if can_be_named(file) and file.contents not in batch.candidates
    ]
    likely = [file for each in batch.candidates for file in batch.files if file.contents is each]
    return {
        "id": LOGBOOK_ID,
        "chosen": _described(logbook) if logbook else None,
        "isInDoubt": question is not None and not question.chosen,
        "passedOver": printable(named.name)
        if named and logbook and logbook.contents is not named
        else "",
        "likely": list(map(_described, likely)),
        "others": list(map(_described, others)),
    }


def _described(file: File) -> Json:
    assert file.contents
    qsos = file.contents.qsos
    facts = f"{many(len(qsos) + _unreadable(file), 'QSO')}, {dates(qsos)}"
    if isinstance(file.rewritable, Logbook):
        facts = f"{file.rewritable.program.name}'s database, {facts}"
    return {"value": file.name, "name": printable(file.name), "facts": facts}


def _unreadable(file: File) -> int:
    content = file.rewritable
    return len(content.bad_records) if isinstance(content, AdifFile | Logbook) else 0


class LogbookTally:
    """Counts the logbook's QSOs as its copy will, without making that.

    With no logbook it counts each QSO of the other files once.
    """

    def __init__(self, repairs: Repairs) -> None:
        self._logbook, self._sources = repairs.material.logbook, repairs.material.sources()
        self._counted: dict[object, tuple[Judgement, Counter[str]]] = {}  # by operation
        self._refused: set[int] = set()
        if self._logbook and self._logbook.is_logbook_database:
            # Only a trial shows which rows the program's own rules protect.
            problems = repairs.copy_of(self._logbook).problems
            self._refused = {each.line for each in problems if each.kind == outcomes.REFUSED}

    def counts(self, decision: Decision) -> dict[str, int]:
        total = Counter({LEFT: _unreadable(self._logbook) if self._logbook else 0})
        for judgement in decision.judgements:
            earlier = self._counted.get(judgement.operation)
            if not earlier or earlier[0] is not judgement:
                earlier = judgement, Counter(self._states(judgement, decision))
                self._counted[judgement.operation] = earlier
            total.update(earlier[1])
        return {state: total[state] for state in STATES}

    def _states(self, judgement: Judgement, decision: Decision) -> Iterator[str]:
        if not self._logbook:
            findings = (f for f in judgement.findings if f.first not in decision.left_out)
            yield from (contact_of(judgement.operation, f, self._sources).state for f in findings)
            return
        name = self._logbook.name
        for finding in judgement.findings:
            for record, match in zip(finding.records, finding.matches, strict=True):
                if record.file == name:
                    outcome, _ = new_frequency(record, record.get("FREQ"), match, False, True)
                    yield LEFT if record.line in self._refused else state_of(outcome)
