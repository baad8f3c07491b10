"""A hook through which long jobs tell how far they are. Nobody listens by default."""

from collections.abc import Callable
from contextvars import ContextVar

listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def tell(task: str, done: int = 0, total: int = 0) -> None:
    if listen := listener.get():
        listen(f"{task} {100 * done // total}%" if total else task)
