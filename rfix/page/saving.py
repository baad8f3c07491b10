"""The files that the page hands out. Each is made only when the user asks for it."""

import zipfile
from collections import Counter
from collections.abc import Iterator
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

EVERYTHING = "rfix-results.zip"
MERGED = "all-qsos.adi"  # the command's logbook.adi with --merge; the user's own may have that name
_LISTS = {names.CHANGES: "All changes", names.MESSAGES: "All messages", names.REPORT: "All files"}


class Saving:
    """Files are known by their places in the command's output folder."""

    def __init__(self, repairs: Repairs) -> None:
        folder = Folder(None, has_logbook_adi=repairs.batch.has_logbook_adi)
        self.delivery = Delivery(repairs, folder)
        self._names = _names(list(self.delivery.places.values()))

    def offers(self) -> Json:
        delivery, batch = self.delivery, self.delivery.batch
        copies = [place for file, place in delivery.places.items() if file is not batch.logbook]
        more = {} if batch.has_logbook_adi else {MERGED: "All QSOs of all files"}
        return {
            "main": [self.offer(*each) for each in self._main()],
            "copies": [self.offer(place, "Repaired copy") for place in copies],
            "more": [self.offer(*each) for each in (more | _LISTS).items()],
            "steps": [
                step.text
                for step in into_the_program(delivery, lambda p: self._names.get(p, p), True)
            ],
        }

    def _main(self) -> Iterator[tuple[str, str]]:
        delivery, batch = self.delivery, self.delivery.batch
        if batch.logbook and batch.logbook in delivery.places:
            yield delivery.places[batch.logbook], "Your mended logbook"
        if batch.has_logbook_adi:
            yield names.LOGBOOK, "All QSOs, each once"
        if delivery.missing:
            yield names.MISSING, f"{many(delivery.missing, 'QSO')} to add"
        yield from ((place, "The changes as SQL") for place in delivery.statements)
        if names.CHANGED in delivery.makers:
            yield names.CHANGED, "Only the changed QSOs"
        if delivery.duplicates:
            yield names.DUPLICATES, "QSOs that your logbook has twice"
        yield names.QUESTIONS, "Your answers"
        yield EVERYTHING, "Everything, with your answers"

    def offer(self, place: str, label: str) -> Json:
        name, has_answers = self._names.get(place, place), place in (names.QUESTIONS, EVERYTHING)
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
