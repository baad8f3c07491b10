"""Put exact frequencies back into contest logs, and convert between log formats.

The names in `__all__` are the whole public API; every module of this package is private.
Each name is loaded on first use, so that a command pays only for what it needs.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "1.1.0"

if _TYPE_CHECKING:
    from rfix._batch import fix_batch
    from rfix._batch.results import BatchFile, BatchResult
    from rfix._check import check_cabrillo
    from rfix._contests.listing import contest_names
    from rfix._export import export_cabrillo
    from rfix._import import import_cabrillo
    from rfix._problems import OptionError, Problem, RfixError
    from rfix._repair.adif import fix_adif
    from rfix._repair.cabrillo import fix_cabrillo
    from rfix._results import CheckResult, ImportResult, QsoOutcome, RepairResult, Result
    from rfix._score import score_cabrillo
    from rfix._score.results import QsoScore, ScoreResult, ScoreRow
    from rfix._to_adif import cabrillo_to_adif

__all__ = [
    "BatchFile",
    "BatchResult",
    "CheckResult",
    "ImportResult",
    "OptionError",
    "Problem",
    "QsoOutcome",
    "QsoScore",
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
    "_batch": "fix_batch",
    "_check": "check_cabrillo",
    "_contests.listing": "contest_names",
    "_to_adif": "cabrillo_to_adif",
    "_export": "export_cabrillo",
    "_import": "import_cabrillo",
    "_problems": "OptionError Problem RfixError",
    "_repair.adif": "fix_adif",
    "_repair.cabrillo": "fix_cabrillo",
    "_results": "CheckResult ImportResult QsoOutcome RepairResult Result",
    "_batch.results": "BatchFile BatchResult",
    "_score.results": "QsoScore ScoreResult ScoreRow",
    "_score": "score_cabrillo",
}

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(_import_module(f"rfix.{module}"), name)
        raise AttributeError(f"module 'rfix' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
