"""The two calls that the page's worker makes. Neither ever shows the user a Python error."""

import gc
import json
from collections.abc import Callable

from rfix._core import progress
from rfix._core.problems import RfixError
from rfix._page import inputs
from rfix._page.visit import Visit
from rfix._page.words import plain

_UNEXPECTED = "rfix could not finish with these files. Try fewer at a time, or the rfix program"


class Session:
    def __init__(self) -> None:
        self._visit: Visit | None = None

    def start(
        self, given: list[inputs.Given], choices: str, tell: progress.Listener
    ) -> str | bytes:
        """Pair these files. It empties `given`, since a browser has little memory to spare."""

        def work() -> object:
            self._visit = None
            gc.unfreeze()
            gc.collect()
            sorted_out = inputs.sort_out(given)
            given.clear()
            self._visit = Visit(sorted_out, json.loads(choices))
            gc.freeze()  # later collections need not look at all these QSOs again
            return self._visit.state()

        return _guarded(work, tell)

    def call(self, method: str, arguments: str, tell: progress.Listener) -> str | bytes:
        """One of the methods of `Visit`. All but a file's bytes travels as JSON."""
        return _guarded(lambda: getattr(self._visit, method)(*json.loads(arguments)), tell)


def _guarded(work: Callable[[], object], tell: progress.Listener) -> str | bytes:
    token = progress.listener.set(tell)
    gc.disable()  # as in the commands: looking for cycles among many QSOs only costs time
    try:
        result = work()
        return result if isinstance(result, bytes) else json.dumps(result)
    except RfixError as error:
        return json.dumps({"error": plain(error.args[0])})
    except Exception:
        return json.dumps({"error": _UNEXPECTED})
    finally:
        gc.enable()
        progress.listener.reset(token)
