"""Put exact frequencies back into contest logs, and convert between log formats.

The names in `__all__` are the whole public API; the modules may change at any time.
Each name is loaded on first use, so that a command pays only for what it needs.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "1.5.0"

if _TYPE_CHECKING:
    from rfix.batch.run import fix_batch as fix_batch
    from rfix.commands.check import CheckResult as CheckResult
    from rfix.commands.check import check_cabrillo as check_cabrillo
    from rfix.commands.check_adif import check_adif as check_adif
    from rfix.commands.export import export_cabrillo as export_cabrillo
    from rfix.commands.fix_adif import fix_adif as fix_adif
    from rfix.commands.fix_cabrillo import fix_cabrillo as fix_cabrillo
    from rfix.commands.import_ import ImportResult as ImportResult
    from rfix.commands.import_ import import_cabrillo as import_cabrillo
    from rfix.commands.score import QsoScore as QsoScore
    from rfix.commands.score import ScoreResult as ScoreResult
    from rfix.commands.score import ScoreRow as ScoreRow
    from rfix.commands.score import score_cabrillo as score_cabrillo
    from rfix.commands.to_adif import cabrillo_to_adif as cabrillo_to_adif
    from rfix.contests.choice import contest_names as contest_names
    from rfix.model.batch_files import BatchFile as BatchFile
    from rfix.model.batch_files import BatchResult as BatchResult
    from rfix.model.batch_files import Question as Question
    from rfix.model.problems import OptionError as OptionError
    from rfix.model.problems import Problem as Problem
    from rfix.model.problems import RfixError as RfixError
    from rfix.model.results import QsoOutcome as QsoOutcome
    from rfix.model.results import RepairResult as RepairResult
    from rfix.model.results import Result as Result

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
    __all__ = sorted(name for names in _HOMES.values() for name in names.split())

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(_import_module(f"rfix.{module}"), name)
        raise AttributeError(f"module 'rfix' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
