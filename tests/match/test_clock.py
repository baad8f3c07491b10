"""Following a log's clock, and what is said about it."""

import random

import pytest
from helpers import cabrillo, frequencies, kinds, lines, logged, qso, said

import rfix

CALLS = [f"K{n % 10}A{chr(65 + n // 10)}" for n in range(120)]


def log(times, date="29-Nov-03"):
    pairs = enumerate(zip(CALLS, times, strict=False))
    rows = (
        logged(call, f"{m // 60:02}:{m % 60:02}", f".{n + 1:03}", date=date)
        for n, (call, m) in pairs
    )
    return lines(*rows)


def entry(times):
    return cabrillo(
        *(qso(call, f"{m // 60:02}{m % 60:02}") for call, m in zip(CALLS, times, strict=False))
    )


TRUE = range(13 * 60 + 43, 13 * 60 + 83)
ALL = [str(14001 + n) for n in range(40)]


def test_a_jump_is_followed_on_request_and_told_once():
    files = log([m - 60 * (m <= 14 * 60 + 2) for m in TRUE]), entry(TRUE)
    usual, auto = rfix.fix_cabrillo(*files), rfix.fix_cabrillo(*files, time_offset="auto")
    assert frequencies(usual.data) == ["14000"] * 20 + ALL[20:]
    assert kinds(usual) == ["time-offset"]
    assert "to match 20 more QSOs, use --time-offset auto" in said(usual)
    assert (frequencies(auto.data), auto.counts) == (ALL, {"fixed": 20, "near": 20})
    assert kinds(auto) == ["clock"]
    assert "ran 60 minutes behind until 14:02" in said(auto)


def test_a_wrong_date_is_followed_if_the_whole_log_shows_it():
    files = log(TRUE, date="01-Jan-80"), entry(TRUE)
    assert frequencies(rfix.fix_cabrillo(*files, time_offset="auto").data) == ALL
    with pytest.raises(rfix.RfixError, match=r"the log 1980-01-01; .*--time-offset auto"):
        rfix.fix_cabrillo(*files)


@pytest.mark.parametrize("date", ["29-Nov-02", "29-Nov-03"])
def test_the_same_stations_at_other_times_are_another_log(date):
    times = random.Random(1).sample(range(600, 1200), len(CALLS))
    with pytest.raises(rfix.RfixError, match="no QSO in common"):
        rfix.fix_cabrillo(log(times, date), entry(range(600, 1200, 5)), time_offset="auto")


def test_auto_finds_a_retyped_time_by_its_place_in_the_order():
    times = list(range(600, 1400, 20))
    files = log([m + 9 * (m == 700) for m in times]), entry(times)
    assert "to match 1 more" in said(rfix.fix_cabrillo(*files))
    assert frequencies(rfix.fix_cabrillo(*files, time_offset="auto").data) == ALL


def test_only_auto_or_minutes_will_do(rfix_cli, naqp):
    assert rfix_cli("cbrfrfix", "LOG.DAT", "band-only.cbr", "--time-offset", "x").exit_code == 2
    with pytest.raises(rfix.OptionError):
        rfix.fix_cabrillo("LOG.DAT", "band-only.cbr", time_offset="soon")
