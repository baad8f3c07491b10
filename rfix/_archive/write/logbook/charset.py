"""One encoding for the logbook. Where the files share one it is theirs, and their bytes stay."""

from collections.abc import Iterator, Mapping, Sequence

from rfix._archive.read.file import File
from rfix._core.problems import Problem, quoted
from rfix._files import code_pages
from rfix._files.encoding import Encoding
from rfix._formats.adif.file import AdifFile
from rfix._formats.adif.table import Row

UTF8 = Encoding("utf-8")


class Charset:
    """Files in a code page were read with a stand-in for it, which gives their bytes back."""

    def __init__(self, files: Sequence[File]) -> None:
        self.encoding, self.problems = UTF8, list[Problem]()
        self._recoded: dict[str, tuple[Encoding, str]] = {}  # stand-in and guess, by file
        texts = {file: values for file in files if (values := set(_beyond_ascii(file)))}
        read_as = {file: file.text.encoding for file in texts if file.text}
        legacy = {file: encoding for file, encoding in read_as.items() if not encoding.is_unicode}
        if not legacy:
            return
        guesses = {
            file: code_pages.guess(map(legacy[file].encode_freely, texts[file])) for file in legacy
        }
        # The letters that two files have in common may be too few to tell them apart.
        if len(legacy) == len(texts) and (shared := _shared(legacy, guesses, texts)):
            self.encoding = shared
            return
        for file, encoding in legacy.items():
            self._recoded[file.name] = encoding, guesses[file]
            example = quoted(self.text(file.name, min(texts[file])))
            message = (
                f"this file does not say how its letters are coded; rfix guessed "
                f"{_name(guesses[file])}, which gives {example}; if that looks wrong, save the "
                "file as UTF-8 in a text editor, and run rfix again"
            )
            self.problems.append(Problem(file.name, 0, "code-page", message))

    def recodes(self, file: str) -> bool:
        return file in self._recoded

    def text(self, file: str, value: str) -> str:
        if value.isascii() or file not in self._recoded:
            return value
        stand_in, guess = self._recoded[file]
        return _decoded(stand_in.encode_freely(value), guess)

    def fields(self, file: str, fields: dict[str, str]) -> dict[str, str]:
        if file not in self._recoded:
            return fields
        return {name: self.text(file, value) for name, value in fields.items()}


def _shared(
    legacy: Mapping[File, Encoding], guesses: Mapping[File, str], texts: Mapping[File, set[str]]
) -> Encoding | None:
    if len(set(legacy.values())) > 1:
        return None
    encoding = next(iter(legacy.values()))
    data = {file: sorted(map(encoding.encode_freely, texts[file])) for file in legacy}
    overall = code_pages.guess(value for values in data.values() for value in values)
    reads_alike = all(
        _decoded(value, overall) == _decoded(value, guesses[file])
        for file, values in data.items()
        for value in values
    )
    return encoding if reads_alike else None


def _decoded(data: bytes, codec: str) -> str:
    """A logbook that several programs wrote to may have UTF-8 among the rest."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode(codec, "backslashreplace")


def _name(codec: str) -> str:
    return f"code page {codec[2:]}" if codec.startswith("cp") else codec.upper().replace("_", "-")


def _beyond_ascii(file: File) -> Iterator[str]:
    if not file.text or not file.contents or (file.rewritable and file.text.content.isascii()):
        return
    for qso in file.contents.qsos:
        if qso.fields and not (isinstance(qso.fields, Row) and qso.fields.is_ascii()):
            yield from (value for value in qso.fields.values() if not value.isascii())
        if file.contents.log and not qso.exchange.isascii():
            yield qso.exchange
    for bad in file.rewritable.bad_records if isinstance(file.rewritable, AdifFile) else ():
        yield from (value for value in bad.fields.values() if not value.isascii())
