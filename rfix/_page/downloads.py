"""The files that the page hands out. No two have the same name."""

import zipfile
from collections import Counter
from collections.abc import Mapping
from io import BytesIO
from pathlib import PurePosixPath
from typing import TypedDict

from rfix._archive.results import OWN_NAMES
from rfix._archive.write.folder import Folder

EVERYTHING = "rfix-results.zip"


class Download(TypedDict):
    path: str
    label: str


class Downloads:
    def __init__(self, of_the_batch: Mapping[str, bytes]) -> None:
        self.files = dict(of_the_batch)
        self._folder = Folder(None)
        for place in (*of_the_batch.keys() - set(OWN_NAMES), EVERYTHING):
            self._folder.place_for(place)

    def add(self, beside: str, ending: str, data: bytes) -> str:
        """A further result, named after the file that it is made from. Returns its path."""
        path = self._folder.place_for(f"{PurePosixPath(beside).with_suffix('')}{ending}")
        self.files[path] = data
        return path

    def add_zip(self) -> None:
        data = BytesIO()
        with zipfile.ZipFile(data, "w") as archive:
            for path, content in self.files.items():
                archive.writestr(path, content, zipfile.ZIP_DEFLATED, compresslevel=1)
        self.files[EVERYTHING] = data.getvalue()

    def names(self) -> dict[str, str]:
        """A browser saves all in one folder, so files of one name take their folders' too."""
        short = {path: path.rpartition("/")[2] for path in self.files}
        counts = Counter(name.lower() for name in short.values())
        folder, names = Folder(None), {}
        for path, name in short.items():
            is_unique = counts[name.lower()] == 1
            wanted = name if is_unique else path.replace("/", " - ")
            names[path] = path if path in OWN_NAMES else folder.place_for(wanted)
        return names
