"""Answers are the user's work: none is lost, and none is used for QSOs that he has not seen."""

import csv
import io
import shutil
from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import ROOT, adif, lines, logged, record, rows_of

import rfix
from rfix.batch import run as story
from rfix.cli import asking

CALLS = "DL1AAA K2BBB G3CCC JA4DDD F5EEE VK6FFF".split()
QUESTIONS = Path("out/questions.csv")


def log(calls=CALLS, hour=12):
    rows = ((call, CALLS.index(call) if call in CALLS else 0) for call in calls)
    return lines(*(logged(call, f"{hour:02}:{3 * n:02}", f".{11 + n:03}") for call, n in rows))


def write_logbook(calls=(), typed={}):  # noqa: B006
    contest = [record(c, TIME_ON=f"12{3 * CALLS.index(c):02}", FREQ=typed.get(c)) for c in calls]
    others = [record("W9ZZZ", QSO_DATE=date, FREQ="14.033") for date in ("20010101", "20050101")]
    Path("mine.adi").write_bytes(adif(*contest, *others))


def column(file, name="CALL"):
    path = Path("out", file)
    found = records_in(path.read_bytes()) if path.exists() else []
    return [each.get(name) for each in found if each["CALL"] != "W9ZZZ"]


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def save(**cells):
    rows = [row | cells for row in rows_of(QUESTIONS)]
    QUESTIONS.write_bytes(as_csv([rows[0].keys(), *(row.values() for row in rows)]).encode())


@pytest.fixture
def run(rfix_cli):
    """A contest's log, and a logbook that lacks all of it."""
    Path("old").mkdir()
    Path("old/a").write_bytes(log())
    write_logbook()
    return lambda *more: rfix_cli("batch", "old", "mine.adi", "-o", "out", *more)


@pytest.fixture
def release(rfix_cli):
    shutil.copytree(ROOT / "fixtures/answers", ".", dirs_exist_ok=True)
    Path("out").mkdir()
    shutil.copy("by-8ab02ad/questions.csv", "out")
    return lambda: rfix_cli("batch", "in", "-o", "out")


def test_the_answers_of_release_8ab02ad_keep_their_effect(release):
    for _ in range(3):
        run = release()
        assert (run.exit_code, "wait" in run.stderr) == (0, False)
        for name in ("my-logbook.adi", "missing.adi"):
            then, now = (Path(folder, name).read_bytes() for folder in ("by-8ab02ad", "out"))
            assert records_in(now) == records_in(then)
        assert "typed from paper" in [row["My notes"] for row in rows_of(QUESTIONS)]


@pytest.mark.parametrize("year", ["2001", "2003"])
def test_a_no_of_that_release_holds_after_its_first_qso_was_logged(release, year):
    everything = records_in(rfix.fix_batch("in", merge=True).files["logbook.adi"])
    (date,) = [
        r["date"] for r in rows_of(QUESTIONS) if r["date"].startswith(year) and r["kind"] == "add"
    ]
    first = next(each for each in everything if each["QSO_DATE"] == date.replace("-", ""))
    with open("in/my-logbook.adi", "a") as logbook:
        logbook.write(record(first.pop("CALL"), **first))
    assert release().exit_code == 0
    assert [date for date in column("missing.adi", "QSO_DATE") if date.startswith(year)] == []


CHANGES = {
    "the first is logged": lambda: write_logbook(CALLS[:1]),
    "an earlier one turns up": lambda: Path("old/b").write_bytes(log(["W1OLD"], hour=11) + log()),
    "the first is removed": lambda: Path("old/a").write_bytes(log(CALLS[1:])),
    "the first is corrected": lambda: Path("old/a").write_bytes(log(["DL1AAB", *CALLS[1:]])),
    "all but a corrected one go": lambda: Path("old/a").write_bytes(log(["DL1AAB"])),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_no_holds_when_the_qsos_change(run, change):
    run()
    save(answer="no")
    CHANGES[change]()
    for _ in range(2):
        assert (run().exit_code, column("missing.adi")) == (0, [])
        assert [row["answer"] for row in rows_of(QUESTIONS)] == ["no"]


def test_a_no_given_by_a_program_holds_too(run):
    (question,) = rfix.fix_batch(["old", "mine.adi"]).questions
    write_logbook(CALLS[:1])
    result = rfix.fix_batch(["old", "mine.adi"], answers={question.id: "no"})
    assert [each.answer for each in result.questions] == ["no"]


def test_a_yes_holds_after_the_first_qso_is_removed(run):
    write_logbook(CALLS)
    Path("old/a").write_bytes(log(hour=7))
    run()
    save(answer="yes")
    write_logbook(CALLS[1:])
    run()
    assert column("mine.adi", "FREQ") == ["14.012", "14.013", "14.014", "14.015", "14.016"]


@pytest.mark.parametrize("by_a_program", [False, True])
def test_an_answer_does_not_overwrite_what_was_typed_since(run, by_a_program):
    write_logbook(CALLS, {CALLS[0]: "14.051"})
    run()
    answers = {row["id"]: "a" for row in rows_of(QUESTIONS)}
    write_logbook(CALLS, dict.fromkeys(CALLS[:5], "14.051"))
    if by_a_program:
        result = rfix.fix_batch(["old", "mine.adi"], answers=answers)
    else:
        save(answer="a")
        result = rfix.fix_batch(["old", "mine.adi"], output="out")
    frequencies = [each["FREQ"] for each in records_in(result.files["mine.adi"])]
    assert frequencies[1:6] == ["14.051"] * 4 + ["14.016"]
    assert by_a_program or frequencies[0] == "14.011"


def test_an_answer_outlasts_a_run_without_some_of_its_qsos(run):
    write_logbook(CALLS, dict.fromkeys(CALLS, "14.051"))
    run()
    save(answer="a")
    for calls in (CALLS[3:], CALLS):
        Path("old/a").write_bytes(log(calls))
        run()
    assert column("mine.adi", "FREQ") == [f"14.{khz:03}" for khz in range(11, 17)]


def test_answers_saved_during_a_run_count(run, monkeypatch):
    run()
    deliver = story.Delivery

    def deliver_slowly(*arguments):
        delivery = deliver(*arguments)
        save(answer="no", note="saved meanwhile")
        return delivery

    monkeypatch.setattr(story, "Delivery", deliver_slowly)
    write_logbook(CALLS[:1])
    assert (run().exit_code, column("missing.adi")) == (0, [])
    assert [(row["answer"], row["note"]) for row in rows_of(QUESTIONS)] == [
        ("no", "saved meanwhile")
    ]


def test_a_note_saved_while_a_question_is_on_the_screen_stays(run, monkeypatch):
    Path("old/b").write_bytes(log().replace(b"29-Nov-03", b"14-Feb-04").replace(b"A ", b"X "))
    run()
    asked = []

    def type_no(question):
        asked.append(question)
        save(note="saved meanwhile")
        return "no"

    monkeypatch.setattr(asking, "check_usage", lambda dry_run: None)
    monkeypatch.setattr(asking, "_choice", type_no)
    assert (run("--ask").exit_code, len(asked), column("missing.adi")) == (0, 1, [])
    assert {(row["answer"], row["note"]) for row in rows_of(QUESTIONS)} == {
        ("no", "saved meanwhile")
    }


def in_one_cell(row):
    return as_csv([row]).rstrip("\r\n")


SLIPS = {
    "wrapped in quotes": lambda heads, row: as_csv(
        [heads, [in_one_cell([*row[:9], "no", *row[10:]])]]
    ),
    "all wrapped, and typed beside": lambda heads, row: as_csv(
        [[in_one_cell(heads), ""], [in_one_cell(row), "no"]], ";"
    ),
    "over the default": lambda heads, row: as_csv([heads, [*row[:8], "No", *row[9:]]]),
    "one column too far": lambda heads, row: as_csv([heads, [*row[:10], "no", *row[11:]]]),
    "after the last column": lambda heads, row: as_csv([heads, [*row, "no"]]),
}


@pytest.mark.parametrize("columns", [10, 12], ids=["with no key", "with its key"])
@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_understood(run, slip, columns):
    run()
    heads, row = (cells[:columns] for cells in csv.reader(QUESTIONS.read_text().splitlines()))
    QUESTIONS.write_bytes(SLIPS[slip](heads, row).encode())
    for _ in range(2):
        assert (run().exit_code, column("missing.adi")) == (0, [])
        assert [row["answer"] for row in rows_of(QUESTIONS)] == ["no"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda text: (
                text.replace(",yes,,,", ',yes,,"see paper,') + "add-abcdefgh,add,,,,,,,,no\r\n"
            ),
            "quotation mark",
        ),
        (lambda text: text.replace(",yes,,,", ",nope,,,"), '"nope" in the column "default"'),
        (lambda text: text.replace(",yes|no,", ",no,"), '"no" in the column "choices"'),
        (lambda text: text.replace("add-", "").replace(",yes,,", ",yes,no,"), "has no id"),
    ],
)
def test_a_row_that_cannot_be_understood_stops_the_run(run, spoil, message):
    run()
    QUESTIONS.write_bytes(spoilt := spoil(QUESTIONS.read_bytes().decode()).encode())
    done = run()
    assert (done.exit_code, QUESTIONS.read_bytes()) == (1, spoilt)
    assert "questions.csv:2: " in done.stderr and message in done.stderr


def test_a_note_stays_as_it_was_typed(run):
    run()
    save(note=(note := ' see the "red" book,\r\npage 2\n\tand 3 '))
    write_logbook(CALLS[:1])
    run()
    assert note in [row["note"] for row in rows_of(QUESTIONS)]


def test_the_key_of_a_large_contest_fits_a_spreadsheets_cells(run):
    calls = [f"K{n % 10}{chr(65 + n // 260)}{chr(65 + n // 10 % 26)}" for n in range(4500)]
    rows = (logged(call, f"{n // 240:02}:{n // 4 % 60:02}") for n, call in enumerate(calls))
    Path("old/a").write_bytes(lines(*rows))
    run()
    save(answer="no")
    Path("old/a").write_bytes(Path("old/a").read_bytes().splitlines()[-1])
    assert (run().exit_code, column("missing.adi")) == (0, [])
    assert max(len(cell) for row in rows_of(QUESTIONS) for cell in row.values()) <= 32_767
