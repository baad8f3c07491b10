"""The one door through which input comes in."""

import errno
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import BinaryIO, cast

from rfix.files import foreign
from rfix.files.paths import reason
from rfix.files.text import UTF8, Text, decode
from rfix.model.problems import ABOUT_FOLDERS, RfixError

# A path, a file's content, or a file open for reading bytes.
Input = str | os.PathLike[str] | bytes | BinaryIO
Inputs = Input | Sequence[Input]

MAX_FILE = 256 * 1024 * 1024

_SAMPLE = 8192  # characters that tell text from other files
_MOST_CONTROLS = 1 / 50  # a printer's codes in a log are far fewer, a binary file's far more
_CONTROL = re.compile(r"[\0-\x08\x0e-\x19\x1c-\x1f]")


class EmptyFileError(RfixError):
    """Some files may well be empty, such as those that TLF makes for QTCs."""


class ForeignFileError(RfixError):
    def __init__(self, name: str, kind: foreign.Foreign) -> None:
        super().__init__(f"{name}: this is {kind.description}; {kind.way_out}")
        self.kind = kind


def load(given: Input, name: str = "", journal: bytes = b"") -> Text:
    """Read and decode a text file, or raise RfixError with the reason why not.

    `journal` is that of a database which is not on a disk.
    """
    path = Path(given) if isinstance(given, str | os.PathLike) else None
    name = name or name_of(given)
    try:
        if given == "":
            raise RfixError("a file's name is empty")
        if isinstance(given, str | os.PathLike):
            with open(given, "rb") as file:
                _check_size(name, os.fstat(file.fileno()).st_size)
                data = _read(name, file)
        else:
            data = given if isinstance(given, bytes) else _read(name, given)
    except FileNotFoundError:
        raise RfixError(f"{name}: no such file; {_hint(Path(name))}") from None
    except OSError as error:
        if error.errno == errno.EINVAL and ("*" in name or "?" in name):  # as Windows puts it
            raise RfixError(f"{name}: no such file; check the name and the folder") from None
        if path and os.path.isdir(path):
            raise RfixError(f"{name}: this is a folder, not a file; {ABOUT_FOLDERS}") from None
        raise RfixError(f"{name}: cannot be read: {reason(error)}") from None
    _check_size(name, len(data))
    return _as_text(name, path, data, journal)


def load_all(inputs: Inputs) -> list[Text]:
    return [load(given) for given in _as_list(inputs)]


def _as_list(inputs: Inputs) -> list[Input]:
    if isinstance(inputs, str | bytes) or not isinstance(inputs, Sequence):
        return [inputs]
    return list(cast(Sequence[Input], inputs))


def with_archives(inputs: Inputs) -> tuple[list[Input], bool]:
    """The inputs, and whether a folder or a ZIP is among them. A stream is read to find out."""
    found = [_rewindable(given) for given in _as_list(inputs)]
    return found, any(map(_is_archive, found))


def _rewindable(given: Input) -> Input:
    if isinstance(given, str | os.PathLike | bytes):
        return given
    name = name_of(given)
    try:
        copy = BytesIO(_read(name, given))
    except OSError as error:
        raise RfixError(f"{name}: cannot be read: {reason(error)}") from None
    copy.name = name
    return copy


def name_of(given: Input) -> str:
    if isinstance(given, str | os.PathLike):
        return str(Path(given))
    return str(getattr(given, "name", "<input>"))


def _is_archive(given: Input) -> bool:
    if isinstance(given, bytes | BytesIO):
        data = given if isinstance(given, bytes) else given.getvalue()
        return foreign.by_signature(data) is foreign.ZIP
    if not isinstance(given, str | os.PathLike):
        return False
    if not os.path.isfile(given):  # reading a pipe would use it up
        return os.path.isdir(given)
    with suppress(OSError), open(given, "rb") as file:
        return file.read(4) in foreign.ZIP_SIGNATURES
    return False


def beside(path: Path, name: str) -> Path | None:
    """The file of this name, in any letter case, in the folder of `path`."""
    with suppress(OSError, ValueError):
        for found in sorted(os.listdir(path.parent)):
            if found.upper() == name.upper():
                return path.with_name(found)
    return None


def journal_of(database: Path) -> bytes:
    """Where a program that is running, or was cut off, has its newest QSOs or its older pages."""
    for ending in foreign.JOURNAL_ENDINGS:
        path = Path(f"{os.path.realpath(database)}{ending}")
        try:
            if path.is_file() and path.stat().st_size:
                with open(path, "rb") as file:
                    return _read(str(path), file)
        except OSError as error:
            why = f"cannot be read: {error.strerror}; close the program that uses it"
            raise RfixError(f"{path}: {why}") from None
    return b""


def _hint(missing: Path) -> str:
    other = beside(missing, missing.name)
    if other and other.name != missing.name:
        return f"did you mean {other}? Capitals matter here"
    return "check the name and the folder"


def _read(name: str, file: BinaryIO) -> bytes:
    data = BytesIO()
    while block := file.read(1024 * 1024):
        data.write(block)
        _check_size(name, data.tell())
    return data.getvalue()


def _check_size(name: str, size: int) -> None:
    if size > MAX_FILE:
        raise RfixError(f"{name}: over the limit of 256 MB; split it, or check the name")


def _as_text(name: str, path: Path | None, data: bytes, journal: bytes) -> Text:
    if path and data.startswith(foreign.SQLITE):
        journal = journal_of(path)
    if head := foreign.head_of_binary_log(data, journal):
        if path and data.startswith(foreign.SQLITE):
            from rfix.files.sqlite import snapshot

            if whole := snapshot(path, data):
                return Text(name, path, head, UTF8, whole, alone=data if journal else b"")
        return Text(name, path, head, UTF8, data, journal)
    if kind := foreign.by_signature(data):
        raise ForeignFileError(name, kind)
    content, encoding = decode(data)
    # DOS pads the last block of a text file with Ctrl-Z or zeros.
    sample = content[:_SAMPLE].rstrip("\0\x1a")
    is_only_zeros = not sample and "\0" in content
    if is_only_zeros or len(_CONTROL.findall(sample)) > _MOST_CONTROLS * len(sample):
        raise ForeignFileError(name, foreign.BINARY)
    if kind := foreign.by_opening(sample):
        raise ForeignFileError(name, kind)
    if not data:
        raise EmptyFileError(
            f"{name}: the file is empty; if you wrote > before its name, that has emptied it"
        )
    if content.isspace() or (len(content) <= _SAMPLE and not sample.strip()):
        raise EmptyFileError(f"{name}: the file is empty")
    return Text(name, path, content, encoding)
