"""What the page is given to show. Its own tests, in page/test, need a browser."""

import json
import re
import zipfile
from io import BytesIO

import pytest
from helpers import LISTS, ROOT, adif, frequencies, read_adif, record

import rfix
from rfix._page.session import Session

NAQP = ROOT / "fixtures/trlog/naqp-ssb"
CASES = ROOT / "fixtures/cases"
LOG, ENTRY = ((NAQP / name).read_bytes() for name in ("LOG.DAT", "band-only.cbr"))


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def run(files, power="", follows_clock=False):
    """The overview with each row's details added, and the downloads."""
    session = Session()
    overview, downloads = session.run(dict(files), {}, power, follows_clock, lambda *_: None)
    view = json.loads(overview)
    for number, contest in enumerate(view.get("contests", ())):
        contest["details"] = json.loads(session.details(number))
    return view, downloads


def steps(view):
    return [step["text"] for step in view["steps"]]


def test_a_repaired_entry_is_shown_and_zipped():
    view, downloads = run({"a": LOG, "b.cbr": ENTRY})
    assert steps(view)[0] == "6 QSOs got their frequency back."
    assert [qso["khz"] for qso in view["contests"][0]["details"]["qsos"]][:3] == [
        14255,
        14255,
        21301,
    ]
    archive = zipfile.ZipFile(BytesIO(downloads["rfix-results.zip"]))
    assert set(archive.namelist()) == {"b.cbr", "logbook.adi", *LISTS}
    assert frequencies(archive.read("b.cbr"))[:3] == ["14255", "14255", "21301"]


def test_a_qso_is_counted_once_however_many_files_have_it():
    view, _ = run({"a": LOG, "b.cbr": ENTRY, "c.adi": (NAQP / "no-freq.adi").read_bytes()})
    assert steps(view)[0].startswith("6 QSOs got")
    assert [(row["qsos"], row["fixed"], len(row["downloads"])) for row in view["contests"]] == [
        (6, 6, 2)
    ]


def test_the_example_is_the_whole_job():
    view, downloads = run(contents(ROOT / "fixtures/example"))
    mended = sum("FREQ" in each for each in read_adif(downloads["my-logbook.adi"]))
    assert steps(view)[:2] == [
        f"{mended} QSOs in your logbook got their frequency back. Save it.",
        "90 contest QSOs were never in it: save them too.",
    ]
    assert [(row["date"][:4], row["needsAttention"]) for row in view["contests"]] == [
        ("2003", True),
        ("2004", False),
        ("2004", False),
        ("2005", True),
        ("2006", False),
    ]
    assert len(set(view["names"].values())) == len(downloads)


def test_two_contests_of_one_weekend_are_two_rows():
    other = ENTRY.replace(b"NAQP-SSB", b"NA-SPRINT-SSB").replace(b"2004-01-17", b"2004-01-18")
    view, _ = run({"a": ENTRY, "b": re.sub(rb"\b([A-Z]+\d)([A-Z]{3})\b", rb"\1ZZ", other)})
    assert [row["name"] for row in view["contests"]] == ["NAQP-SSB", "NA-SPRINT-SSB"]


def test_near_matches_are_apart_from_what_was_left():
    entry = ENTRY.replace(b"K1AAA", b"K1AAB")
    details = run({"a": LOG, "b.cbr": entry})[0]["contests"][0]["details"]
    assert ["K1AAB" in message["text"] for message in details["nearMatches"]] == [True]
    assert [message for message in details["messages"] if not message["isNote"]] == []


def test_where_the_clock_would_help_the_verdict_says_so():
    files = {"a": LOG.replace(b" 18:", b" 13:"), "b.cbr": ENTRY}
    view, _ = run(files)
    assert view["steps"][0]["action"] == "follow"
    assert view["contests"][0]["needsClock"] and "clock" in view["contests"][0]["verdict"]
    assert steps(run(files, follows_clock=True)[0])[0].startswith("6 QSOs got")


def test_power_is_explained_in_the_pages_words():
    assert run({"a": LOG}, power="lots")[0]["error"].startswith("Power takes watts")


@pytest.mark.parametrize("folder", sorted(CASES.glob("*/*")), ids=lambda path: path.name)
def test_no_option_of_a_command_is_named_and_nothing_goes_wrong(folder):
    shown = json.dumps(run(contents(folder))[0])
    assert not re.findall(r"\s(?:--[a-z]+|-v\b)|could not finish|cannot be shown", shown)


def test_a_lone_entry_is_converted_and_checked():
    view, downloads = run({"b.cbr": ENTRY})
    assert downloads["b.adi"] == rfix.cabrillo_to_adif(ENTRY).data
    assert "Add this contest's log" in steps(view)[0]
    assert "robot" in view["contests"][0]["details"]["check"]["verdict"]


def test_a_lone_log_gives_its_adif():
    view, downloads = run({"LOG.DAT": LOG})
    assert "Add its Cabrillo entry" in steps(view)[0]
    assert [read_adif(downloads[name])[0]["FREQ"] for name in ("LOG.adi", "logbook.adi")] == [
        "14.255"
    ] * 2


def test_a_lone_logbook_asks_for_the_logs():
    view, _ = run({"a": adif(record(), record(QSO_DATE="20050101"))})
    assert (view["contests"], "Add the logs" in steps(view)[0]) == ([], True)


def test_entries_of_one_name_each_give_their_own_qsos():
    view, downloads = run(contents(CASES / "archive/page-same-name"))
    assert len(view["contests"]) == 3
    for row in view["contests"]:
        (path,) = (each["path"] for each in row["downloads"] if each["label"] == "Save as ADIF")
        assert read_adif(downloads[path])[0]["QSO_DATE"] == row["date"].replace("-", "")


def test_a_file_that_quotes_a_country_file_is_none():
    sql = (
        b"-- as in  Monaco:  14:  27:  EU:   43.73:    -7.40:    -1.0:  3A:\nCREATE TABLE t (a);\n"
    )
    view, _ = run({"a.sql": sql, "b.cbr": (ROOT / "fixtures/example/N0CALL.cbr").read_bytes()})
    assert view["others"] == [{"file": "a.sql", "remark": "passed over", "isTrouble": False}]
    assert "add cty.dat" in view["contests"][0]["details"]["score"]["verdict"]


def test_a_damaged_country_file_costs_only_the_score():
    files = {
        "cty.dat": b"Monaco: 14: 27: EU: 43.73: x",
        "b": (ROOT / "fixtures/example/N0CALL.cbr").read_bytes(),
    }
    details = run(files)[0]["contests"][0]["details"]
    assert details["score"]["verdict"].startswith("No score") and details["check"]
    assert "--" not in details["score"]["verdict"]
