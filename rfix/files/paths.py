"""Whether two names are one file, and whether another program has it open."""

import glob
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

CLOSE_IT = "another program may have this file open; close the file there, and run rfix again"

_SHARING_VIOLATION = 32
_GENERIC_READ, _SHARE_NOTHING, _OPEN_EXISTING = 0x80000000, 0, 3
_TRIES, _PAUSE = 3, 0.1  # seconds; a virus scanner holds a file only for a moment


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


# Files that another program has open. On Windows these cannot be replaced, and some not read.


def reason(error: OSError) -> str:
    """Why a file could not be read or written. Windows reports an open file as a forbidden one."""
    may_be_open = sys.platform == "win32" and isinstance(error, PermissionError)
    return f"{error.strerror}; {CLOSE_IT}" if may_be_open else str(error.strerror)


def is_open_in_a_program(path: Path) -> bool:
    """As far as the system shows it. Linux lists the files of the user's own programs."""
    for link in glob.iglob("/proc/[0-9]*/fd/*"):
        with suppress(OSError):
            if os.readlink(link) == str(path) and not link.startswith(f"/proc/{os.getpid()}/"):
                return True
    return is_in_use(path)


def is_in_use(path: Path) -> bool:
    for _ in range(_TRIES):
        if not _is_open_elsewhere(path):
            return False
        time.sleep(_PAUSE)
    return True


def _is_open_elsewhere(path: Path) -> bool:
    """Asks Windows for the file all to ourselves."""
    if sys.platform != "win32":
        return False
    import ctypes
    from ctypes import wintypes

    kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    kernel.CreateFileW.restype = wintypes.HANDLE
    access = wintypes.DWORD(_GENERIC_READ)
    handle = kernel.CreateFileW(str(path), access, _SHARE_NOTHING, None, _OPEN_EXISTING, 0, None)
    if handle == wintypes.HANDLE(-1).value:
        return ctypes.get_last_error() == _SHARING_VIOLATION
    kernel.CloseHandle(wintypes.HANDLE(handle))
    return False
