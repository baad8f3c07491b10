"""logbook.adi and missing.adi: each QSO once, with all that any file says of it."""

import os
from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import adif, cabrillo, lines, logged, merged, qso, record, said

import rfix

MEASURED = [f"14.{khz:03}" for khz in (12, 18, 31, 31, 44, 52, 7, 63)]
CALLS = [f"K{n}AB{chr(65 + n)}" for n in range(8)]


@pytest.fixture
def batch(case):
    """Run a folder of fixtures/cases/archive; give the logbook's records and the messages."""

    def run(folder, more=""):
        done = case(f"archive/{folder}", f"batch in -o out --merge {more}")
        assert done.exit_code == 0
        return records_in(Path("out/logbook.adi").read_bytes()), done.stderr

    return run


def column(records, name):
    return [each.get(name) for each in records]


def book(result, name="logbook.adi"):
    return records_in(result.files.get(name, b""))


def contest(**fields):
    return [record(call, TIME_ON=f"12{3 * n:02}", **fields) for n, call in enumerate(CALLS)]


def entry(station="N0CALL"):
    rows = (qso(call, f"12{3 * n:02}") for n, call in enumerate(CALLS))
    return cabrillo(*rows).replace(b"N0CALL", station.encode())


def log(hour=12, calls=CALLS):
    rows = enumerate(calls)
    return lines(*(logged(call, f"{hour:02}:{3 * n:02}", f".{11 + n:03}") for n, call in rows))


LATER = record("W9ZZZ", QSO_DATE="20050101", STATION_CALLSIGN="N0CALL")  # makes a general logbook


@pytest.mark.parametrize(
    ("folder", "count", "message"),
    [
        ("log-only", 16, ""),
        ("old-call", 9, "8 QSOs of KB0AAA and 1 QSO of N0CALL"),
        ("imported-twice", 8, "1 file got a repaired copy"),
        ("two-periods", 12, ""),
        ("club-mate", 13, "5 QSOs of K0MMM"),
        ("khz-entry", 9, "8  got their frequency back"),
        ("check-report", 9, "LZ1AAA.ubn: this is a sponsor's check report"),
        ("eqsl-inbox", 6, "inbox.adi: this is eQSL's inbox"),
        ("contest-call", 16, "8 QSOs under the call N0CALL that K0A.log has"),
        ("operator-only", 6, "3 QSOs of N0CALL and 3 QSOs of W0AAA"),
        ("same-file", 4, "2 QSOs a second time"),
        ("rounded-time", 3, ""),
        ("no-band", 2, "K2BBB at 2024-06-01 02:00 has no band"),
        ("unread-logs", 4, "LogData.mdb: this is an Access database; export it as ADIF"),
        ("unread-logs", 4, "fieldday.csv: this is a table of QSOs"),
        ("other-logs", 3, "CQP.RES: this is a CT log"),
        ("other-archive", 1, "2004.7z: this is a 7z archive; it is not opened"),
    ],
)
def test_how_many_records(batch, folder, count, message):
    records, messages = batch(folder, "-v")
    assert len(records) == count
    assert message in messages


@pytest.mark.parametrize(
    ("folder", "base", "added"),
    [
        ("master-fields", "master.adi", ("FREQ", "CQZ")),
        ("entry-and-export", "N0CALL.adi", ("STATE",)),
        ("lotw-report", "wsjtx_log.adi", ()),
        ("eqsl-inbox", "wsjtx_log.adi", ()),
        ("qsl-status", "main.adi", ("FREQ",)),
        ("seconds", "cqww.adi", ("CQZ",)),
        ("master-text", "master.adi", ()),
        ("downlink", "main.adi", ()),
        ("no-band", "main.adi", ()),
        ("time-off-only", "in.adi", ("TIME_ON",)),
    ],
)
def test_the_users_own_records_stay_whole(batch, folder, base, added):
    records, _ = batch(folder)
    for own, joined in zip(records_in(Path("in", base).read_bytes()), records, strict=True):
        assert joined.items() >= own.items()
        assert joined.keys() >= set(added)


def test_lotw_adds_its_confirmations(batch):
    records, messages = batch("lotw-report")
    assert column(records, "LOTW_QSLRDATE") == ["20221205", None] * 3
    assert column(records, "LOTW_QSL_RCVD") == ["Y", None] * 3
    assert "not in the log" not in messages


def test_other_peoples_claims_stay_out(batch):
    assert set(column(batch("eqsl-inbox")[0], "QSL_SENT")) == {None}


def test_a_check_report_changes_no_call(batch):
    calls = column(batch("check-report")[0], "CALL")
    assert "LZ1AAB" in calls and "LZ1AAA" not in calls


def test_a_bare_copy_yields_to_the_entry(batch):
    records, _ = batch("bare-copy")
    assert column(records, "CONTEST_ID") == ["CQ-WW-CW"] * 4
    assert column(records, "CQZ") == ["14", "15", "25", "11"]


@pytest.mark.parametrize(
    ("newer", "calls", "zone"),
    [("entry2.cbr", ["DL2BBB", "JA4DDD"], "15"), ("entry.cbr", ["DL2BBD", "JA4DXX"], "16")],
)
def test_of_two_versions_the_newer_wins(batch, rfix_cli, newer, calls, zone):
    batch("corrected-entry")
    os.utime(f"in/{newer}", (2e9, 2e9))
    messages = rfix_cli("batch", "in", "-o", "again", "-v").stderr
    records = records_in(Path("again/logbook.adi").read_bytes())
    assert (len(records), column(records, "CALL")[1:4:2], records[5]["CQZ"]) == (8, calls, zone)
    assert "for 3 QSOs" in messages and f"from {newer} were kept" in messages


def test_rounded_times_keep_their_seconds(batch):
    assert column(batch("rounded-time")[0], "TIME_ON") == ["120041", "120312", "120950"]


def test_a_county_line_stays_two_records(batch):
    assert set(column(batch("same-file")[0], "CNTY")[2:]) == {"FL,Lake", "FL,Orange"}


def test_a_band_follows_from_the_frequency(batch):
    assert column(batch("no-band")[0], "BAND") == ["60m", None]


def test_the_mode_option_can_be_followed(batch):
    assert "--digital-mode" in batch("batch-digital")[1]
    (joined,), messages = batch("batch-digital", "--digital-mode FT4")
    assert (joined["MODE"], joined["SUBMODE"], "no MODE" in messages) == ("MFSK", "FT4", False)


def test_a_lone_log_gives_adif():
    records = book(merged({"LOG.DAT": log()}, power=5))
    assert records[0] == {
        "CALL": "K0ABA",
        "QSO_DATE": "20031129",
        "TIME_ON": "1200",
        "BAND": "20m",
        "FREQ": "14.011",
        "MODE": "CW",
        "RST_SENT": "599",
        "RST_RCVD": "599",
        "SRX_STRING": "14",
        "TX_PWR": "5",
    }
    assert column(records, "CALL") == CALLS


def test_what_log_dat_deleted_stays_out():
    calls = [*CALLS[:4], "W1DEL", *CALLS[4:]]
    rows = [
        logged(c, f"12:{n:02}", f".{11 + n:03}", hz=14011000 + 1000 * n)
        for n, c in enumerate(calls)
    ]
    edited = [row.partition(" Seconds")[0] for row in rows if "W1DEL" not in row]
    result = merged({"a": lines(*rows), "b": lines(*edited)})
    assert column(book(result), "CALL") == CALLS
    assert "W1DEL at 2003-11-29 12:04 on 14015 kHz CW 14 was deleted" in said(result)


def test_a_logged_qso_that_may_be_known_is_not_added():
    result = merged({"log": log().replace(b"K3ABD", b"K3AXX"), "entry": entry()})
    assert column(book(result), "CALL") == CALLS
    assert "K3AXX at 2003-11-29 12:09 on 14014 kHz CW 14 is not added" in said(result)


@pytest.mark.parametrize(("offset", "time"), [(0, "0724"), ("auto", "1224")])
def test_a_log_on_local_time_doubles_nothing(offset, time):
    files = {"log": log(7, [*CALLS, "W1NEW"]), "entry": entry()}
    records = book(merged(files, time_offset=offset))
    assert sorted(column(records, "CALL")) == [*CALLS, "W1NEW"]
    assert [each["TIME_ON"] for each in records if each["CALL"] == "W1NEW"] == [time]
    assert (records[-1]["TIME_ON"] >= "1221", records[-1]["STATION_CALLSIGN"]) == (True, "N0CALL")


@pytest.mark.parametrize(
    ("one", "other", "count"),
    [
        ({"MODE": "FT8"}, {"MODE": "MFSK", "SUBMODE": "FT4"}, 2),
        ({"MODE": "RTTY"}, {"MODE": "PSK31"}, 2),
        ({"MODE": "PSK"}, {"MODE": "PSK", "SUBMODE": "PSK31"}, 1),
        ({"CNTY": "FL,Lake"}, {"CNTY": "FL,Orange"}, 2),
        ({"CNTY": "FL,St. Johns"}, {"CNTY": "ST JOHNS"}, 1),
        ({"SIG_INFO": "US-0001"}, {"SIG_INFO": "US-0002"}, 2),
        ({"MY_SIG_INFO": "K-0001"}, {"MY_SIG_INFO": "US-0001"}, 1),
        ({"POTA_REF": "G-0123"}, {"POTA_REF": "GB-0123"}, 1),
        ({"MY_POTA_REF": "VE-0123,VE-4882"}, {"MY_POTA_REF": "CA-4882"}, 1),
        ({"STATION_CALLSIGN": "N0CALL/P"}, {"STATION_CALLSIGN": "N0CALL"}, 1),
        ({"STATION_CALLSIGN": "N0CALL", "OPERATOR": "K0OPA"}, {"STATION_CALLSIGN": "N0CALL"}, 1),
    ],
)
def test_what_tells_two_records_apart(one, other, count):
    files = {"a": adif(*contest(**one)), "b": adif(*contest(**other))}
    assert len(book(merged(files))) == count * len(CALLS)


def test_the_most_exact_mode_is_kept():
    files = {"a": adif(*contest(MODE="PSK"), LATER), "b": adif(*contest(MODE="PSK63"))}
    first = book(merged(files))[0]
    assert "PSK63" in (first["MODE"], first.get("SUBMODE"))


def test_an_entrys_operators_are_its_station():
    multi = entry("W0CLUB").replace(b"CONTEST:", b"OPERATORS: K0OPA K0OPB\nCONTEST:")
    records = book(merged({"a": multi, "b": adif(*contest(OPERATOR="K0OPA"))}))
    assert [(each["STATION_CALLSIGN"], each["OPERATOR"]) for each in records] == [
        ("W0CLUB", "K0OPA")
    ] * 8


def test_a_confirmation_from_any_record_stands():
    files = {"a": adif(*contest(LOTW_QSL_RCVD="N"), LATER), "b": adif(*contest(LOTW_QSL_RCVD="Y"))}
    assert column(book(merged(files)), "LOTW_QSL_RCVD")[:8] == ["Y"] * 8


def test_a_state_is_not_added_to_another_country():
    files = {"a": adif(*contest(DXCC="1"), LATER), "b": adif(*contest(DXCC="291", STATE="MA"))}
    result = merged(files)
    assert set(column(book(result), "STATE")) == {None}
    assert "another country or state for" in said(result)


def test_an_entrys_correction_beats_the_export_but_not_the_logbook():
    busted = adif(*contest()).replace(b"K3ABD", b"K3ABX")
    assert book(merged({"a": busted, "b": entry()}))[3]["CALL"] == "K3ABD"
    general = busted + lines(LATER)
    assert book(merged({"a": general, "b": entry()}))[3]["CALL"] == "K3ABX"


def test_missing_has_the_users_qsos_only():
    mates = entry("K0MMM").replace(b"2003-11-29", b"2004-11-27")
    files = {"mine": adif(*contest()[:5], LATER), "entry": entry(), "log": log(), "mate": mates}
    result = merged(files)
    assert column(book(result, "missing.adi"), "CALL") == CALLS[5:]
    assert column(book(result, "missing.adi"), "FREQ") == ["14.016", "14.017", "14.018"]
    assert "8 QSOs of K0MMM, which may not be yours" in said(result)
    assert "mine: note: this is taken as your general logbook" in said(result)


def test_missing_has_no_qso_that_may_be_there():
    retyped = record(CALLS[7], TIME_ON="1240")
    result = merged({"mine": adif(*contest()[:7], retyped, LATER), "entry": entry()})
    assert book(result, "missing.adi") == []
    assert "leaves out 1 QSO that your logbook may have already" in said(result)


def test_a_log_kept_at_the_same_time_is_not_the_users():
    others = log(calls=[call.replace("K", "DL") for call in CALLS])
    result = merged({"mine": adif(*contest(), LATER), "log": others})
    assert (len(book(result)), book(result, "missing.adi")) == (17, [])
    assert "8 QSOs with no own call, which may not be yours" in said(result)


def test_an_option_picks_the_general_logbook():
    files = {"big": adif(*contest(), LATER), "small": adif(*contest()[:2])}
    assert book(merged(files), "missing.adi") == []
    assert len(book(merged(files, logbook="small"), "missing.adi")) == 7
    with pytest.raises(rfix.OptionError, match="no such file"):
        merged(files, logbook="none")


def test_with_no_general_logbook_nothing_is_missing():
    assert "missing.adi" not in merged({"a": adif(*contest()), "log": log()}).files


def test_report_options():
    files = {"a": adif(*contest()), "log": log()}
    result = merged(files, no_rst=True, rst_sent="579")
    for name in ("a", "logbook.adi"):
        assert (book(result, name)[0]["RST_SENT"], "RST_RCVD" in book(result, name)[0]) == (
            "579",
            False,
        )
