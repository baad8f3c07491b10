"""No message advises an option that its command lacks."""

import re
import shutil

import pytest
from helpers import ROOT

from rfix.cli.main import command

FOLDERS = sorted(path for path in (ROOT / "fixtures/cases").glob("*/*") if path.is_dir())


def command_lines(folder):
    files = sorted(str(path) for path in folder.rglob("*") if path.is_file())
    yield "batch", folder, "--dry-run"
    yield "batch", folder, "--dry-run", "--exact"
    for file in files:
        yield from ((name, file) for name in ("cbr2adif", "check", "score"))
        yield "import", file, "--to", "xlog"
        yield "export", file, "--format", "CQ-WW-CW"
        yield "export", file, "--format", "ARRL-FD", "--call", "N0CALL", "--sent", "1", "--score"
        yield from ((name, folder, file) for name in ("cbrfrfix", "adifrfix"))
        for log in files[:3]:
            yield from ((name, log, file) for name in ("cbrfrfix", "adifrfix"))
            yield "cbr2adif", file, "--log", log


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: path.name)
def test_advice_can_be_followed(rfix_cli, tmp_path, folder):
    shutil.copytree(folder, tmp_path / "case")
    for name, *arguments in command_lines(tmp_path / "case"):
        known = {option for each in command.get_command(None, name).params for option in each.opts}
        messages = rfix_cli(name, *arguments, "-v").stderr
        # A quoted command is advice for that command.
        named = set(re.findall(r"(?<!\S)(--[a-z][a-z-]+|-[a-z]\b)", re.sub('".*?"', "", messages)))
        assert named <= known, (name, messages)
