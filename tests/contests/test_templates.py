"""Each template: a line, and the record it gives."""

import adif_spec
import pytest
from helpers import cabrillo, convert, lines

import rfix
from rfix.contests import catalog

MA = "STATE=MA DXCC=291 CQZ=5"
MINE = "MY_STATE=MN MY_DXCC=291 MY_CQ_ZONE=4"
SERIALS = "599 001 DL1AAA 579 023 -> STX=1 SRX=23"
GRIDS = "EN34 K1AAA FN42AB -> MY_GRIDSQUARE=EN34 GRIDSQUARE=FN42AB"
AGES = "599 45 JA1AAA 579 33 -> AGE=33"
OWN_SECTION = f"{MINE} MY_ARRL_SECT=MN"
EMA = f"{MA} ARRL_SECT=EMA"
COUNTY = f"599 MN K1AAA 579 MIDMA -> {MINE} {MA} CNTY=MA,Middlesex"
# Cabrillo names, each with =ADIF_ID if that differs; the line after the own call -> its fields.
EXAMPLES = {
    "7QP NEQP": COUNTY,
    "WA-SALMON-RUN=WA-QSO-PARTY": f"599 MN K1AAA 579 MIDMA -> {MINE}",
    "AADX-CW=ALL-ASIAN-DX-CW AADX-SSB=ALL-ASIAN-DX-PHONE": AGES,
    "JARTS-WW-RTTY": AGES,
    "AP-SPRINT CQ-WPX-CW CQ-WPX-SSB CQ-WPX-RTTY": SERIALS,
    "OCEANIA-DX-CW OCEANIA-DX-SSB SAC-CW SAC-SSB": SERIALS,
    "DARC-WAEDC-CW DARC-WAEDC-SSB DARC-WAEDC-RTTY FIELDDAY-REGION-1=IARU-FIELD-DAY": SERIALS,
    "RSGB-80M-CC RSGB-NFD RSGB-SSB-FD RSGB-AFS-CW RSGB-AFS-SSB": SERIALS,
    "RSGB-160 RSGB-COMMONWEALTH RSGB-LOW-POWER": "599 001 - G3AAA 579 023 OX -> STX=1 SRX=23",
    "RSGB-21/28-CW RSGB-21/28-SSB": "599 001 G3AAA 579 023 OX -> STX=1 SRX=23",
    "RSGB-CLUB-CALLS": "599 001 G3AAA 579 023 CM RIVER CLUB 2 -> STX=1 SRX=23",
    "RSGB-IOTA": "599 001 ------ GM3AAA 579 023 EU5 -> STX=1 SRX=23 IOTA=EU-005",
    "RSGB-ROPOCO": "599 AB12CD G3AAA 579 SW1A1AA ->",
    "ARRL-10": f"599 MN XE1AAA 579 EMX -> {MINE} STATE=MEX DXCC=50 CQZ=6",
    "ARRL-RTTY TARA-RTTY": f"599 MN DL1AAA 579 023 -> {MINE} SRX=23",
    "ARRL-160": f"599 MN K1AAA 579 EMA -> {OWN_SECTION} {EMA}",
    "ARRL-DX-CW ARRL-DX-SSB": f"599 MN DL1AAA 579 KW -> {MINE} RX_PWR=1000",
    "ARRL-FD=ARRL-FIELD-DAY": f"1D MN K1AAA 10A EMA -> {OWN_SECTION} {EMA} CLASS=10A",
    "WFD": f"1H MN DL1AAA 1O DX -> {OWN_SECTION} CLASS=1O",
    "ARRL-SS-CW ARRL-SS-SSB": f"7 A 77 MN K1AAA 599 Q 01 EMA -> {OWN_SECTION} STX=7 SRX=599 "
    f"PRECEDENCE=Q CHECK=01 {EMA}",
    "ARRL-VHF-JAN ARRL-VHF-JUN ARRL-VHF-SEP ARRL-UHF-AUG CQ-VHF STEW-PERRY WW-DIGI": GRIDS,
    "BARTG-RTTY": "599 001 1200 G3AAA 579 023 1159 -> STX=1 SRX=23",
    "BARTG-SPRINT": "001 G3AAA 023 -> STX=1 SRX=23",
    "CA-QSO-PARTY": f"1 MN K6AAA 23 ALAM -> {MINE} STX=1 SRX=23 STATE=CA DXCC=291 CQZ=3 "
    "CNTY=CA,Alameda",
    "CANADA-DAY=RAC-CANADA-DAY CANADA-WINTER=RAC-CANADA-WINTER": (
        "599 001 VE7AAA 579 BC -> STX=1 STATE=BC DXCC=1 CQZ=3"
    ),
    "CQ-160-CW CQ-160-SSB": f"599 MN DL1AAA 579 14 -> {MINE} CQZ=14",
    "CQ-WW-CW CQ-WW-SSB": "599 04 K1AAA 579 05 -> MY_CQ_ZONE=4 CQZ=5",
    "CQ-WW-RTTY": f"599 04 MN K1AAA 579 03 MA -> {MINE} STATE=MA DXCC=291 CQZ=3",
    "CW-OPEN=CWOPS-CW-OPEN": "1 PAT K1AAA 23 BOB -> STX=1 SRX=23 NAME=BOB",
    "CW-OPS=CWOPS-CWT": f"PAT MN K1AAA BOB 1234 -> {MINE} NAME=BOB",
    "EUHFC=EU-HF": "599 77 DL1AAA 579 05 ->",
    "IARU-HF WRTC=": "599 07 DL1AAA 579 28 -> MY_ITU_ZONE=7 ITUZ=28",
    "ICWC-MST": "PAT 1 K1AAA BOB 23 -> STX=1 SRX=23 NAME=BOB",
    "INTERNET-SPRINT=": f"1 PAT MN K1AAA 23 BOB MA -> {MINE} STX=1 SRX=23 {MA}",
    "JIDX-CW JIDX-SSB": "599 04 JA1AAA 579 10 -> MY_CQ_ZONE=4",
    "K1USN-SST NAQP-CW NAQP-SSB NAQP-RTTY": f"PAT MN K1AAA BOB MA -> {MINE} NAME=BOB {MA}",
    "KCJ=": "599 04 JA1AAA 579 TK -> MY_CQ_ZONE=4",
    "NA-SPRINT-CW NA-SPRINT-SSB NA-SPRINT-RTTY": (
        f"1 PAT MN K1AAA 23 BOB MA -> {MINE} STX=1 SRX=23 NAME=BOB {MA}"
    ),
    "RDXC": "599 001 UA3AAA 579 MA -> STX=1",
    "SPDX=SPDXCONTEST": "599 001 SP5AAA 579 R -> STX=1 STATE=R DXCC=269",
    "WAG=DARC-WAG": "599 001 DL1AAA 579 A01 -> STX=1 DARC_DOK=A01",
    "FL-QSO-PARTY": f"599 DAD K1AAA 579 MA -> {MA} MY_STATE=FL MY_DXCC=291 MY_CQ_ZONE=5 "
    "MY_CNTY=FL,Miami-Dade",
    "MN-QSO-PARTY": f"PAT HEN K1AAA BOB MA -> NAME=BOB {MA} {MINE} MY_CNTY=MN,Hennepin",
    "PA-QSO-PARTY": f"1 MN K3AAA 23 ALL -> {MINE} STX=1 SRX=23 STATE=PA DXCC=291 CQZ=5 "
    "CNTY=PA,Allegheny",
}
BY_NAME = {name: example for names, example in EXAMPLES.items() for name in names.split()}
ALWAYS = (
    "CALL",
    "QSO_DATE",
    "TIME_ON",
    "BAND",
    "MODE",
    "STATION_CALLSIGN",
    "STX_STRING",
    "SRX_STRING",
)


def one_line(text, contest, mode="CW", date="2024-03-02"):
    return cabrillo(f"QSO: 14000 {mode} {date} 1200 N0CALL {text}", contest=contest)


def exchange_fields(record):
    skipped = (*ALWAYS, "CONTEST_ID", "RST_SENT", "RST_RCVD")
    return {
        name: value for name, value in record.items() if not name.startswith((*skipped, "APP_RFIX"))
    }


def parse(fields):
    return dict(field.split("=") for field in fields.split())


def mode_of(name):
    return {"SSB": "PH", "RTTY": "RY"}.get(name.split("-")[-1], "CW")


@pytest.mark.parametrize("names", BY_NAME)
def test_template(names):
    name, differs, adif_id = names.partition("=")
    text, _, fields = BY_NAME[names].partition(" ->")
    month = {"JAN": 1, "JUN": 6, "DAY": 7, "SEP": 9, "WINTER": 12}.get(name.split("-")[-1], 3)
    (record,) = convert(one_line(text, name, mode_of(name), f"2024-{month:02}-02"))
    assert exchange_fields(record) == parse(fields)
    assert record.get("CONTEST_ID", "") == (adif_id if differs else name)
    reports = ("599", "579") if text.startswith("599") else (None, None)
    assert (record.get("RST_SENT"), record.get("RST_RCVD")) == reports
    sent, received = text.split(f" {record['CALL']} ")
    assert record["STX_STRING"] == sent.removeprefix("599 ").rstrip(" -")
    assert record["SRX_STRING"] == received.removeprefix("579 ")


def test_every_name_finds_its_own_contest():
    for each in catalog.every_template():
        for name in (each.name, each.title, *each.aliases):
            assert each in catalog.template_named(catalog.key(name)), name
        assert catalog.find(each.name, catalog.Clues()).name == each.name


def test_no_two_contests_share_a_name():
    owners = {}
    for each in catalog.every_template():
        for name in filter(None, (each.name, each.title, each.adif_id, *each.aliases)):
            owners.setdefault(catalog.key(name), set()).add(each.family or each.title)
    assert {name: found for name, found in owners.items() if len(found) > 1} == {}


def test_the_ids_are_adifs():
    ids = {each.adif_id for each in catalog.every_template()} - {""}
    assert ids <= set(adif_spec.writable("Contest_ID"))
    assert len(ids) > 240


@pytest.mark.parametrize(
    ("header", "mode", "date", "adif_id"),
    [
        ("WAE CW", "CW", "2024-08-10", "DARC-WAEDC-CW"),
        ("WAEDC", "RY", "2024-11-09", "DARC-WAEDC-RTTY"),
        ("RSGB IOTA Contest", "CW", "2024-07-27", "RSGB-IOTA"),
        ("cq_wpx_ssb", "PH", "2024-03-30", "CQ-WPX-SSB"),
        ("CQ-WPX-SSB", "RY", "2024-02-10", "CQ-WPX-RTTY"),
        ("SAC", "CW", "2024-09-21", "SAC-CW"),
        ("SAC-", "PH", "2024-09-21", "SAC-SSB"),
        ("SAC-x7", "PH", "2024-09-21", "SAC-SSB"),
        ("RAC", "CW", "2024-12-28", "RAC-CANADA-WINTER"),
        ("RAC CANADA DAY", "CW", "2024-07-01", "RAC-CANADA-DAY"),
        ("REGION ONE FIELD DAY", "CW", "2024-06-01", "IARU-FIELD-DAY"),
        ("SPDXContest", "CW", "2024-04-06", "SPDXCONTEST"),
        ("PACC", "CW", "2024-02-10", "PACC"),
        ("CQWW WPX CW 2024", "CW", "2024-05-25", "CQ-WPX-CW"),
        ("Hungarian Contest", "CW", "2024-01-20", "HA-DX"),
        ("ARRL CW", "CW", "2024-02-17", None),
        ("CQ-WPX-160M", "CW", "2024-02-17", None),
        ("OK-OM-DX-RTTY", "RY", "2024-12-21", None),
        ("SP-DX", "RY", "2024-04-27", None),
        ("WINTER SPRINT", "CW", "2024-02-10", None),
        ("OUR CLUB NIGHT", "CW", "2024-02-10", None),
    ],
)
def test_loose_names(header, mode, date, adif_id):
    (record,) = convert(one_line("599 001 DL1AAA 599 023", header, mode, date))
    assert record.get("CONTEST_ID") == adif_id


@pytest.mark.parametrize(
    ("header", "adif_id"),
    [
        ("FCG-FQP", "FL-QSO-PARTY"),
        ("TXQP", "TX-QSO-PARTY"),
        ("DE_QSO-PARTY", "DE-QSO-PARTY"),
        ("Virginia QSO Party", "VA-QSO-PARTY"),
        ("State QSO Party - GA", "GA-QSO-PARTY"),
        ("IL-QSO-PARTY", "IL QSO PARTY"),
        ("New England QSO Party", "NEQP"),
    ],
)
def test_party_names(header, adif_id):
    assert convert(one_line("599 MN K1AAA 599 ABC", header))[0]["CONTEST_ID"] == adif_id


def test_the_date_picks_the_edition():
    (vhf,) = convert(one_line("EN34 K1AAA FN42", "ARRL-VHF-SEP", date="2024-01-20"))
    (winter,) = convert(one_line("1H MN K1AAA 1O CT", "WFD", date="2015-01-24"))
    assert (vhf["CONTEST_ID"], winter["CONTEST_ID"]) == ("ARRL-VHF-JAN", "SPAR-WINTER-FD")


def received(contest, sent, text):
    (record,) = convert(one_line(f"{sent} {text}", contest))
    fields = exchange_fields(record).items()
    return {name: value for name, value in fields if not name.startswith(("MY_", "STX", "APP_"))}


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("VE2AAA 599 PQ", "STATE=QC DXCC=1"),
        ("VO1AAA 599 NF", "STATE=NL DXCC=1"),
        ("VO2AAA 599 LB", "STATE=NL DXCC=1 CQZ=2"),
        ("VE3AAA 599 vE3", "STATE=ON DXCC=1 CQZ=4"),
        ("VY0AAA 599 NU", "STATE=NU DXCC=1"),
        ("KL7AAA 599 AK", "STATE=AK DXCC=6 CQZ=1"),
        ("KH6AAA 599 HI", "STATE=HI DXCC=110 CQZ=31"),
        ("K4AAA 599 NC", "STATE=NC DXCC=291 CQZ=5"),
        ("XE2AAA 599 NL", "STATE=NLE DXCC=50 CQZ=6"),
        ("G4AAA/W1 599 MA", MA),
        ("W1/G4AAA 599 MA", MA),
        ("K1AAA/QRP 599 MA", MA),
        ("XE1AAA 599 XE", ""),
        ("ON4AA 599 ON", ""),
        ("HI8AAA 599 HI", ""),
        ("PA/K1AAA 599 PA", ""),
        ("K1AAA/MM 599 R2", ""),
    ],
)
def test_places(text, fields):
    assert received("ARRL-10", "599 MN", text) == parse(fields)


@pytest.mark.parametrize(
    ("contest", "sent", "text", "fields"),
    [
        ("ARRL-160", "599 MN", "VE1AAA 599 MAR", "ARRL_SECT=MAR DXCC=1 CQZ=5"),
        ("ARRL-160", "599 MN", "K3AAA 599 MDC", "ARRL_SECT=MDC DXCC=291 CQZ=5"),
        ("ARRL-160", "599 MN", "K6AAA 599 CA", ""),
        ("ARRL-160", "599 MN", "DL1AAA 599", ""),
        ("ARRL-DX-CW", "599 MN", "DL1AAA 599 1TT", "RX_PWR=100"),
        ("ARRL-DX-CW", "599 MN", "DL1AAA 599 1.5K", "RX_PWR=1500"),
        ("ARRL-DX-CW", "599 MN", "DL1AAA 599 1", "RX_PWR=1"),
        ("ARRL-DX-CW", "599 MN", "DL1AAA 599 5W 1", "RX_PWR=5"),
        ("CQ-WPX-CW", "599 1", "DL1AAA 599 1", "SRX=1"),
        ("CQ-WPX-CW", "599 1", "DL1AAA 599 7 1", "SRX=7"),
        ("CQ-WPX-CW", "", "DL1AAA 599 7", "SRX=7"),
        ("CQ-WPX-CW", "599 1", "DL1AAA 599", ""),
        ("RSGB-IOTA", "599 1", "SX8T 599 1200EU174", "SRX=1200 IOTA=EU-174"),
        ("RSGB-IOTA", "599 1 NA-001", "DL1AAA 599 1", "SRX=1"),
        ("RSGB-IOTA", "599 1 NA-001", "DL1AAA 599 63 1", "SRX=63"),
        ("CW-OPEN", "1 PAT", "K1AAA BOB 23", "SRX=23 NAME=BOB"),
        ("CW-OPS", "599 PAT MN", "K1AAA 599 BOB MA", f"NAME=BOB {MA}"),
        ("NAQP-CW", "PAT MN", "DL1AAA HANS 0", "NAME=HANS"),
        ("NAQP-CW", "PAT MN", "K1AAA BOB", "NAME=BOB"),
        ("NAQP-CW", "PAT MN", "K4AAA AL", ""),
        ("STEW-PERRY", "599 EN34", "K1AAA 599 FN42", "GRIDSQUARE=FN42"),
        ("WW-DIGI", "-10 EN34", "K1AAA +01 FN42", "GRIDSQUARE=FN42"),
        ("ARRL-VHF-JAN", "EN34AB", "DL60AB JO31HI", "GRIDSQUARE=JO31HI"),
        ("IARU-HF", "599 7", "W1AW 599 ARRL", ""),
        ("WAG", "599 1", "DL1AAA 599 NM", ""),
        ("ON-QSO-PARTY", "599 MN", "VE3AAA 599 MAN", "STATE=ON DXCC=1 CQZ=4"),
    ],
)
def test_fields_go_by_shape(contest, sent, text, fields):
    assert received(contest, sent, text) == parse(fields)


@pytest.mark.parametrize("contest", ["ARRL-SS-CW", "NAQP-CW", "ARRL-VHF-JAN", "CQ-WPX-CW"])
def test_a_template_that_does_not_fit_is_dropped(contest):
    file = cabrillo(
        *(f"QSO: 14000 CW 2024-03-02 1200 N0CALL 599 04 K{n}AAA 599 05" for n in range(10)),
        contest=contest,
    )
    assert [problem.kind for problem in rfix.cabrillo_to_adif(file).problems] == ["template"]
    for record in convert(file):
        assert exchange_fields(record) == {}
        assert (record["RST_RCVD"], record["SRX_STRING"]) == ("599", "05")
        assert "CONTEST_ID" not in record


@pytest.mark.parametrize(("contest", "column"), [("NAQP-CW", 62), ("RSGB-NFD", 54), ("X", 56)])
def test_the_classic_column_decides_between_two_calls(contest, column):
    line = "QSO: 14000 CW 2024-03-02 1200 N0CALL 599 K9OLD".ljust(column - 1) + "K1AAA 599 K8OLD"
    file = lines(f"CONTEST: {contest}", line)
    assert convert(file)[0]["CALL"] == "K1AAA"
    assert convert(file, call_column=line.index("K8OLD") + 1)[0]["CALL"] == "K8OLD"


def column(contest, name, *exchanges, mode="CW", date="2024-11-23"):
    """One field of each record, for lines of "sent CALL received"."""
    rows = (f"QSO: 14000 {mode} {date} 12{n:02} N0CALL {text}" for n, text in enumerate(exchanges))
    return [each.get(name) for each in convert(cabrillo(*rows, contest=contest))]


def test_numbers_that_count_up_are_no_power():
    rows = [f"599 {n:03} K{n}AAA 599 MA" for n in range(1, 6)]
    assert column("ARRL-DX-CW", "TX_PWR", *rows) == [None] * 5
    assert column("ARRL-DX-CW", "STATE", *rows) == ["MA"] * 5
    rows = [f"599 MN DL{n}AAA 599 {n + 10}" for n in range(1, 6)]
    assert column("ARRL-DX-CW", "RX_PWR", *rows) == [None] * 5


def test_serials_are_no_zones_and_zones_no_serials():
    serials = [f"599 {n} DL{n}AAA 599 {3 * n}" for n in range(1, 6)]
    assert column("CQ-WW-CW", "CQZ", *serials) == [None] * 5
    zones = [f"599 4 DL{n}AAA 599 14" for n in range(1, 6)]
    assert (
        column("CQ-WPX-CW", "SRX", *zones)
        == column("CQ-WPX-CW", "CONTEST_ID", *zones)
        == [None] * 5
    )


def test_a_logger_that_sends_serials_spoils_only_its_own_side():
    rows = [f"599 {n:03} DL{n}AAA 599 14" for n in range(1, 6)]
    assert column("SA10M", "CQZ", *rows) == ["14"] * 5
    assert column("SA10M", "MY_CQ_ZONE", *rows) == [None] * 5


def test_reports_in_decibels_are_no_serials():
    rows = ["+22 MN K4AAA 06 ALB", "24 MN K4BBB 14 ALB", "7 MN K4CCC 6 ALB"]
    assert column("VA-QSO-PARTY", "SRX", *rows, mode="DG") == [None] * 3


def test_a_borrowed_name_gives_no_id():
    rows = [f"59 4 DL{n}AAA 59 14" for n in range(9)]
    assert column("CQ-WW-SSB", "CONTEST_ID", *rows, mode="PH", date="2025-03-08") == [None] * 9
    assert column("CQ-WW-SSB", "CQZ", *rows, mode="PH", date="2025-03-08") == ["14"] * 9


def test_a_report_glued_to_the_serial():
    rows = ["59001 DL1AAA 5912", "59002 DL2AAA 59113"]
    assert column("CQ-WPX-SSB", "SRX", *rows, mode="PH") == ["12", "113"]


@pytest.mark.parametrize(
    ("text", "state", "county"),
    [
        ("K5AAA 599 KING", "TX", "TX,King"),
        ("K7AAA 599 KING", None, None),  # or Washington's, on the same weekend
        ("K5AAA 599 WISE/DENT", "TX", None),
        ("K5AAA 599 XXXX", None, None),
        ("DL1AAA 599 WISE", None, None),
    ],
)
def test_county_codes(text, state, county):
    assert [column("TXQP", name, f"599 MN {text}")[0] for name in ("STATE", "CNTY")] == [
        state,
        county,
    ]
