"""The files that the page hands out. Each is made only when the user asks for it."""

import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from io import BytesIO
from pathlib import PurePosixPath

from rfix.batch import books, lists, questions
from rfix.batch.delivery import deliver
from rfix.batch.folder import Folder
from rfix.batch.programs import Handover, into_the_program
from rfix.batch.repairs import Repairs
from rfix.model import progress
from rfix.model.batch_files import (
    CHANGED,
    CHANGES,
    LOGBOOK,
    MESSAGES,
    MISSING,
    OWN_NAMES,
    QUESTIONS,
    REPORT,
)
from rfix.page.words import Json, many
from rfix.reading.file import File

EVERYTHING = "rfix-results.zip"
MERGED = "all-qsos.adi"  # the command's logbook.adi with --merge; the user's own may have that name


class Saving:
    """Files are known by their places in the command's output folder."""

    def __init__(self, repairs: Repairs) -> None:
        self._repairs, self._material = repairs, repairs.material
        self._folder = Folder(None, has_logbook_adi=self._material.has_logbook_adi)
        self.places = {file: self._folder.place_for(file.found.place) for file in repairs.wanted()}
        self._names = _names(list(self.places.values()))

    def offers(self, fixed: int) -> Json:
        """`fixed` is the number of the logbook's QSOs that are restored."""
        material, logbook = self._material, self._material.logbook
        place = self.places.get(logbook, "") if logbook else ""
        if logbook and not fixed and not self._repairs.copy_of(logbook).is_changed:
            place = ""
        statements = list(self._statements) if place else []
        all_qsos = int(material.has_logbook_adi)
        handover = Handover(logbook, place, statements, len(material.decision.missing), all_qsos)
        copies = [file for file in self.places if file is not logbook and self.is_changed(file)]
        lists_ = ((CHANGES, "All changes"), (MESSAGES, "All messages"), (REPORT, "All files"))
        more = [] if all_qsos else [(MERGED, "All QSOs of all files")]
        return {
            "main": [self.offer(*each) for each in self._main(handover)],
            "copies": [self.offer(self.places[file], "Repaired copy") for file in copies],
            "more": [self.offer(*each) for each in (*more, *lists_)],
            "steps": list(into_the_program(handover, self._name)),
        }

    def _main(self, handover: Handover) -> Iterator[tuple[str, str]]:
        logbook = handover.logbook
        if handover.place:
            yield handover.place, "Your mended logbook"
        if handover.all_qsos:
            yield LOGBOOK, "All QSOs, each once"
        if handover.missing:
            yield MISSING, f"{many(handover.missing, 'QSO')} to add"
        yield from ((place, "The changes as SQL") for place in handover.statements)
        if logbook and handover.place and not logbook.is_logbook_database:
            yield CHANGED, "Only the changed QSOs"
        yield QUESTIONS, "Your answers"
        yield EVERYTHING, "Everything, with your answers"

    def is_changed(self, file: File) -> bool:
        return file in self.places and self._repairs.copy_of(file).is_changed

    def offer(self, place: str, label: str) -> Json:
        has_answers = place in (QUESTIONS, EVERYTHING)
        return {"path": place, "name": self._name(place), "label": label, "hasAnswers": has_answers}

    def _name(self, place: str) -> str:
        return self._names.get(place, place)

    def data(self, place: str) -> bytes:
        makers: dict[str, Callable[[], bytes]] = {
            EVERYTHING: self._zip,
            MISSING: lambda: books.missing(self._material).data,
            MERGED: lambda: books.logbook(self._material).data,
            QUESTIONS: self._questions,
            CHANGED: self._changed,
        }
        if place in makers:
            return makers[place]()
        if file := next((file for file, own in self.places.items() if own == place), None):
            return self._repairs.copy_of(file).result.data
        return self._statements.get(place) or self._everything[place]

    @cached_property
    def _statements(self) -> dict[str, bytes]:
        if self._material.logbook not in self.places:
            return {}
        return {self._folder.place_for(name): data for name, data in self._repairs.sql_files([])}

    @cached_property
    def _everything(self) -> dict[str, bytes]:
        folder = Folder(None, has_logbook_adi=self._material.has_logbook_adi)
        return dict(deliver(self._repairs, folder).result.files)

    def _questions(self) -> bytes:
        material, sources = self._material, self._material.sources()
        asked = questions.in_order(material.decision.asked)
        worded = [questions.question(each, sources) for each in asked]
        return lists.questions(asked, worded, material.stored, material.answers)

    def _changed(self) -> bytes:
        assert self._material.logbook
        return self._repairs.copy_of(self._material.logbook).changed_records or b""

    def _zip(self) -> bytes:
        data, files = BytesIO(), self._everything
        with zipfile.ZipFile(data, "w") as archive:
            for number, (place, content) in enumerate(files.items()):
                progress.tell("packing", number, len(files))
                archive.writestr(place, content, zipfile.ZIP_DEFLATED, compresslevel=1)
        return data.getvalue()


def name_beside(file: File, ending: str) -> str:
    """For a further result that is made from that file."""
    return f"{PurePosixPath(file.found.place).with_suffix('')}{ending}".replace("/", " - ")


def _names(places: list[str]) -> dict[str, str]:
    """A browser saves all in one folder, so files of one name take their folders' names too."""
    short = {place: place.rpartition("/")[2] for place in places}
    counts = Counter(name.lower() for name in (*short.values(), *OWN_NAMES, EVERYTHING, MERGED))
    folder = Folder(None)
    return {
        place: folder.place_for(name if counts[name.lower()] == 1 else place.replace("/", " - "))
        for place, name in short.items()
    }
