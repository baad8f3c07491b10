"""One encoding for the logbook. Where the files share one it is theirs, and their bytes stay."""

from collections.abc import Iterator, Sequence

from rfix._archive.read.file import File
from rfix._archive.source import Role
from rfix._core.problems import Problem, quoted
from rfix._files.encoding import UTF8, Encoding
from rfix._formats.adif.file import AdifFile
from rfix._formats.adif.table import Row
from rfix._formats.adif.write import encoded_fields

END_OF_RECORD = b"<EOR>\n"
# ADIF does not settle what the length of a value beyond ASCII counts. Most programs count bytes.
_COUNTING_CHARACTERS = ("WAVELOG", "N1MM", "LOG4OM", "LOGGER32")


class Charset:
    def __init__(self, files: Sequence[File]) -> None:
        programs = [f.program for f in files if f.contents and f.contents.role is Role.LOGBOOK]
        self.counts_characters = any(name in "".join(programs) for name in _COUNTING_CHARACTERS)
        self.encoding, self.problems = UTF8, list[Problem]()
        self._recoded: dict[str, Encoding] = {}  # by file
        examples = {file: value for file in files if (value := next(_beyond_ascii(file), ""))}
        read_as = {file: file.text.encoding for file in examples if file.text}
        legacy = {file: encoding for file, encoding in read_as.items() if not encoding.is_unicode}
        # A program that counts characters reads UTF-8, unless its own export shows otherwise.
        is_shared = len(legacy) == len(examples) and len(set(legacy.values())) == 1
        if is_shared and (not self.counts_characters or any(f.program in programs for f in legacy)):
            self.encoding = next(iter(legacy.values()))
            return
        for file, encoding in legacy.items():
            self._recoded[file.name] = encoding
            message = (
                f"this file does not say how its letters are coded; rfix guessed code page "
                f"{encoding.guess.removeprefix('cp')}, "
                f"which gives {quoted(encoding.readable(examples[file]))}; if that looks wrong, "
                "save the file as UTF-8 in a text editor, and run rfix again"
            )
            self.problems.append(Problem(file.name, 0, "code-page", message))

    def record(self, fields: dict[str, str]) -> bytes:
        return encoded_fields(fields, self.encoding, self.counts_characters) + END_OF_RECORD

    def text(self, file: str, value: str) -> str:
        return self._recoded.get(file, UTF8).readable(value)

    def fields(self, file: str, fields: dict[str, str]) -> dict[str, str]:
        if file not in self._recoded:
            return fields
        return {name: self.text(file, value) for name, value in fields.items()}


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
