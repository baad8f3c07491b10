"""QSOs outside a contest's period, and modes that a contest has given up."""

from itertools import product
from string import ascii_uppercase

import pytest
from helpers import DATA, cabrillo, qso

import rfix
from rfix.contests import catalog
from rfix.contests.periods import period_of
from rfix.model.times import parse_date

CTY = DATA / "world.dat"


def test_qsos_before_the_start_score_nothing_and_make_no_dupe(case):
    score = case("requests/out-of-period", f"score in.cbr --cty '{CTY}'").stdout
    assert score.endswith("Score: 18\n") and "leaves out 2 QSOs outside the contest" in score
    check = case("requests/out-of-period", "check in.cbr")
    assert check.exit_code == 0 and "dupe" not in check.stderr
    assert check.stderr.count("is outside the contest period, 2024-11-23 00:00 to") == 2


def test_the_rtty_roundup_has_had_only_rtty_since_2023(case):
    assert "2024.cbr:6: K2BBB: the mode" in case("requests/rtty-only", "check 2024.cbr").stderr
    for year, score in ((2024, 1), (2021, 4)):
        result = case("requests/rtty-only", f"score {year}.cbr --cty '{CTY}'")
        assert result.stdout.endswith(f"Score: {score}\n")


@pytest.mark.parametrize("dates", [["1985-11-22", "1985-11-23"], ["2024-11-16", "2024-11-17"]])
def test_where_the_period_is_in_doubt_all_qsos_count_with_a_caution(dates):
    entry = cabrillo(
        *(qso(call, date=date) for call, date in zip(["DL1AAA", "G3BBB"], dates, strict=True))
    )
    result = rfix.score_cabrillo(entry, cty=CTY)
    assert result.total.qsos == 2 and "outside the likely contest period" in result.unchecked


def test_every_scored_contest_has_a_period():
    minute = parse_date("2024-06-01")
    assert [
        t.name for t in catalog.every_template() if t.scoring and not period_of(t.name, [minute])
    ] == []


# Each is the span of a real entry, or lies in a month whose last Saturday is no full weekend.
@pytest.mark.parametrize(
    ("contest", "period"),
    [
        ("CQ-WW-CW", "2024-11-23 00:00 to 2024-11-24 23:59"),
        ("CQ-WW-CW", "2025-11-29 00:00 to 2025-11-30 23:59"),
        ("CQ-WPX-CW", "2025-05-24 00:00 to 2025-05-25 23:59"),
        ("CQ-160-CW", "2025-01-24 22:00 to 2025-01-26 21:59"),
        ("ARRL-SS-CW", "2024-11-02 21:00 to 2024-11-04 02:59"),
        ("ARRL-160", "2018-11-30 22:00 to 2018-12-02 15:59"),
        ("NAQP-RTTY", "2022-02-26 18:00 to 2022-02-27 05:59"),
        ("IARU-HF", "2025-07-12 12:00 to 2025-07-13 11:59"),
        ("CW-OPS", "2026-01-07 19:00 to 2026-01-07 19:59"),
    ],
)
def test_periods(contest, period):
    minute = parse_date(period[:10]) + 60 * int(period[11:13]) + 30
    found = period_of(contest, [minute])
    assert (found.near(minute), found.is_certain) == (period, True)


def naqp(date, hours):
    """One QSO a minute with a new station, from midnight UTC of that day on."""
    lines = [
        qso(f"K1{a}{b}{c}", f"{n // 60:02}{n % 60:02}", 14025, "CW", "PAT MN", "BOB MA", date)
        for n, (a, b, c) in zip(hours, product(ascii_uppercase, repeat=3), strict=False)
    ]
    return rfix.score_cabrillo(cabrillo(*lines, contest="NAQP-CW"), cty=CTY)


def test_most_qsos_outside_is_judged_by_all_of_them():
    # The contest ends at 06:00 on that Sunday, after 360 of these.
    assert naqp("2024-01-14", range(1000)).total.qsos == 1000
    assert naqp("2024-01-14", range(400)).total.qsos == 360


def test_the_january_naqp_is_uncertain_after_a_new_year_on_a_saturday():
    assert naqp("2028-01-16", range(400)).total.qsos == 400


def test_a_weekly_contest_has_sessions_in_every_week():
    minutes = [parse_date("2024-01-03") + 13 * 60 + week * 7 * 24 * 60 for week in range(5)]
    period = period_of("CW-OPS", minutes)
    assert period.is_certain and all(map(period.holds, minutes))


def test_a_single_mode_entry_scores_only_its_mode(case):
    score = case("defaults/single-mode", f"score in.cbr --cty '{CTY}'").stdout
    assert score.endswith("Score: 120\n") and "only CW counts" in score
