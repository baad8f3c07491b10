"""The frequency sources."""

import pytest
from helpers import adif, cabrillo, kinds, lines, logged, qso, read_adif, record, tlf_line

import rfix
from rfix.files.load import load
from rfix.formats.registry import read_log


def read(*rows):
    return read_log(load(lines(*rows)))


@pytest.mark.parametrize(
    ("band", "rest", "call", "khz"),
    [
        ("160CW ", ".832  K1AAA", "K1AAA", 1832),
        (" 75SSB", ".850A K1AAA", "K1AAA", 3850),
        (" 10FM ", ".1600 KL7EEE", "KL7EEE", 29600),
        (" 10SSB", ".1010BPY2XBB", "PY2XBB", 29010),
        (" 10SSB", ".1010B9A1A", "9A1A", 29010),
        ("  2SSB", ".2520 W0GGG", "W0GGG", 146520),
        ("432SSB", ".432100W0HHH", "W0HHH", 432100),
        ("432SSB", ".4321009A1A", "9A1A", 432100),
        ("1GHSSB", ".12961004X1AA", "4X1AA", 1296100),
        ("10GCW ", ".10368100W0HHH", "W0HHH", 10368100),
        ("  6SSB", ".-3875W6EEE", "W6EEE", 50125),
        ("  6SSB", ".000  W6EEE", "W6EEE", 0),
        (" 40CW ", ".-7000K1AAA", "K1AAA", 0),
        (" 20CW ", ".-140009A1A", "9A1A", 0),
        (" 20CW ", ".-14000 K1AAA", "K1AAA", 0),
        (" 20CW ", "1025A K1AAA", "K1AAA", 0),
        (" 20CW ", ".025  VP2E/DL1AAA/*", "VP2E/DL1AAA/", 14025),
    ],
)
def test_trlog_frequency_and_call(band, rest, call, khz):
    log = read(f"{band} 29-NOV-03 23:51 {rest:<21}599  599  05")
    assert [(each.call, each.hz) for each in log.qsos] == [(call, khz * 1000)]
    assert log.problems == []


def test_a_pushed_call_loses_the_computer_letter_that_other_lines_have():
    log = read(logged("K1AAA", figure=".025A"), logged("W0HHH", figure=".432100A", band="432"))
    assert log.qsos[1].call == "W0HHH"


@pytest.mark.parametrize(
    "line",
    [logged("K1AAA", figure=".832"), logged("K1AAA", hz=7025000), tlf_line("K1AAA", "7025.0")],
)
def test_a_frequency_outside_its_band_is_unknown_and_reported(line):
    log = read(line)
    assert log.qsos[0].hz == 0
    assert kinds(log) == ["outside-band"]


@pytest.mark.parametrize("junk", ["\x1b[32m", "\x1b&l8D\x1b(s16.6H", "Page 2 of the log"])
def test_a_qso_line_with_junk_before_it_is_reported(junk):
    log = read(logged("K1AAA"), junk + logged("K2BBB").lstrip())
    assert [(each.line, each.kind) for each in log.problems] == [(2, "unreadable-log-line")]


def test_only_damaged_qso_lines_are_reported():
    log = read(
        "2003 CQ WW Contest N0CALL",
        "\f Band    Date    Time  QSO#  Call worked   Sent Rcvd",
        " ----    ----    ----  ----  -----------   ---- ----",
        "\f" + logged("K1AAA"),
        ";" + logged("K2BBB"),
        "; 29-Nov-03 23:54 A: 20CW changed antenna",
        logged("K3CCC", time="25:00"),
        logged("K4DDD", date="31-Nov-03"),
        logged("K5EEE", band="21"),
        " 20CW  29-Nov-03 12",
        "\x1a",
    )
    assert [each.call for each in log.qsos] == ["K1AAA"]
    assert [problem.line for problem in log.problems] == [7, 8, 9, 10]


@pytest.mark.parametrize(
    ("exchanges", "reports"),
    [
        (["599  BOB         Ma", "579  SUE         Ct"], [("", ""), ("", "")]),
        (["599  A 66 EMa", " 12  B 77 Ct"], [("", ""), ("", "")]),
        (["599       FN42", "579       EN34"], [("599", ""), ("579", "")]),
        (["599  559  599", "599  599   12"], [("599", "559"), ("599", "599")]),
    ],
    ids=["sprint", "sweepstakes", "stew-perry", "serials"],
)
def test_reports_are_a_property_of_the_whole_log(exchanges, reports):
    log = read(*(logged("K1AAA", rest=rest) for rest in exchanges))
    assert [(each.rst_sent, each.rst_rcvd) for each in log.qsos] == reports


def test_one_longlog_can_hold_a_sprint_and_a_contest_with_reports():
    sprint = [logged("K1AAA", rest=f"{n:>3}  BOB", date="02-Feb-03", hz=0) for n in range(595, 600)]
    log = read(*sprint, logged("K2BBB", hz=0))
    assert [each.rst_sent for each in log.qsos] == [""] * 5 + ["599"]


@pytest.mark.parametrize(
    ("line", "hz"),
    [
        (tlf_line("K1AAA"), 14025900),
        (tlf_line("K1AAA")[:79] + "*14025.9", 14025900),
        (tlf_line("VP2E/DL1AAA/QRP"), 14025900),
        (tlf_line("K1AAA", khz=""), 0),
        (tlf_line("K1AAA", khz="14000.0"), 0),
        (tlf_line("K1AAA", khz="", exchange="QSY to 14030.0", points=""), 0),
        (tlf_line("K1AAA", number="25", points=""), 14025900),
        (tlf_line("K1AAA", khz="", number="25", points=""), 14025000),
        (tlf_line("K1AAA", khz="", number="25", points="", band="10"), 0),
        (tlf_line("K1AAA", khz="", number="25"), 0),  # a TRLog serial, padded by TLF
    ],
)
def test_tlf_frequency(line, hz):
    log = read(line)
    assert (log.format, log.qsos[0].hz, log.qsos[0].rst_rcvd) == ("tlf", hz, "579")


XLOG_HEADER = (
    "DATE           GMT     GMTEND  CALL           BAND           MODE    RST            MYRST"
)


def xlog_line(date="29 Nov 2003", band="14.025", mode="CW", sent="5994", got="57914"):
    date = date + " " * (15 - len(date.encode()))
    return f"{date}1200    1201    K1AAA          {band:<15}{mode:<8}{sent:<15}{got}"


@pytest.mark.parametrize(
    ("cell", "band", "hz"),
    [
        ("14.025", "20m", 14025000),
        ("14.025412", "20m", 14025412),
        ("14", "20m", 0),
        ("10", "30m", 0),
        ("10125", "30m", 10125000),
        ("29600", "10m", 29600000),
        ("144.2", "2m", 144200000),
        ("1.2G", "23cm", 0),
    ],
)
def test_xlog_band_column(cell, band, hz):
    (only,) = read(XLOG_HEADER, xlog_line(band=cell)).qsos
    assert (only.band.name, only.hz) == (band, hz)


def test_xlog_months_in_other_languages_and_reports_by_mode():
    log = read(
        XLOG_HEADER,
        xlog_line("01 Mär 2003"),
        xlog_line("01 déc. 2003", mode="USB", sent="594", got="5714"),
    )
    assert [str(each) for each in log.qsos] == [f"K1AAA at 2003-{m}-01 12:00" for m in ("03", "12")]
    assert [(each.rst_rcvd, each.exchange) for each in log.qsos] == [("579", "14"), ("57", "14")]


@pytest.mark.parametrize(
    ("log", "freq"),
    [
        (lines(tlf_line("K1AAA")), "14.0259"),
        (lines(XLOG_HEADER, xlog_line()), "14.025"),
        (adif(record(FREQ="14.02590", BAND=None)), "14.02590"),
        (adif(record(FREQ="14.0259", TIME_ON=None, TIME_OFF="120030")), "14.0259"),
    ],
)
def test_every_source_serves_both_rewriters(log, freq):
    assert b"QSO: 14025 " in rfix.fix_cabrillo(log, cabrillo(qso("K1AAA"))).data
    assert read_adif(rfix.fix_adif(log, adif(record())).data)[0]["FREQ"] == freq
