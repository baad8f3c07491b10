"""The folders of fixtures/cases/exchange, each through its command."""

import re
from pathlib import Path

import adif_spec
import pytest
from helpers import ROOT, qso_lines, read_adif

import rfix


@pytest.mark.parametrize(
    ("folder", "arguments", "columns", "message"),
    [
        ("glued-call", "in.cbr", {"CALL": "RA3BBB UY5CCC K1AAA"}, ""),
        ("glued-call", "one.cbr", {}, "one.cbr:5: KV456RA3BBB may be an exchange and a call"),
        ("call-as-exchange", "in.cbr", {"CALL": "HA6ZA SA0ZZC OM2ZE"}, ""),
        ("cw-u", "in.cbr", {"MODE": "CW"}, ""),
        ("cw-u", "rprt.cbr", {"MODE": "-"}, 'rprt.cbr:4: the mode "RPRT" is unknown'),
        ("cut-island", "in.cbr", {"IOTA": "- - - -", "SRX": "172 173 12 15"}, '"EU1" does not fit'),
        ("slashed-zero", "worked.cbr", {"CALL": "W0AAA W0BBB K1CCC"}, ""),
        ("slashed-zero", "own.cbr", {"STATION_CALLSIGN": "N0CALL N0CALL"}, ""),
        ("zone-and-state", "in.cbr", {"CQZ": "5 14 4", "STATE": "GA - ON"}, ""),
        ("wrapped-line", "in.cbr", {"ARRL_SECT": "EMA - EWA"}, 'in.cbr:6: "Wny" has no tag'),
        ("near-name", "cq160.cbr", {"CONTEST_ID": "CQ-160-SSB"}, ""),
        ("near-name", "spdx.cbr", {"CONTEST_ID": "SP-DX-RTTY " * 3, "STATE": "- - -"}, ""),
        ("full-name", "cqww.cbr", {"CONTEST_ID": "CQ-WW-CW", "CQZ": "15"}, ""),
        ("full-name", "tqp.cbr", {"CONTEST_ID": "TX-QSO-PARTY", "MY_CNTY": "TX,Hays"}, ""),
        ("db-reports", "in.cbr", {"SRX": "- " * 4, "STX": "- " * 4, "STATE": "TX - MN FL"}, ""),
        ("psk-contest", "in.cbr", {"MODE": "PSK", "SUBMODE": "PSK63"}, ""),
        ("ry-and-dg", "in.cbr --digital-mode FT8", {"MODE": "RTTY FT8"}, ""),
        ("county", "in.cbr", {"STATE": "KS KS", "CNTY": "KS,Sedgwick KS,Johnson"}, ""),
        ("band-2.4g", "in.cbr", {"BAND": "13cm 2m"}, ""),
        ("wrong-reason", "mode.cbr", {"CALL": "HB9ZZB"}, 'the mode "HELL-FIXME" is unknown'),
        ("wrong-reason", "nofreq.cbr", {}, "the frequency is missing"),
    ],
)
def test_cbr2adif(case, folder, arguments, columns, message):
    run = case(f"exchange/{folder}", f"cbr2adif {arguments}")
    assert message in run.stderr
    records = read_adif(run.stdout_bytes) if run.stdout else []
    for each in records:
        adif_spec.validate(each)
    for name, wanted in columns.items():
        assert [each.get(name, "-") for each in records] == wanted.split()


@pytest.mark.parametrize(
    ("folder", "arguments", "wanted"),
    [
        ("cw-u", "log.adi CQ-WPX-CW", ["599 1 DL1AAA 599 14"]),
        ("split-exchange", "cqp.adi CA-QSO-PARTY", ["35 MN K6AAA 17 ALAM"]),
        ("split-exchange", "ss.adi ARRL-SS-CW", ["35 B 77 MN K1AAA 17 A 66 EMA"]),
        (
            "split-exchange",
            "iota.adi RSGB-IOTA",
            ["599 2 EU-005 EI2CCC 599 13 EU-115", "599 3 EU-005 DL1AAA 599 14 ------"],
        ),
        ("n1mm-fields", "fd.adi ARRL-FD --sent '1D MN'", ["1D MN K1AAA 3A CT"]),
        (
            "n1mm-fields",
            "ss.adi ARRL-SS-SSB --sent '# A 77 MN'",
            ["0007 A 77 MN K9AAA 321 U 05 IN"],
        ),
        ("report-in-string", "log.adi MI-QSO-PARTY", ["599 MN K4AAA 599 ORA"]),
        (
            "empty-field",
            "iota.adi RSGB-IOTA",
            ["599 1 ------ G4AAA 599 12 EU-005", "599 2 ------ OK1BBB 599 34 ------"],
        ),
        (
            "empty-field",
            "cqww-rtty.adi CQ-WW-RTTY",
            ["599 14 DX K1AAA 599 5 MA", "599 14 DX OK1BBB 599 15 DX"],
        ),
        ("island-form", "log.adi RSGB-IOTA", ["599 1 NA-076 G4AAA 599 4 EU-005"]),
        ("long-grid", "log.adi ARRL-VHF-JAN", ["CM87 N6ZZB CM87"]),
    ],
)
def test_export(case, folder, arguments, wanted):
    run = case(f"exchange/{folder}", "export " + arguments.replace(" ", " --format ", 1))
    assert [" ".join(line.split()[6:]) for line in qso_lines(run.stdout_bytes)] == wanted
    assert "no CATEGORY line" in run.stderr
    assert not re.search(r"\.adi:\d", run.stderr)


def test_marks_and_modes_of_an_export(case):
    run = case("exchange/not-claimed", "export log.adi --format CQ-WW-CW --sent 4")
    assert [line.split()[0] for line in qso_lines(run.stdout_bytes)] == ["X-QSO:"] * 3
    run = case("exchange/rsgb-psk", "export log.adi --format RSGB-80M-CC")
    assert qso_lines(run.stdout_bytes)[0].split()[2] == "PS"


def test_strangers_in_an_export(case):
    arguments = "export log.adi --format CQ-WW-CW --strict --header CATEGORY-POWER=LOW"
    run = case("exchange/mixed-contests", arguments)
    assert run.exit_code == 3
    assert re.search(r"log.adi:3: .* made by W0AAA, not N0CALL", run.stderr)
    assert re.search(r"log.adi:4: .* is of NAQP-CW", run.stderr)
    assert re.search(r'log.adi:4: K1AAA: "BOB MA" in the received', run.stderr)


def test_xlog_keeps_any_number_in_stx_and_srx():
    result = rfix.export_cabrillo(ROOT / "fixtures/xlog/cqww.adi", format="CQ-WW-CW", call="N0CALL")
    zones = [(int(line.split()[7]), int(line.split()[10])) for line in qso_lines(result.data)]
    assert zones == [(4, 14), (4, 25)]


@pytest.mark.parametrize(
    ("file", "faults", "notes"),
    [
        ("check-header/start-late", ["frame"] * 2, []),
        ("check-header/category", ["category"] * 2, []),
        ("check-header/monoband", [], ["category"]),
        ("check-header/multi-two", [], ["transmitter"]),
        ("check-lines/modes", ["mode"] * 3, []),
        ("check-lines/swapped", ["sent", "received"] * 2, []),
        ("check-lines/order", ["own-call"], ["order", "report", "date", "period"]),
        ("check-lines/vhf-rst", [], ["report"]),
        ("mobile/mobile", [], []),
        ("mobile/fixed", [], ["dupe"]),
        ("slashed-zero/worked", ["call"], []),
        ("zone-and-state/in", ["received"] * 3, []),
    ],
)
def test_check(file, faults, notes):
    path = ROOT / f"fixtures/cases/exchange/{file}.cbr"
    problems = rfix.check_cabrillo(path).problems
    assert [each.kind for each in problems if each.level == "error"] == faults
    noted = [each.kind for each in problems if each.level == "note" and each.kind != "contest"]
    assert noted == notes + ["no-category"] * (b"CATEGORY" not in path.read_bytes())


def test_xlog_needs_the_digital_mode(case):
    assert "--digital-mode" in case("exchange/xlog-dg", "import in.cbr --to xlog").stderr
    run = case("exchange/xlog-dg", "import in.cbr --to xlog --digital-mode FT8")
    assert [line.split()[6] for line in run.stdout.splitlines()[1:]] == ["RTTY", "FT8"]


def test_xlog_keeps_its_widths_and_nothing_is_lost(case):
    log = case("exchange/xlog-width", "import in.cbr --to xlog").stdout_bytes
    assert log.splitlines()[0] == Path("xlog-saved.xlog").read_bytes().splitlines()[0].rstrip()
    for data in (log, Path("rfix-wrote.xlog").read_bytes()):
        again = rfix.export_cabrillo(data, format="NA-SPRINT-CW", call="N0CALL").data
        assert qso_lines(again)[1].split()[-3:] == ["104", "CHRISTOPHER", "NY"]
