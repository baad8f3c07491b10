"""What the two rewriters change, and what they keep."""

import pytest
from helpers import adif, cabrillo, frequencies, kinds, lines, logged, qso, read_adif, record

import rfix

LOG = lines(logged("K1AAA", rest="599  579  14", hz=14025900))


@pytest.mark.parametrize(
    ("band", "hz", "old", "new"),
    [
        ("30", 10115000, "10100", "10115"),
        ("30", 10115000, "10000", "10115"),
        ("17", 18075000, "18100", "18075"),
        ("17", 18075000, "18000", "18075"),
        ("12", 24895000, "24900", "24895"),
        ("12", 24895000, "24000", "24895"),
        ("20", 14025900, "14026", "14026"),
        ("20", 14025900, "14030", "14030"),
        ("2", 144200000, "144", "144"),
        ("2", 144200000, "144000", "144000"),
    ],
)
def test_only_band_values_on_hf_are_replaced(band, hz, old, new):
    result = rfix.fix_cabrillo(
        lines(logged("K1AAA", band=band, hz=hz)), cabrillo(qso("K1AAA", freq=old))
    )
    assert frequencies(result.data) == [new]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("QSO:    14 CW", "QSO: 14025 CW"),
        ("QSO: 14    CW", "QSO: 14025 CW"),
        ("QSO: 14 CW", "QSO: 14025 CW"),
        ("QSO: 14000.0 CW", "QSO:   14025 CW"),
        ("X-QSO: 14000 CW", "X-QSO: 14025 CW"),
        ("qso:14000\tcw", "qso:14025\tcw"),
        ("QSO: 14000", "QSO: 14025"),
    ],
)
def test_columns_stay(before, after):
    rest = " 2003-11-29 1200 N0CALL 599 14000 K1AAA 599 14  "
    qtc = "QTC: 14000 CW 2003-11-29 1200 N0CALL 1/1 K1AAA 1100 K2BBB 1"
    assert rfix.fix_cabrillo(LOG, cabrillo(before + rest, qtc)).data == cabrillo(after + rest, qtc)


def test_unreadable_lines_stay_and_are_counted():
    bad = [qso("K2BBB", date="29/11/2003"), qso("K3CCC")[1:], qso(""), qso("K4DDD") + qso("K5EEE")]
    result = rfix.fix_cabrillo(LOG, cabrillo(qso("K1AAA"), *bad))
    assert result.data == cabrillo(qso("K1AAA", freq=14025), *bad)
    assert result.summary == "5 QSOs: 1 fixed, 4 unreadable"
    assert [problem.line for problem in result.problems] == [5, 6, 7, 8]


def fixed(log=LOG, options=None, **fields):
    (only,) = read_adif(rfix.fix_adif(log, adif(record(**fields)), **(options or {})).data)
    return only


@pytest.mark.parametrize("old", ["", "14", "14.000", "0", "0.000000"])
def test_an_empty_or_band_edge_freq_is_missing(old):
    assert fixed(FREQ=old)["FREQ"] == "14.025900"


def test_existing_values_stay_unless_overwritten():
    old = {"FREQ": "14.200", "TX_PWR": "5", "RST_RCVD": "339"}
    assert fixed(options={"power": 100, "rst_rcvd": "599"}, **old).items() >= old.items()
    new = fixed(options={"power": 100, "overwrite": True}, **old)
    assert (new["FREQ"], new["TX_PWR"], new["RST_RCVD"]) == ("14.025900", "100", "579")


def test_overwrite_keeps_a_more_precise_value():
    assert fixed(lines(logged("K1AAA")), {"overwrite": True}, FREQ="14.0254")["FREQ"] == "14.0254"


def test_band_and_mode_are_added_but_dig_is_not_guessed():
    assert fixed(BAND=None, MODE=None).items() >= {"BAND": "20m", "MODE": "CW"}.items()
    result = rfix.fix_adif(lines(logged("K1AAA", mode="DIG")), adif(record(MODE=None)))
    assert "MODE" not in read_adif(result.data)[0]
    assert kinds(result) == ["no-mode"]


def test_an_invalid_band_is_reported_and_matches():
    log = lines(logged("K1AAA", band="902", hz=903100000))
    result = rfix.fix_adif(log, adif(record(BAND="35CM")))
    assert read_adif(result.data)[0].items() >= {"BAND": "35CM", "FREQ": "903.100000"}.items()
    assert kinds(result) == ["invalid-band"]
    assert fixed(log, {"overwrite": True}, BAND="35CM")["BAND"] == "33cm"


def test_defaults_reach_every_record_and_the_log_comes_first():
    file = adif(record(), record("K2BBB", MODE="SSB"), record(None))
    result = rfix.fix_adif(LOG, file, power=0.5, rst_sent="auto", rst_rcvd="auto")
    assert [(r["TX_PWR"], r["RST_RCVD"]) for r in read_adif(result.data)] == [
        ("0.5", "579"),
        ("0.5", "59"),
        ("0.5", "599"),
    ]
    assert "RST_RCVD" not in fixed(options={"no_rst": True})


NEW = "<FREQ:9>14.025900"


@pytest.mark.parametrize(
    ("head", "extra", "end", "tail"),
    [
        ("", "", "<eor>", ""),
        ("<ADIF_VER:5>3.1.0<eoh:0>", "", "<eor:0>", ""),
        ("\ufeff\n", "", "<EOR>", "\n<APP_LoTW_EOF>"),
        ("made by <someone>\n<EOH>", " // remark\r\n", "<EOR>", ""),
        ("", "<COMMENT:18>a <FREQ:1>7 <EOR>b", "<EOR>", ""),
        ("", "<NAME:4>José", "<EOR>", ""),
        ("", "<NAME:5>José", "<EOR>", ""),
        ("", "<NAME:12>ЮЮЮЮЮЮ<QTH:1>x", "<EOR>", ""),
        ("", "<NAME:12>ЮЮЮЮЮЮЮ<EOR>", "<EOR>", ""),
        ("", "<NOTES:4:M>a\r\nb", "<EOR>", ""),
    ],
)
def test_adif_is_walked_by_length(head, extra, end, tail):
    body = record().removesuffix("<EOR>") + extra
    result = rfix.fix_adif(LOG, f"{head}{body}{end}{tail}".encode(), no_rst=True)
    assert result.data == f"{head}{body}{NEW}{end}{tail}".encode()
    assert result.problems == ()


@pytest.mark.parametrize(
    "damaged",
    [
        record("K2BBB").removesuffix("<EOR>"),
        record("K2BBB").replace("<MODE:2>", "<MODE:999999999999999999999>"),
        record("K2BBB").removesuffix("<EOR>") + record("K3CCC"),
    ],
    ids=["cut off", "absurd length", "lost EOR"],
)
def test_a_damaged_record_is_kept_and_reported(damaged):
    result = rfix.fix_adif(LOG, adif(record(), damaged), power=100)
    assert result.data.endswith(lines("<EOR>", damaged))
    assert result.counts == {"fixed": 1, "unreadable": 1}
    assert "unreadable" in kinds(result)


def test_a_length_that_runs_into_freq_does_not_add_a_second():
    file = adif(record(NOTES="ab", FREQ="14.025").replace("<NOTES:2>", "<NOTES:3>"))
    result = rfix.fix_adif(LOG, file, no_rst=True)
    assert (result.data, kinds(result)) == (file, ["adif-syntax"])
