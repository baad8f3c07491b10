"""Put exact frequencies back into contest logs, and convert between log formats.

The names in `__all__` are the whole public API; the modules may change at any time.
Each name is loaded on first use, so that a command pays only for what it needs.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "1.5.0"

if _TYPE_CHECKING:
    from rfix.batch.run import fix_batch
    from rfix.commands.check import CheckResult, check_cabrillo
    from rfix.commands.check_adif import check_adif
    from rfix.commands.export import export_cabrillo
    from rfix.commands.fix_adif import fix_adif
    from rfix.commands.fix_cabrillo import fix_cabrillo
    from rfix.commands.import_ import ImportResult, import_cabrillo
    from rfix.commands.score import QsoScore, ScoreResult, ScoreRow, score_cabrillo
    from rfix.commands.to_adif import cabrillo_to_adif
    from rfix.contests.choice import contest_names
    from rfix.model.batch_files import BatchFile, BatchResult, Question
    from rfix.model.problems import OptionError, Problem, RfixError
    from rfix.model.results import QsoOutcome, RepairResult, Result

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
    "check_adif",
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
    "contests.choice": "contest_names",
    "model.problems": "OptionError Problem RfixError",
    "model.results": "QsoOutcome RepairResult Result",
    "model.batch_files": "BatchFile BatchResult Question",
    "batch.run": "fix_batch",
    "commands.check": "CheckResult check_cabrillo",
    "commands.check_adif": "check_adif",
    "commands.export": "export_cabrillo",
    "commands.import_": "ImportResult import_cabrillo",
    "commands.fix_adif": "fix_adif",
    "commands.fix_cabrillo": "fix_cabrillo",
    "commands.score": "QsoScore ScoreResult ScoreRow score_cabrillo",
    "commands.to_adif": "cabrillo_to_adif",
}

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(_import_module(f"rfix.{module}"), name)
        raise AttributeError(f"module 'rfix' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
