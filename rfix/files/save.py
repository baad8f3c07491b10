"""Writing files so that each appears whole or not at all."""

import os
import re
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import NamedTuple

from rfix.files.paths import CLOSE_IT, is_in_use, real_path, reason
from rfix.model.problems import RfixError

TEMPORARY = re.compile(r"\.rfix-[0-9a-f]{12}\.tmp")


class NotUndoneError(RfixError):
    """Saving failed, and some of the files that it had replaced could not be put back."""


class Output(NamedTuple):
    path: Path
    data: bytes
    replace: bool = True
    like: Path | None = None  # the file to take permissions from, if not the one replaced


def original_of(name: str) -> str:
    """The name without the ending that `backup_path` gives it."""
    return re.sub(r"\.bak(?:\.\d+)?$", "", name)


def backup_path(path: Path) -> Path:
    """FILE.bak, or else the first of FILE.bak.1, FILE.bak.2 ... that is free."""
    names = (f"{path}.bak.{number}" if number else f"{path}.bak" for number in count())
    return Path(next(name for name in names if not os.path.lexists(name)))


@contextmanager
def saving(outputs: Sequence[Output]) -> Iterator[None]:
    """Write all the files under temporary names; give them their own when the block ends well.

    They are named in the order given, so put the one that replaces an original last.
    """
    staged: dict[Path, Output] = {}
    created: list[Path] = []
    replaced: dict[Path, Path] = {}  # for each target, the temporary that has its old content
    try:
        for output in outputs:
            with _naming_failure(output.path):
                _stage(output, staged)
        yield
        for temporary, output in staged.items():
            with _naming_failure(output.path):
                target = real_path(output.path)
                if not target.exists():
                    created.append(target)
                elif not output.replace:
                    raise _exists(output.path)
                elif output is not outputs[-1]:
                    replaced[target] = _temporary_beside(target)
                    _keep_as(target, replaced[target])
                os.replace(temporary, target)
    finally:
        # An interrupt can arrive after the last rename. The backup must then stay, so it is
        # the disk that says whether the work was finished.
        if unfinished := [temporary for temporary in staged if temporary.exists()]:
            for path in unfinished + created:
                _remove(path)
            kept = [_put_back(old, target) for target, old in replaced.items()]
            if any(kept):
                raise NotUndoneError(f"saving failed halfway: {'; '.join(filter(None, kept))}")
        else:
            for old in replaced.values():
                _remove(old)


def _put_back(old: Path, target: Path) -> str:
    """Where the old content is, if it cannot get its name back. It is never deleted."""
    if not old.exists():
        return ""
    if target.exists() and old.samefile(target):  # it has not been replaced yet
        _remove(old)
        return ""
    with suppress(OSError):
        os.replace(old, target)
        return ""
    with suppress(OSError):
        old = old.rename(backup_path(target))
    with suppress(OSError):  # under a temporary name, the next run would clear it away
        if TEMPORARY.fullmatch(old.name):
            (backup := backup_path(target)).write_bytes(old.read_bytes())
            old = backup
    return f"the earlier {target} is kept as {old}"


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".rfix-{os.urandom(6).hex()}.tmp")


def _keep_as(target: Path, old: Path) -> None:
    """So that the file can be put back if a later one fails. It appears whole or not at all."""
    try:
        os.link(target, old)
    except OSError:  # a FAT memory stick has no links
        try:
            old.write_bytes(target.read_bytes())
        except BaseException:
            _remove(old)
            raise


def remove_temporaries(folder: Path) -> None:
    """Those that a run which was killed has left anywhere in the folder."""
    for parent, _, names in os.walk(folder):
        for name in filter(TEMPORARY.fullmatch, names):
            _remove(Path(parent, name))


def _remove(path: Path) -> None:
    with suppress(OSError):
        try:
            path.unlink()
        except PermissionError:  # Windows does not remove a read-only file
            path.chmod(stat.S_IWRITE)
            path.unlink()


def _stage(output: Output, staged: dict[Path, Output]) -> None:
    if not output.replace and os.path.lexists(output.path):
        raise _exists(output.path)
    if output.path.exists() and not output.path.is_file():
        output.path.write_bytes(output.data)  # a device or a pipe cannot be swapped for a file
        return
    target = real_path(output.path)
    if target.exists() and not os.access(target, os.W_OK):
        raise RfixError(f"{output.path}: is read-only, and is not replaced; write elsewhere")
    if is_in_use(target):
        raise RfixError(f"{output.path}: cannot be replaced, so nothing is written: {CLOSE_IT}")
    temporary = _temporary_beside(target)
    staged[temporary] = output
    with open(temporary, "xb") as file:
        _copy_permissions(output.like or target, temporary)
        file.write(output.data)
        file.flush()
        os.fsync(file.fileno())


def _copy_permissions(model: Path, path: Path) -> None:
    # There may be no model, and a FAT memory stick has neither owners nor permissions.
    with suppress(OSError):
        status = model.stat()
        path.chmod(stat.S_IMODE(status.st_mode))
        if hasattr(os, "chown"):
            os.chown(path, status.st_uid, status.st_gid)


def _exists(path: Path) -> RfixError:
    return RfixError(f"{path}: exists already and is not replaced; move it, or write elsewhere")


@contextmanager
def _naming_failure(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        why = "its folder does not exist" if isinstance(error, FileNotFoundError) else reason(error)
        raise RfixError(f"{path}: cannot be written: {why}") from None
