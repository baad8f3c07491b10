import pytest
from helpers import TLF, cabrillo, kinds, qso, said

import rfix

GIT = TLF / "tlf-1.5git"


def without_score(data):
    return [line[:68] + b" " * 10 + line[78:] for line in data.split(b"\n")[:-1]]


@pytest.mark.parametrize("name", ["cqww", "waedc"])
def test_tlfs_own_files_are_reproduced(name):
    result = rfix.import_cabrillo(TLF / f"input/{name}.cbr", to="tlf")
    folder = GIT / f"import-{name}"
    assert result.data.split(b"\n")[:-1] == without_score(
        (folder / f"IMPORT_{name}.log").read_bytes()
    )
    assert result.qtc_files == {path.name: path.read_bytes() for path in folder.glob("*QTC*")}


def test_a_folder_gets_named_files_and_none_is_replaced(rfix_cli, tmp_path):
    arguments = ("import", TLF / "input/waedc.cbr", "--to", "tlf", "-o", tmp_path)
    (tmp_path / "IMPORT_QTC_sent.log").write_text("mine")
    assert rfix_cli(*arguments).exit_code == 1
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {"IMPORT_QTC_sent.log": "mine"}
    (tmp_path / "IMPORT_QTC_sent.log").unlink()
    assert rfix_cli(*arguments).exit_code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "IMPORT_DARC-WAEDC-RTTY.log",
        "IMPORT_QTC_recv.log",
        "IMPORT_QTC_sent.log",
    ]


def test_the_header_cannot_steer_the_file_name():
    result = rfix.import_cabrillo(cabrillo(qso("K1AAA"), contest="../../x"), to="tlf")
    assert result.file_name == "IMPORT_X.log"


@pytest.mark.parametrize("to", ["tlf", "xlog"])
def test_qtcs_that_are_not_written_are_reported(rfix_cli, to):
    assert (
        "4 QTC lines not written" in rfix_cli("import", TLF / "input/waedc.cbr", "--to", to).stderr
    )


def test_post_names_its_own_station_first_in_a_sent_qtc():
    qtc = "QTC: 14000 CW 2003-11-29 1300 N0CALL 1/1 DL1BBB 1200 DL1AAA 14"
    file = cabrillo("CREATED-BY: TR Log POST Version 6.74", qso("DL1AAA"), qtc, contest="WAEDC")
    assert list(rfix.import_cabrillo(file, to="tlf").qtc_files) == ["IMPORT_QTC_sent.log"]


def test_tlf_keeps_the_sent_serial_and_invents_nothing():
    file = cabrillo(qso("K1AAA", sent="7 A 77 MN", got="12 B 66 EMA"), contest="ARRL-SS-CW")
    line = " 20CW  29-Nov-03 12:00 0007  K1AAA          ---  ---    12 B 66 EMA EMA      2"
    assert rfix.import_cabrillo(file, to="tlf").data == f"{line:<87}\n".encode()


def test_what_tlf_cannot_hold_is_reported():
    file = cabrillo(
        qso("K1AAA", freq=29600, mode="FM"), qso("K2BBB", freq=144), qso("VP2E/DL1AAAA/QRP")
    )
    result = rfix.import_cabrillo(file, to="tlf")
    assert kinds(result) == ["no-points", "fm", "left-out", "left-out"]
    assert "no 2m band" in said(result)
    assert result.summary == "3 QSO lines in, 1 QSO out, 2 left out"


def xlog_row(data):
    """Cut the first QSO by the header's columns, as Xlog does."""
    header, line = data.decode().splitlines()[:2]
    assert header.startswith("DATE ") and len(header) >= 80
    names = header.split()
    starts = [f" {header} ".index(f" {name} ") for name in names]
    return {
        n: line[a:b].strip() for n, a, b in zip(names, starts, [*starts[1:], None], strict=True)
    }


@pytest.mark.parametrize(
    ("contest", "line", "cells"),
    [
        ("CQ-WW-CW", qso("K1AAA", freq=14025, got="579 05"), "14.025|CW|5994|57905|"),
        ("CQ-WW-SSB", qso("K1AAA", mode="PH", sent="59 4", got="57 05"), "14|SSB|594|5705|"),
        (
            "ARRL-RTTY",
            qso("K1AAA", freq=10125, mode="RY", sent="599 MN", got="599 MA"),
            "10.125|RTTY|599MN|599MA|WAS-MA",
        ),
        ("ARRL-DX-CW", qso("DL1AAA", sent="599 MN", got="599 KW"), "14|CW|599MN|599KW|"),
        (
            "RSGB-IOTA",
            qso("G3AAA", sent="599 1", got="599 23 EU5"),
            "14|CW|5991|59923 EU5|IOTA-EU-005",
        ),
        (
            "ARRL-SS-CW",
            qso("K6AAA", sent="1 A 77 MN", got="3 B 99 SCV"),
            "14|CW|1 A 77 MN|3 B 99 SCV|WAS-CA",
        ),
        ("NAQP-CW", qso("VE3AAA", sent="PAT MN", got="BOB ON"), "14|CW|PAT MN|BOB ON|"),
        (
            "NA-SPRINT-CW",
            qso("KL7AAA", sent="1234 MAXIMILIAN MN", got="1 ED AK"),
            "14|CW|1234 MAXIMILIAN|1 ED AK|WAS-AK",
        ),
    ],
)
def test_xlog(contest, line, cells):
    row = xlog_row(rfix.import_cabrillo(cabrillo(line, contest=contest), to="xlog").data)
    assert (row["DATE"], row["GMT"]) == ("29 Nov 2003", "1200")
    assert "|".join(row[name] for name in ("BAND", "MODE", "RST", "MYRST", "AWARDS")) == cells
