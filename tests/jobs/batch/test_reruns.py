"""Writing where there are files already."""

import shutil
from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import cabrillo, frequencies, qso


@pytest.fixture
def run(case, rfix_cli):
    case("archive/rerun", "--version")
    return lambda *more: rfix_cli("batch", "in", "-o", "out", *more)


@pytest.mark.parametrize("first_run", ["now", "by-1.1.0", "by-1.2.0"])
def test_a_rerun_knows_its_older_files(run, first_run):
    run() if first_run == "now" else shutil.copytree(first_run, "out")
    log = Path("in/other.log").read_bytes()
    Path("in/other.log").unlink()
    assert "not as rfix wrote it" not in run().stderr
    Path("in/other.log").write_bytes(log.replace(b"21212.0", b"21213.0"))
    assert "not as rfix wrote it" not in run().stderr
    assert frequencies(Path("out/other.cbr").read_bytes())[0] == "21213"
    assert b"<FREQ:7>21.2130" in Path("out/logbook.adi").read_bytes()


def test_the_missing_qsos_of_an_earlier_release_are_replaced(run):
    shutil.copytree("by-1.2.0", "out")
    done = run("mine.adi", "--power", 5)
    assert "not as rfix wrote it" not in done.stderr
    assert Path("out/missing.adi").read_bytes().count(b"<TX_PWR:1>5") == 16


def test_a_list_with_the_users_notes_is_not_replaced(run):
    run()
    with open("out/changes.csv", "ab") as file:
        file.write(b"my note\r\n")
    assert "changes.csv is not as rfix wrote it" in run("--power", 5).stderr
    assert Path("out/changes.csv").read_bytes().endswith(b"my note\r\n")


def test_new_report_columns_go_last(run):
    run()
    old, new = (
        Path(name, "report.csv").read_text().splitlines()[0] for name in ("by-1.1.0", "out")
    )
    assert new.startswith(f"{old},")


def test_a_run_that_is_killed_between_two_renames_does_not_block_the_next(run, monkeypatch):
    run()
    report = Path("out/report.csv").read_bytes()
    with monkeypatch.context() as patch:  # as if the run had ended before its last steps
        patch.setattr(Path, "unlink", lambda *_, **__: None)
        run("--power", 5)
    Path("out/report.csv").write_bytes(report)
    assert run("--power", 7).exit_code == 0
    assert not list(Path("out").glob(".rfix*"))


def test_a_missing_adi_that_has_changed_is_not_to_be_imported_a_second_time(run):
    assert "has changed" not in run("mine.adi").stderr + run("mine.adi").stderr
    assert "If you have imported the earlier one" in run("mine.adi", "--power", 5).stderr


def test_a_logbook_that_was_not_written_is_not_claimed(run):
    run()
    with open("out/logbook.adi", "ab") as file:
        file.write(b"my note\n")
    shown = run().stderr
    assert "logbook.adi is not as rfix wrote it" in shown and "ready for a logbook" not in shown
    assert Path("out/logbook.adi").read_bytes().endswith(b"my note\n")


@pytest.mark.parametrize("first_run", ["out", "by-1.1.0", "by-1.2.0"])
def test_only_an_untouched_logbook_is_passed_over(run, rfix_cli, first_run):
    run()
    shutil.copy(f"{first_run}/logbook.adi", "in/mine.adi")
    assert "mine.adi: note: this is an earlier result" in run("-v").stderr
    with open("in/mine.adi", "ab") as file:
        file.write(b"<CALL:5>W9ZZZ<QSO_DATE:8>20200101<TIME_ON:4>1200<BAND:3>20m<MODE:2>CW<EOR>")
    rfix_cli("batch", "in", "-o", "out2", "--merge")
    qsos = [
        len(records_in(Path(name).read_bytes())) for name in ("in/mine.adi", "out2/logbook.adi")
    ]
    assert qsos[0] == qsos[1] > 16


def test_temporary_files_are_cleared(run):
    Path("out/sub").mkdir(parents=True)
    for name in (".rfix-0123456789ab.tmp", "sub/.rfix-ba9876543210.tmp", ".rfix-mine.tmp"):
        Path("out", name).touch()
    run()
    assert [path.name for path in Path("out").rglob("*.tmp")] == [".rfix-mine.tmp"]


@pytest.mark.parametrize(
    "command",
    ["cbrfrfix in/LOG.DAT in/entry.cbr", "cbr2adif in/entry.cbr", "check in/entry.cbr", "contests"],
)
def test_another_contest_under_the_same_name_is_kept(run, rfix_cli, command):
    other = cabrillo(qso("W9ZZZ"))
    Path("N0CALL.cbr").write_bytes(other)
    assert "kept as N0CALL.cbr.bak" in rfix_cli(*command.split(), "-o", "N0CALL.cbr").stderr
    assert ".bak" not in rfix_cli(*command.split(), "-o", "N0CALL.cbr").stderr
    assert [path.read_bytes() for path in Path().glob("*.bak*")] == [other]


def test_a_file_with_the_same_qsos_and_their_cards_is_kept_too(case):
    run = case("defaults/output-replaces-cards", "cbr2adif in/entry.cbr -o logbook.adi")
    assert b"QSL_RCVD" in Path("logbook.adi.bak").read_bytes()
    assert "kept as logbook.adi.bak" in run.stderr


def test_a_batch_keeps_a_logbook_that_had_more(run):
    run()
    before = Path("out/logbook.adi").read_bytes()
    for name in ("other.log", "other.cbr"):
        Path("in", name).unlink()
    assert "logbook.adi.bak" in run().stderr
    assert Path("out/logbook.adi.bak").read_bytes() == before


def test_a_file_among_the_logs_is_not_replaced(run, rfix_cli):
    before = Path("in/other.cbr").read_bytes()
    assert rfix_cli("cbrfrfix", "in", "in/entry.cbr", "-o", "in/other.cbr").exit_code == 2
    assert Path("in/other.cbr").read_bytes() == before
