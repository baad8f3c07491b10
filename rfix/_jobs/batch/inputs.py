"""Walking folders and ZIP archives. An archive is read in memory, and never unpacked to disk."""

import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from io import BytesIO
from pathlib import Path
from typing import BinaryIO, NamedTuple

from rfix._core.problems import RfixError
from rfix._files import foreign
from rfix._files.identity import real_path
from rfix._files.load import MAX_FILE

_MOST_UNPACKED = MAX_FILE
_MOST_MEMBERS = 50_000
_DEEPEST = 3  # archives inside archives
_METHODS = (
    zipfile.ZIP_STORED,
    zipfile.ZIP_DEFLATED,
)  # the others cannot be unpacked within a limit
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    OSError,
    EOFError,
    ValueError,
    NotImplementedError,
    OverflowError,
)
_NOT_IN_A_NAME = re.compile(
    r'[\0-\x1f<>:"|?*]|[. ]$|^(?=(?:CON|PRN|AUX|NUL|COM\d|LPT\d)(?:\.|$))', re.IGNORECASE
)


class Found(NamedTuple):
    name: str  # for the user: relative to the folder given, and through any archive
    place: str  # where in the output folder a copy belongs
    content: Path | bytes = b""
    failure: str = ""  # why it cannot be read


def walk(paths: Iterable[str | os.PathLike[str]], skip: Path | None) -> Iterator[Found]:
    """Every file once, however many links lead to it. Nothing in the folder `skip` is visited."""
    roots = [Path(path) for path in paths]
    for root in roots:
        if not os.path.exists(root):
            raise RfixError(f"{root}: no such file or folder; check the name")
    seen = {real_path(skip)} if skip else set()
    for root in roots:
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
                        yield from _file(Found(name, name, path), file, is_given=path == root)
                else:
                    yield Found(name, name, failure="it is a broken link, or no ordinary file")
            except OSError as error:
                yield Found(name or str(root), name, failure=f"it cannot be read: {error.strerror}")


def _leads_into(real: Path, skip: Path, root: Path) -> bool:
    folder = real_path(skip)
    return real.is_relative_to(folder) and not real_path(root).is_relative_to(folder)


def given(files: Mapping[str, bytes]) -> Iterator[Found]:
    for name in sorted(files):
        data = files[name]
        yield from _file(
            Found(name, safe_place(name), data), BytesIO(data), is_given="/" not in name
        )


def safe_place(name: str) -> str:
    """A relative path that stays inside any folder, on Windows too."""
    parts = (part for part in re.split(r"[/\\]", name) if part.strip(". "))
    return "/".join(_NOT_IN_A_NAME.sub("_", part[-80:]) for part in list(parts)[-12:]) or "_"


def _file(
    each: Found, file: BinaryIO, is_given: bool, budget: list[int] | None = None
) -> Iterator[Found]:
    """The file itself, or the members of an archive. Those of a given one go to the top."""
    if file.read(4) not in (b"PK\3\4", b"PK\5\6"):
        yield each
        return
    budget = budget or [_MOST_UNPACKED, _MOST_MEMBERS, _DEEPEST]
    try:
        with zipfile.ZipFile(file) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if any(member.filename.startswith(foreign.OFFICE_FOLDERS) for member in members):
                yield each
            elif why := _refusal(members, budget):
                yield each._replace(content=b"", failure=f"this archive {why}; unpack it yourself")
            else:
                folder = "" if is_given else f"{os.path.splitext(each.place)[0]}/"
                budget[2] -= 1
                for member in sorted(members, key=lambda member: member.filename):
                    inner = Found(
                        f"{each.name}/{member.filename}", folder + safe_place(member.filename)
                    )
                    yield from _member(archive, member, inner, budget)
                budget[2] += 1
    except _DAMAGE:
        yield each._replace(content=b"", failure="this ZIP archive is damaged")


def _refusal(members: list[zipfile.ZipInfo], budget: list[int]) -> str:
    """Takes the members from the `budget` of bytes, files and depth that one archive has in all."""
    budget[0] -= sum(member.file_size for member in members)
    budget[1] -= len(members)
    limits = ("unpacks to over 256 MB", "has over 50,000 files", "lies inside too many others")
    return next((why for left, why in zip(budget, limits, strict=True) if left <= 0), "")


def _member(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, each: Found, budget: list[int]
) -> Iterator[Found]:
    if member.flag_bits & 1 or member.compress_type not in _METHODS:
        yield each._replace(
            failure="it has a password, or is packed in a rare way; unpack it yourself"
        )
        return
    try:
        with archive.open(member) as file:
            data = file.read(member.file_size + 1)
    except _DAMAGE:
        yield each._replace(failure="it is damaged in the archive")
    else:
        yield from _file(each._replace(content=data), BytesIO(data), False, budget)
