"""A status line for work that lasts over a second, at a terminal only."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rfix._core import progress as _progress

PATIENCE = 1.0
_INTERVAL = 0.1
_WIDTH = 70


class _StatusLine:
    def __init__(self) -> None:
        self.due: float | None = None
        self.width = 0

    def __call__(self, task: str, _percent: int) -> None:
        now = time.monotonic()
        # The clock starts with the work, not while the user answers questions.
        self.due = self.due or now + PATIENCE
        if now >= self.due:
            self.due = now + _INTERVAL
            self._write("".join(filter(str.isprintable, task))[-_WIDTH:])

    def _write(self, text: str) -> None:
        sys.stderr.write(f"\r{text:<{self.width}}\r")
        sys.stderr.flush()
        self.width = len(text)

    def clear(self) -> None:
        if self.width:
            self._write("")


@contextmanager
def showing_progress() -> Iterator[None]:
    token = _progress.listener.set(_StatusLine() if sys.stderr and sys.stderr.isatty() else None)
    try:
        yield
    finally:
        clear()
        _progress.listener.reset(token)


def clear() -> None:
    """Wipe the status line before anything else is printed."""
    if isinstance(line := _progress.listener.get(), _StatusLine):
        line.clear()
