"""Put exact frequencies back into contest logs, and convert between log formats.

The names in `__all__` are the whole public API; every module of this package is private.
Each name is loaded on first use, so that a command pays only for what it needs.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from rfix._core.version import VERSION as _VERSION

__version__ = _VERSION

if _TYPE_CHECKING:
    from rfix._archive.results import BatchFile, BatchResult, Question
    from rfix._contests.listing import contest_names
    from rfix._core.problems import OptionError, Problem, RfixError
    from rfix._core.results import CheckResult, ImportResult, QsoOutcome, RepairResult, Result
    from rfix._jobs.batch.run import fix_batch
    from rfix._jobs.check.entry import check_cabrillo
    from rfix._jobs.export.entry import export_cabrillo
    from rfix._jobs.import_.log import import_cabrillo
    from rfix._jobs.repair.adif import fix_adif
    from rfix._jobs.repair.cabrillo import fix_cabrillo
    from rfix._jobs.score.entry import score_cabrillo
    from rfix._jobs.score.results import QsoScore, ScoreResult, ScoreRow
    from rfix._jobs.to_adif.convert import cabrillo_to_adif

__all__ = [
    "BatchFile",
    "BatchResult",
    "CheckResult",
    "ImportResult",
    "OptionError",
    "Problem",
    "QsoOutcome",
    "QsoScore",
    "Question",
    "RepairResult",
    "Result",
    "RfixError",
    "ScoreResult",
    "ScoreRow",
    "cabrillo_to_adif",
    "check_cabrillo",
    "contest_names",
    "export_cabrillo",
    "fix_adif",
    "fix_batch",
    "fix_cabrillo",
    "import_cabrillo",
    "score_cabrillo",
]

_HOMES = {
    "_contests.listing": "contest_names",
    "_core.problems": "OptionError Problem RfixError",
    "_core.results": "CheckResult ImportResult QsoOutcome RepairResult Result",
    "_archive.results": "BatchFile BatchResult Question",
    "_jobs.batch.run": "fix_batch",
    "_jobs.check.entry": "check_cabrillo",
    "_jobs.export.entry": "export_cabrillo",
    "_jobs.import_.log": "import_cabrillo",
    "_jobs.repair.adif": "fix_adif",
    "_jobs.repair.cabrillo": "fix_cabrillo",
    "_jobs.score.entry": "score_cabrillo",
    "_jobs.score.results": "QsoScore ScoreResult ScoreRow",
    "_jobs.to_adif.convert": "cabrillo_to_adif",
}

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(_import_module(f"rfix.{module}"), name)
        raise AttributeError(f"module 'rfix' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
