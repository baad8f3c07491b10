"""Mistakes that anyone makes once, and the habits of Windows, here simulated."""

import io
import os
import subprocess
import sys
import time
import zipfile
from pathlib import Path
from types import SimpleNamespace

import click
import pytest
from helpers import cabrillo, frequencies, lines, logged, qso

import rfix
from rfix.cli import base, prompts
from rfix.cli.main import command
from rfix.files.save import Output, saving

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX")


def archive(member):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as file:
        file.writestr(member, "x")
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"\xef\xbb\xbf {\\rtf1\\ansi", "RTF"),
        (archive("log.dat"), "ZIP"),
        (archive("word/document.xml"), "Word"),
        (archive("xl/workbook.xml"), "Excel"),
        (bytes.fromhex("D0CF11E0A1B11AE1"), "Word or Excel"),
        (b"%PDF-1.4\n", "PDF"),
        (b"SQLite format 3\0...CREATE TABLE DXLOG", "SQLite database"),
        (b'<?xml version="1.0"?>\n<!-- a -->\n<ADX>', "ADX"),
        (b"2021-08-28,12:52:30,2021-08-28,12:53:30,DL1AAA,JO62", "WSJT-X log"),
    ],
)
def test_other_files_are_named(data, name):
    with pytest.raises(rfix.RfixError, match=name):
        rfix.cabrillo_to_adif(data)


def test_cabrillo_quoted_in_a_mail():
    mail = b"You wrote:\n> " + cabrillo(qso("K1AAA")).replace(b"\n", b"\n> ")
    assert rfix.fix_cabrillo(lines(logged("K1AAA")), mail).data == mail.replace(b"14000", b"14025")


def test_an_earlier_result_is_replaced(rfix_cli, naqp):
    for _ in range(2):
        run = rfix_cli("cbrfrfix", "LOG.DAT", "band-only.cbr", "-o", "a.cbr", "--report", "r.csv")
        assert run.exit_code == 0


@posix
def test_the_shell_empties_a_file(naqp):
    line = f"{sys.executable} -m rfix cbrfrfix LOG.DAT band-only.cbr > band-only.cbr"
    done = subprocess.run(line, shell=True, cwd=naqp, capture_output=True, text=True)
    assert (done.returncode, "the shell emptied it" in done.stderr) == (1, True)


@posix
def test_check_keeps_its_verdict_when_the_pipe_closes(tmp_path):
    (tmp_path / "in").write_bytes(cabrillo(qso("K1AAA", freq=1000)))
    reader, writer = os.pipe()
    os.close(reader)
    line = [sys.executable, "-m", "rfix", "check", tmp_path / "in"]
    assert subprocess.run(line, stdout=writer, stderr=writer).returncode == 3
    os.close(writer)


def test_blank_lines_cost_little():
    start = time.process_time()
    file = b"\n" * 30_000_000 + cabrillo(qso("K1AAA"))
    assert rfix.fix_cabrillo(lines(logged("K1AAA")), file).outcomes()[0].line == 30_000_004
    assert time.process_time() - start < 3


@pytest.mark.parametrize("form", ['"{}"', "'{}'", "& '{}'", "escaped", "url"])
def test_a_pasted_or_dropped_path(tmp_path, form):
    path = tmp_path / "my log (1).dat"
    path.touch()
    escaped = "".join(f"\\{char}" if char in " ()\\" else char for char in str(path))
    typed = {"escaped": escaped, "url": path.as_uri()}.get(form, form.format(path))
    assert Path(prompts._as_path(typed)) == path


@pytest.fixture
def asking(monkeypatch):
    """Pretend that a person is there, and keep the questions."""
    questions = []

    def prompt(question, *args, **named):
        questions.append(question)
        if "Enter to close" not in question:
            raise click.Abort from KeyboardInterrupt()

    terminal = SimpleNamespace(isatty=lambda: True)
    monkeypatch.setattr(click, "prompt", prompt)
    for_windows = SimpleNamespace(stdin=terminal, stderr=terminal, platform="win32")
    monkeypatch.setattr(prompts, "sys", for_windows)
    return questions


def test_ctrl_c_at_a_prompt_and_the_window_waits(rfix_cli, asking):
    assert rfix_cli("cbrfrfix").exit_code == 130
    assert asking == ["Log file", "Press Enter to close"]


def test_a_bare_batch_asks(rfix_cli, asking):
    assert rfix_cli("batch").exit_code == 130
    assert asking == ["Folder or ZIP with your old contests", "Press Enter to close"]


def test_a_read_only_temporary_is_removed(tmp_path, monkeypatch):
    def unlink(path):
        if not path.stat().st_mode & 0o200:
            raise PermissionError
        os.remove(path)

    model = tmp_path / "model"
    model.touch(0o444)
    monkeypatch.setattr(Path, "unlink", unlink)
    with pytest.raises(KeyboardInterrupt), saving([Output(tmp_path / "new", b"", like=model)]):
        raise KeyboardInterrupt
    assert os.listdir(tmp_path) == ["model"]


def test_a_drive_with_no_file_numbers(rfix_cli, naqp, monkeypatch):
    def stat(*args, real=os.stat, **named):
        mode, _, *rest = real(*args, **named)
        return os.stat_result((mode, 0, *rest))

    (naqp / "out").write_text("an earlier result")
    monkeypatch.setattr(os, "stat", stat)
    assert rfix_cli("cbrfrfix", "LOG.DAT", "band-only.cbr", "-o", "out").exit_code == 0
    assert rfix_cli("cbrfrfix", "LOG.DAT", "band-only.cbr", "-o", "./band-only.cbr").exit_code == 2


def test_brackets_are_no_wildcard(naqp, monkeypatch):
    monkeypatch.chdir(naqp)
    os.rename("band-only.cbr", "log[1].cbr")
    Path("log1.cbr").write_text("another file")
    monkeypatch.setattr(base, "os", SimpleNamespace(name="nt", path=os.path))
    monkeypatch.setattr(sys, "argv", ["rfix", "cbrfrfix", "L*.DAT", "log[1].cbr", "-o", "out"])
    command.main(standalone_mode=False)
    assert frequencies(Path("out").read_bytes())[0] == "14255"
