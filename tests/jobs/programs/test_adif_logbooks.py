"""changed.adi, --fill, and the steps for a program that was seen only by its export."""

from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import adif, cabrillo, lines, logged, qso, record

import rfix

LATER = record("W9ZZZ", QSO_DATE="20050101")
LOG = lines(logged("K1AAA"), logged("K2BBB", "12:05", ".031"))
ENTRY = cabrillo(
    qso("K1AAA", sent="PAT MN", got="JOE MA"),
    qso("K2BBB", "1205", sent="PAT MN", got="ANN NY"),
    contest="NAQP-CW",
)


def lotw(*records):
    return lines("Report", "<PROGRAMID:4>LoTW <EOH>", *records)


def test_changed_has_whole_records_as_they_now_are():
    mine = adif(record(NAME="Jürgen", FREQ="14"), record("K2BBB", TIME_ON="1205"), LATER)
    files = rfix.fix_batch({"mine": mine.replace(b"NAME:6", b"NAME:7"), "log": LOG}).files
    assert records_in(files["changed.adi"]) == records_in(files["mine"])[:2]
    assert [each["FREQ"] for each in records_in(files["changed.adi"])] == ["14.025", "14.031"]


def test_fill_adds_and_never_replaces():
    mine = adif(record(STATE="CT", NAME=""), record("K2BBB", TIME_ON="1205"), LATER)
    report = lotw(record("K2BBB", TIME_ON="1205", QSL_RCVD="Y", QSLRDATE="20040101", CQZ="5"))
    files = {"mine": mine, "entry": ENTRY, "lotw": report}
    assert "mine" not in rfix.fix_batch(files).files
    result = rfix.fix_batch(files, fill=True)
    first, second, _ = records_in(result.files["mine"])
    assert (first["STATE"], first["NAME"], first["CONTEST_ID"]) == ("CT", "JOE", "NAQP-CW")
    assert (second["STATE"], second["CQZ"], second["SRX_STRING"]) == ("NY", "5", "ANN NY")
    assert (second["LOTW_QSL_RCVD"], second["LOTW_QSLRDATE"]) == ("Y", "20040101")
    assert "QSL_RCVD" not in second and b"STATE=NY" in result.files["changes.csv"]
    assert records_in(result.files["changed.adi"]) == [first, second]


@pytest.mark.parametrize(
    ("own", "other", "unwanted"),
    [
        ({"LOTW_QSL_RCVD": "I"}, lotw(record(QSL_RCVD="Y", QSLRDATE="20040101")), "LOTW_QSLRDATE"),
        ({"STATE": "CT"}, adif(record(STATE="MA", CNTY="MA,Essex")), "CNTY"),
        ({}, adif(record(STATE="NH")), "STATE"),
    ],
)
def test_fill_leaves_out_what_is_in_dispute(own, other, unwanted):
    files = {"mine": adif(record(**own), LATER), "entry": ENTRY, "other": other}
    first = records_in(rfix.fix_batch(files, fill=True).files["mine"])[0]
    assert "CONTEST_ID" in first and unwanted not in first


@pytest.mark.parametrize(
    ("program", "step"),
    [
        ("KLOG", "run rfix again on KLog's own file"),
        ("CQRLOG", "online uploads finish. Only then switch them off"),
        ("Swisslog", "with the option to merge"),
        ("Other", "a new logbook loses data"),
    ],
)
def test_the_last_lines_give_the_steps_for_the_users_program(rfix_cli, program, step):
    Path("old").mkdir()
    Path("old/LOG.DAT").write_bytes(LOG)
    header = f"Export <PROGRAMID:{len(program)}>{program} <EOH>"
    Path("mine.adi").write_bytes(lines(header, record(), LATER))
    for options in ((), ("--power", 5)):
        done = rfix_cli("batch", "old", "mine.adi", "-o", "out", *options)
        assert step in done.stderr and "not as rfix wrote it" not in done.stderr
