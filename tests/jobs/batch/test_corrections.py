"""The answer `correct`, duplicates.csv, and what --fill takes from LoTW."""

import csv
import io
from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import ROOT, adif, cabrillo, lines, logged, qso, record, rows_of, said

import rfix

CASES = ROOT / "fixtures/cases/wrong"
CALLS = [f"K{n}AB{n}X" for n in range(1, 7)]
LOG = lines(*(logged(c, f"23:5{n}", f".03{n}") for n, c in enumerate(CALLS)))
LATER = record("W9ZZZ", QSO_DATE="20050101")


def corrected(paths, **options):
    asked = rfix.fix_batch(paths, **options).questions
    answers = {each.id: "correct" for each in asked if "correct" in each.choices}
    return rfix.fix_batch(paths, answers=answers, **options)


def case(folder, **options):
    return corrected(CASES / folder / "in", logbook=CASES / folder / "logbook.adi", **options)


def table(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def book(**fields):
    """The log's QSOs an hour late, and so on the next day."""
    late = (
        record(call, **{"QSO_DATE": "20031130", "TIME_ON": f"005{n}"} | fields)
        for n, call in enumerate(CALLS)
    )
    return adif(*late, LATER)


@pytest.mark.parametrize(
    ("folder", "field", "wanted"),
    [
        ("wrong-mode", "MODE", "CW"),
        ("am-as-ssb", "MODE", "AM"),
        ("ft8-as-ssb", "MODE", "FT8"),
        ("no-time-1970", "QSO_DATE", "20161126"),
        ("date-1970", "QSO_DATE", "20161126"),
        ("typed-later", "QSO_DATE", "20161126"),
        ("tenfold", "BAND", "40M"),
    ],
)
def test_a_corrected_logbook_raises_no_question_again(folder, field, wanted):
    result = case(folder)
    before = records_in((CASES / folder / "logbook.adi").read_bytes())
    after = records_in(data := result.files["logbook.adi"])
    changed = [new for old, new in zip(before, after, strict=True) if old[field] != new[field]]
    assert {each[field] for each in changed} == {wanted}
    assert all(each in records_in(result.files["changed.adi"]) for each in changed)
    files = {path.name: path.read_bytes() for path in (CASES / folder / "in").iterdir()}
    again = rfix.fix_batch(files | {"book": data}, logbook="book")
    assert {each.kind for each in again.questions} == {"add"} and "book" not in again.files
    assert again.files["missing.adi"] == result.files["missing.adi"]


def test_nothing_is_corrected_without_that_answer():
    result = rfix.fix_batch({"book": book(), "log": LOG}, time_offset="auto", overwrite=True)
    assert [each["TIME_ON"] for each in records_in(result.files["book"])[:2]] == ["0050", "0051"]


def test_the_end_moves_along_and_each_old_value_is_listed():
    result = corrected({"book": book(QSO_DATE_OFF="20031130", TIME_OFF="010130"), "log": LOG})
    first = records_in(result.files["book"])[0]
    times = [first[name] for name in ("QSO_DATE", "TIME_ON", "QSO_DATE_OFF", "TIME_OFF", "FREQ")]
    assert times == ["20031129", "2350", "20031130", "000130", "14.030"]
    also = table(result.files["changes.csv"])[0]["other_changes"]
    assert "QSO_DATE=20031129 (was 20031130) TIME_ON=2350 (was 0050)" in also


def test_mode_and_time_at_once_and_the_old_submode_goes():
    result = corrected({"book": book(MODE="SSB", SUBMODE="USB"), "log": LOG}, merge=True)
    for name in ("book", "logbook.adi"):
        first = records_in(result.files[name])[0]
        assert (first["MODE"], first["TIME_ON"], "SUBMODE" in first) == ("CW", "2350", False)


def test_the_receive_band_and_frequency_follow_the_band():
    wrong = dict.fromkeys(("BAND", "BAND_RX"), "2m") | dict.fromkeys(("FREQ", "FREQ_RX"), "144.03")
    logbook = adif(*(record(c, TIME_ON=f"235{n}", **wrong) for n, c in enumerate(CALLS)), LATER)
    first = records_in(corrected({"book": logbook, "log": LOG}).files["book"])[0]
    assert [first[name] for name in wrong] == ["20m", "20m", "14.030", "14.030"]


def test_an_entry_that_agrees_with_the_logbook_outvotes_the_log():
    entry = cabrillo(*(qso(c, f"005{n}", date="2003-11-30") for n, c in enumerate(CALLS)))
    asked = rfix.fix_batch({"book": book(), "log": LOG, "entry": entry}).questions
    assert [each.choices for each in asked] == [("yes", "no")]


def test_a_log_with_no_date_corrects_nothing():
    log = lines(*(logged(c, f"23:5{n}", f".03{n}", date="01-Jan-80") for n, c in enumerate(CALLS)))
    asked = rfix.fix_batch({"book": book(), "log": log}).questions
    assert [each.choices for each in asked] == [("yes", "no")]


def test_a_second_copy_is_listed_and_never_corrected():
    for folder, differs in (("twice-exact", False), ("twice-shifted", True)):
        result = case(folder)
        rows = table(result.files["duplicates.csv"])
        assert [(row["call"], "2 hours later" in row["differences"]) for row in rows] == [
            (row["first_call"], differs) for row in rows
        ]
        assert len(rows) == 10 and b"TIME_ON" not in result.files["changes.csv"]


def test_a_contest_that_is_there_twice_is_listed_with_no_log_of_it():
    own = [record(c, TIME_ON=f"{h}{n}0") for h in (12, 17) for n, c in enumerate(CALLS)]
    result = rfix.fix_batch({"book": adif(*own, LATER)})
    assert [row["differences"] for row in table(result.files["duplicates.csv"])] == [
        "5 hours later"
    ] * 6


def test_stations_that_are_worked_again_are_no_duplicates():
    again = [record(c, TIME_ON=f"13{n}{n % 3}") for n, c in enumerate(CALLS)]
    own = [record(c, TIME_ON=f"12{n}0") for n, c in enumerate(CALLS)]
    assert "duplicates.csv" not in rfix.fix_batch({"book": adif(*own, *again, LATER)}).files


def test_a_record_that_would_collide_is_left_and_listed():
    other = record(CALLS[0], TIME_ON="2350", STATION_CALLSIGN="K0MMM")
    logbook = book(STATION_CALLSIGN="N0CALL") + lines(other)
    log = adif(
        *(
            record(c, TIME_ON=f"235{n}", FREQ=f"14.03{n}", STATION_CALLSIGN="N0CALL")
            for n, c in enumerate(CALLS)
        )
    )
    result = corrected({"book": logbook, "log": log})
    assert [each["TIME_ON"] for each in records_in(result.files["book"])[:2]] == ["0050", "2351"]
    assert "it would then be the same as line 10" in said(result)


@pytest.fixture
def run(rfix_cli):
    """With `correct` as the answer in questions.csv, wherever that is a choice."""
    Path("old").mkdir()
    Path("old/LOG.DAT").write_bytes(LOG)

    def batch(*options):
        rfix_cli("batch", "old", "old/book.adi", "-o", "out")
        text = Path("out/questions.csv").read_text()
        Path("out/questions.csv").write_text(text.replace("t|no,no,,", "t|no,no,correct,"))
        return rfix_cli("batch", "old", "old/book.adi", "-o", "out", *options)

    return batch


def test_the_last_lines_say_what_to_send_to_lotw(run):
    Path("old/book.adi").write_bytes(book().replace(b"<EOR>", b"<LOTW_QSL_RCVD:1>Y<EOR>", 2))
    shown = run().stderr
    assert "6 QSOs got another time" in shown and "Do not import out" in shown
    assert "Send 4 corrected QSOs to LoTW again" in shown.splitlines()[-1]
    marks = ["send to LoTW again" in row["other_changes"] for row in rows_of("out/changes.csv")]
    assert marks[:6] == [False, False, True, True, True, True]


def test_in_place_and_the_backup_never_corrects_the_logbook_back(run):
    Path("old/book.adi").write_bytes(book())
    assert "book.adi.bak" in run("--in-place").stderr
    mended = Path("old/book.adi").read_bytes()
    assert records_in(mended)[0]["TIME_ON"] == "2350" and not Path("out/book.adi").exists()
    assert Path("old/book.adi.bak").read_bytes() == book()
    assert "question" not in run("--in-place").stderr
    kept = rows_of("out/earlier/changes since book.adi.bak.csv")
    assert sum("(was 20031130)" in row["other_changes"] for row in kept) == 6
    Path("old/LOG.DAT").unlink()
    assert run("--in-place").exit_code == 0 and Path("old/book.adi").read_bytes() == mended
    (asked,) = (row for row in rows_of("out/questions.csv") if "book.adi.bak" in row["question"])
    assert asked["choices"] == "yes|no"


def test_in_place_needs_a_logbook(rfix_cli):
    Path("LOG.DAT").write_bytes(LOG)
    done = rfix_cli("batch", "LOG.DAT", "--in-place")
    assert done.exit_code == 2 and "--logbook" in done.stderr


def test_the_screen_counts_the_duplicates_and_an_old_list_moves_aside(run):
    Path("old/book.adi").write_bytes(adif(LATER, LATER, record()))
    assert "Your logbook has 1 QSO twice" in run().stderr
    Path("old/book.adi").write_bytes(adif(LATER, record()))
    run()
    assert [path.parent.name for path in Path("out").rglob("duplicates.csv")] == ["earlier"]


def test_fill_takes_lotws_confirmation_and_its_entity():
    found = records_in(case("lotw-over-n", fill=True).files["logbook.adi"])
    confirmed = [each for each in found if each.get("LOTW_QSL_RCVD") == "Y"]
    assert [(e["DXCC"], e["QSL_RCVD"], e["LOTW_QSLRDATE"]) for e in confirmed] == [
        (entity, "N", "20161205") for entity in ("230", "503", "223")
    ]
