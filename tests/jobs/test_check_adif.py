import re

import pytest
from helpers import adif, record

import rfix


def found(*records):
    return [(each.kind, each.level) for each in rfix.check_adif(adif(*records)).problems]


def test_each_impossible_value_is_named(case):
    run = case("defaults/impossible-values", "check -v logbook.adi")
    lines = [int(line) for line in re.findall(r"logbook.adi:(\d+):", run.stderr)]
    notes = [int(line) for line in re.findall(r"logbook.adi:(\d+): note", run.stderr)]
    assert (run.exit_code, lines, notes) == (3, list(range(8, 21)), [9, 10, 19, 20])


@pytest.mark.parametrize(
    ("fields", "kind"),
    [
        ({"QSL_RCVD": "X"}, "field-QSL_RCVD"),
        ({"QSLRDATE": "20230230"}, "field-QSLRDATE"),
        ({"TIME_OFF": "2460"}, "field-TIME_OFF"),
        ({"TX_PWR": "100W"}, "field-TX_PWR"),
        ({"MODE": "PHONE"}, "field-MODE"),
        ({"MODE": "USB"}, "mode"),
        ({"MODE": None}, "mode"),
        ({"BAND": None}, "band"),
        ({"BAND": None, "FREQ": "15.000"}, "frequency"),
        ({"FREQ": "14.025", "BAND_RX": "2m", "FREQ_RX": "435.1"}, "frequency"),
        ({"SAT_NAME": "AO-91", "PROP_MODE": "ES"}, "satellite"),
        ({"TIME_ON": None}, "unreadable"),
    ],
)
def test_faults(fields, kind):
    assert found(record(**fields)) == [(kind, "error")]


def test_what_is_allowed_gives_no_message():
    first = record(FREQ="14.000", NAME="Jo <3", APP_X_Y="?", QSL_RCVD="", BAND="20M", MODE="cw")
    split = record("K2BBB", FREQ="14.025", FREQ_RX="14.027", MODE="SSB", SUBMODE="USB")
    assert found(first, split, record(TIME_ON="1300")) == []


def test_a_file_that_is_cut_off_fails(rfix_cli):
    assert rfix_cli("check", "-", stdin=adif(record(), record("K2BBB"))[:-9]).exit_code == 3


def test_an_option_for_entries_is_refused(rfix_cli):
    run = rfix_cli("check", "-", "--contest", "CQ-WW-CW", stdin=adif(record()))
    assert run.exit_code == 2 and "--contest is for Cabrillo" in run.stderr


def test_adifs_own_test_file_has_no_fault_of_type_or_list(corpus):
    (path,) = corpus.glob("adif/ADIF_*_test_QSOs*.adi")
    kinds = {problem.kind for problem in rfix.check_adif(path).problems}
    assert {kind for kind in kinds if kind.startswith("field-") or kind == "mode"} == set()
