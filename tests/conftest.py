import os
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from helpers import ROOT, TRLOG
from hypothesis import HealthCheck, settings

from rfix.cli.main import command
from rfix.contests import choice
from rfix.scoring import countries

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("RFIX_EXAMPLES", 100)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_installed_tlf(monkeypatch):
    monkeypatch.setattr(choice, "INSTALLED", ())
    monkeypatch.setattr(countries, "FOLDERS", ())


@pytest.fixture
def rfix_cli(tmp_path, monkeypatch):
    """Run `rfix ARGS` in a scratch folder."""
    monkeypatch.chdir(tmp_path)

    def run(*args, stdin=None):
        return CliRunner().invoke(command, list(map(str, args)), stdin, catch_exceptions=False)

    return run


@pytest.fixture
def naqp(tmp_path):
    """The scratch folder, holding a contest of six QSOs."""
    shutil.copytree(TRLOG / "naqp-ssb", tmp_path, dirs_exist_ok=True)
    return tmp_path


@pytest.fixture(scope="module")
def original_datadir():
    """Where pytest-datadir copies from."""
    return ROOT / "fixtures/cases"


@pytest.fixture
def case(rfix_cli, lazy_datadir, monkeypatch):
    """Run a command line in a copy of a folder of fixtures/cases."""

    def run(folder, arguments):
        monkeypatch.chdir(lazy_datadir / folder)
        return rfix_cli(*shlex.split(arguments))

    return run


@pytest.fixture
def corpus():
    """Other people's real files, which are not ours to ship."""
    if not (folder := os.environ.get("RFIX_CORPUS")):
        pytest.skip("RFIX_CORPUS is not set")
    return Path(folder)


@pytest.fixture
def logbook_samples(corpus):
    """Files that logbook programs wrote after importing the example's logbook."""
    if not (folder := corpus.with_name("logbooks")).is_dir():
        pytest.skip("there is no folder logbooks beside RFIX_CORPUS")
    return folder


@pytest.fixture
def example_contests(tmp_path):
    """The example, less its logbook."""
    unwanted = shutil.ignore_patterns("my-logbook.adi")
    return shutil.copytree(ROOT / "fixtures/example", tmp_path / "contests", ignore=unwanted)
