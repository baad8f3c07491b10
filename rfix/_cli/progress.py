"""A status line for work that lasts over a second, at a terminal only."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rfix._core import progress as _progress

PATIENCE = 1.0
_bars: list[Any] = []  # the one that is showing, if any


def _show(task: str, _percent: int) -> None:
    if not _bars:  # the clock starts with the work, not while the user answers questions
        from tqdm import tqdm

        _bars.append(tqdm(bar_format="{desc}", delay=PATIENCE, leave=False, miniters=0))
    _bars[0].set_description_str("".join(filter(str.isprintable, task)), refresh=False)
    _bars[0].update()


@contextmanager
def showing_progress() -> Iterator[None]:
    token = _progress.listener.set(_show if sys.stderr and sys.stderr.isatty() else None)
    try:
        yield
    finally:
        clear()
        _progress.listener.reset(token)


def clear() -> None:
    """Wipe the status line before anything else is printed."""
    while _bars:
        _bars.pop().close()
