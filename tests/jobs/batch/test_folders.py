import csv
import io
import os
import random
import re
import shutil
import zipfile
from pathlib import Path

import pytest
from helpers import LISTS, TRLOG, cabrillo, frequencies, lines, logged, qso, read_adif, said, truth
from hypothesis import example, given
from hypothesis import strategies as st

import rfix
from rfix.reading.walking import safe_place

CALLS = [f"K{n % 10}A{chr(65 + n // 10)}" for n in range(40)]


def log(base, calls=CALLS, date="29-Nov-03", hour=12):
    """Its QSOs are on 14000 + base + n kHz."""
    rows = enumerate(calls)
    return lines(*(logged(c, f"{hour:02}:{n:02}", f".{base + n:03}", date=date) for n, c in rows))


def entry(calls=CALLS, date="2003-11-29", station=b"N0CALL"):
    rows = (qso(call, f"12{n:02}", date=date) for n, call in enumerate(calls))
    return cabrillo(*rows).replace(b"N0CALL", station)


def first_khz(result, name):
    return int(frequencies(result.files[name])[0]) - 14000


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def _has_all_of(record, wanted):
    """The record may add seconds, and spells a band as the logger's export does."""
    record = record | {"TIME_ON": record["TIME_ON"][:4], "BAND": record["BAND"].lower()}
    return record.items() >= wanted.items()


def test_scrambled_names_give_the_commands_bytes_and_each_qso_once():
    folders = [path for path in sorted(TRLOG.iterdir()) if (path / "band-only.cbr").exists()]
    paths = [
        f / name
        for f in folders
        for name in ("LOG.DAT", "LONGLOG.DAT", "band-only.cbr", "no-freq.adi")
    ]
    names = dict(
        zip(paths, map(str, random.Random(1).sample(range(1000), len(paths))), strict=True)
    )
    result = rfix.fix_batch(
        {names[path]: path.read_bytes() for path in paths}, power=100, merge=True
    )
    logbook = read_adif(result.files["logbook.adi"])
    for folder in folders:
        logs = [folder / "LOG.DAT", folder / "LONGLOG.DAT"]
        cbr, adi = folder / "band-only.cbr", folder / "no-freq.adi"
        assert result.files.get(names[cbr], cbr.read_bytes()) == rfix.fix_cabrillo(logs, cbr).data
        assert result.files[names[adi]] == rfix.fix_adif(logs, adi, power=100).data
        for wanted in read_adif(rfix.cabrillo_to_adif(cbr, logs=logs, power=100).data):
            assert any(_has_all_of(each, wanted) for each in logbook), wanted
    times = [each["QSO_DATE"] + each["TIME_ON"] for each in read_adif(result.files["logbook.adi"])]
    assert times == sorted(times)
    assert len(times) == sum(len(truth(folder)) for folder in folders)


def test_one_log_serves_many_years_without_mixing_them():
    both = log(10) + log(100, date="27-Nov-04")
    result = rfix.fix_batch(
        {"log": both, "a": entry(), "b": entry(date="2004-11-27"), "c": entry(date="2005-11-26")},
        time_offset="auto",
    )
    assert (first_khz(result, "a"), first_khz(result, "b")) == (10, 100)
    assert "c" not in result.files and "c: no log holds the QSOs" in said(result)


def test_two_stations_in_one_contest():
    theirs = CALLS[:25] + CALLS[:24:-1]  # they even work many stations in the same minute
    files = {
        "1": log(10),
        "2": log(100, theirs),
        "a": entry(),
        "b": entry(theirs, station=b"W0BBB"),
    }
    result = rfix.fix_batch(files)
    assert [row.partners for row in result.rows] == [("a",), ("b",), ("1",), ("2",)]
    assert frequencies(result.files["b"]) == [str(14100 + n) for n in range(40)]
    (question,) = result.questions
    assert (question.kind, question.station, question.default) == ("station", "W0BBB", "no")
    with_yes = rfix.fix_batch(files, answers={question.id: "yes"})
    results = result, with_yes, rfix.fix_batch(files, merge=True)
    assert [len(read_adif(each.files["logbook.adi"])) for each in results] == [40, 80, 80]
    del files["1"]
    assert "a" not in rfix.fix_batch(files).files


def test_two_computers_make_one_entry():
    rows = log(10).splitlines(keepends=True)
    result = rfix.fix_batch({"1": b"".join(rows[::2]), "2": b"".join(rows[1::2]), "a": entry()})
    assert frequencies(result.files["a"]) == [str(14010 + n) for n in range(40)]


def test_the_better_log_wins_and_equal_ones_conflict():
    assert (
        first_khz(rfix.fix_batch({"1": log(100, CALLS[:30]), "2": log(10), "a": entry()}), "a")
        == 10
    )
    result = rfix.fix_batch({"1": log(100), "2": log(10), "a": entry()})
    assert "a" not in result.files and "conflict" in said(result)


@pytest.mark.parametrize("wrong", [{"hour": 7}, {"date": "01-Jan-80"}])
def test_a_wrong_clock_needs_auto(wrong):
    files = {"log": log(10, **wrong), "a": entry()}
    assert "--time-offset auto" in said(rfix.fix_batch(files))
    assert first_khz(rfix.fix_batch(files, time_offset="auto"), "a") == 10


@pytest.fixture
def old(tmp_path):
    folder = tmp_path / "old"
    shutil.copytree(TRLOG / "naqp-ssb", folder / "2004")
    (folder / "photo.jpg").write_bytes(bytes(range(256)) * 9)
    (folder / "broken.cbr").write_bytes(b"START-OF-LOG: 3.0\nQSO: 1\n")
    (folder / "lonely.dat").write_bytes(log(10))
    return folder


def test_the_command(rfix_cli, old):
    before = contents(old)
    assert rfix_cli("batch", old, "--dry-run", "-o", old / "new").exit_code == 0
    assert contents(old) == before
    run = rfix_cli("batch", old, "-o", old / "new", "--set", "MY_RIG=K3", "-v")
    assert run.exit_code == 0 and re.search(r"NAQP-SSB +N0CALL +6 +6 +0 +0 +2004/band", run.stdout)
    first = contents(old)
    made = {"2004/band-only.cbr", "2004/no-freq.adi", "logbook.adi", *LISTS}
    assert first.keys() - before.keys() == {f"new/{name}" for name in made}
    assert first.items() >= before.items()
    assert first["new/logbook.adi"].count(b"<MY_RIG:2>K3") == 6 + len(CALLS)
    rows = {
        row["file"]: row for row in csv.DictReader(io.StringIO(first["new/report.csv"].decode()))
    }
    assert rows.keys() == before.keys()
    assert rows["2004/band-only.cbr"]["partners"] == "2004/LOG.DAT | 2004/LONGLOG.DAT"
    assert rows["photo.jpg"]["remark"] == "passed over"
    assert "no entry" in rows["lonely.dat"]["remark"] and "line 2" in rows["broken.cbr"]["remark"]
    assert (
        rfix_cli("batch", old, "-o", old / "new", "--set", "MY_RIG=K3", "--strict").exit_code == 3
    )
    assert contents(old) == first


def test_only_its_own_work_is_replaced(rfix_cli, old):
    rfix_cli("batch", old, "-o", "new")
    for name in ("logbook.adi", "2004/band-only.cbr"):
        with open(f"new/{name}", "ab") as file:
            file.write(b"my note")
    run = rfix_cli("batch", old, "-o", "new", "--power", 5)
    after = contents(Path("new"))
    assert run.stderr.count("not replaced") == 2
    assert after["logbook.adi"].endswith(b"my note") and after["2004/band-only.cbr"].endswith(
        b"my note"
    )
    assert b"<TX_PWR:1>5" in after["2004/no-freq.adi"]


def test_refusals(rfix_cli, old):
    statuses = [
        rfix_cli("batch", *more).exit_code
        for more in ([old], [old, "-o", old], [old / "photo.jpg", "-o", "x"], ["nope", "-o", "x"])
    ]
    assert (statuses, os.path.exists("x")) == ([2, 2, 1, 1], False)


def test_no_path_leaves_the_folder():
    names = [
        "../../up.cbr",
        "/root.cbr",
        "C:\\win\\x.cbr",
        "logbook.adi",
        "A.cbr",
        "a.cbr",
        "con.cbr",
    ]
    inner = zipped({"log": log(10), "deep.cbr": entry()})
    result = rfix.fix_batch({"x.zip": zipped(dict.fromkeys(names, entry()) | {"in.zip": inner})})
    wanted = "up.cbr|root.cbr|C_/win/x.cbr|logbook (2).adi|A.cbr|a (2).cbr|con_.cbr|in/deep.cbr"
    assert set(result.files) == {*wanted.split("|"), "logbook.adi", *LISTS}
    assert len(read_adif(result.files["logbook.adi"])) == len(CALLS)


def test_an_archive_that_is_too_large_or_damaged_stops_nothing():
    bomb = bytearray(zipped({"big": b"0" * 1000}))
    at = bomb.index(b"PK\1\2") + 24
    bomb[at : at + 4] = (2**31).to_bytes(4, "little")
    files = {
        "bomb.zip": bytes(bomb),
        "cut.zip": zipped({"x": entry()})[:90],
        "log": log(10),
        "a": entry(),
    }
    result = rfix.fix_batch(files)
    assert "unpacks to over 256 MB" in said(result) and "damaged" in said(result)
    assert first_khz(result, "a") == 10


def test_a_zip_of_exactly_the_most_files_is_read():
    members = {str(number): b"" for number in range(49_999)} | {"entry": entry()}
    assert "logbook.adi" in rfix.fix_batch({"x.zip": zipped(members)}).files


@pytest.mark.skipif(os.name != "posix", reason="needs links")
def test_links(rfix_cli, old, tmp_path):
    (old / "loop").symlink_to(old)
    (old / "again").symlink_to(old / "2004")
    os.mkfifo(old / "pipe")
    (tmp_path / "new").mkdir()
    (tmp_path / "new/2004").symlink_to(old / "2004")
    before = contents(old / "2004")
    run = rfix_cli("batch", old, "-o", "new")
    assert (run.exit_code, contents(old / "2004")) == (0, before)
    assert "behind a link" in run.stderr


def test_a_real_archive(corpus):
    edges, files, originals = (28000, 21000, 14000, 7000, 3500, 1800), {}, {}

    def wipe(match):
        return match[1] + str(next(edge for edge in edges if edge <= int(match[2]))).encode()

    for n, folder in enumerate(sorted(corpus.glob("pairs/tlf_*"))):
        originals[f"e{n}"] = (folder / "log.cbr").read_bytes()
        files[f"e{n}"] = re.sub(rb"(?m)^(QSO: +)(\d+)", wipe, originals[f"e{n}"])
        files[f"{9 - n}"] = (folder / "tlf.log").read_bytes()
    result = rfix.fix_batch(files | {p.name: p.read_bytes() for p in corpus.glob("logs/*")})
    pairs = [
        p
        for e in originals
        for p in zip(frequencies(result.files[e]), frequencies(originals[e]), strict=True)
    ]
    off = [int(ours) for ours, true in pairs if abs(int(ours) - int(true)) > 1]
    assert len(pairs) > 1700 and len(off) <= 1 and set(off) <= set(edges)


PIECES = [".", "..", " ", "/", "\\", "C:", "CON", "aux", "\0", "\n", "a", "\xa0", "?", "\udc80"]


@given(st.lists(st.sampled_from(PIECES), max_size=7).map("".join))
@example("\xa0\n/x")
@example("CON ")
def test_any_name_gives_a_place_inside_the_folder_that_windows_allows(name):
    for part in safe_place(name).split("/"):
        assert not re.search(r'^$|[. ]$|[\0-\x1f<>:"|?*\\]|^(con|aux) *(\.|$)', part, re.I)
