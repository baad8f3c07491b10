"""Telling whether two names are one file."""

import os
from contextlib import suppress
from pathlib import Path


def real_path(path: str | Path) -> Path:
    try:
        return Path(os.path.realpath(path))
    except OSError:  # as on Windows for some long paths and network drives
        return Path(os.path.abspath(path))


def same_status(one: os.stat_result, other: os.stat_result) -> bool:
    """Some Windows drives give every file the number 0, which then proves nothing."""
    return bool(one.st_ino) and os.path.samestat(one, other)


def same_file(one: str | Path, other: str | Path) -> bool:
    """Sees through links, and through letter case where the system ignores it."""
    with suppress(OSError, ValueError):
        if same_status(os.stat(one), os.stat(other)):
            return True
    return os.path.normcase(real_path(one)) == os.path.normcase(real_path(other))
