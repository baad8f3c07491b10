import adif_spec
import pytest
from helpers import (
    TRLOG,
    adif,
    cabrillo,
    convert,
    kinds,
    lines,
    logged,
    qso,
    read_adif,
    record,
    said,
    truth,
)

import rfix


def test_a_whole_record():
    file = cabrillo("OPERATORS: K0OP @K0HOST", "X-" + qso("K1AAA", freq=14025, got="579 05 1"))
    assert convert(file, power=100, comment="Field test") == [
        {
            "CALL": "K1AAA",
            "QSO_DATE": "20031129",
            "TIME_ON": "1200",
            "BAND": "20m",
            "FREQ": "14.025",
            "MODE": "CW",
            "RST_SENT": "599",
            "RST_RCVD": "579",
            "STX_STRING": "4",
            "SRX_STRING": "05",
            "CQZ": "5",
            "MY_CQ_ZONE": "4",
            "TX_PWR": "100",
            "CONTEST_ID": "CQ-WW-CW",
            "STATION_CALLSIGN": "N0CALL",
            "OPERATOR": "K0OP",
            "OWNER_CALLSIGN": "K0HOST",
            "COMMENT": "Field test",
            "APP_CABRILLO_XQSO": "Y",
            "APP_CABRILLO_TRANSMITTER_ID": "1",
        }
    ]


@pytest.mark.parametrize(
    ("freq", "band", "mhz"),
    [
        ("14000", "20m", None),
        ("18100", "17m", None),
        ("24000", "12m", None),
        ("7", "40m", None),
        ("7036.9", "40m", "7.0369"),
        ("50125", "6m", "50.125"),
        ("144000", "2m", None),
        ("903", "33cm", None),
        ("1.2g", "23cm", None),
        ("10", "3cm", None),
        ("24", "1.25cm", None),
        ("123G", "2.5mm", None),
        ("LIGHT", "submm", None),
    ],
)
def test_the_freq_field(freq, band, mhz):
    (only,) = convert(cabrillo(qso("K1AAA", freq=freq)))
    assert (only["BAND"], only.get("FREQ")) == (band, mhz)


@pytest.mark.parametrize(
    ("time", "adif_time"), [("22:33", "2233"), ("19.03", "1903"), ("9:05", "0905")]
)
def test_times_as_people_type_them(time, adif_time):
    assert convert(lines(qso("K1AAA", time)))[0]["TIME_ON"] == adif_time


@pytest.mark.parametrize(
    ("mode", "options", "wanted"),
    [
        ("PH", {}, ("SSB", None)),
        ("PH", {"phone_mode": "usb"}, ("SSB", "USB")),
        ("FM", {"phone_mode": "AM"}, ("FM", None)),
        ("RY", {}, ("RTTY", None)),
        ("RY", {"digital_mode": "PSK31"}, ("PSK", "PSK31")),
        ("RY", {"digital_mode": "PSK31", "legacy": True}, ("PSK31", None)),
        ("DG", {}, (None, None)),
        ("DG", {"digital_mode": "FT4"}, ("MFSK", "FT4")),
        ("FT8", {"digital_mode": "FT4"}, ("FT8", None)),
        ("PS", {}, ("PSK", None)),
        ("CW/Digital", {}, (None, None)),
        ("DG", {"digital_mode": "NEWMODE"}, ("NEWMODE", None)),
    ],
)
def test_modes(mode, options, wanted):
    result = rfix.cabrillo_to_adif(
        cabrillo(*[qso("K1AAA", mode=mode, got="599 5")] * 2, contest="CIS-DX"), **options
    )
    first = read_adif(result.data)[0]
    assert (first.get("MODE"), first.get("SUBMODE")) == wanted
    assert any(each.level != "note" for each in result.problems) == (wanted[0] in (None, "NEWMODE"))
    assert ("--digital-mode" in said(result)) == (mode == "DG" and wanted[0] != "MFSK")


def test_every_mode_of_the_specification_can_be_named():
    for name in [*adif_spec.writable("Mode"), *adif_spec.writable("Submode")]:
        file = cabrillo(qso("K1AAA", mode="DG"), qso("K2BBB", mode="PH"), contest="CIS-DX")
        assert not rfix.cabrillo_to_adif(file, digital_mode=name, phone_mode=name).problems
        records = convert(file, digital_mode=name, phone_mode=name)
        assert [each.get("SUBMODE", each["MODE"]) for each in records] == [name] * 2


def test_legacy_writes_provinces_as_ve_prov():
    file = cabrillo(qso("VE3AAA", sent="599 MN", got="599 ON"), contest="ARRL-10")
    (only,) = read_adif(rfix.cabrillo_to_adif(file, legacy=True).data)
    assert (only["VE_PROV"], only.get("STATE")) == ("ON", None)


def test_options_are_defaults_for_what_the_exchange_lacks():
    options = {"power": 5, "rst_sent": "auto", "rst_rcvd": "559"}
    (dx,) = convert(
        cabrillo(qso("K1AAA", sent="579 KW", got="589 MA"), contest="ARRL-DX-CW"), **options
    )
    (na,) = convert(
        cabrillo(qso("K1AAA", mode="PH", sent="PAT MN", got="BOB MA"), contest="NAQP"), **options
    )
    assert (dx["TX_PWR"], dx["RST_SENT"], dx["RST_RCVD"]) == ("1000", "579", "589")
    assert (na["TX_PWR"], na["RST_SENT"], na["RST_RCVD"]) == ("5", "59", "559")


@pytest.mark.parametrize(
    ("folder", "contest", "wanted"),
    [
        ("allasian-malformed", None, ("JA1AAA", "599", "579", None, "45", None)),
        ("allasian-malformed", "AADX-CW", ("JA1AAA", "599", "579", None, "45", "45")),
        ("fqp-no-contest-tag", None, ("K4AAA", "599", "599", "1 MN", "DAD", None)),
        ("fqp-no-contest-tag", "FCG-FQP", ("K4AAA", "599", "599", "1 MN", "DAD", None)),
    ],
)
def test_posts_malformed_files(folder, contest, wanted):
    first = convert(TRLOG / folder / "band-only.cbr", contest=contest)[0]
    names = ("CALL", "RST_SENT", "RST_RCVD", "STX_STRING", "SRX_STRING", "AGE")
    assert tuple(map(first.get, names)) == wanted


def test_lines_that_give_no_record_are_named_and_counted(rfix_cli):
    bad = [qso(f"K{n}BBB", freq=1400) for n in range(9)]
    qtc = "QTC: 14000 CW 2003-11-29 1200 N0CALL 1/1 K1AAA 1100 K2BBB 1"
    run = rfix_cli("cbr2adif", "-", stdin=cabrillo(qso("K1AAA"), qso("K9CCC", "2400"), *bad, qtc))
    assert len(read_adif(run.stdout_bytes)) == 1
    assert ':5: no valid time (hhmm) in "QSO: 14000 CW 2003-11-29 2400 N0CALL' in run.stderr
    assert "and 4 more like this, on lines 11-14" in run.stderr
    assert "11 QSO lines in, 1 record out, 10 left out; 1 QTC line" in run.stderr


def test_calls_that_lotw_refuses_are_reported():
    file = cabrillo(qso("K1AAA"), qso("VP2E/DL1AAA/"), qso("RAEM"))
    assert [each["CALL"] for each in convert(file)] == ["K1AAA", "VP2E/DL1AAA", "RAEM"]
    assert kinds(rfix.cabrillo_to_adif(file)) == ["call", "call"]


def test_an_own_call_that_post_cut_comes_from_the_header():
    file = lines("CALLSIGN: VP2E/N0CALL/P", qso("K1AAA").replace("N0CALL", "VP2E/N0CAL"))
    assert convert(file)[0]["STATION_CALLSIGN"] == "VP2E/N0CALL/P"


@pytest.mark.parametrize("name", ["vhf-longlog", "ss-cw-longlog", "cqww-cw"])
def test_log_gives_hz_on_every_band(name):
    records = convert(TRLOG / name / "band-only.cbr", logs=TRLOG / name / "LONGLOG.DAT")
    assert [int(each["FREQ"].replace(".", "")) for each in records] == truth(TRLOG / name)


def test_log_gives_each_qsos_own_mode():
    trlog = lines(
        logged("K1AAA", figure=".1600", band="10", mode="FM"), logged("K4DDD", mode="DIG")
    )
    other = adif(record("K2BBB", MODE="PSK", SUBMODE="PSK31"), record("K3CCC", MODE="RTTY"))
    digital = [qso(call, mode="RY") for call in ("K2BBB", "K3CCC", "K4DDD")]
    records = convert(cabrillo(qso("K1AAA", freq=28000, mode="PH"), *digital), logs=[trlog, other])
    assert [each.get("SUBMODE", each["MODE"]) for each in records] == [
        "FM",
        "PSK31",
        "RTTY",
        "RTTY",
    ]


def test_the_chain(rfix_cli, naqp):
    (naqp / "LONGLOG.DAT").unlink()  # Cabrillo has no room for its digits
    fixed = rfix_cli("cbrfrfix", "LOG.DAT", "band-only.cbr").stdout_bytes
    assert rfix_cli("cbr2adif", "-", "--power", 100, "-o", "a.adi", stdin=fixed).exit_code == 0
    rfix_cli("cbr2adif", "band-only.cbr", "--log", "LOG.DAT", "--power", 100, "-o", "b.adi")
    assert (naqp / "a.adi").read_bytes() == (naqp / "b.adi").read_bytes()
    assert read_adif((naqp / "a.adi").read_bytes())[0]["FREQ"] == "14.255"


def test_headers_that_repeat():
    file = b"Contest: the big one\n" + cabrillo("OPERATORS: K0OP", "OPERATORS: K0TWO", qso("K1AAA"))
    (only,) = convert(file)
    assert (only["CONTEST_ID"], only.get("OPERATOR")) == ("CQ-WW-CW", None)


def test_two_contests_in_one_file_get_neithers_template():
    file = cabrillo(qso("K1AAA")) + cabrillo(qso("K2BBB"), contest="CQ-WPX-CW")
    found = [
        (each["SRX_STRING"], each.get("CQZ"), each.get("CONTEST_ID")) for each in convert(file)
    ]
    assert found == [("14", None, None)] * 2
    assert "several contests" in said(rfix.cabrillo_to_adif(file))


@pytest.mark.parametrize("got", ["BOB MA", "BOB MA 0", "FN42 X", "10A CT"])
def test_an_exchange_is_not_taken_for_a_missing_call(got):
    file = cabrillo(qso("K1AAA", sent="PAT MN", got="BOB MA"), qso("", sent="PAT MN", got=got))
    assert rfix.cabrillo_to_adif(file).summary == "2 QSO lines in, 1 record out, 1 left out"


def test_two_reports_after_the_call_need_evidence():
    (serial,) = convert(cabrillo(qso("K1AAA", sent="", got="599 599"), contest="CQ-WPX-CW"))
    (weak,) = convert(lines("CREATED-BY: TR Log POST", qso("K1AAA", sent="", got="599 229 45")))
    assert (serial.get("RST_SENT"), serial["SRX"]) == (None, "599")
    assert (weak["RST_SENT"], weak["RST_RCVD"], weak["SRX_STRING"]) == ("599", "229", "45")
