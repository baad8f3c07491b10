import struct

import pytest
from helpers import adif, read_adif, record, said, tr4w_log

import rfix


def fix(log):
    return rfix.fix_adif(log, adif(record(), record("K2BBB")))


@pytest.mark.parametrize("version", ["v1.5", "v1.6", "v1.7"])
def test_each_version(version):
    first, second = read_adif(fix(tr4w_log(version, {}, {"call": "K2BBB", "hz": 0})).data)
    assert (first["FREQ"], first["RST_SENT"], first["RST_RCVD"]) == ("14.025120", "599", "579")
    assert "FREQ" not in second


@pytest.mark.parametrize("mark", [{20: 1}, {24: 1}, {23: 1}, {23: 3}])
def test_deleted_qsos_qtcs_and_notes_give_nothing(mark):
    result = fix(tr4w_log("v1.5", {}, {"call": "K2BBB", "bytes": mark}))
    assert result.counts == {"fixed": 1, "not-in-log": 1}


def test_after_v15_the_frequency_tells_the_band():
    assert fix(tr4w_log("v1.6", {"bytes": {6: 4}})).counts["fixed"] == 1


@pytest.mark.parametrize(
    ("log", "message"),
    [
        (tr4w_log("v1.4", {}, size=256), 'version "v1.4"'),
        (tr4w_log("v1.6", {}, {}, {}, size=260), "not laid out as v1.6"),
        (tr4w_log("v1.7", {"bytes": {1: 13}}, {}, {}, {}), "no valid date"),
        (tr4w_log("v1.5", {})[:100], "cut off"),
    ],
)
def test_refusals(log, message):
    with pytest.raises(rfix.RfixError, match=f"{message}.*export it as ADIF"):
        fix(log)


def test_a_cut_off_record_is_named():
    assert "cut off within its last record" in said(fix(tr4w_log("v1.5", {}, {})[:-9]))


def test_it_is_never_written_over(rfix_cli, naqp):
    for data in (tr4w_log("v1.5", {}), tr4w_log("v9.9", size=99), b"SQLite format 3\0"):
        (naqp / "old").write_bytes(data)
        assert rfix_cli("cbr2adif", "band-only.cbr", "-o", "old").exit_code == 2


def test_real_logs(corpus):
    theirs = (corpus / "tr4w/CQ-WPX-CW.ADI").read_bytes()
    result = rfix.fix_adif(corpus / "tr4w/CQ-WPX-CW.TRW", theirs.replace(b"<FREQ:", b"<WAS:"))
    pairs = [(each.get("FREQ"), each.get("WAS")) for each in read_adif(result.data)]
    assert [ours for ours, _ in pairs] == [was for _, was in pairs]
    assert result.counts == {"fixed": 5, "no-frequency": 4}
    sprint = (corpus / "tr4w/NCCC-SPRINT.TRW").read_bytes()
    lines = rfix.export_cabrillo(sprint, format="UNIVERSAL", call="N0CALL", sent="#").data
    assert struct.pack("<i", 14042490) in sprint
    assert b"QSO: 14042 CW" in lines and b"QSO: 21024 CW" in lines
