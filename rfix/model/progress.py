"""A hook through which long jobs tell how far they are. Nobody listens by default."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# It gets a text to show, and the percentage done: 0 where that is not known.
Listener = Callable[[str, int], None]

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def tell(task: str, done: int = 0, total: int = 0) -> None:
    if listen := listener.get():
        percent = 100 * done // total if total else 0
        listen(f"{task} {percent}%" if total else task, percent)


@contextmanager
def step(task: str, done: int = 0, total: int = 0) -> Iterator[None]:
    """One step of a larger job. What its parts have to tell would only flicker."""
    tell(task, done, total)
    token = listener.set(None)
    try:
        yield
    finally:
        listener.reset(token)
