"""Corrections in a logbook program's database, and changing that file itself."""

import os
import random
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import adif, at_a_terminal, lines, logged, record, rows_of

import rfix
from rfix.cli import saving

CALLS = [f"K{n}AAA" for n in range(6)]
KLOG = """CREATE TABLE band (id INTEGER PRIMARY KEY, name);
    INSERT INTO band VALUES (7, '20M'), (8, '4M');
    CREATE TABLE mode (id INTEGER PRIMARY KEY, name, submode);
    INSERT INTO mode VALUES (3, 'CW', 'CW'), (26, 'MFSK', 'FT4'), (76, 'MFSK', 'MFSK');
    CREATE TABLE log (id INTEGER PRIMARY KEY, call, qso_date, qso_date_off, bandid, band_rx,
        modeid NOT NULL, submode VARCHAR, freq VARCHAR, freq_rx VARCHAR,
        UNIQUE (call, qso_date, bandid, modeid));"""
QLOG = """CREATE TABLE contacts (id INTEGER PRIMARY KEY, callsign, start_time, end_time, band,
    band_rx, mode, submode, freq REAL, freq_rx REAL);"""
# Each row is an hour late, and in CW where the log has FT4.
ROWS = {
    "KLog 2.3": (KLOG, "log", "'2003-11-29 13:0{n}:00', '2003-11-29 13:0{n}:45', 7, '', 3, NULL"),
    "KLog 2.6": (KLOG, "log", "'2003-11-29 13:0{n}:00', '', 7, -1, 3, '3'"),
    "QLog": (
        QLOG,
        "contacts",
        "'2003-11-29T13:0{n}:00.000+00:00', '2003-11-29T13:0{n}:45.000+00:00', '20m', NULL,"
        " 'CW', NULL",
    ),
}
FT4 = {"MODE": "MFSK", "SUBMODE": "FT4", "FREQ": "14.081"}
LOG = adif(*(record(call, TIME_ON=f"120{n}", **FT4) for n, call in enumerate(CALLS)))


def make(schema, table, values, freq="NULL"):
    with closing(sqlite3.connect("book")) as database, database:
        database.executescript(schema)
        for n, call in enumerate(CALLS):
            row = f"{n}, '{call}', {values.format(n=n)}, {freq}, NULL"
            database.execute(f"INSERT INTO {table} VALUES ({row})")


def query(path, text):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(text).fetchall()


@pytest.fixture
def run(rfix_cli):
    """With `correct` as the answer to all that offers it."""
    Path("old").mkdir()
    Path("old/log.adi").write_bytes(LOG)

    def batch(*options):
        asked = rfix.fix_batch(["old", "book"]).questions
        answers = "".join(f"{each.id},correct\n" for each in asked if "correct" in each.choices)
        Path("out").mkdir(exist_ok=True)
        Path("out/questions.csv").write_text(f"id,answer\n{answers}")
        return rfix_cli("batch", "old", "book", "-o", "out", *options)

    return batch


@pytest.mark.parametrize(
    ("program", "wanted"),
    [
        ("KLog 2.3", ("2003-11-29 12:00:00", "2003-11-29 12:00:45", 7, "", 26, None, "14.081")),
        ("KLog 2.6", ("2003-11-29 12:00:00", "", 7, -1, 76, "26", "14.081")),
        (
            "QLog",
            (
                *("2003-11-29T12:00:00.000+00:00", "2003-11-29T12:00:45.000+00:00"),
                *("20m", None, "MFSK", "FT4", 14.081),
            ),
        ),
    ],
)
def test_the_copy_and_the_file_itself_get_the_same_corrections(run, program, wanted):
    make(*ROWS[program])
    everything = f"SELECT * FROM {ROWS[program][1]}"
    before = query("book", everything)
    assert "run this again with --in-place" in run().stderr
    copy = query("out/book", everything)
    assert (copy[0][2:-1], query("book", everything)) == (wanted, before)
    assert "book.bak" in run("--in-place").stderr
    assert (query("book", everything), query("book.bak", everything)) == (copy, before)
    assert "Nothing was changed" in run("--in-place", "--merge").stderr
    assert records_in(Path("out/logbook.adi").read_bytes())[0]["SUBMODE"] == "FT4"
    assert sorted(path.name for path in Path().glob("book*")) == ["book", "book.bak"]


@pytest.mark.parametrize(
    ("schema", "table", "values", "wanted"),
    [
        (KLOG, "log", "'2003-11-29 12:0{n}:00', '', 8, 8, 26, NULL", (7, 7)),
        (
            QLOG,
            "contacts",
            "'2003-11-29T12:0{n}:00.000Z', NULL, '4m', '4m', 'MFSK', 'FT4'",
            ("20m",) * 2,
        ),
    ],
)
def test_the_band_and_the_frequency_are_corrected(run, schema, table, values, wanted):
    make(schema, table, values, freq="70.2")
    run("--in-place")
    (first,) = query("book", f"SELECT * FROM {table} LIMIT 1")
    assert (first[4:6], float(first[8])) == (wanted, 14.081)


def test_a_row_that_the_program_refuses_is_left_and_listed(run):
    make(*ROWS["KLog 2.3"])
    query("book", "DELETE FROM mode WHERE id = 26")
    assert "KLog's own rules refuse" in run("--in-place", "-v").stderr
    assert {row["outcome"] for row in rows_of("out/changes.csv")} == {"refused"}
    assert not Path("book.bak").exists()


def test_log4om_gets_only_frequencies_and_the_run_says_so(run):
    schema = "CREATE TABLE Log (qsoid, callsign, qsodate, band, mode, freq, freqrx);"
    make(schema, "Log", "'2003-11-29 13:0{n}:00Z', '20m', 'FT4'", freq="14000")
    assert "changes only frequencies" in run("--in-place", "--merge").stderr
    assert query("book", "SELECT qsodate, freq FROM Log")[0] == ("2003-11-29 13:00:00Z", 14081)
    first = records_in(Path("out/logbook.adi").read_bytes())[0]
    assert (first["MODE"], first["SUBMODE"]) == ("MFSK", "FT4")


def meanwhile(monkeypatch, statement):
    mend = saving.mend_in_place
    monkeypatch.setattr(saving, "mend_in_place", lambda *a: (query("book", statement), mend(*a))[1])


def test_a_qso_that_is_logged_meanwhile_stays(run, monkeypatch):
    make(*ROWS["QLog"])
    meanwhile(monkeypatch, "INSERT INTO contacts (callsign) VALUES ('W1NEW')")
    run("--in-place")
    assert query("book", "SELECT count(*), count(freq) FROM contacts") == [(7, 6)]


@pytest.mark.parametrize(
    "edit", ["UPDATE contacts SET freq = 14.2 WHERE id = 5", "DELETE FROM contacts WHERE id = 5"]
)
def test_a_row_that_is_edited_meanwhile_stops_it_all(run, monkeypatch, edit):
    make(*ROWS["QLog"])
    meanwhile(monkeypatch, edit)
    done = run("--in-place")
    assert done.exit_code == 1 and "K5AAA" in done.stderr and not Path("out/changes.csv").exists()
    assert query("book", "SELECT count(freq) FROM contacts WHERE id < 5") == [(0,)]


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_it_is_refused_while_the_program_is_open(run, mode):
    if mode == "DELETE" and sys.platform not in ("linux", "win32"):
        pytest.skip("nothing shows an idle program here")
    make(*ROWS["QLog"])
    code = f"""import sqlite3; c = sqlite3.connect("book"); c.execute("PRAGMA journal_mode={mode}")
c.execute("SELECT * FROM contacts").fetchall(); print(flush=True); input()"""
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as program:
        program.stdout.readline()
        done = run("--in-place")
        program.communicate(b"\n")
    assert done.exit_code == 1 and "close that program" in done.stderr
    assert not Path("book.bak").exists()


def test_a_database_is_read_whole_beside_a_busy_writer(run):
    make(*ROWS["QLog"])
    code = """import sqlite3, time; c = sqlite3.connect("book"); c.execute("CREATE TABLE t (x)")
c.execute("PRAGMA journal_mode=WAL"); c.execute("PRAGMA wal_autocheckpoint=5"); print(flush=True)
while True: c.executescript("DELETE FROM t; INSERT INTO t VALUES (randomblob(90000))")"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as writer:
        try:
            writer.stdout.readline()
            time.sleep(0.1)
            counts = {rfix.fix_batch(["book"]).rows[0].qsos for _ in range(40)}
        finally:
            writer.kill()
    assert counts == {6}


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_the_prompts_offer_it(run):
    make(QLOG, "contacts", "'2003-11-29T12:0{n}:00.000Z', NULL, '20m', NULL, 'MFSK', 'FT4'")
    at_a_terminal(["batch"], Path.cwd(), "old\nbook\nout\n\ny\n")
    assert query("book", "SELECT count(freq) FROM contacts") == [(6,)]


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_killed_at_any_moment_it_is_the_old_database_or_the_new(tmp_path, monkeypatch, mode):
    monkeypatch.chdir(tmp_path)
    qsos = [(f"K{n % 10}A{n // 10}A", f"{n // 180:02}:{n // 3 % 60:02}") for n in range(4000)]
    Path("LOG.DAT").write_bytes(lines(*(logged(call, clock, ".031") for call, clock in qsos)))
    with closing(sqlite3.connect("first")) as database, database:
        database.executescript(f"PRAGMA journal_mode={mode}; {QLOG} ALTER TABLE contacts ADD card")
        insert = "INSERT INTO contacts (callsign, start_time, band, mode, card) VALUES "
        row = "(?, '2003-11-29T' || ? || ':00.000Z', '20m', 'CW', randomblob(900))"
        database.executemany(insert + row, qsos)
    command = [sys.executable, "-m", "rfix", "batch", "LOG.DAT", "book", "--in-place", "-o", "out"]
    chance, seen = random.Random(1), set()
    for longest in (0, *[0.25] * 6, 60):  # seconds from the backup to the kill
        for path in Path().glob("book*"):
            path.unlink()
        shutil.copy("first", "book")
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            while not Path("book.bak").exists() and process.poll() is None:
                time.sleep(0.002)
            end = time.monotonic() + (longest if longest > 1 else chance.uniform(0, longest))
            while time.monotonic() < end and process.poll() is None:
                time.sleep(0.002)
            process.send_signal(signal.SIGKILL)
        counts = "SELECT count(*), count(freq) FROM contacts"
        assert query("book", "PRAGMA integrity_check") == [("ok",)]
        assert query("book.bak", counts) == [(4000, 0)]
        seen.update(query("book", counts))
    assert seen == {(4000, 0), (4000, 4000)}
