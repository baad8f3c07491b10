"""The folders of fixtures/cases/repair, each through its command."""

import sys
from pathlib import Path

import pytest
from helpers import ROOT, frequencies, read_adif

import rfix

W = "14025 14025 14025"


@pytest.mark.parametrize(
    ("folder", "arguments", "wanted", "message"),
    [
        ("other-mode", "LOG.DAT in.cbr", f"{W} 21295 21008", "1 minute ahead from 13:43"),
        ("deleted-twin", "LOG.DAT LONGLOG.DAT in.cbr", f"{W} 14010", "taken to be K5AAB"),
        ("deleted-twin", "LONGLOG.DAT in.cbr", f"{W} 14010", "taken to be K5AAB"),
        ("shifted-dupes", "LOG.DAT in.cbr", f"{W} 14000 14000", "2 ambiguous"),
        ("shifted-dupes", "LOG.DAT in.cbr --exact", f"{W} 14000 14000", "3 fixed"),
        ("one-minute-off", "LOG.DAT in.cbr", f"{W} 14010 14050", "ran 1 minute behind;"),
        ("one-minute-off", "LOG.DAT in.cbr --time-offset 1", f"{W} 14010 14050", "5 fixed\n"),
        ("band-corrected", "LOG.DAT LONGLOG.DAT in.cbr", "7000", "logged on 14025.3 kHz"),
        ("missing-from-entry", "-v A.DAT B.DAT in.cbr", "14025 21031 14025 28000", "B.DAT:3"),
        ("missing-from-entry", "A.DAT B.DAT in.cbr", "14025 21031 14025 28000", "lacks 1 QSO"),
        ("freq-in-khz", "log.adi in.cbr", "28025 28026 28027", "is read as Hz"),
    ],
)
def test_frequencies(case, folder, arguments, wanted, message):
    run = case(f"repair/{folder}", f"cbrfrfix {arguments}")
    assert frequencies(run.stdout_bytes) == wanted.split()
    assert message in run.stderr


@pytest.mark.parametrize(
    ("folder", "arguments", "status", "message"),
    [
        ("other-mode", "adifrfix ONE.DAT one.adi", 0, "0 fixed, 1 not in the log"),
        ("last-years-log", "cbrfrfix LOG.DAT in.cbr", 1, "2023-11-25 and the log 2022-11-25"),
        ("last-years-log", "cbrfrfix LOG.DAT in.cbr --time-offset auto", 1, "the log 2022-11-25"),
        ("report-onto-log", "cbrfrfix --report LOG.DAT LONGLOG.DAT in.cbr", 2, "a TRLog log"),
        ("report-onto-log", "cbr2adif in.cbr -o LONGLOG.DAT", 2, "a TRLog log"),
        ("report-onto-log", "check in.cbr -o LONGLOG.DAT", 2, "a TRLog log"),
        ("report-onto-log", "contests -o LOG.DAT", 2, "a TRLog log"),
        ("report-onto-log", "cbrfrfix LOG.DAT in.cbr out.cbr", 1, "-o FILE"),
        ("report-onto-log", "cbr2adif in.cbr out.adi", 2, "with -o"),
        pytest.param(
            "report-onto-log",
            "cbrfrfix log.dat in.cbr",
            1,
            "did you mean LOG.DAT",
            marks=pytest.mark.skipif(
                sys.platform != "linux", reason="needs names with letter case"
            ),
        ),
        ("time-off", "cbrfrfix log.adi in.cbr --report dial.cbr", 2, "a Cabrillo file"),
        ("time-off", "cbrfrfix log.adi in.cbr dial.cbr", 1, "-o FILE"),
        ("rtf", "cbr2adif in.rtf", 1, "RTF document; open it, save it as plain text"),
        ("rtf", "cbrfrfix log.rtf in.cbr", 1, "RTF document; open it, save it as plain text"),
    ],
)
def test_nothing_is_changed(case, folder, arguments, status, message):
    run = case(f"repair/{folder}", arguments)
    assert (run.exit_code, message in run.stderr) == (status, True)
    for original in (ROOT / "fixtures/cases/repair" / folder).iterdir():
        assert Path(original.name).read_bytes() == original.read_bytes()


def test_the_end_of_a_qso_matches_too(case):
    run = case("repair/time-off", "cbr2adif in.cbr --log log.adi")
    assert [each["FREQ"] for each in read_adif(run.stdout_bytes)] == ["21.091001", "21.081448"]


def test_xlogs_own_export_is_restored():
    folder = ROOT / "fixtures/xlog"
    result = rfix.fix_cabrillo(folder / "mixed.xlog", folder / "mixed-band.cbr")
    assert frequencies(result.data) == frequencies((folder / "mixed-freq.cbr").read_bytes())
