"""With no -o, a terminal gets no file to scroll past."""

import os
import subprocess
import sys

import pytest
from helpers import frequencies, read_adif

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")


def run(folder, line):
    """What the terminal shows."""
    screen, terminal = os.openpty()
    command = f"{sys.executable} -m rfix {line}"
    subprocess.run(command, shell=True, cwd=folder, stdout=terminal, stderr=terminal, check=True)
    os.close(terminal)
    with open(screen, "rb", buffering=0) as file:
        return file.read(65536).decode()


def test_the_chain_can_be_followed_from_what_is_printed(naqp):
    (naqp / "band-only.cbr").rename(naqp / "my entry.cbr")
    shown = run(naqp, "cbrfrfix LOG.DAT 'my entry.cbr'")
    assert "QSO:" not in shown and "Saved as my entry-fixed.cbr." in shown
    assert "Saved as my entry-fixed.adi." in run(naqp, shown.rpartition("run: ")[2].strip())
    assert read_adif((naqp / "my entry-fixed.adi").read_bytes())[0]["FREQ"] == "14.255"


def test_no_file_is_replaced(naqp):
    (naqp / "band-only-fixed.cbr").write_text("mine")
    assert "Saved as band-only-fixed-2.cbr." in run(naqp, "cbrfrfix LOG.DAT band-only.cbr")
    assert (naqp / "band-only-fixed.cbr").read_text() == "mine"
    assert frequencies((naqp / "band-only-fixed-2.cbr").read_bytes())[0] == "14255"


def test_adifrfix_saves_too(naqp):
    assert "Saved as no-freq-fixed.adi." in run(naqp, "adifrfix LOG.DAT no-freq.adi")
    assert all("FREQ" in each for each in read_adif((naqp / "no-freq-fixed.adi").read_bytes()))


@pytest.mark.parametrize("option", ["-o -", "--dry-run", "| cat"])
def test_printing_saves_nothing(naqp, option):
    before = set(naqp.iterdir())
    assert "14255" in run(naqp, f"cbrfrfix LOG.DAT band-only.cbr {option}")
    assert set(naqp.iterdir()) == before
