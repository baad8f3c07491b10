"""The user's path through the page. Its own tests, in page/test, need a browser."""

import json
import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from io import BytesIO
from pathlib import Path

import pytest
from archives import papers, troubles
from helpers import ROOT, read_adif
from page.visiting import all_text, alone, choices, chosen, offers, questions, review, visit

import rfix
from rfix.batch import books
from rfix.page.visit import Session
from rfix.pairing.judging import Judge

CASES = ROOT / "fixtures/cases"
EXAMPLE = ROOT / "fixtures/example"
ZIP = "rfix-results.zip"


@pytest.fixture(scope="module")
def lifetime(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lifetime")
    troubles.invent(3, contests=32, size=40).write(folder)
    return [folder / "old", folder / papers.LOGBOOK]


def against_the_defaults(state):
    return {
        each["id"]: next(c["value"] for c in each["choices"] if c["value"] != each["default"])
        for each in questions(state)
    }


def assert_is_the_commands(page, state, wanted):
    files = {each["path"]: page.download(each["path"]) for each in offers(page)}
    archive = zipfile.ZipFile(BytesIO(files.pop(ZIP)))
    files.pop("all-qsos.adi", None)  # what --merge would add
    assert files == wanted.files == {name: archive.read(name) for name in archive.namelist()}
    if logbook := state["logbook"]["chosen"]:
        (row,) = (row for row in wanted.rows if row.file == logbook["value"])
        assert state["counts"] == {"fixed": row.fixed, "right": row.already_right, "left": row.left}
        assert state["missing"] == len(read_adif(files.get("missing.adi", b"")))


def test_the_downloads_and_counts_are_the_commands_for_the_same_answers(lifetime):
    page, answers = visit(chosen(*lifetime)), {}
    state = page.state()
    assert {each["id"].partition("-")[0] for each in questions(state)} == {
        "station", "add", "clock", "frequency",
    }  # fmt: skip
    for _ in range(3):  # answers bring up further questions
        assert_is_the_commands(page, state, rfix.fix_batch(lifetime, answers=answers))
        answers = against_the_defaults(state) | answers
        state = page.choose(choices(answers))


@pytest.mark.parametrize("folder", sorted(CASES.glob("*/*")), ids=lambda path: path.name)
def test_each_case_gives_the_commands_bytes_and_names_none_of_its_options(folder):
    try:
        wanted = rfix.fix_batch(folder)
    except rfix.RfixError as error:
        with pytest.raises(rfix.RfixError, match=re.escape(str(error))):
            visit(chosen(folder))
        return
    page = visit(chosen(folder))
    assert_is_the_commands(page, page.state(), wanted)
    assert not re.findall(r"\s(?:--[a-z]+|-v\b)", all_text(page))


def test_options_give_the_commands_bytes():
    page = visit(chosen(EXAMPLE))
    review(page)
    state = page.choose(choices(power="5", fill=True))
    assert_is_the_commands(page, state, rfix.fix_batch(EXAMPLE, power=5, fill=True))


def test_an_answer_pairs_nothing_anew_and_writes_no_logbook(lifetime, monkeypatch):
    monkeypatch.delattr(books, "_write")
    page = visit(chosen(*lifetime))
    monkeypatch.delattr(Judge, "judgement")
    before = page.state()
    after = page.choose(choices(against_the_defaults(before)))
    assert after["counts"]["fixed"] != before["counts"]["fixed"]
    assert sum(after["counts"].values()) == sum(before["counts"].values())
    assert offers(page)[0]["name"] == papers.LOGBOOK and review(page)["contests"]


@pytest.mark.parametrize("name", ["same-name", "ft8-log"])
def test_a_file_that_is_given_by_itself_is_the_logbook(name):
    paths = [CASES / "use" / name / "my-logbook.adi", CASES / "use" / name / "old"]
    page = visit(chosen(*paths))
    assert_is_the_commands(page, page.state(), rfix.fix_batch(paths))
    first = offers(page)[0]
    assert (first["name"], first["label"]) == ("my-logbook.adi", "Your mended logbook")
    calls = [record["CALL"] for record in read_adif(page.download(first["path"]))]
    assert calls == [record["CALL"] for record in read_adif(paths[0].read_bytes())]


def test_a_logbook_that_lies_in_the_folder_too_is_read_once():
    paths = [EXAMPLE, EXAMPLE / "my-logbook.adi"]
    page = visit(chosen(*paths))
    assert_is_the_commands(page, page.state(), rfix.fix_batch(paths))


def test_another_logbook_can_be_chosen():
    given = chosen(CASES / "use/ft8-log/my-logbook.adi", CASES / "use/ft8-log/old")
    other = visit(list(given)).state()["logbook"]["likely"][1]["value"]
    logbook = visit(given, answers={"logbook-which": other}).state()["logbook"]
    assert (logbook["chosen"]["value"], logbook["passedOver"]["name"]) == (other, "my-logbook.adi")


@pytest.mark.parametrize("name", [ZIP, "questions.csv"])
def test_saved_answers_are_restored(lifetime, name):
    page = visit(chosen(*lifetime))
    state = page.choose(choices(against_the_defaults(page.state())))
    again = visit([*alone({name: page.download(name)}), *chosen(*lifetime)])
    assert questions(again.state()) == questions(state)
    assert again.download("report.csv") == page.download("report.csv")


@pytest.mark.parametrize(("click", "saved", "wanted"), [(1, 1, 0), (3, 3, 90), (1, 0, 90)])
def test_a_questions_csv_replaces_only_earlier_answers_that_are_saved(click, saved, wanted):
    page = visit(chosen(EXAMPLE))
    (question,) = page.state()["additions"][0]["questions"]
    page.choose(choices({question["id"]: "no"}))
    given = [
        *chosen(EXAMPLE),
        *alone({"questions (1).csv": page.download("questions.csv")}, turn=2),
    ]
    again = visit(given, answers={question["id"]: "yes"}, turn=click, saved=saved)
    assert again.state()["missing"] == wanted


def test_damaged_answers_are_an_error_and_not_passed_over():
    with pytest.raises(rfix.RfixError, match="answers in this file cannot be read"):
        visit([*chosen(EXAMPLE), *alone({"questions.csv": b"a,b\r\n1,2\r\n"})])


def test_a_question_shows_the_records_side_by_side():
    (question,) = visit(chosen(EXAMPLE)).state()["questions"][0]["questions"]
    assert [(each["call"], each["khz"], each["file"]) for each in question["records"][0]] == [
        ("G3ZJQ", "", "my-logbook.adi"),
        ("G3ZJZ", "3545", "LOG.DAT"),
    ]
    assert [each["value"] for each in question["choices"]] == ["keep", "LOG.DAT"]


def test_errors_are_in_the_pages_words():
    answer = Session().start(alone({"a.txt": b"Hello"}), json.dumps(choices()), lambda *_: None)
    assert json.loads(answer)["error"].startswith("nothing to do")


def test_a_databases_newest_qsos_are_waited_for(tmp_path):
    path = Path(shutil.copy(ROOT / "fixtures/n1mm/ham.db", tmp_path))
    with closing(sqlite3.connect(path, isolation_level=None)) as logger:
        logger.execute("PRAGMA journal_mode = WAL")
        logger.execute("UPDATE DXLOG SET Call = 'JA9NEW' WHERE Call = 'JA1AAA'")
        database, journal = chosen(path, tmp_path / "ham.db-wal")
    page = visit([database])
    assert page.state()["lackWal"] == ["ham.db"]
    assert [each["name"] for each in offers(page)] == ["questions.csv"]
    page = visit([database, journal])
    assert page.state()["lackWal"] == [] and b"JA9NEW" in page.download("logbook.adi")


def test_a_wrong_power_is_named_and_leaves_the_files_without_one():
    page = visit(chosen(EXAMPLE), power="lots")
    assert page.state()["aboutOptions"]["error"].startswith("Power takes watts")
    assert_is_the_commands(page, page.state(), rfix.fix_batch(EXAMPLE))
