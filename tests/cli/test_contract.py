"""The contract that all commands share."""

import csv
import io
import json
import os
import sys
import time

import pytest
from helpers import (
    TRLOG,
    adif,
    at_a_terminal,
    cabrillo,
    convert,
    frequencies,
    lines,
    logged,
    qso,
    read_adif,
    record,
    truth,
)

import rfix
from rfix.cli import base
from rfix.model.progress import tell

COMMANDS = [
    "cbrfrfix",
    "adifrfix",
    "cbr2adif",
    "batch",
    "export",
    "import",
    "check",
    "score",
    "contests",
]
NAQP_KHZ = ["14255", "14255", "21301", "7228", "3850", "1910"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX")


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_ends_with_an_example(rfix_cli, name):
    *_, heading, example = rfix_cli(*name.split(), "--help").stdout.splitlines()
    assert heading.strip() == "Example:"
    assert name in example
    assert rfix_cli(*name.split(), "--version").stdout == f"rfix {rfix.__version__}\n"


def test_contests_lists_every_name(rfix_cli):
    listed = {line.split()[0] for line in rfix_cli("contests").stdout.splitlines() if line}
    assert listed >= {*rfix.contest_names(), "UNIVERSAL"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("cbrfrfix nope.dat band-only.cbr", "nope.dat: no such file"),
        ("cbrfrfix LOG.DAT .", "rfix batch"),
        ("cbr2adif .", "rfix batch"),
        ("cbrfrfix band-only.cbr LOG.DAT", "swapped"),
        ("adifrfix no-freq.adi LOG.DAT", "swapped"),
        ("cbrfrfix LOG.DAT no-freq.adi", "adifrfix repairs"),
        ("adifrfix LOG.DAT band-only.cbr", "cbrfrfix repairs"),
        ("cbr2adif LOG.DAT", "this is a TRLog log"),
        ("cbrfrfix truth.tsv band-only.cbr", "no QSOs"),
        ("cbrfrfix LOG.DAT truth.tsv", "no QSOs"),
        ("adifrfix LOG.DAT truth.tsv", "no QSOs"),
        ("cbrfrfix empty band-only.cbr", "empty"),
        ("cbrfrfix log.trw band-only.cbr", "export it as ADIF from TR4W"),
        ("cbrfrfix log.bin band-only.cbr", "ADIF"),
        ("cbrfrfix log.s3db band-only.cbr", "database"),
        ("cbrfrfix other.dat band-only.cbr", "no QSO in common"),
    ],
)
def test_bad_input_gives_one_line_and_writes_nothing(rfix_cli, naqp, arguments, cause):
    for name, data in {
        "empty": b"",
        "log.trw": b"v1.7\0\0\0\0TR4W LOG FILE\0",
        "log.bin": bytes(range(256)) * 4,
        "log.s3db": b"SQLite format 3\0" + bytes(100),
        "other.dat": (TRLOG / "cqww-cw/LOG.DAT").read_bytes(),
    }.items():
        (naqp / name).write_bytes(data)
    run = rfix_cli(*arguments.split(), "-o", "out")
    assert (run.exit_code, run.stdout, run.stderr.count("\n")) == (1, "", 1)
    assert cause in run.stderr
    assert not (naqp / "out").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        "cbrfrfix",
        "cbr2adif",
        "cbrfrfix LOG.DAT",
        "cbrfrfix - -",
        "cbrfrfix LOG.DAT - --in-place",
        "cbrfrfix LOG.DAT band-only.cbr --in-place -o x",
        "cbrfrfix LOG.DAT band-only.cbr -o ./LOG.DAT",
        "cbrfrfix LOG.DAT band-only.cbr --report band-only.cbr",
        "cbrfrfix LOG.DAT band-only.cbr --report x -o x",
        "cbr2adif band-only.cbr --log LOG.DAT -o LOG.DAT",
        "cbr2adif band-only.cbr --contest NOPE",
        "cbr2adif band-only.cbr --phone-mode SSB<EOR>",
        "adifrfix LOG.DAT no-freq.adi --power nan",
        "adifrfix LOG.DAT no-freq.adi --power 0",
        "adifrfix LOG.DAT no-freq.adi --rst-sent 59<EOR>",
    ],
)
def test_usage_errors(rfix_cli, naqp, arguments):
    before = {path: path.read_bytes() for path in naqp.iterdir()}
    assert rfix_cli(*arguments.split()).exit_code == 2
    assert {path: path.read_bytes() for path in naqp.iterdir()} == before


def test_the_long_log_beside_a_log_with_serials_is_read(rfix_cli):
    folder = TRLOG / "ss-cw-longlog"
    run = rfix_cli("cbrfrfix", folder / "LOG.DAT", folder / "band-only.cbr", "--strict")
    assert frequencies(run.stdout_bytes) == [str(hz // 1000) for hz in truth(folder)]
    assert (run.exit_code, run.stderr.count("LONGLOG.DAT")) == (0, 1)
    alone = rfix_cli(
        "cbrfrfix", "-", folder / "band-only.cbr", stdin=(folder / "LOG.DAT").read_bytes()
    )
    assert "serial numbers" in alone.stderr


def test_the_long_log_beside_a_log_disproves_a_frequency(case):
    run = case("defaults/longlog-beside", "adifrfix in/LOG.DAT logbook.adi")
    has_frequency = {each["CALL"]: "FREQ" in each for each in read_adif(run.stdout_bytes)}
    assert has_frequency.pop("K1XQZ") is False and all(has_frequency.values())


@pytest.mark.parametrize("name", ["LONGLOG.DAT", "LOG.TMP"])
def test_a_file_of_another_contest_beside_the_log_changes_nothing(rfix_cli, naqp, name):
    (naqp / "LONGLOG.DAT").unlink()
    arguments = "adifrfix", "LOG.DAT", "no-freq.adi", "--strict"
    alone = rfix_cli(*arguments)
    other = TRLOG / "cqww-cw" / ("LOG.DAT" if name == "LOG.TMP" else name)
    (naqp / name).write_bytes(other.read_bytes())
    run = rfix_cli(*arguments)
    assert (run.exit_code, run.stdout, run.stderr) == (0, alone.stdout, alone.stderr)


def test_the_newest_qsos_beside_the_log_are_read(rfix_cli, naqp):
    (naqp / "LONGLOG.DAT").unlink()
    *older, newest = (naqp / "LOG.DAT").read_bytes().rstrip().splitlines(keepends=True)
    (naqp / "LOG.DAT").write_bytes(b"".join(older))
    (naqp / "LOG.TMP").write_bytes(newest)
    assert "6 QSOs: 6 fixed" in rfix_cli("cbrfrfix", "LOG.DAT", "band-only.cbr").stderr


def test_messages_fold_and_strict_exits_3(rfix_cli, tmp_path):
    (tmp_path / "log").write_bytes(lines(logged("K1AAA")))
    (tmp_path / "in").write_bytes(cabrillo(qso("K1AAA"), *(qso(f"W{n}XYZ") for n in range(10))))
    usual, verbose, quiet = (
        rfix_cli("cbrfrfix", "log", "in", *more) for more in ([], ["-v"], ["-q", "--strict"])
    )
    assert usual.stderr.startswith("in:5: W0XYZ")
    assert usual.stderr.splitlines()[5:] == [
        "in: and 5 more like this; -v lists them",
        "11 QSOs: 1 fixed, 10 not in the log",
    ]
    assert verbose.stderr.count("\n") == 11
    assert (usual.exit_code, quiet.exit_code, quiet.stderr) == (0, 3, "")
    assert quiet.stdout == usual.stdout


def test_in_place_never_replaces_an_older_backup(rfix_cli, naqp):
    original = (naqp / "band-only.cbr").read_bytes()
    (naqp / "band-only.cbr.bak").write_text("older")
    for _ in range(2):
        assert rfix_cli("cbrfrfix", "LOG.DAT", "band-only.cbr", "--in-place").stdout == ""
    assert frequencies((naqp / "band-only.cbr").read_bytes()) == NAQP_KHZ
    backups = {path.name: path.read_bytes() for path in naqp.glob("*.bak*")}
    assert backups == {"band-only.cbr.bak": b"older", "band-only.cbr.bak.1": original}


@posix
def test_in_place_follows_a_link_and_keeps_permissions(rfix_cli, naqp):
    (naqp / "band-only.cbr").chmod(0o640)
    (naqp / "link").symlink_to("band-only.cbr")
    rfix_cli("cbrfrfix", "LOG.DAT", "link", "--in-place")
    assert (naqp / "link").is_symlink()
    assert frequencies((naqp / "band-only.cbr").read_bytes()) == NAQP_KHZ
    assert {path.stat().st_mode & 0o777 for path in naqp.glob("band-only.cbr*")} == {0o640}
    assert rfix_cli("cbrfrfix", "LOG.DAT", "band-only.cbr", "-o", "link").exit_code == 2


def test_dry_run_shows_a_table_and_writes_nothing(rfix_cli, naqp):
    run = rfix_cli("adifrfix", "LOG.DAT", "no-freq.adi", "--dry-run", "--power", 5, "-o", "out")
    assert (
        run.stdout.splitlines()[1].split()
        == "3 2004-01-17 18:00 K1AAA - 14.255000 fixed TX_PWR=5".split()
    )
    assert not (naqp / "out").exists()


def test_reports(rfix_cli, naqp):
    for name in ("r.csv", "r.json"):
        rfix_cli("cbrfrfix", "LOG.DAT", "band-only.cbr", "--report", name)
    rows = json.loads((naqp / "r.json").read_text())
    assert [row["new_frequency"] for row in rows] == NAQP_KHZ
    wanted = {"call": "XE1CCC", "outcome": "fixed", "old_frequency": "21000", "source_line": 3}
    assert rows[2].items() >= wanted.items()
    as_text = [{name: str(value) for name, value in row.items()} for row in rows]
    assert list(csv.DictReader((naqp / "r.csv").read_text().splitlines())) == as_text


def test_text_from_a_log_stays_text(rfix_cli, tmp_path):
    (tmp_path / "=log").write_bytes(lines(logged("K1AAA")))
    file = adif(record(), record("-K2BBB", FREQ="=1+1;@x", MODE="+x", BAND="\x1b[2J\x9b"))
    run = rfix_cli("adifrfix", "=log", "-", "--report", "r.csv", "--dry-run", stdin=file)
    assert "\\x1b[2J" in run.stderr
    assert all(line.isprintable() for line in run.output.split("\n"))
    cells = (tmp_path / "r.csv").read_text().replace(";", ",").replace("\n", ",").split(",")
    assert [cell for cell in cells if cell.startswith(tuple("=+-@"))] == []


def test_a_comment_cannot_forge_a_field():
    (only,) = convert(cabrillo(qso("K1AAA")), comment="é<EOR>\n<CALL:5>K9BAD<EOR>")
    assert (only["CALL"], only["COMMENT"]) == ("K1AAA", "e<EOR> <CALL:5>K9BAD<EOR>")


@pytest.mark.parametrize(
    ("name", "answers", "written", "wanted"),
    [
        ("cbrfrfix", '\n\nnope\n"band-only.cbr"\n\n', "band-only-fixed.cbr", "QSO: 14255"),
        (
            "adifrfix",
            "\nn\nno-freq.adi\nx.adi\nlots\n100\nauto\n\n",
            "x.adi",
            "<TX_PWR:3>100<RST_SENT:2>59<eor>",
        ),
        ("cbr2adif", "band-only.cbr\n\n\n\n\nam\n\n", "band-only.adi", "<MODE:2>AM"),
    ],
)
def test_at_a_terminal_the_classic_commands_ask(naqp, name, answers, written, wanted):
    at_a_terminal([name], naqp, answers)
    assert wanted in (naqp / written).read_text()


@pytest.mark.parametrize(
    ("terminal", "patience", "shown"), [(True, 0, True), (True, 60, False), (False, 0, False)]
)
def test_progress_needs_a_terminal_and_time(monkeypatch, terminal, patience, shown):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(base, "PATIENCE", patience)
    with base._showing_progress():
        tell("reading")
        time.sleep(0.2)
        tell("reading")
    assert ("reading" in screen.getvalue()) == shown
    assert screen.getvalue().endswith(" \r") == shown
