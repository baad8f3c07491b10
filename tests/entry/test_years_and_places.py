"""A score or a check is true for that entry in its own year, or says that it is not."""

import pytest
from helpers import ROOT, cabrillo, kinds, qso, read_adif, said

import rfix

CASES = ROOT / "fixtures/cases"
WORLD = ROOT / "tests/data/world.dat"


def entry(contest, *rows, head=""):
    return cabrillo(*rows, contest=contest).replace(b"CONTEST:", f"{head}CONTEST:".encode())


@pytest.mark.parametrize(
    ("file", "score"),
    [
        ("single-band/in.cbr", 24),
        ("single-band/v2.cbr", 27),
        ("single-band-claim/in.cbr", 45),
        ("old-rules/stew-2005.cbr", 8),
        ("old-rules/iota-2008.cbr", 21),
        ("old-rules/sprint-2010.cbr", 10),
        ("old-rules/ten-2006.cbr", 16),
        ("old-rules/wpx-1997.cbr", 9),
        ("mexico-2006/in.cbr", 36),
        ("arrl-160/prefix.cbr", 36),
        ("arrl-160/state.cbr", 4),
        ("state-for-section/in.cbr", 18),
        ("portable/own.cbr", 12),
        ("portable/worked.cbr", 4),
        ("portable/lighthouse.cbr", 12),
        ("call-parts/last.cbr", 20),
        ("call-parts/lighthouse.cbr", 6),
        ("sprint-hawaii/in.cbr", 6),
        ("hq-entrant/in.cbr", 27),
        ("old-sections/2019.cbr", 18),
        ("old-sections/2024.cbr", 30),
    ],
)
def test_the_sponsors_rules_of_that_year(file, score):
    assert rfix.score_cabrillo(CASES / "score" / file, cty=WORLD).score == score


def test_n1mms_country_file_is_found_and_read():
    assert rfix.score_cabrillo(CASES / "score/n1mm-country-file/in.cbr").score == 24


@pytest.mark.parametrize("end", [b"\n", b"\r\n", b"\r"])
def test_n1mms_country_file_is_read_with_any_line_ends(end):
    folder = CASES / "score/n1mm-country-file"
    countries = end.join((folder / "wl_cty.dat").read_bytes().splitlines())
    assert rfix.score_cabrillo(folder / "in.cbr", cty=countries).score == 24


@pytest.mark.parametrize("file", ["single-band/claimed.cbr", "single-band-claim/in.cbr"])
def test_a_single_band_claim_is_not_disputed(file):
    assert "claim" not in kinds(rfix.check_cabrillo(CASES / "score" / file, cty=WORLD))


def test_a_band_in_the_header_is_passed_over_where_no_such_class_exists():
    rows = (
        qso("K1AAA", sent="PAT MN", got="BOB MA"),
        qso("K1AAA", "1201", 7000, "CW", "PAT MN", "BOB MA"),
    )
    result = rfix.score_cabrillo(entry("NAQP-CW", *rows, head="CATEGORY-BAND: 20M\n"), cty=WORLD)
    assert result.score == 2 * 2
    assert "every band counts" in result.unchecked


@pytest.mark.parametrize(("year", "is_known"), [(1990, False), (2024, True)])
def test_an_entry_older_than_the_rules_gets_a_caution_and_keeps_its_claim(year, is_known):
    file = entry("CQ-WW-CW", qso("DL1AAA", date=f"{year}-11-24"), head="CLAIMED-SCORE: 99\n")
    assert (
        f"those of {year} may differ" in rfix.score_cabrillo(file, cty=WORLD).unchecked
    ) != is_known
    assert ("claim" in kinds(rfix.check_cabrillo(file, cty=WORLD))) == is_known


def test_a_prefix_that_was_given_up_needs_a_country_file_of_its_time():
    result = rfix.score_cabrillo(CASES / "score/old-prefix/in.cbr", cty=WORLD)
    assert "a country file of the entry's time, 2003" in said(result)
    assert "the country file is of 2024" in result.unchecked


def test_the_old_ok_om_contest_had_only_czech_and_slovak_qsos():
    rows = (
        qso(call, f"120{n}", sent=f"599 {n + 1}", got=f"599 {got}", date="2005-11-12")
        for n, (call, got) in enumerate([("OK1AAA", "APA"), ("DL1AAA", "7")])
    )
    assert rfix.score_cabrillo(entry("OK-OM-DX", *rows), cty=WORLD).score == 3 * 1


def test_a_californian_counts_states_and_a_mobile_gets_a_caution():
    worked = [("ALAM", "K6AAA", "YOLO"), ("ALAM", "K1AAA", "MA"), ("NAPA", "K1AAA", "MA")]
    rows = (
        qso(call, f"120{n}", sent=f"{n + 1} {own}", got=f"7 {got}", date="2024-10-05")
        for n, (own, call, got) in enumerate(worked)
    )
    result = rfix.score_cabrillo(entry("CA-QSO-PARTY", *rows), cty=WORLD)
    assert result.score == 9 * 2
    assert "each county" in result.unchecked


@pytest.mark.parametrize(
    ("file", "passes", "words"),
    [
        ("check/robot/no-category.cbr", True, "no CATEGORY line"),
        ("check/robot/utf-16.cbr", False, "UTF-16"),
        ("check/robot/no-tag.cbr", False, ':8: "thanks to all" has no tag'),
        ("check/robot/claim.cbr", False, "not a plain number"),
        ("check/end-without-colon/in.cbr", True, "lacks its colon"),
        ("score/old-sections/2024.cbr", False, '"GTA" in the received exchange'),
        ("score/old-sections/2019.cbr", True, "CATEGORY"),
    ],
)
def test_what_a_robot_refuses_and_what_it_takes(file, passes, words):
    result = rfix.check_cabrillo(CASES / file)
    assert result.passed == passes
    assert words in "\n".join(map(str, result.problems))


@pytest.mark.parametrize("mode", ["CW", "PH", "RY", "PS"])
def test_a_name_for_all_editions_allows_all_their_modes(mode):
    line = qso("G4AAA", freq=3585, mode=mode, sent="599 1", got="599 2")
    assert rfix.check_cabrillo(entry("RSGB-AFS", line)).passed


def column(data, name):
    return [record.get(name) for record in read_adif(rfix.cabrillo_to_adif(data).data)]


def test_no_contest_id_of_an_edition_in_another_month():
    assert column(CASES / "exchange/wrong-month/in.cbr", "CONTEST_ID") == [None] * 3


@pytest.mark.parametrize("name", [b"LZ-OPEN", b"LZ-OPEN-DOMESTIC"])
def test_the_first_of_lz_opens_two_numbers_is_the_serial(name):
    data = (CASES / "exchange/two-serials/in.cbr").read_bytes().replace(b"LZ-OPEN", name)
    assert (column(data, "STX"), column(data, "SRX")) == (list("1234"), list("2539"))


def test_the_croatian_contest_has_zones_unless_the_numbers_count_up():
    assert column(CASES / "exchange/croatian-zone/in.cbr", "ITUZ") == ["8", None, "28", "45"]
    rows = (qso(f"K{n}AAA", f"120{n}", sent=f"599 {n}", got=f"599 1{n}") for n in range(1, 5))
    data = entry("9A-DX", *rows)
    assert (column(data, "ITUZ"), column(data, "SRX")) == ([None] * 4, ["11", "12", "13", "14"])
