"""The two calls that the page's worker makes. Neither ever shows the user a Python error."""

import gc
import json
from collections.abc import Iterator, Mapping

from rfix._archive.read import walking
from rfix._archive.read.file import Reading
from rfix._archive.write import adif_fields
from rfix._archive.write.delivery import Settings
from rfix._core import progress
from rfix._core.problems import OptionError, RfixError
from rfix._jobs.batch.batch import Batch
from rfix._match.matcher import Matching
from rfix._page.view import View
from rfix._page.words import plain

_UNEXPECTED = "rfix could not finish with these files. Try fewer at a time, or the rfix program"


class Session:
    """It keeps the last job's result, so that a row is worked out only when it is opened."""

    def __init__(self) -> None:
        self._view: View | None = None

    def run(
        self,
        files: dict[str, bytes],
        modified: Mapping[str, float],
        power: str,
        follows_clock: bool,
        tell: progress.Listener,
    ) -> tuple[str, dict[str, bytes]]:
        """The overview as JSON, and the files to download by their paths. It empties `files`."""
        self._view, watts = None, power.strip() or None
        token = progress.listener.set(tell)
        gc.collect()
        gc.disable()  # as in the commands: looking for cycles among many QSOs only costs time
        try:
            wishes = adif_fields.wishes(watts, None, None, no_rst=False, overwrite=False, fields=())
            matching = Matching(time_offset="auto" if follows_clock else 0)
            settings = Settings(matching, wishes, Reading())
            view = View(Batch(_used_up(files, modified), settings).deliver(), watts)
            overview, self._view = json.dumps(view.overview()), view
        except OptionError:
            return _failure("Power takes watts, such as 100 or 0.5")
        except RfixError as error:
            return _failure(plain(error.args[0]))
        except Exception:
            return _failure(_UNEXPECTED)
        finally:
            gc.enable()
            progress.listener.reset(token)
        return overview, view.downloads.files

    def details(self, number: int) -> str:
        try:
            assert self._view
            return json.dumps(self._view.details(number))
        except Exception:
            return json.dumps({"error": "The details of this contest cannot be shown"})


def _used_up(files: dict[str, bytes], modified: Mapping[str, float]) -> Iterator[walking.Found]:
    yield from walking.given(files, modified)
    files.clear()  # a browser has little memory to spare


def _failure(message: str) -> tuple[str, dict[str, bytes]]:
    return json.dumps({"error": message}), {}
