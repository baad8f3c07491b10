"""The SQL statements, run on a real MariaDB server of the test's own."""

import getpass
import gzip
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from helpers import adif, lines, logged, record, said

import rfix
from rfix.repair import statement

CLOUDLOG = """
    CREATE TABLE station_profile (station_id INT PRIMARY KEY, station_callsign VARCHAR(50),
        user_id INT DEFAULT 1)
        COLLATE utf8mb4_unicode_ci;
    CREATE TABLE TABLE_HRD_CONTACTS_V01 (COL_PRIMARY_KEY INT AUTO_INCREMENT PRIMARY KEY,
        COL_CALL VARCHAR(32), COL_TIME_ON DATETIME, COL_BAND VARCHAR(10), COL_FREQ BIGINT,
        COL_FREQ_RX BIGINT, station_id INT) COLLATE utf8mb4_general_ci;
    INSERT INTO station_profile (station_id, station_callsign)
        VALUES (1, 'N0CALL'), (2, 'K0MMM'), (3, 'x''); DROP TABLE q; -- ');
    INSERT INTO TABLE_HRD_CONTACTS_V01 (COL_CALL, COL_TIME_ON, COL_BAND, COL_FREQ, COL_FREQ_RX,
        station_id) VALUES """
LATER = record("W9ZZZ", QSO_DATE="20050101")


@pytest.fixture(scope="module")
def server():
    """It listens only on a socket in a folder of its own."""
    program = shutil.which("mariadbd", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not program:
        pytest.skip("MariaDB is not installed")
    with tempfile.TemporaryDirectory() as folder:  # a socket's path has to be short
        own = ["--no-defaults", f"--datadir={folder}/data", f"--user={getpass.getuser()}"]
        subprocess.run(["mariadb-install-db", *own], check=True, capture_output=True)
        socket = Path(folder, "socket")
        command = [program, *own, f"--socket={socket}", "--skip-networking", "--skip-grant-tables"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                while not socket.exists() and process.poll() is None:
                    time.sleep(0.1)
                yield ["mariadb", "--no-defaults", f"--socket={socket}", "--skip-column-names"]
            finally:
                process.terminate()


@pytest.fixture
def sql(server):
    def run(text, database=("book",)):
        data = text if isinstance(text, bytes) else text.encode()
        done = subprocess.run([*server, *database], input=data, capture_output=True)
        assert done.returncode == 0, done.stderr[-300:]
        return [line.split("\t") for line in done.stdout.decode(errors="replace").splitlines()]

    run("DROP DATABASE IF EXISTS book; CREATE DATABASE book", database=())
    return run


def export(program, *records):
    return lines(f"{program} ADIF export", "<PROGRAMID:5>MyLog <EOH>", *records, LATER)


def own(call, minute, station="N0CALL", **fields):
    return record(call, TIME_ON=f"12{minute:02}30", STATION_CALLSIGN=station, **fields)


@pytest.mark.parametrize("program", ["Cloudlog", "Wavelog"])
def test_only_the_users_unedited_rows_change(sql, program):
    log = lines(*(logged(f"K{n}AAA", f"12:0{n}", f".03{n}") for n in range(1, 6)))
    records = [
        own("K1AAA", 1, FREQ="14", FREQ_RX="14"),
        own("K2AAA", 2),
        own("K3AAA", 3),
        own("K4AAA", 4, FREQ="14", FREQ_RX="14.005"),
        own("K5AAA", 5, station=None),
    ]
    sql(f"""{CLOUDLOG}
        ('K1AAA', '2003-11-29 12:01:30', '20m', 14000000, 14000000, 1),
        ('K1AAA', '2003-11-29 12:01:30', '20m', 14000000, 14000000, 2),
        ('k2aaa', '2003-11-29 12:02:30', '20M', NULL, 0, 1),
        ('K3AAA', '2003-11-29 12:03:30', '20m', 14055000, 0, 1),
        ('K4AAA', '2003-11-29 12:04:30', '20m', 14000000, 14005000, 1),
        ('K5AAA', '2003-11-29 12:05:30', '20m', 0, 0, 2)""")
    result = rfix.fix_batch({"mine.adi": export(program, *records), "log": log})
    for _ in range(2):
        sql(result.files["mine.sql"])
        assert sql("SELECT COL_FREQ, COL_FREQ_RX FROM TABLE_HRD_CONTACTS_V01") == [
            ["14031000", "14031000"],
            ["14000000", "14000000"],  # another station's
            ["14032000", "0"],
            ["14055000", "0"],  # edited since the export
            ["14034000", "14005000"],
            ["0", "0"],
        ]
    assert "K5AAA at 2003-11-29 12:05 is not in the SQL statement" in said(result)


def test_another_users_qsos_under_the_same_call_never_change(sql):
    sql(f"""{CLOUDLOG}
        ('K1AAA', '2003-11-29 12:01:30', '20m', 0, 0, 1),
        ('K1AAA', '2003-11-29 12:01:30', '20m', 0, 0, 4);
        INSERT INTO station_profile VALUES (4, 'n0call', 2)""")
    files = {"mine": export("Wavelog", own("K1AAA", 1)), "log": lines(logged("K1AAA", "12:01"))}
    text = rfix.fix_batch(files).files["mine.sql"]
    query = b"SELECT COL_FREQ FROM TABLE_HRD_CONTACTS_V01"
    assert sql(text + query) == [["0"], ["0"]]
    as_advised = text.replace(b"MIN(user_id), NULL", b"MIN(user_id), 2")
    assert sql(as_advised + query) == [["0"], ["14025000"]]


def test_text_from_a_log_stays_text(sql):
    odd = "x'); DROP TABLE q; -- "
    sql(f"{CLOUDLOG} ('K1AAA', '2003-11-29 12:01:30', '20m', 0, 0, 3)")
    sql("UPDATE station_profile SET station_callsign = TRIM(station_callsign)")
    files = {
        "mine": export("Cloudlog", own("K1AAA", 1, odd)),
        "log": lines(logged("K1AAA", "12:01")),
    }
    sql(rfix.fix_batch(files).files["mine.sql"])
    assert sql("SELECT COL_FREQ FROM TABLE_HRD_CONTACTS_V01") == [["14025000"]]


def test_cqrlogs_own_tables(sql, logbook_samples, example_contests):
    sql(gzip.decompress((logbook_samples / "cqrlog.sql.gz").read_bytes()))
    before = sql("SELECT * FROM cqrlog_main")
    result = rfix.fix_batch([example_contests, logbook_samples / "cqrlog-default.adi"])
    text = result.files["cqrlog-default.sql"]
    assert sql(text + b"SELECT ROW_COUNT()") == [["762"]]
    assert sql(text + b"SELECT ROW_COUNT()") == [["0"]]
    after = sql("SELECT * FROM cqrlog_main")
    assert [row[:5] + row[6:] for row in after] == [row[:5] + row[6:] for row in before]
    assert text.count(b";") == 1 and b"Back up" in text and b"online upload" in text


def test_fifty_thousand_changes_are_one_statement(sql):
    qsos = [(f"K{n % 10}A{n // 10}A", 1 + n // 10080, n // 7 % 1440) for n in range(50_000)]
    times = [(call, f"{day:02}", f"{m // 60:02}:{m % 60:02}") for call, day, m in qsos]
    log = lines(*(logged(call, time, ".031", date=f"{day}-Nov-03") for call, day, time in times))
    records = (
        record(
            call, QSO_DATE=f"200311{day}", TIME_ON=time.replace(":", ""), STATION_CALLSIGN="N0CALL"
        )
        for call, day, time in times
    )
    sql(CLOUDLOG + ",".join(f"('{c}','2003-11-{d} {t}','20m',0,0,1)" for c, d, t in times))
    text = rfix.fix_batch({"mine": export("Wavelog", *records), "log": log}).files["mine.sql"]
    assert sql(text + b"SELECT ROW_COUNT()") == [["50000"]]


def test_a_statement_that_is_too_long_is_split(monkeypatch):
    monkeypatch.setattr(statement, "_MOST_BYTES", 150)
    log = lines(*(logged(f"K{n}AAA", f"12:0{n}", f".03{n}") for n in range(1, 4)))
    records = [own(f"K{n}AAA", n) for n in range(1, 4)]
    files = rfix.fix_batch({"mine": export("CQRLOG", *records), "log": log}).files
    parts = {name: data.count(b"UNION") for name, data in files.items() if name.endswith(".sql")}
    assert parts == {"mine-1.sql": 2, "mine-2.sql": 1}


def test_two_qsos_that_the_database_cannot_tell_apart_are_left():
    log = lines(logged("K1AAA", figure=".031"), logged("K1AAA", figure=".250", mode="SSB"))
    mine = export("CQRLOG", own("K1AAA", 0), own("K1AAA", 0, MODE="SSB"))
    result = rfix.fix_batch({"mine": mine, "log": log})
    assert b"UPDATE" not in result.files["mine.sql"]
    assert said(result).count("is not in the SQL statement") == 2


def with_correct(files):
    answers = {q.id: "correct" for q in rfix.fix_batch(files).questions if "correct" in q.choices}
    return rfix.fix_batch(files, answers=answers).files["mine.sql"]


def wrong_and_right(program):
    """Six QSOs an hour late and in CW, and six on a wrong band."""
    calls, ft4 = [f"K{n}AAA" for n in range(12)], {"MODE": "MFSK", "SUBMODE": "FT4"}
    log = adif(*(own(c, n, FREQ=f"14.08{n % 10}", **ft4) for n, c in enumerate(calls)))
    late = [
        record(c, TIME_ON=f"13{n:02}30", STATION_CALLSIGN="N0CALL") for n, c in enumerate(calls[:6])
    ]
    off = [own(c, n, BAND="4m", FREQ="70.2", **ft4) for n, c in enumerate(calls[6:], 6)]
    return {"mine": export(program, *late, *off), "log": log}


def test_corrections_in_wavelog(sql):
    sql(f"""{CLOUDLOG} ('K0AAA', '2003-11-29 13:00:30', '20m', 0, NULL, 1),
        ('K1AAA', '2003-11-29 13:01:30', '20m', 0, NULL, 1),
        ('K6AAA', '2003-11-29 12:06:30', '4m', 70200000, NULL, 1);
        ALTER TABLE TABLE_HRD_CONTACTS_V01 ADD COL_TIME_OFF DATETIME, ADD COL_BAND_RX VARCHAR(10),
            ADD COL_MODE VARCHAR(12) DEFAULT 'CW', ADD COL_SUBMODE VARCHAR(25);
        UPDATE TABLE_HRD_CONTACTS_V01 SET COL_TIME_OFF = COL_TIME_ON + INTERVAL 2 MINUTE,
            COL_MODE = ELT(COL_PRIMARY_KEY, 'CW', 'RTTY', 'MFSK'),
            COL_BAND_RX = ELT(COL_PRIMARY_KEY, '', '', '4m')""")
    text = with_correct(wrong_and_right("Wavelog"))
    columns = "TIME(COL_TIME_ON), TIME(COL_TIME_OFF), COL_MODE, COL_SUBMODE, COL_BAND, COL_BAND_RX"
    for _ in range(2):
        assert sql(text + f"SELECT {columns}, COL_FREQ FROM TABLE_HRD_CONTACTS_V01".encode()) == [
            ["12:00:30", "12:02:30", "MFSK", "FT4", "20m", "", "14080000"],
            ["13:01:30", "13:03:30", "RTTY", "NULL", "20m", "", "0"],  # edited since the export
            ["12:06:30", "12:08:30", "MFSK", "NULL", "20m", "20m", "14086000"],
        ]


def test_corrections_in_cqrlog(sql):
    sql("""CREATE TABLE cqrlog_main (callsign VARCHAR(20), qsodate DATE, time_on VARCHAR(5),
        time_off VARCHAR(5), mode VARCHAR(12), band VARCHAR(6), freq DECIMAL(10,4),
        rxfreq DECIMAL(10,4)) COLLATE utf8_bin;
        INSERT INTO cqrlog_main VALUES ('K0AAA', '2003-11-29', '13:00', '13:02', 'CW', '20M', 0, 0),
        ('K1AAA', '2003-11-29', '13:01', '', 'CW', '20M', 0, 0),
        ('K6AAA', '2003-11-29', '12:06', '12:06', 'FT4', '4M', 70.2, 0)""")
    text = with_correct(wrong_and_right("CQRLOG"))
    assert sql(text + b"SELECT time_on, time_off, mode, band, freq FROM cqrlog_main") == [
        ["12:00", "12:02", "FT4", "20M", "14.0800"],
        ["12:01", "", "FT4", "20M", "14.0810"],
        ["12:06", "12:06", "FT4", "20M", "14.0860"],
    ]
