"""What the page shows of the changes, the contests and the files."""

import csv
import re
from collections import Counter

import pytest
from archives import harms, papers
from helpers import ROOT, adif, read_adif, record
from page.visiting import all_text, alone, choices, chosen, offers, questions, review, visit

import rfix

NAQP = ROOT / "fixtures/trlog/naqp-ssb"
CASES = ROOT / "fixtures/cases"
EXAMPLE = ROOT / "fixtures/example"
LOG, ENTRY = ((NAQP / name).read_bytes() for name in ("LOG.DAT", "band-only.cbr"))


def contests(files):
    return review(visit(alone(files)))["contests"]


def saved(page, row, label):
    (path,) = (each["path"] for each in row["details"]["downloads"] if each["label"] == label)
    return page.download(path)


def test_a_qso_is_counted_once_however_many_files_have_it():
    page = visit(alone({"a": LOG, "b.cbr": ENTRY, "c.adi": (NAQP / "no-freq.adi").read_bytes()}))
    assert page.state()["counts"] == {"fixed": 6, "right": 0, "left": 0}
    (row,) = review(page)["contests"]
    labels = [each["label"] for each in row["details"]["downloads"]][:2]
    assert (row["qsos"], row["fixed"], labels) == (6, 6, ["Repaired Cabrillo", "Repaired ADIF"])
    assert [qso["khz"] for qso in row["details"]["qsos"]][:3] == [14255, 14255, 21301]


def test_the_example_has_five_contests_and_no_two_downloads_of_one_name():
    page = visit(chosen(EXAMPLE))
    assert [
        (row["date"][:4], row["isContest"], row["left"]) for row in review(page)["contests"]
    ] == [
        ("2003", True, 10),
        ("2004", True, 0),
        ("2004", True, 0),
        ("2005", True, 40),
        ("2006", True, 0),
    ]
    names = [each["name"] for each in offers(page)]
    assert len(set(names)) == len(names)


def test_the_list_of_changes_is_changes_csv_and_can_be_searched():
    page = visit(chosen(EXAMPLE))
    review(page)
    rows = list(csv.DictReader(page.download("changes.csv").decode("utf-8-sig").splitlines()))
    shown = [row for at in range(0, len(rows), 100) for row in page.changes("", False, at)["rows"]]
    assert [row["call"] for row in shown] == [row["call"] for row in rows]
    found = page.changes("g3zjq 2003-11", False, 0)["rows"]
    assert [(row["before"], row["after"]) for row in found] == [
        ("", "3.545 MHz"),
        ("3500 kHz", "3545 kHz"),
    ]
    assert page.changes("", True, 0)["total"] == 50 + 10 + 40  # the logbook's, and two entries'


@pytest.mark.parametrize(
    "typed", ["2004-01-17", "20040117", "17.01.2004", "17.1.2004", "1/17/2004"]
)
def test_the_search_finds_an_unchanged_qso_by_any_form_of_its_date(typed):
    page = visit(alone({"a": LOG, "b.cbr": ENTRY.replace(b"QSO: 14000", b"QSO: 14255", 1)}))
    (row,) = page.changes(f"k1aaa {typed}", False, 0)["rows"]
    assert (row["call"], row["what"]) == ("K1AAA", "right already")


def test_a_row_that_was_left_shows_the_logs_frequency():
    page = visit(alone({"a": LOG, "b.cbr": ENTRY.replace(b"QSO: 14000", b"QSO: 14200", 1)}))
    (row,) = page.changes("", True, 0)["rows"]
    assert row["before"] == "14200 kHz" and row["what"].endswith("(14255 kHz in a)")


def assert_contests_add_up(sound, folder):
    records, _ = harms.harmed(sound, [*harms.COMMON, "another band"], "by time", seed=1)
    book = folder / papers.LOGBOOK
    book.write_bytes(papers.adif("Logbook program", [(None, each.fields) for each in records]))
    page = visit(chosen(folder, book))
    every_other = [each for each in questions(page.state()) if len(each["choices"]) == 3][::2]
    for answers in ({}, {each["id"]: "yes" for each in every_other}):
        page.choose(choices(answers))
        found = review(page)
        rows = csv.DictReader(page.download("changes.csv").decode("utf-8-sig").splitlines())
        own = [row for row in rows if row["file"] == book.name]
        fixed = Counter(row["call"] for row in own if row["outcome"] in ("fixed", "near"))
        left = sum(row["outcome"] not in ("fixed", "near", "unchanged") for row in own)
        dots = (qso for row in found["contests"] for qso in row["details"]["qsos"])
        assert Counter(qso["call"] for qso in dots if qso["state"] == "fixed") == fixed
        assert sum(row["fixed"] for row in found["contests"]) == fixed.total()
        assert sum(row["left"] for row in [*found["contests"], found["everyday"]]) == left
        assert not any("no radio" in row["verdict"] for row in found["contests"])
        assert not any(row["date"] < "1980" for row in found["contests"])
    assert fixed and left
    return found["contests"]


def test_the_contests_add_up_to_changes_csv(tmp_path):
    assert_contests_add_up(harms.invented(1, tmp_path, contests=16), tmp_path)


def test_a_real_years_contests_add_up_and_each_has_its_check(corpus, tmp_path):
    rows = assert_contests_add_up(harms.of_a_real_year(corpus / "year", tmp_path), tmp_path)
    assert len(rows) == 63 and all(row["details"]["check"]["verdict"] for row in rows)


def test_two_contests_of_one_weekend_are_two_rows():
    other = ENTRY.replace(b"NAQP-SSB", b"NA-SPRINT-SSB").replace(b"2004-01-17", b"2004-01-18")
    rows = contests({"a": ENTRY, "b": re.sub(rb"\b([A-Z]+\d)([A-Z]{3})\b", rb"\1ZZ", other)})
    assert [row["name"] for row in rows] == ["NAQP-SSB", "NA-SPRINT-SSB"]


def test_only_a_contest_is_called_one():
    everyday = adif(*(record(QSO_DATE=f"20210{n}01", MODE="FT8") for n in range(1, 7)))
    park = adif(record(QSO_DATE="20220601", CONTEST_ID="POTA", FREQ="14.285"))
    rows = contests({"wsjtx_log.adi": everyday, "park.adi": park, "b.cbr": ENTRY})
    assert [(row["name"], row["isContest"]) for row in rows] == [
        ("NAQP-SSB", True),
        ("park.adi", False),
    ]


def test_near_matches_are_apart_from_what_was_left():
    details = contests({"a": LOG, "b.cbr": ENTRY.replace(b"K1AAA", b"K1AAB")})[0]["details"]
    assert ["K1AAB" in message["text"] for message in details["nearMatches"]] == [True]
    assert [message for message in details["messages"] if not message["isNote"]] == []


def test_a_wrong_clock_is_a_question():
    page = visit(alone({"a": LOG.replace(b" 18:", b" 13:"), "b.cbr": ENTRY}))
    (question,) = questions(page.state())
    assert (
        "6 QSOs seem to be in b.cbr and in a, but in a they are 5 hours earlier"
        in question["sentence"]
    )
    assert "6 QSOs at another time: see the questions" in review(page)["contests"][0]["verdict"]
    assert page.choose(choices({question["id"]: "yes"}))["counts"]["fixed"] == 6
    assert review(page)["contests"][0]["fixed"] == 6


def test_trlogs_files_are_not_named_for_another_loggers_log():
    shown = all_text(visit(chosen(*(CASES / "use/tlf-no-radio").iterdir())))
    assert "no radio" in shown and "LONGLOG" not in shown


def test_a_lone_entry_is_converted_and_checked():
    page = visit(alone({"b.cbr": ENTRY}))
    (row,) = review(page)["contests"]
    assert saved(page, row, "As ADIF") == rfix.cabrillo_to_adif(ENTRY).data
    assert "Add their log" in row["verdict"] and "robot" in row["details"]["check"]["verdict"]


def test_a_lone_log_gives_its_adif():
    page = visit(alone({"LOG.DAT": LOG}))
    (row,) = review(page)["contests"]
    assert "Add its Cabrillo entry" in row["verdict"]
    for data in (saved(page, row, "As ADIF"), page.download("logbook.adi")):
        assert read_adif(data)[0]["FREQ"] == "14.255"


def test_entries_of_one_name_each_give_their_own_qsos():
    page = visit(chosen(CASES / "archive/page-same-name"))
    rows = review(page)["contests"]
    assert len(rows) == 3
    for row in rows:
        assert read_adif(saved(page, row, "As ADIF"))[0]["QSO_DATE"] == row["date"].replace("-", "")


def test_a_file_that_quotes_a_country_file_is_none():
    sql = (
        b"-- as in  Monaco:  14:  27:  EU:   43.73:    -7.40:    -1.0:  3A:\nCREATE TABLE t (a);\n"
    )
    page = visit(alone({"a.sql": sql, "b.cbr": (EXAMPLE / "N0CALL.cbr").read_bytes()}))
    assert page.state()["files"]["/a.sql"] == {"what": "other, passed over", "hasQsos": False}
    assert "add cty.dat" in review(page)["contests"][0]["details"]["score"]["verdict"]


def test_a_damaged_country_file_costs_only_the_score():
    files = {"cty.dat": b"Monaco: 14: 27: EU: 43.73: x", "b": (EXAMPLE / "N0CALL.cbr").read_bytes()}
    details = contests(files)[0]["details"]
    assert details["score"]["verdict"].startswith("No score") and details["check"]
    assert "--" not in details["score"]["verdict"]
