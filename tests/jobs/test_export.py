import shutil

import pytest
from cabrillo.parser import parse_log_text
from helpers import (
    DATA,
    TLF,
    TRLOG,
    adif,
    convert,
    frequencies,
    kinds,
    lines,
    logged,
    qso_lines,
    record,
    said,
    tlf_line,
    truth,
)

import rfix
from rfix.contests import choice

GIT = TLF / "tlf-1.5git"


@pytest.fixture
def own_formats(tmp_path, monkeypatch):
    folder = shutil.copytree(DATA, tmp_path / "data")
    monkeypatch.chdir(folder)
    return folder


def export(log, format, sent="#", **options):
    options = {"headers": {"CATEGORY-POWER": "LOW"}} | options
    return rfix.export_cabrillo(log, format=format, call="DL0XYZ", sent=sent, **options)


@pytest.mark.parametrize(
    ("name", "sent", "contest"), [("cqww", "14", b"CQ-WW"), ("waedc", "#", b"DARC-WAEDC-RTTY")]
)
def test_tlfs_own_lines_are_reproduced(name, sent, contest):
    result = export(GIT / f"export-{name}/{name}.log", name.upper(), sent)
    assert qso_lines(result.data) == qso_lines((GIT / f"export-{name}/DL0XYZ.cbr").read_bytes())
    assert b"CONTEST: " + contest + b"\n" in result.data
    assert result.problems == ()


def test_a_users_format(own_formats):
    log = lines(
        " 10CW  23-Sep-12 08:15 0001  HB9XXX         599  599  0023 Joe               1         "
    )
    result = rfix.export_cabrillo(log, format="cwo", call="DL1JBE", sent="# Tom")
    wanted = "QSO: 28000 CW 2012-09-23 0815 DL1JBE        0001 Tom       HB9XXX        0023 Joe"
    assert qso_lines(result.data) == [wanted + " " * 6]


def test_values_are_cut_with_a_warning_but_calls_never(own_formats):
    result = export(lines(tlf_line("EA8/DL0ZZZ/P", exchange="123 JOE")), "NARROW", "ABCD")
    assert qso_lines(result.data) == ["QSO: 14025 CW 2003-11-29 1200 DL0XYZ ABC EA8/DL0ZZZ/P 12"]
    assert kinds(result).count("cut") == 3
    assert all("EA8/DL0ZZZ/P" in p.message for p in result.problems if p.kind == "cut")


def test_our_own_templates_cut_nothing():
    result = export(
        lines(tlf_line("K1AAA", exchange="1234 ALEXANDER")), "CW-OPEN", "# MAXIMILIANUS THE 2ND"
    )
    assert (
        qso_lines(result.data)[0].split()[6:]
        == "0001 MAXIMILIANUS THE 2ND K1AAA 1234 ALEXANDER".split()
    )
    assert kinds(result) == ["unfit-sent"]


def test_the_exchange_separator():
    result = export(lines(tlf_line("K1AAA", exchange="012/345")), "AGCW")
    assert qso_lines(result.data)[0].endswith("579 012  345 ")


def test_look_up_order(own_formats, tmp_path, monkeypatch):
    (tmp_path / "cabrillo.fmt").write_text("[cwo]\nQSO=TIME,4\n[CQWW]\nQSO=HISCALL,5\n")
    monkeypatch.setattr(choice, "INSTALLED", (str(tmp_path),))
    log = lines(tlf_line("K1AAA"))
    widths = [len(qso_lines(export(log, name).data)[0]) for name in ("cwo", "CQWW", "TESLA")]
    assert widths == [87, len("QSO: K1AAA"), 87]


def test_faults_in_formats(own_formats):
    log = lines(tlf_line("K1AAA"))
    with pytest.raises(rfix.RfixError, match=r'cabrillo\.fmt:12: unknown item "BOGUS"'):
        export(log, "BROKEN")
    with pytest.raises(rfix.RfixError, match="near names: NARROW"):
        export(log, "NAROW")


def test_one_format_serves_writing_and_reading(own_formats):
    data = export(lines(tlf_line("K1AAA")), "CALLS-FIRST", headers={"CONTEST": "CQ-WPX-CW"}).data
    (only,) = convert(data, format="CALLS-FIRST")
    names = ("CALL", "STATION_CALLSIGN", "FREQ", "RST_RCVD", "STX", "SRX")
    assert [only[name] for name in names] == ["K1AAA", "DL0XYZ", "14.025", "579", "1", "14"]


def test_a_dxlog_definition_serves_writing_and_reading():
    definition = DATA / "party.txt"
    log = lines(tlf_line("K1AAA", exchange="7 ERI"))
    data = rfix.export_cabrillo(log, definition=definition, call="N0CALL", sent="# HUR").data
    wanted = (
        "QSO:  14025 CW 2003-11-29 1200 N0CALL     599 001 HUR    K1AAA         579 007 ERI    "
    )
    assert qso_lines(data) == [wanted]
    assert b"CONTEST: LAKES-CW\n" in data
    (only,) = convert(data, definition=definition)
    assert (only["STX"], only["SRX"], only["SRX_STRING"]) == ("1", "7", "007 ERI")


def test_an_unknown_dxlog_item_is_an_error():
    with pytest.raises(rfix.RfixError, match=':2: unknown item "WHAT"'):
        rfix.cabrillo_to_adif(
            TLF / "input/cqww.cbr", definition=lines("CONTESTNAME=x", "CABRILLO_LINE=FREQ;WHAT")
        )


@pytest.mark.parametrize(
    ("name", "contest", "sent"),
    [
        ("arrl10-mixed", "ARRL-10", "MN"),
        ("naqp-ssb", "NAQP-SSB", "PAT MN"),
        ("vhf-longlog", "ARRL-VHF-JAN", "EN34"),
        ("sprint-cw-longlog", "NA-SPRINT-CW", "# PAT MN"),
        ("ss-cw-longlog", "ARRL-SS-CW", "# A 77 MN"),
    ],
)
def test_trlog_gives_the_same_qsos_as_post(name, contest, sent):
    ours = rfix.export_cabrillo(TRLOG / name / "LOG.DAT", format=contest, call="N0CALL", sent=sent)
    posts = convert(TRLOG / name / "band-only.cbr")
    aside = ("FREQ", "OPERATOR", "STX_STRING", "APP_CABRILLO_TRANSMITTER_ID")
    for a, b in zip(convert(ours.data), posts, strict=True):
        assert {k: a[k] for k in a if k not in aside} == {k: b[k] for k in b if k not in aside}
    assert len(parse_log_text(ours.data.decode()).qso) == len(posts)


def test_adif_supplies_call_and_exchanges():
    common = {"STATION_CALLSIGN": "N0CALL", "RST_SENT": "599", "RST_RCVD": "579", "FREQ": "14.0259"}
    file = adif(
        record("K2BBB", TIME_ON="1201", STX_STRING="599 2", SRX_STRING="579 99", SRX="8", **common),
        record(STX="1", SRX="7", CQZ="5", **common),
    )
    result = rfix.export_cabrillo(file, format="CQ-WPX-CW")
    assert qso_lines(result.data) == [
        "QSO: 14025 CW 2003-11-29 1200 N0CALL        599 1      K1AAA         579 7",
        "QSO: 14025 CW 2003-11-29 1201 N0CALL        599 2      K2BBB         579 8",
    ]


@pytest.mark.parametrize("name", ["cqww-cw", "ss-cw-longlog", "naqp-ssb"])
def test_xlog_supplies_its_exchanges(name):
    original = TRLOG / name / "band-only.cbr"
    before = convert(original)
    log = rfix.import_cabrillo(original, to="xlog").data
    after = convert(rfix.export_cabrillo(log, format=before[0]["CONTEST_ID"], call="N0CALL").data)
    names = ("CALL", "RST_SENT", "RST_RCVD", "STX_STRING", "SRX_STRING")
    assert [[r.get(n) for n in names] for r in after] == [[r.get(n) for n in names] for r in before]


def test_headers_and_version(rfix_cli):
    run = rfix_cli(
        *("export", "-", "--format", "CQ-WW-CW", "--call", "n0call", "--sent", "4\nQSO: x"),
        *("--cabrillo-version", 2, "--header", "club=A\r\nQSO: forged", "--header", "CONTEST=X=Y"),
        stdin=lines(tlf_line("K1AAA")),
    )
    head = ["START-OF-LOG: 2.0", "CALLSIGN: N0CALL", "CLUB: A  QSO: forged", "CONTEST: X=Y"]
    assert [ln for ln in run.stdout.splitlines()[:-2] if "CREATED-BY" not in ln] == head
    assert len(qso_lines(run.stdout_bytes)) == 1


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"call": "N0CALL", "sent": "4"}, "--format"),
        ({"format": "CQWW", "sent": "4"}, "--call"),
        ({"format": "CQWW", "call": "N0CALL"}, "--sent"),
        ({"format": "CQWW", "call": "N0CALL\nQSO:", "sent": "4"}, "--call"),
        ({"format": "CQWW", "call": "N0CALL", "sent": "4", "headers": {"QSO": "x"}}, "--header"),
    ],
)
def test_missing_and_bad_options(options, named):
    with pytest.raises(rfix.OptionError, match=named):
        rfix.export_cabrillo(lines(tlf_line("K1AAA")), **options)


def test_what_cannot_be_written_is_reported():
    result = export(GIT / "export-waedc/waedc.log", "CQWW")
    assert said(result).count("2 QTCs not written") == 2
    broken = export(lines(tlf_line("K1AAA"), tlf_line("K2BBB", "", band="???")), "CQWW")
    assert broken.summary == "2 QSOs in, 1 QSO line out, 1 left out"
    assert [problem.level for problem in broken.problems].count("error") == 1


def test_qtcs_survive_import_and_export(rfix_cli, tmp_path):
    rfix_cli("import", TLF / "input/waedc.cbr", "--to", "tlf", "-o", "wae.log")
    again = export(tmp_path / "wae.log", "WAEDC").data
    assert qso_lines(again) == qso_lines((TLF / "input/waedc.cbr").read_bytes())


@pytest.mark.parametrize(
    ("string", "wanted"),
    [("1200EU174", "1201 EU-174"), ("01200 EU-174", "1201 EU-174"), ("EU-174 174", "1201 EU-174")],
)
def test_srx_wins_over_the_serial_in_the_string(string, wanted):
    result = export(adif(record("SX8T", SRX_STRING=string, SRX="1201")), "RSGB-IOTA")
    assert qso_lines(result.data)[0].endswith(f" {wanted}")


def test_several_logs_give_each_qso_once():
    folder = TRLOG / "ss-cw-longlog"
    logs = [folder / "LOG.DAT", folder / "LONGLOG.DAT", folder / "LOG.DAT"]
    result = rfix.export_cabrillo(logs, format="ARRL-SS-CW", call="N0CALL", sent="# A 77 MN")
    assert frequencies(result.data) == [str(hz // 1000) for hz in truth(folder)]


def test_two_computers_keep_their_dupes():
    common = {"STATION_CALLSIGN": "N0CALL", "SRX_STRING": "5"}
    one = adif(record(**common), record("K2BBB", **common))
    other = adif(record(TIME_ON="1201", **common), record("K2BBB", FREQ="14.031", **common))
    result = rfix.export_cabrillo([one, other], format="CQ-WW-CW", sent="4")
    assert frequencies(result.data) == ["14000", "14031", "14000"]


def test_a_definition_keeps_the_transmitter():
    log = adif(record(SRX_STRING="7 ERI", APP_CABRILLO_TRANSMITTER_ID="1"))
    options = {"definition": DATA / "party.txt", "call": "N0CALL", "sent": "# HUR"}
    assert qso_lines(rfix.export_cabrillo(log, **options).data)[0].split()[-2:] == ["ERI", "1"]


@pytest.mark.parametrize(
    ("contest", "fields", "wanted"),
    [
        ("ARRL-160", {"APP_DXLOG_RCVD": "UT"}, "UT"),
        ("IARU-HF", {"APP_N1MM_HQ": "ARRL", "ITUZ": ""}, "ARRL"),
        ("NRAU-CW", {"SRX": "11", "APP_N1MM_EXCHANGE1": "BN"}, "11 BN"),
        ("TXQP", {"STATE": "TX", "CNTY": "TX,Wise"}, "WISE"),
        ("ARRL-DX-CW", {"CALL": "KH6AA", "STATE": "HI", "RX_PWR": "KW"}, "KW"),
    ],
)
def test_where_loggers_keep_the_exchange(contest, fields, wanted):
    log = adif(record("K5AAA", RST_RCVD="579", **fields))
    assert qso_lines(export(log, contest, "MN").data)[0].endswith(f"579 {wanted}")


def test_dx_from_a_us_call_survives_without_the_exchange_string():
    entry = b"CONTEST: ARRL-FD\nQSO: 14001 CW 2003-06-28 1900 N0CALL 1A MN K0AAA 1A DX\n"
    typed = rfix.cabrillo_to_adif(entry).data.replace(b"<SRX_STRING:", b"<NOTES:")
    assert qso_lines(export(typed, "ARRL-FD").data)[0].split()[-3:] == ["K0AAA", "1A", "DX"]


@pytest.mark.parametrize("named", ["LOG.DAT", "LONGLOG.DAT"])
def test_trlogs_other_files_beside_the_log_are_read(tmp_path, named):
    """LOG.TMP has the newest QSO, and K9DEL was deleted. K8OLD is of another contest."""
    calls = {"K1AAA": "12:00", "K9DEL": "12:01", "K2BBB": "12:02", "K3CCC": "12:03"}
    long = {
        c: logged(c, time, f".02{c[1]}", hz=14020000 + 1000 * int(c[1]))
        for c, time in calls.items()
    }
    old = [logged("K8OLD", date="01-Mar-03", hz=14028000)] * (named == "LOG.DAT")
    (tmp_path / "LONGLOG.DAT").write_bytes(lines(*old, *long.values()))
    for name, own in {"LOG.DAT": ("K1AAA", "K2BBB"), "LOG.TMP": ("K3CCC",)}.items():
        (tmp_path / name).write_bytes(lines(*(logged(c, calls[c], f".02{c[1]}") for c in own)))
    result = rfix.export_cabrillo(tmp_path / named, format="CQ-WW-CW", call="N0CALL", sent="4")
    assert frequencies(result.data) == ["14021", "14022", "14023"]
