"""Walking folders and ZIP archives. An archive is read in memory, and never unpacked to disk."""

import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from pathlib import Path
from typing import BinaryIO, NamedTuple

from pathvalidate import FileNameSanitizer

from rfix.files import foreign
from rfix.files.load import MAX_FILE
from rfix.files.paths import real_path, reason
from rfix.model.problems import RfixError

_LONGEST_NAME, _DEEPEST = 80, 12  # a ZIP can hold paths that no file system takes
_HAS_PASSWORD, _NAME_IS_UTF8 = 0x1, 0x800  # a member's flags
# The other methods cannot be unpacked within a limit.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    OSError,
    EOFError,
    ValueError,
    NotImplementedError,
    OverflowError,
)
_SANITIZER = FileNameSanitizer(fs_encoding="utf-8", additional_reserved_names=["CONIN$", "CONOUT$"])


class Found(NamedTuple):
    name: str  # for the user: relative to the folder given, and through any archive
    place: str  # where in the output folder a copy belongs
    content: Path | bytes = b""  # a path leads through no link
    failure: str = ""  # why it cannot be read
    journal: bytes = b""  # of a database that is not on a disk
    modified: float = 0  # seconds since 1970, if known
    is_named: bool = False  # the user gave this very file, not a folder with it
    is_target: bool = False  # and wants it repaired, whatever it holds


@dataclass
class _Allowance:
    """What one archive may still hold, with all those inside it."""

    size: int = MAX_FILE
    members: int = 50_000
    depth: int = 3

    def take(self, members: list[zipfile.ZipInfo]) -> str:
        """Why these are too much, if they are."""
        self.size -= sum(member.file_size for member in members)
        self.members -= len(members)
        if self.size < 0:
            return "unpacks to over 256 MB"
        if self.members < 0:
            return "has over 50,000 files"
        return "lies inside too many others" if self.depth <= 0 else ""


def walk(paths: Iterable[str | os.PathLike[str]], skip: Path | None) -> Iterator[Found]:
    """Every file once, however many links lead to it. Nothing in the folder `skip` is visited."""
    roots = [Path(path) for path in paths]
    for root in roots:
        if not os.path.exists(root):
            raise RfixError(f"{root}: no such file or folder; check the name")
    seen = {real_path(skip)} if skip else set()
    # A file that is given by itself comes first, so that no file of a folder takes its name.
    folders = [real_path(root) for root in roots if os.path.isdir(root)]
    named = {real_path(root) for root in roots}
    for root in sorted(roots, key=lambda root: _is_or_lies_in(root, folders) or _is_zip(root)):
        is_folder = os.path.isdir(root)
        waiting = [(root, "" if is_folder else root.name)]
        linked: list[tuple[Path, str]] = []  # last, so that a file is known by its own name
        while waiting or linked:
            path, name = (waiting or linked).pop()
            real = real_path(path)
            if real in seen or (skip and path != root and _leads_into(real, skip, root)):
                continue
            seen.add(real)
            try:
                if os.path.isdir(path):
                    for child in sorted(os.listdir(path), reverse=True):
                        is_link = os.path.islink(path / child)
                        (linked if is_link else waiting).append(
                            (path / child, f"{name}/{child}".lstrip("/"))
                        )
                elif os.path.isfile(path):
                    with open(path, "rb") as file:
                        modified = os.fstat(file.fileno()).st_mtime
                        each = Found(name, name, real, modified=modified, is_named=real in named)
                        yield from _file(each, file, is_given=path == root)
                else:
                    yield Found(name, name, failure="this is a broken link, or no ordinary file")
            except OSError as error:
                yield Found(
                    name or str(root), name, failure=f"this file cannot be read: {reason(error)}"
                )


def _is_or_lies_in(path: Path, folders: list[Path]) -> bool:
    return any(map(real_path(path).is_relative_to, folders))


def _is_zip(path: Path) -> bool:
    return os.path.isfile(path) and zipfile.is_zipfile(path)


def _leads_into(real: Path, skip: Path, root: Path) -> bool:
    folder = real_path(skip)
    return real.is_relative_to(folder) and not real_path(root).is_relative_to(folder)


def given(files: Mapping[str, bytes]) -> Iterator[Found]:
    for name in sorted(files):
        each = Found(name, safe_place(name), files[name])
        yield from in_memory(each, files, is_given="/" not in name)


def in_memory(each: Found, beside: Mapping[str, bytes], is_given: bool) -> Iterator[Found]:
    """A file that is on no disk, or its members. A database's journal is looked for `beside`."""
    assert isinstance(each.content, bytes)
    journals = (beside.get(each.name + ending, b"") for ending in foreign.JOURNAL_ENDINGS)
    journal = next(filter(None, journals), b"")
    return _file(each._replace(journal=journal), BytesIO(each.content), is_given)


def safe_place(name: str) -> str:
    """A relative path that stays inside any folder, on Windows too."""
    name = name.encode(errors="replace").decode()
    # Windows overlooks blanks and dots at a name's end, and blanks before a dot.
    parts = (re.sub(r"[\s.]+$|\s+(?=\.)", "", p[-_LONGEST_NAME:]) for p in re.split(r"[/\\]", name))
    names = [_SANITIZER.sanitize(part.strip(), "_") for part in parts]
    return "/".join([each for each in names if each][-_DEEPEST:]) or "_"


def _file(
    each: Found, file: BinaryIO, is_given: bool, allowance: _Allowance | None = None
) -> Iterator[Found]:
    """The file itself, or the members of an archive. Those of a given one go to the top."""
    if file.read(4) not in foreign.ZIP_SIGNATURES:
        yield each
        return
    allowance = allowance or _Allowance()
    try:
        with zipfile.ZipFile(file) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if any(member.filename.startswith(foreign.OFFICE_MEMBERS) for member in members):
                yield each
            elif why := allowance.take(members):
                yield each._replace(content=b"", failure=f"this archive {why}; unpack it yourself")
            else:
                folder = "" if is_given else f"{os.path.splitext(each.place)[0]}/"
                allowance.depth -= 1
                for member in sorted(members, key=_name):
                    name, place = f"{each.name}/{_name(member)}", folder + safe_place(_name(member))
                    inner = Found(name, place, modified=_modified(member))
                    yield from _member(archive, member, inner, allowance)
                allowance.depth += 1
    except DAMAGE:
        yield each._replace(content=b"", failure="this ZIP archive is damaged")


def _name(member: zipfile.ZipInfo) -> str:
    """Info-ZIP writes UTF-8 without saying so. A DOS name is hardly ever valid as that."""
    if not member.flag_bits & _NAME_IS_UTF8:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode("utf-8")
    return member.filename


def _journal(archive: zipfile.ZipFile, database: zipfile.ZipInfo) -> bytes:
    """One that cannot be read is named as such when its own turn comes."""
    names = [database.filename + ending for ending in foreign.JOURNAL_ENDINGS]
    for member in (member for member in archive.infolist() if member.filename in names):
        is_readable = not member.flag_bits & _HAS_PASSWORD and member.compress_type in _METHODS
        if member.file_size and is_readable:
            with archive.open(member) as file:
                return file.read(member.file_size + 1)
    return b""


def _modified(member: zipfile.ZipInfo) -> float:
    with suppress(ValueError, OverflowError, OSError):
        return datetime(*member.date_time).timestamp()
    return 0


def _member(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, each: Found, allowance: _Allowance
) -> Iterator[Found]:
    if member.flag_bits & _HAS_PASSWORD or member.compress_type not in _METHODS:
        why = "this file has a password, or is packed in a rare way; unpack it yourself"
        yield each._replace(failure=why)
        return
    try:
        with archive.open(member) as file:
            data = file.read(member.file_size + 1)
        if data.startswith(foreign.SQLITE):
            each = each._replace(journal=_journal(archive, member))
    except DAMAGE:
        yield each._replace(failure="this file is damaged in its ZIP archive")
    else:
        yield from _file(each._replace(content=data), BytesIO(data), False, allowance)
