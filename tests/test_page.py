"""What the page is given to show. Its own tests, in page/test, need a browser."""

import json
import zipfile
from io import BytesIO

from helpers import ROOT, frequencies

from rfix._page import view as page

NAQP = ROOT / "fixtures/trlog/naqp-ssb"
LOG, ENTRY = ((NAQP / name).read_bytes() for name in ("LOG.DAT", "band-only.cbr"))


def run(files, power="", follows_clock=False):
    view, downloads = page.run(list(files), files.get, power, follows_clock, lambda text: None)
    return json.loads(view), downloads


def test_a_repaired_entry_is_shown_and_zipped():
    view, downloads = run({"a": LOG, "b.cbr": ENTRY})
    assert view["summary"] == "6 frequencies restored in 1 entry"
    assert [qso[-1] for qso in view["contests"][0]["qsos"]][:3] == [14255, 14255, 21301]
    archive = zipfile.ZipFile(BytesIO(downloads["rfix-results.zip"]))
    assert sorted(archive.namelist()) == ["b.cbr", "logbook.adi", "report.csv"]
    assert frequencies(archive.read("b.cbr"))[:3] == ["14255", "14255", "21301"]


def test_near_matches_are_apart_from_what_was_left():
    entry = ENTRY.replace(b"K1AAA", b"K1AAB")
    (contest,) = run({"a": LOG, "b.cbr": entry})[0]["contests"]
    assert ["K1AAB" in message["text"] for message in contest["nearMatches"]] == [True]
    assert not [message for message in contest["messages"] if "K1AAB" in message["text"]]


def test_advice_names_the_pages_settings_not_options():
    files = {"a": LOG.replace(b" 18:", b" 13:"), "b.cbr": ENTRY}
    advice = json.dumps(run(files)[0])
    assert "Follow the clock" in advice
    assert "--time-offset" not in advice
    assert run(files, follows_clock=True)[0]["summary"].startswith("6 frequencies")
    assert run(files, power="lots")[0]["error"].startswith("Power ")


def test_a_lone_entry_is_converted_and_checked():
    view, downloads = run({"b.cbr": ENTRY})
    assert downloads["b.adi"].count(b"<EOR>") == 6
    assert "robot" in view["contests"][0]["check"]["verdict"]
