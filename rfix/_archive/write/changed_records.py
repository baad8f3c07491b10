"""changed.adi: the logbook's records that changed, each whole and as it now is."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import groupby

from rfix._archive.read import marks
from rfix._files.encoding import UTF8
from rfix._files.text import Edit
from rfix._formats.adif.file import AdifFile


class ChangedRecords:
    def __init__(self, file: AdifFile) -> None:
        self._file, self._sealed = file, marks.Sealed(marks.CHANGED_TITLE)
        encoding = file.text.encoding
        is_wide = encoding.guess.startswith("utf-16")  # its first line is in ASCII
        self._encode = (UTF8 if is_wide else encoding).encode_freely
        header = file.text.content[: file.starts[0]].lstrip("\ufeff") if file.starts else ""
        self._sealed.write([self._encode(header if "<EOH>" in header.upper() else "<EOH>\n")])

    def noting(self, edits: Iterable[Edit]) -> Iterator[Edit]:
        """Pass the edits on, and keep each record that they touch."""
        content, starts, ends = self._file.text.content, self._file.starts, self._file.ends
        for at, own in groupby(edits, lambda edit: bisect_right(starts, edit[0]) - 1):
            position, pieces = starts[at], list[str]()
            for edit in own:
                pieces += (content[position : edit[0]], edit[2])
                position = edit[1]
                yield edit
            pieces += (content[position : ends[at]], "<EOR>\n")
            self._sealed.write([self._encode("".join(pieces))])

    def finish(self) -> bytes:
        return self._sealed.finish()
