"""Small logbooks that are wrong in more than frequency. VK2NEW is the one QSO that each lacks."""

import re
from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import ROOT, adif, record, said

import rfix

CASES = ROOT / "fixtures/cases/wrong"
NEW = "VK2NEW"


def batch(folder, say_yes=False):
    paths, logbook = CASES / folder / "in", CASES / folder / "logbook.adi"
    result = rfix.fix_batch(paths, logbook=logbook)
    answers = {q.id: "yes" for q in result.questions if q.kind in ("clock", "mode")}
    return rfix.fix_batch(paths, logbook=logbook, answers=answers) if say_yes else result


def offered(result, name="CALL"):
    return [each[name] for each in records_in(result.files.get("missing.adi", b""))]


def before(folder):
    return records_in((CASES / folder / "logbook.adi").read_bytes())


def mended(result, folder):
    (place,) = [row.output for row in result.rows if row.file == "logbook.adi"]
    return records_in(result.files[place]) if place else before(folder)


def logged_khz(folder):
    """By call, read from the case's own files with no help from rfix."""
    text = "".join(path.read_text() for path in sorted((CASES / folder / "in").iterdir()))
    found = {c: int(k) for k, c in re.findall(r"QSO: +(\d+) .* 59+ +\S+ +(\w+) +59", text)}
    found |= {
        c: round(1000 * float(f)) for c, f in re.findall(r"<CALL:\d>(\w+).*<FREQ:\d>([\d.]+)", text)
    }
    for band, khz, call in re.findall(r"(\d0)CW .* \.(\d{3}) +(\w+)", text):
        found[call] = {"40": 7000, "20": 14000}[band] + int(khz)
    return found


@pytest.mark.parametrize(
    ("folder", "kind", "fact"),
    [
        ("wrong-mode", "mode", "have the mode SSB, but CW in"),
        ("wrong-mode-part", "mode", "have the mode CW, but RTTY in"),
        ("am-as-ssb", "mode", "have the mode SSB, but AM in"),
        ("ft8-as-ssb", "mode", "have the mode SSB, but FT8 in"),
        ("no-time-1970", "clock", "logbook.adi has no times"),
        ("no-time-0000", "clock", "logbook.adi has no times"),
        ("date-1970", "clock", "logbook.adi has no date"),
        ("typed-later", "clock", "at other times"),
        ("local-time", "clock", "1 hour earlier or 2 hours earlier"),
        ("twice-shifted", "clock", "the second time they are 2 hours later"),
    ],
)
def test_a_difference_is_a_question_and_yes_brings_the_frequencies(folder, kind, fact):
    waiting, decided = batch(folder), batch(folder, say_yes=True)
    (question,) = [each for each in waiting.questions if each.kind != "add"]
    assert (question.kind, question.default, fact in question.question) == (kind, "no", True)
    assert offered(waiting) == offered(decided) == [NEW]
    khz = logged_khz(folder)
    for old, new in zip(before(folder), mended(decided, folder), strict=True):
        assert new.items() >= old.items()
        if old["CALL"] in khz:
            assert abs(1000 * float(new["FREQ"]) - khz[old["CALL"]]) <= 1


@pytest.mark.parametrize(
    ("folder", "own", "after_yes"),
    [
        ("local-time", "20180325 0023", "20180325 0123"),
        ("date-1970", "20161126 1346", "20161126 1346"),
        ("no-time-0000", "20161126 1346", "20161126 1346"),
        ("typed-later", "20161126 1346", "20161126 1346"),
    ],
)
def test_only_a_steady_shift_and_a_yes_move_a_qso(folder, own, after_yes):
    for result, wanted in ((batch(folder), own), (batch(folder, say_yes=True), after_yes)):
        assert offered(result, "QSO_DATE") + offered(result, "TIME_ON") == wanted.split()


@pytest.mark.parametrize(
    "folder", "freq-units impossible-frequency entry-other-band lotw-old-time twice-exact".split()
)
def test_the_logs_frequencies_come_with_no_question(folder):
    result, khz = batch(folder), logged_khz(folder)
    assert {question.kind for question in result.questions} <= {"add"}
    assert set(offered(result)) <= {NEW}
    found = [(each["CALL"], each["FREQ"]) for each in mended(result, folder) if each["CALL"] in khz]
    assert found == [(call, f"{khz[call] / 1000:.3f}") for call, _ in found] != []


def test_with_no_log_the_unit_that_fits_the_band_counts():
    found = mended(batch("khz-called-right"), "khz-called-right")
    assert [each["FREQ"] for each in found] == ["14.031", "14.042"]


def test_frequencies_within_a_khz_are_right_already():
    result = batch("n1mm-fed-by-wsjtx")
    assert mended(result, "n1mm-fed-by-wsjtx") == before("n1mm-fed-by-wsjtx")
    assert "default" not in said(result)


@pytest.mark.parametrize(
    ("folder", "calls", "words"),
    [
        ("tenfold", [NEW], "is on 4m CW here, but on 40m CW"),
        ("relogged-other-band", ["OK9NEW"], "may be DL9AAA"),
        ("corrected-qso-offered", [], "may be K2RBB"),
        ("trial-records", ["W9NEW"], "TEST, ASDF and N0CALL"),
        ("own-call-differs", [NEW], "the own call N0C, but N0CALL"),
        ("lotw-credit-list", [], "LoTW's list of award credits"),
    ],
)
def test_what_is_offered_and_said(folder, calls, words):
    result = batch(folder)
    assert (offered(result), words in said(result)) == (calls, True)


@pytest.mark.parametrize(
    ("folder", "questions", "words"),
    [
        ("club-qsos-as-mine", [(4, "no")], "made by N0CALL, N0XOP and N0XOQ"),
        ("two-contests", [(8, "yes"), (6, "yes")], ""),
        ("old-export", [(8, "yes"), (6, "yes")], "Is this export up to date?"),
        ("satellite", [(6, "yes")], "lack the satellite's name"),
        ("really-again", [(11, "yes")], ""),
        ("joined-adif", [(60, "yes"), (30, "yes")], ""),
    ],
)
def test_the_questions_on_adding(folder, questions, words):
    result = batch(folder)
    assert [(question.qsos, question.default) for question in result.questions] == questions
    assert len(offered(result)) == sum(qsos for qsos, default in questions if default == "yes")
    assert words in said(result) and mended(result, folder) == before(folder)


def test_qsos_that_are_surely_missing_do_not_wait(case):
    run = case("wrong/two-contests", "batch in --logbook logbook.adi -o out")
    assert "wait" not in run.stderr and "--ask" not in run.stderr
    assert Path("out/questions.csv").read_text().count("\nadd-") == 2


@pytest.mark.parametrize(("answer", "time"), [("", "075210"), ("yes", "0832")])
def test_with_no_logbook_the_times_follow_the_answer(answer, time):
    paths = CASES / "clock-no-not-followed/in"
    (question,) = rfix.fix_batch(paths).questions
    result = rfix.fix_batch(paths, answers={question.id: answer})
    assert records_in(result.files["logbook.adi"])[-1]["TIME_ON"] == time


def test_a_file_that_nothing_ties_to_the_user_is_asked_about():
    mine = adif(record(), record("K2BBB", QSO_DATE="20050101"))
    found = adif(record("W1XYZ", QSO_DATE="20040101"), record("W2XYZ", QSO_DATE="20040601"))
    result = rfix.fix_batch({"mine": mine, "found": found}, logbook="mine")
    assert [(each.kind, each.qsos, each.default) for each in result.questions] == [("add", 2, "no")]


def test_a_few_calls_in_1970_are_not_surely_missing():
    calls = ["OK1ABC", "DL2DEF", "W3GHI", "G4JKL"]
    lost = [record(call, QSO_DATE="19700101", TIME_ON="0000") for call in calls]
    export = adif(*(record(call, TIME_ON=f"12{7 * n:02}") for n, call in enumerate(calls)))
    files = {"mine": adif(*lost, record("W9ZZZ", QSO_DATE="20050101")), "export": export}
    assert offered(rfix.fix_batch(files, logbook="mine")) == []
