"""Windows Python under Wine, against Linux. scripts/test-windows sets the two variables."""

import os
import re
import select
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import DATA, ROOT, TRLOG, read_adif

WINE, EXE = os.environ.get("RFIX_WINE"), os.environ.get("RFIX_EXE")
pytestmark = pytest.mark.skipif(not WINE, reason="RFIX_WINE is not set")
needs_the_exe = pytest.mark.skipif(not EXE, reason="RFIX_EXE is not set")
PROGRAMS = pytest.mark.parametrize(
    "program", ["rfix", pytest.param(EXE, marks=needs_the_exe, id="exe")]
)

PATIENCE = int(os.environ.get("PATIENCE", 120))  # seconds
JOBS = """\
rfix batch "old logs" ham.db -o repaired > table.txt
cbrfrfix LOG.DAT band-only.cbr > fixed.cbr
adifrfix LOG.DAT no-freq.adi --power 100 -o fixed.adi
cbrfrfix LOG.DAT band-only.cbr | cbr2adif - > chain.adi
cbr2adif - < band-only.cbr > plain.adi
cbr2adif names.cbr > names.adi
rfix score "old logs/N0CALL.cbr" --cty world.dat > score.txt
rfix score party.cbr --definition party.txt > defined.txt
"""
PARTY = (
    "START-OF-LOG: 3.0\nCALLSIGN: N0CALL\nQSO: 14025 CW 2024-01-06 1800 N0CALL 599 1 K1AAA 599 7\n"
)
DEFINITION = """CONTESTNAME=Party
POINTS_TYPE=CALC
POINTS_FIELD_BAND_MODE=ALL;DEST->CALL:^K1;ALL;ALL;7
MULT1_TYPE=WPX
MULT1_COUNT=ALL
"""


def workplace(folder):
    shutil.copytree(ROOT / "fixtures/example", folder / "old logs")
    shutil.copytree(TRLOG / "naqp-ssb", folder, dirs_exist_ok=True)
    for path in (DATA / "world.dat", ROOT / "fixtures/n1mm/ham.db"):
        shutil.copy(path, folder)
    (folder / "party.cbr").write_text(PARTY)
    (folder / "names.cbr").write_bytes(PARTY.replace("599 7", "599 Jürgen Köln").encode("cp1252"))
    (folder / "party.txt").write_text(DEFINITION)
    return folder


def contents(folder):
    files = (path for path in folder.rglob("*") if path.suffix not in (".exe", ".bat"))
    return {path.relative_to(folder): path.read_bytes() for path in files if path.is_file()}


def on_linux(folder):
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    subprocess.run(["bash", "-ec", JOBS], cwd=folder, env=os.environ | {"PATH": path}, check=True)
    assert b"Score: 7\n" in (folder / "defined.txt").read_bytes()
    return contents(folder)


def in_cmd(folder, **environment):
    (folder / "jobs.bat").write_text(JOBS.replace("\n", "\r\nif errorlevel 1 exit /b 1\r\n"))
    options = {"input": b"", "capture_output": True, "timeout": 3 * PATIENCE}
    done = subprocess.run(
        [WINE, "cmd", "/c", "jobs.bat"], cwd=folder, env=os.environ | environment, **options
    )
    assert done.returncode == 0, done.stderr
    return contents(folder)


def test_the_main_jobs_give_linuxs_bytes(tmp_path):
    assert in_cmd(workplace(tmp_path / "windows")) == on_linux(workplace(tmp_path / "linux"))


@needs_the_exe
def test_the_exe_and_its_copies_give_linuxs_bytes_with_no_python_on_the_path(tmp_path):
    folder = workplace(tmp_path / "windows")
    for name in ("rfix", "CBRFRFIX", "adifrfix", "cbr2adif"):
        shutil.copy(EXE, folder / f"{name}.exe")
    assert in_cmd(folder, WINEPATH="") == on_linux(workplace(tmp_path / "linux"))


def at_a_console(command, folder, dialogue):
    """Waits for each question, and types its answer. Returns the exit status."""
    import tty  # Windows has no such module

    keyboard, terminal = os.openpty()
    tty.setraw(terminal)  # or an Enter that is typed early becomes a line feed
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    with subprocess.Popen([WINE, *command], cwd=folder, **streams) as process:
        try:
            for question, answer in dialogue:
                shown = ""
                # The console draws with escape codes, even its blanks.
                while question.replace(" ", "") not in re.sub(r"\x1b\[[\d;?]*\w|\s", "", shown):
                    assert select.select([keyboard], [], [], PATIENCE)[0], shown
                    shown += os.read(keyboard, 4096).decode(errors="replace")
                assert process.poll() is None
                os.write(keyboard, f"{answer}\r".encode())
            return process.wait(PATIENCE)
        finally:
            process.kill()
            os.close(keyboard)
            os.close(terminal)


@PROGRAMS
def test_a_dropped_folder_is_repaired_its_questions_are_asked_and_the_window_waits(
    tmp_path, program
):
    dialogue = [
        ("Answer the questions now?", "y"),
        ("Your answer", ""),
        ("Put them into missing.adi?", "no"),
        ("Press Enter to close", ""),
    ]
    assert at_a_console([program, "old logs"], workplace(tmp_path), dialogue) == 0
    assert not (tmp_path / "repaired/missing.adi").exists()
    assert (tmp_path / "repaired/earlier/missing.adi").exists()


@PROGRAMS
def test_a_double_click_asks_and_the_window_waits(tmp_path, program):
    dialogue = [
        ("your old contests", "old logs"),
        ("Your logbook", ""),
        ("Folder for the results", ""),
        ("Power", ""),
        ("Answer the questions now?", ""),
        ("Press Enter to close", ""),
    ]
    assert at_a_console([program], workplace(tmp_path), dialogue) == 0
    assert len(read_adif((tmp_path / "repaired/missing.adi").read_bytes())) == 90
