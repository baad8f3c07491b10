"""What goes wrong only on Windows. Each command is typed into cmd.exe."""

import csv
import ctypes
import os
import shutil
import subprocess
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from helpers import ROOT, TRLOG, read_adif

pytestmark = pytest.mark.skipif(os.name != "nt", reason="needs Windows")

SHARE_NOTHING, SHARE_READING = 0, 1
BATCH = 'rfix batch "old logs" -o out'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "fixtures/example", tmp_path / "old logs")
    shutil.copytree(TRLOG / "naqp-ssb", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def typed(line):
    """The exit status, and all that was printed."""
    Path("typed.bat").write_text(f"@{line}\n")
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(["cmd", "/c", "typed.bat"], timeout=120, **options)
    return done.returncode, done.stdout.decode()


@contextmanager
def held_open(path, sharing):
    """As a spreadsheet holds it."""
    kernel = ctypes.WinDLL("kernel32")
    kernel.CreateFileW.restype = ctypes.c_void_p
    handle = kernel.CreateFileW(path, ctypes.c_uint(0xC0000000), sharing, None, 3, 0, None)
    assert handle != ctypes.c_void_p(-1).value
    yield
    kernel.CloseHandle(ctypes.c_void_p(handle))


def results():
    return {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}


def powers():
    return {each["TX_PWR"] for each in read_adif(Path("out/my-logbook.adi").read_bytes())}


def test_with_the_report_open_all_else_is_new_and_the_next_run_knows_its_files():
    typed(BATCH)
    names = set(results())
    with held_open("out/report.csv", SHARE_READING):
        for watts in ("5", "10"):
            status, said = typed(f"{BATCH} --power {watts}")
            assert (status, powers()) == (0, {watts})
            assert "report.csv" in said and "another program" in said
    status, said = typed(f"{BATCH} --power 100")
    assert (status, powers(), set(results())) == (0, {"100"}, names)
    assert "not as rfix wrote it" not in said


@pytest.mark.parametrize(
    ("name", "sharing"),
    [
        ("report.csv", SHARE_NOTHING),
        ("questions.csv", SHARE_NOTHING),
        ("missing.adi", SHARE_READING),
        ("my-logbook.adi", SHARE_NOTHING),
    ],
)
def test_a_file_that_is_needed_and_open_stops_the_run_with_nothing_changed(name, sharing):
    typed(BATCH)
    before = results()
    with held_open(f"out/{name}", sharing):
        status, said = typed(f"{BATCH} --power 5")
    assert (status, results()) == (1, before)
    assert name in said and "another program may have" in said


def test_answers_in_a_list_that_is_still_open_are_honoured():
    typed(BATCH)
    rows = list(csv.reader(Path("out/questions.csv").read_text("utf-8").splitlines()))
    rows[1][rows[0].index("answer")] = "no"
    with open("out/questions.csv", "w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file, delimiter=";").writerows(rows)
    with (
        held_open("out/questions.csv", SHARE_READING),
        held_open("out/messages.csv", SHARE_NOTHING),
    ):
        status, said = typed(BATCH)
    assert (status, Path("out/missing.adi").exists()) == (0, False)
    assert "questions.csv: this list is not brought up to date" in said
    assert "not as rfix wrote it" not in said + typed(BATCH)[1]


def test_a_locked_log():
    with held_open("LOG.DAT", SHARE_NOTHING):
        status, said = typed("cbrfrfix LOG.DAT band-only.cbr")
    assert status == 1 and "another program may have this file open" in said


def test_a_backslash_before_a_quote():
    status, said = typed('rfix batch "old logs\\" -o out')
    assert status == 2 and 'Write "old logs", with no backslash' in said
    assert typed('rfix batch "old logs" -o "my results\\"')[0] == 0
    assert Path("my results/missing.adi").exists()


def test_a_wildcard_never_picks_the_file_to_replace():
    before = Path("no-freq.adi").read_bytes()
    assert typed("cbr2adif band-only.cbr -o *.adi")[0] == 2
    assert Path("no-freq.adi").read_bytes() == before


def test_a_wildcard_that_finds_nothing():
    status, said = typed("cbr2adif *.edi")
    assert status == 1 and "*.edi: no such file" in said


@pytest.mark.parametrize("command", ["rfix", "cbr2adif"])
def test_help_the_dos_way(command):
    status, said = typed(f"{command} /?")
    assert status == 0 and said.startswith("Usage:")


def test_device_names_in_a_zip():
    with zipfile.ZipFile("old.zip", "w") as archive:
        archive.write("LOG.DAT")
        for name in ("CONIN$", "CONOUT$", "COM\xb9.cbr", "AUX .cbr"):
            archive.writestr(name, Path("band-only.cbr").read_bytes())
    assert typed("rfix batch old.zip -o out")[0] == 0
    names = {"CONIN$_", "CONOUT$_", "COM\xb9_.cbr", "AUX_.cbr"}
    assert names <= set(os.listdir("out"))


def test_redirected_messages_are_utf8():
    os.rename("old logs/2005 WPX SSB", "old logs/Жуков")
    typed(f"{BATCH} -v > said.txt 2>&1")
    assert Path("said.txt").read_text("utf-8").count("Жуков/N0CALL.cbr") >= 2
