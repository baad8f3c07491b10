"""A mended copy of a logbook program's SQLite file."""

import errno
import re
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import ROOT, lines, logged, rows_of

import rfix

CALLS = ["K1AAA", "K2BBB", "K3CCC"]
LOG = lines(*(logged(call, f"12:0{n}", f".03{n + 1}") for n, call in enumerate([*CALLS, "W1NEW"])))

# Each program's table as the manual gives it: its SQL, a row's, and 14.000 and 14.031 MHz in it.
PROGRAMS = {
    "KLog": (
        """CREATE TABLE band (id INTEGER PRIMARY KEY, name); INSERT INTO band VALUES (7, '20M');
        CREATE TABLE mode (id INTEGER PRIMARY KEY, name, submode);
        INSERT INTO mode VALUES (3, 'CW', 'CW');
        CREATE TABLE log (id INTEGER PRIMARY KEY, call, qso_date, bandid, modeid, freq VARCHAR,
            freq_rx VARCHAR, lotw_qsl_rcvd, award)""",
        "log VALUES (:id, :call, '2003-11-29 ' || :time, 7, 3, :freq, :rx, 'Y', 'Köln')",
        "14",
        "14.031",
    ),
    "QLog": (
        """CREATE TABLE contacts (id INTEGER PRIMARY KEY, callsign, start_time, band, mode,
            freq REAL, freq_rx REAL, lotw_qsl_rcvd, clublog_qso_upload_status)""",
        "contacts VALUES (:id, :call, '2003-11-29T' || :time || '.000Z', '20m', 'CW', :freq, :rx,"
        " 'Y', 'Y')",
        14.0,
        14.031,
    ),
    "Log4OM 2": (
        """CREATE TABLE Log (qsoid TEXT PRIMARY KEY, callsign, qsodate, band, mode, freq DECIMAL,
            freqrx DECIMAL, lotwqslrcvd, notes) WITHOUT ROWID""",
        "Log VALUES ('x' || :id, :call, '2003-11-29 ' || :time || 'Z', '20m', 'CW', :freq, :rx,"
        " 'Y', X'00ff')",
        14000,
        14031,
    ),
    "HRD Logbook": (
        """CREATE TABLE TABLE_HRD_CONTACTS_V07 (COL_PRIMARY_KEY INTEGER PRIMARY KEY, COL_CALL,
            COL_TIME_ON, COL_BAND, COL_MODE, COL_FREQ, COL_FREQ_RX, COL_LOTW_QSL_RCVD,
            COL_QSO_DATE)""",
        "TABLE_HRD_CONTACTS_V07 VALUES (:id, :call, :time || '.000', '20M', 'CW', :freq, :rx, 'Y',"
        " '2003-11-29')",
        14000000,
        14031000,
    ),
}
FREQ, FREQ_RX = 5, 6  # their places in each of these tables


@pytest.fixture
def run(rfix_cli):
    Path("old").mkdir()
    Path("old/LOG.DAT").write_bytes(LOG)
    return lambda *more: rfix_cli("batch", "old", "book", "-o", "out", *more)


def make(program, more="", edge=None, stays_open=False):
    """The first QSO's receive frequency repeats its frequency, and the second has no frequency."""
    schema, row, usual_edge, other = PROGRAMS[program]
    edge = usual_edge if edge is None else edge
    database = sqlite3.connect("book")
    database.create_function("REGEXP", 2, lambda pattern, text: bool(re.search(pattern, text)))
    database.executescript(f"{'PRAGMA journal_mode = WAL;' * stays_open} {schema}")
    for n, (freq, rx) in enumerate([(edge, edge), (None, None), (edge, other)]):
        values = {"id": 10 * n, "call": CALLS[n], "time": f"12:0{n}:00", "freq": freq, "rx": rx}
        database.execute(f"INSERT INTO {row}", values)
    database.executescript(more)
    return database if stays_open else database.close()


def rows(path, program):
    with closing(sqlite3.connect(f"file:{path}?immutable=1", uri=True)) as database:
        table = PROGRAMS[program][1].split()[0]
        return [list(row) for row in database.execute(f"SELECT * FROM {table}")]


@pytest.mark.parametrize("program", PROGRAMS)
def test_only_the_frequencies_change(run, program):
    make(program)
    original, wanted, first = Path("book").read_bytes(), rows("book", program), PROGRAMS[program][3]
    done = run()
    for n, row in enumerate(wanted, 1):
        row[FREQ] = type(first)(str(first).replace("031", f"03{n}"))
    wanted[0][FREQ_RX] = first
    assert repr(rows("out/book", program)) == repr(wanted)
    assert Path("book").read_bytes() == original
    assert [each["CALL"] for each in records_in(Path("out/missing.adi").read_bytes())] == ["W1NEW"]
    assert f"Close {program}." in done.stderr
    assert ("never tried" in done.stderr) == (program != "KLog")
    assert rows_of("out/changes.csv")[0]["new_frequency"] == str(first)


@pytest.mark.parametrize("program", PROGRAMS)
def test_logbook_adi_says_that_it_is_no_full_export(run, program):
    make(program)
    assert "no full export" in run("--merge").stderr
    data = Path("out/logbook.adi").read_bytes()
    assert b"no full export" in data and records_in(data)[0]["LOTW_QSL_RCVD"] == "Y"


def test_a_second_run_changes_nothing(run):
    make("KLog")
    run()
    shutil.copy("out/book", "book")
    assert "Nothing was changed" in run().stderr
    assert not Path("out/book").exists()


def test_the_copy_has_what_was_still_in_the_journal(run):
    with closing(make("QLog", stays_open=True)):
        before = {path: path.read_bytes() for path in (Path("book"), Path("book-wal"))}
        assert run().exit_code == 0
        assert {path: path.read_bytes() for path in before} == before
    assert [row[FREQ] for row in rows("out/book", "QLog")] == [14.031, 14.032, 14.033]
    assert [path.name for path in Path("out").glob("book*")] == ["book"]


def test_a_stale_journal_that_takes_qsos_away_stops_the_run(run):
    with closing(make("QLog", stays_open=True)) as database:
        stale = Path("book-wal").read_bytes()
        database.executescript("INSERT INTO contacts (callsign) VALUES ('W1NEW')")
    Path("book-wal").write_bytes(stale)
    done = run()
    assert done.exit_code == 1 and "has 4 QSOs, but only 3 with the -wal" in done.stderr


def test_a_journal_in_the_output_folder_never_meets_a_new_copy(run):
    make("QLog")
    Path("out").mkdir()
    Path("out/book-wal").write_bytes(b"left by the program")
    assert run().exit_code == 1 and not Path("out/book").exists()


def test_a_frequency_with_endless_digits_is_rounded_to_the_hz(run):
    make("KLog", more="UPDATE log SET freq = '14.099299999999999' WHERE id = 0")
    run("--merge")
    assert records_in(Path("out/logbook.adi").read_bytes())[0]["FREQ"] == "14.0993"


def test_a_full_temporary_folder_is_named(run, monkeypatch):
    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    make("KLog")
    monkeypatch.setattr(Path, "write_bytes", no_room)
    done = run()
    assert done.exit_code == 1 and f"the temporary folder {tempfile.gettempdir()}" in done.stderr


QLOGS_RULES = """
    CREATE TRIGGER call_check BEFORE UPDATE ON contacts WHEN NOT new.callsign REGEXP '^K[12]'
    BEGIN SELECT RAISE(ABORT, 'Invalid callsign'); END;
    CREATE TRIGGER upload AFTER UPDATE OF freq ON contacts WHEN old.freq != new.freq
    BEGIN UPDATE contacts SET clublog_qso_upload_status = 'M' WHERE id = new.id; END"""


def test_the_programs_own_triggers_run(run):
    make("QLog", QLOGS_RULES)
    done = run()
    assert [(row[FREQ], row[-1]) for row in rows("out/book", "QLog")] == [
        (14.031, "M"),
        (14.032, "Y"),
        (14.0, "Y"),
    ]
    assert 'K3CCC at 2003-11-29 12:02: "Invalid callsign"' in done.stderr
    assert [row["outcome"] for row in rows_of("out/changes.csv")] == ["fixed", "fixed", "refused"]


@pytest.mark.parametrize(
    "harm",
    [
        "DELETE FROM contacts WHERE id = 20",
        "DELETE FROM cards",
        "UPDATE contacts SET lotw_qsl_rcvd = 'N' WHERE id = new.id",
        "UPDATE contacts SET freq = round(new.freq, 1) WHERE id = new.id",
        "SELECT no_such_function()",
    ],
)
def test_a_copy_that_cannot_be_proved_is_not_handed_over(run, harm):
    cards = "CREATE TABLE cards (picture); INSERT INTO cards VALUES (1)"
    make("QLog", f"{cards}; CREATE TRIGGER t AFTER UPDATE OF freq ON contacts BEGIN {harm}; END")
    done = run()
    assert (done.exit_code, Path("out").exists()) == (1, False)
    assert "could not be proved right" in done.stderr


@pytest.mark.parametrize(("edge", "why"), [(14.0, "0 of its 2 frequencies"), (0, "no frequency")])
def test_the_file_must_vouch_for_the_unit(run, edge, why):
    make("Log4OM 2", edge=edge)
    done = run()
    assert (done.exit_code, Path("out").exists()) == (1, False)
    assert why in done.stderr and "export your logbook as ADIF" in done.stderr


def test_a_damaged_database_gets_no_copy(run):
    make("QLog", "CREATE INDEX calls ON contacts (callsign)")
    Path("book").write_bytes(Path("book").read_bytes().replace(b"K2BBB", b"K9ZZZ", 1))
    done = run()
    assert (done.exit_code, "QLog database is damaged" in done.stderr) == (1, True)


@pytest.mark.parametrize("table", ["contacts (name, phone)", "songs (title)"])
def test_an_unknown_database_is_named(run, table):
    with closing(sqlite3.connect("book")) as database:
        database.execute(f"CREATE TABLE {table}")
    assert re.search(r"book: .*export it as ADIF", run().stderr)
    assert not Path("out/book").exists()


def test_a_database_in_a_folder_is_the_likeliest_logbook(rfix_cli):
    make("KLog")
    files = {"book": Path("book").read_bytes(), "log": LOG}
    files["export"] = (ROOT / "fixtures/example/my-logbook.adi").read_bytes()
    assert rfix.fix_batch(files).questions[0].choices == ("book", "export")
    assert "book" not in rfix.fix_batch(files, logbook="export").files


def test_n1mms_database_is_never_written():
    folder = ROOT / "fixtures/n1mm"
    assert "ham.db" not in rfix.fix_batch(folder).files
    with pytest.raises(rfix.OptionError):
        rfix.fix_batch(folder, logbook="ham.db")


def test_klogs_own_file(logbook_samples, example_contests, tmp_path):
    original = logbook_samples / "klog-logbook.dat"
    result = rfix.fix_batch([example_contests, original])
    (tmp_path / "copy").write_bytes(result.files[original.name])
    pairs = zip(rows(original, "KLog"), rows(tmp_path / "copy", "KLog"), strict=True)
    changed = [[(a, b) for a, b in zip(*pair, strict=True) if a != b] for pair in pairs]
    assert sorted(map(len, changed)) == [0] * 55 + [1] * 767
    export = records_in(rfix.fix_batch(ROOT / "fixtures/example").files["my-logbook.adi"])
    new = sorted(float(cells[0][1]) for cells in changed if cells)
    assert new == sorted(float(each["FREQ"]) for each in export if "FREQ" in each)
