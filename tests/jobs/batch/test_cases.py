"""Ordinary folders in which a QSO could be doubled, or the wrong file be taken for the logbook."""

from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import content, rows_of

BATCH = "batch in -o out --merge"
WITH_LOGBOOK = "batch old my-logbook.adi -o out"


def column(file, name="CALL"):
    return [each.get(name) for each in records_in(content(Path("out", file)))]


def messages():
    return "\n".join(row["message"] for row in rows_of("out/messages.csv"))


def questions():
    return [(row["kind"], row["default"]) for row in rows_of("out/questions.csv")]


@pytest.mark.parametrize("option", ["", " --time-offset auto"])
@pytest.mark.parametrize(
    ("folder", "named"),
    [
        ("lotw-superseded", ["F5CCO", "JA1DDD"]),
        ("old-backup", ["K7GGD", "K8HHH"]),
        ("hours-off", ["3 hours later"]),
        ("logged-twice", ["a second time"]),
    ],
)
def test_a_qso_that_the_logbook_has_in_another_version_is_not_offered(case, folder, named, option):
    case(f"requests/{folder}", BATCH + option)
    assert column("missing.adi") == ["VK2NEW"]
    assert all(words in messages() for words in named)


@pytest.mark.parametrize(
    ("folder", "qsos", "date"),
    [("requests/wrong-date", 11, "20211127"), ("folders/wrong-date", 13, "20210201")],
)
def test_a_qso_with_a_wrong_date_waits_for_the_clock(case, rfix_cli, folder, qsos, date):
    case(folder, BATCH)
    assert (column("missing.adi"), len(column("logbook.adi"))) == ([], qsos)
    assert questions() == [("clock", "no")] and "VK2NEW" in messages()
    rfix_cli(*BATCH.split(), "--time-offset", "auto")
    assert (column("missing.adi"), column("missing.adi", "QSO_DATE")) == (["VK2NEW"], [date])


def test_lotw_confirms_no_card(case):
    case("requests/lotw-card", BATCH)
    assert column("logbook.adi", "QSL_RCVD")[1:3] == ["N", "Y"]
    assert column("logbook.adi", "QSLRDATE")[1:3] == [None, "20240820"]
    assert column("logbook.adi", "LOTW_QSLRDATE")[1:3] == ["20240305", "20240306"]


def test_two_parks_at_once(case):
    run = case("requests/two-fer", f"{BATCH} --strict")
    assert column("logbook.adi", "MY_POTA_REF") == [None, *["US-0001,US-0002"] * 3, None]
    assert run.exit_code == 0


def test_an_outing_on_one_frequency_is_believed(case):
    case("folders/portable-run", BATCH)
    true = ["14.285"] * 6 + ["14.310"] * 6 + ["14.335"] * 6
    assert column("main.adi", "FREQ")[1:-1] == column("logbook.adi", "FREQ")[1:-1] == true


def test_an_entrys_bare_band_does_not_beat_a_measured_frequency(case):
    run = case("folders/entry-band", BATCH)
    assert column("logbook.adi", "BAND")[6:8] == ["40m", "40m"]
    assert column("logbook.adi", "FREQ")[6:8] == ["7.143", "7.149"]
    assert "K7GGG" in run.stderr


@pytest.mark.parametrize(
    ("folder", "qsos", "with_k4ddd"), [("second-qso", 9, 2), ("end-times", 10, 1)]
)
def test_a_second_qso_is_kept_and_a_second_record_is_not(case, folder, qsos, with_k4ddd):
    run = case(f"folders/{folder}", f"{BATCH} --strict")
    calls = column("logbook.adi")
    assert (len(calls), calls.count("K4DDD"), run.exit_code) == (qsos, with_k4ddd, 0)


def test_a_mistyped_summit_is_one_qso(case):
    case("folders/summit-typo", BATCH)
    assert list(filter(None, column("logbook.adi", "SOTA_REF"))) == ["W1/ZZ-950"]
    assert '"W1/ZZ-905" for K4DDD' in messages()


@pytest.mark.parametrize(
    ("folder", "kind", "call"),
    [("former-call", "station", "KN0CAL"), ("club-operators", "add", "K0MMM")],
)
def test_qsos_that_may_be_other_peoples_wait(case, folder, kind, call):
    run = case(f"folders/{folder}", f"{BATCH} --strict")
    assert (column("missing.adi"), questions()) == ([], [(kind, "no")])
    assert call in messages() and run.exit_code == 0


def test_todays_logbook_keeps_its_name(case):
    case("use/same-name", WITH_LOGBOOK)
    assert column("my-logbook.adi")[-1] == "VK2NEW"
    assert column("my-logbook.adi", "FREQ")[0] == "14.025"
    assert "VK2NEW" not in column("my-logbook (2).adi")


@pytest.mark.parametrize(
    "paths", ["old my-logbook.adi", "my-logbook.adi old", ". my-logbook.adi", "."]
)
def test_a_larger_ft8_log_is_not_the_logbook(case, paths):
    case("use/ft8-log", f"batch {paths} -o out")
    assert column("missing.adi", "MODE") == ["FT8"] * 6
    assert (("logbook", "my-logbook.adi") in questions()) == (paths == ".")


def test_a_mended_logbook_keeps_its_name(case):
    case("use/called-logbook", "batch old logbook.adi -o out")
    assert column("logbook.adi", "FREQ") == ["14.025", "14.031", "14.044", "14.052", "14.058"]


def test_merge_needs_the_name_logbook_adi(case):
    run = case("use/called-logbook", "batch old logbook.adi -o out --merge")
    assert "your mended logbook is logbook (2).adi" in run.stderr
    assert column("logbook (2).adi", "FREQ") == ["14.025", "14.031", "14.044", "14.052", "14.058"]


def test_a_result_that_is_not_written_again_moves_aside(case, rfix_cli):
    case("use/stale-result", "batch 2003 first/my-logbook.adi -o out")
    earlier = content("out/my-logbook.adi")
    run = rfix_cli("batch", "2004", "later/my-logbook.adi", "-o", "out")
    assert not Path("out/my-logbook.adi").exists() and "earlier run went to" in run.stderr
    assert content("out/earlier/my-logbook.adi") == earlier != b""


def test_the_run_fails_if_the_logbook_cannot_be_written(case):
    run = case("use/not-written", "batch old my-logbook.adi -o .")
    assert (run.exit_code, sorted(map(str, Path().iterdir()))) == (1, ["my-logbook.adi", "old"])
    assert "choose another folder" in run.stderr


def test_a_mended_logbook_that_was_edited_is_not_replaced(case, rfix_cli):
    case("use/not-written", WITH_LOGBOOK)
    edited = Path("out/my-logbook.adi").read_bytes() + b"my note"
    Path("out/my-logbook.adi").write_bytes(edited)
    assert rfix_cli(*WITH_LOGBOOK.split()).exit_code == 1
    assert Path("out/my-logbook.adi").read_bytes() == edited


def test_a_result_that_is_given_as_input_is_not_replaced(case, rfix_cli):
    case("use/not-written", WITH_LOGBOOK)
    before = Path("out/my-logbook.adi").read_bytes()
    run = rfix_cli("batch", "old", "out/my-logbook.adi", "-o", "out", "--power", 5)
    assert (run.exit_code, Path("out/my-logbook.adi").read_bytes()) == (1, before)


def test_originals_in_the_output_folder_are_named(case, rfix_cli):
    arguments = "batch old my-logbook.adi -o old/2004"
    for run in (case("use/out-among-originals", arguments), rfix_cli(*arguments.split())):
        assert run.stderr.count("lies in the output folder") == 2
        assert "CQWW04.DAT" in run.stderr


def test_an_empty_export_is_named(case):
    run = case("use/empty-export", f"{WITH_LOGBOOK} --strict")
    assert "my-logbook.adi: this file is empty" in run.stderr and run.exit_code == 3
