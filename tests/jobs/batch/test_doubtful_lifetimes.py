"""Properties of invented archives that have wrong dates, older versions and other people's QSOs."""

import os
import random
import re
import subprocess
import sys

import pytest
from archives import troubles, user
from archives.audit import is_true, records_in
from archives.papers import LOGBOOK

import rfix


@pytest.fixture(scope="module", params=[1, 2, 3])
def lifetime(request, tmp_path_factory):
    archive, folder = troubles.invent(request.param), tmp_path_factory.mktemp("a")
    archive.write(folder)
    paths = [folder / "old", folder / LOGBOOK]
    return archive, paths, rfix.fix_batch(paths)


def test_with_no_answers_nothing_is_wrong_or_doubled(lifetime):
    archive, _, result = lifetime
    faults, lacking = user.after_import(archive, result.files)
    assert faults == {}
    assert lacking == 15 + 2 + 2  # those of the novice's call, and of two files with wrong clocks
    assert len(result.questions) < 30


def test_with_true_answers_the_logbook_is_complete(lifetime):
    archive, paths, _ = lifetime
    result, _ = user.run_with_answers(archive, paths)
    assert user.after_import(archive, result.files) == ({}, 0)


def test_nine_in_ten_frequencies_of_outings_are_restored(lifetime):
    archive, _, result = lifetime
    mended = zip(archive.records, records_in(result.files[LOGBOOK]), strict=True)
    outings = [
        (c, new) for (c, old), new in mended if "MY_SOTA_REF" in old and c in archive.measured
    ]
    restored = sum("FREQ" in new and is_true(new["FREQ"], contact) for contact, new in outings)
    assert restored >= 0.9 * len(outings) > 100


@pytest.mark.parametrize("is_answered", [False, True])
def test_after_the_import_nothing_is_offered(lifetime, tmp_path, is_answered):
    archive, paths, result = lifetime
    result, answers = user.run_with_answers(archive, paths) if is_answered else (result, {})
    offered = result.files.get("missing.adi", b"").partition(b"<EOH>")[2]
    (tmp_path / LOGBOOK).write_bytes(result.files[LOGBOOK] + offered)
    again = rfix.fix_batch([paths[0], tmp_path / LOGBOOK], answers=answers)
    assert (b"<CALL" in offered, records_in(again.files.get("missing.adi", b""))) == (True, [])


def test_the_order_and_names_of_the_files_change_no_id(lifetime, tmp_path):
    archive, _, result = lifetime
    numbers = random.Random(1).sample(range(10_000), len(archive.files))
    names = {name: f"old/{n % 7}/{n}" for name, n in zip(archive.files, numbers, strict=True)}
    archive.write(tmp_path, names | {LOGBOOK: "today"})
    renamed = rfix.fix_batch([tmp_path / "today", tmp_path / "old"])
    assert [(q.id, q.qsos) for q in renamed.questions] == [(q.id, q.qsos) for q in result.questions]


def at_a_terminal(*arguments, typed=b""):
    """What a screen of 80 columns shows, less the status line."""
    keyboard, terminal = os.openpty()
    command = [sys.executable, "-m", "rfix", "batch", *map(str, arguments)]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    with subprocess.Popen(command, env=os.environ | {"COLUMNS": "80"}, **streams) as child:
        os.close(terminal)
        os.write(keyboard, typed)
        shown = b""
        try:
            while more := os.read(keyboard, 65536):
                shown += more
        except OSError:
            os.close(keyboard)
    assert child.returncode == 0
    return [line.rstrip("\r").rpartition("\r")[2] for line in shown.decode().split("\n")[:-1]]


needs_a_terminal = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")


@needs_a_terminal
def test_a_terminal_gets_one_screen_whose_counts_add_up(lifetime, tmp_path, monkeypatch):
    archive, paths, result = lifetime
    monkeypatch.chdir(tmp_path)
    shown = at_a_terminal(*paths, "-o", "out")
    assert sum(max(0, len(line) - 1) // 80 + 1 for line in shown) <= 30
    at = next(n for n, line in enumerate(shown) if line.startswith(f"Your logbook is {LOGBOOK}"))
    assert f" {len(archive.records)} QSOs" in shown[at]
    assert sum(int(line.split()[0]) for line in shown[at + 1 : at + 4]) == len(archive.records)
    waiting = [q for q in result.questions if (q.kind, q.default) != ("add", "yes")]
    assert f"{len(waiting)} questions wait in out/questions.csv." in shown
    assert len(at_a_terminal(*paths, "-o", "out", "-v")) > len(result.problems)


@needs_a_terminal
def test_asking_stores_the_answers(lifetime, tmp_path):
    _, paths, result = lifetime
    kinds = [question.kind for question in result.questions if question.default != "yes"]
    typed = b"\n" * kinds.index("clock") + b"what\ny\nq\n"
    shown = "\n".join(at_a_terminal(*paths, "-o", tmp_path, "--ask", typed=typed))
    assert re.search(
        r"(?m)^ +\S+ \S+ +(\w+) .*my-logbook.adi:\d+\nor +\S+ \S+ +\1 .*misdated", shown
    )
    again = rfix.fix_batch(paths, output=tmp_path)
    assert [(q.kind, q.answer) for q in again.questions if q.answer] == [("clock", "yes")]
    assert (tmp_path / "missing.adi").read_bytes() == again.files.get("missing.adi", b"")
    assert again.files.get("missing.adi", b"") != result.files.get("missing.adi", b"")
