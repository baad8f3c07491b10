"""The files that the page hands out. Each is made only when the user asks for it."""

import zipfile
from collections import Counter
from io import BytesIO
from pathlib import PurePosixPath

from rfix.batch.delivery import Delivery
from rfix.batch.folder import Folder
from rfix.batch.programs import into_the_program
from rfix.batch.repairs import Repairs
from rfix.model import batch_files as names
from rfix.model import progress
from rfix.page.words import Json, many
from rfix.reading.file import File
from rfix.repair.outcomes import FIXED

EVERYTHING = "rfix-results.zip"
MERGED = "all-qsos.adi"  # the command's logbook.adi with --merge; the user's own may have that name
_ANSWERS = {names.QUESTIONS: "Your answers", EVERYTHING: "Everything, with your answers"}
_LISTS = {names.CHANGES: "All changes", names.MESSAGES: "All messages", names.REPORT: "All files"}


class Saving:
    """Files are known by their places in the command's output folder."""

    def __init__(self, repairs: Repairs) -> None:
        folder = Folder(None, has_logbook_adi=repairs.batch.has_logbook_adi)
        self.delivery = Delivery(repairs, folder)
        self._names = _names(list(self.delivery.places.values()))

    def offers(self) -> Json:
        """Each file is offered once: in the step that needs it, if there is one."""
        delivery, batch = self.delivery, self.delivery.batch
        labels = self._labels()
        steps = [
            {
                "text": step.text,
                "links": [self.offer(place, labels.pop(place)) for place in step.places],
                "isWarning": step.is_a_warning,
            }
            for step in into_the_program(delivery, lambda p: self._names.get(p, p), is_page=True)
        ]
        return {
            "steps": steps,
            "copies": [self.copy_of(file) for file in delivery.places if file is not batch.logbook],
            "answers": [self.offer(*each) for each in _ANSWERS.items()],
            "more": [self.offer(*each) for each in labels.items()],
        }

    def only_answers(self) -> Json:
        answers = [self.offer(names.QUESTIONS, _ANSWERS[names.QUESTIONS])]
        return {"steps": [], "copies": [], "answers": answers, "more": []}

    def _labels(self) -> dict[str, str]:
        delivery, batch = self.delivery, self.delivery.batch
        mended = delivery.places.get(batch.logbook, "") if batch.logbook else ""
        labels = {
            names.LOGBOOK: "All QSOs as ADIF",
            mended: "Your mended logbook",
            names.MISSING: f"{many(delivery.missing, 'QSO')} to add",
            **dict.fromkeys(delivery.statements, "The changes as SQL"),
            names.CHANGED: "Only the changed QSOs",
            names.DUPLICATES: "QSOs that your logbook has twice",
        }
        merged = {} if batch.has_logbook_adi else {MERGED: "All QSOs of all files"}
        return {p: labels[p] for p in labels if p in delivery.makers} | merged | _LISTS

    def copy_of(self, file: File) -> Json:
        label = "Repaired Cabrillo" if file.source.is_entry else "Repaired ADIF"
        is_repaired = self.delivery.repairs.copies[file].states[FIXED]
        return self.offer(self.delivery.places[file], label if is_repaired else "With added fields")

    def offer(self, place: str, label: str) -> Json:
        name, has_answers = self._names.get(place, place), place in _ANSWERS
        return {"path": place, "name": name, "label": label, "hasAnswers": has_answers}

    def data(self, place: str) -> bytes:
        delivery = self.delivery
        makers = delivery.makers | {EVERYTHING: self._zip, MERGED: lambda: delivery.whole.data}
        return makers[place]() if place in makers else delivery.result.files[place]

    def _zip(self) -> bytes:
        data, files = BytesIO(), self.delivery.result.files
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
    counts = Counter(
        name.lower() for name in (*short.values(), *names.OWN_NAMES, EVERYTHING, MERGED)
    )
    folder = Folder(None)
    return {
        place: folder.place_for(name if counts[name.lower()] == 1 else place.replace("/", " - "))
        for place, name in short.items()
    }
