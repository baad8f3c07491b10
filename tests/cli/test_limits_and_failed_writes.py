"""Limits, and faults injected while writing. These run the command as a process of its own."""

import os
import subprocess
import sys

import pytest
from helpers import cabrillo, lines, logged, qso

WAYS = pytest.mark.parametrize("way", ["--in-place", "-o old.cbr", "-o new.cbr --report r.csv"])


def run(folder, arguments, prelude="", **options):
    program = f"import errno, os, signal\n{prelude}\nfrom rfix.cli.main import command\ncommand()"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    command = [sys.executable, "-B", "-c", program, *arguments.split()]
    done = subprocess.run(command, cwd=folder, timeout=120, **options)
    assert b"Traceback" not in done.stderr
    return done


def limit(kind, size):
    """Windows has no such limits."""
    if os.name == "nt":
        return {}
    import resource

    return {"preexec_fn": lambda: resource.setrlimit(getattr(resource, kind), (size, size))}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def before(naqp):
    (naqp / "old.cbr").write_text("an earlier result")
    return contents(naqp)


def on_call(function, action, nth=1):
    """Code that lets os.FUNCTION do ACTION instead, the nth time that it is called."""
    return (
        f"real, calls = os.{function}, []\n"
        "def fake(*args):\n"
        "    calls.append(1)\n"
        f"    if len(calls) == {nth}: {action}\n"
        "    return real(*args)\n"
        f"os.{function} = fake"
    )


@WAYS
def test_a_full_disk(naqp, before, way):
    prelude = on_call("fsync", "raise OSError(errno.ENOSPC, 'Full')") if os.name == "nt" else ""
    done = run(naqp, f"cbrfrfix LOG.DAT band-only.cbr {way}", prelude, **limit("RLIMIT_FSIZE", 100))
    assert (done.returncode, contents(naqp)) == (1, before)
    assert b"cannot be written" in done.stderr


@WAYS
def test_a_read_only_folder(naqp, before, way):
    # Permissions do not bind root, so the refusal comes from an audit hook.
    prelude = (
        "import sys\n"
        "def refuse(event, args):\n"
        "    if event == 'open' and args[2] & os.O_CREAT: raise OSError(errno.EROFS, 'Read-only')\n"
        "sys.addaudithook(refuse)"
    )
    done = run(naqp, f"cbrfrfix LOG.DAT band-only.cbr {way}", prelude)
    assert (done.returncode, contents(naqp)) == (1, before)
    assert b"cannot be written: Read-only" in done.stderr


@WAYS
@pytest.mark.parametrize("function", ["fsync", "replace"])
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_an_interrupt(naqp, before, way, function, name):
    prelude = "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    prelude += on_call(function, f"signal.raise_signal(signal.{name})")
    done = run(naqp, f"cbrfrfix LOG.DAT band-only.cbr {way}", prelude)
    assert (done.returncode, contents(naqp)) == (130, before)


def test_a_failure_after_the_backup_takes_the_backup_away(naqp, before):
    prelude = on_call("replace", "raise OSError(errno.EACCES, 'In use')", nth=2)
    done = run(naqp, "cbrfrfix LOG.DAT band-only.cbr --in-place", prelude)
    assert (done.returncode, contents(naqp)) == (1, before)


def test_a_batch_that_fails_half_way_puts_the_earlier_results_back(naqp):
    batch = "batch LOG.DAT band-only.cbr no-freq.adi -o out"
    run(naqp, batch)
    before = contents(naqp / "out")
    prelude = on_call("replace", "raise OSError(errno.EACCES, 'In use')", nth=3)
    done = run(naqp, f"{batch} --power 5", prelude)
    assert (done.returncode, contents(naqp / "out")) == (1, before)


def test_earlier_results_that_cannot_be_put_back_are_kept_and_named(naqp):
    batch = "batch LOG.DAT band-only.cbr no-freq.adi -o out"
    run(naqp, batch)
    before = contents(naqp / "out")
    prelude = on_call("replace", "raise OSError(errno.EACCES, 'In use')", nth=2)
    done = run(naqp, f"{batch} --power 5", prelude.replace("== 2", ">= 2"))
    assert done.returncode == 1 and b"no-freq.adi.bak" in done.stderr
    run(naqp, f"{batch} --power 7")
    assert contents(naqp / "out")["no-freq.adi.bak"] == before["no-freq.adi"]


def test_an_interrupt_after_the_last_step_keeps_the_backup(naqp, before):
    prelude = on_call("replace", "real(*args); raise KeyboardInterrupt", nth=2)
    run(naqp, "cbrfrfix LOG.DAT band-only.cbr --in-place", prelude)
    assert contents(naqp)["band-only.cbr.bak"] == before["band-only.cbr"]


@WAYS
@pytest.mark.parametrize("function", ["fsync", "replace"])
def test_a_kill_leaves_at_most_a_hidden_temporary(naqp, before, way, function):
    prelude = on_call(function, "os.kill(os.getpid(), 9)")
    done = run(naqp, f"cbrfrfix LOG.DAT band-only.cbr {way}", prelude)
    assert abs(done.returncode) == 9
    assert {k: v for k, v in contents(naqp).items() if not k.startswith(".rfix-")} == before


@pytest.mark.parametrize("arguments", ["cbrfrfix LOG.DAT band-only.cbr", "contests"])
def test_a_closed_pipe_ends_quietly(naqp, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(naqp, arguments, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_standard_output(naqp):
    with open("/dev/full", "wb") as full:
        done = run(naqp, "cbr2adif band-only.cbr", stdout=full)
    assert (done.returncode, done.stderr.count(b"\n")) == (1, 1)


@pytest.mark.parametrize(
    "arguments", ["cbrfrfix big band-only.cbr", "adifrfix LOG.DAT big", "check -"]
)
def test_a_file_over_the_limit(naqp, arguments):
    with open(naqp / "big", "wb+") as big:
        big.truncate(2**31)
        done = run(naqp, arguments, stdin=big, **limit("RLIMIT_AS", 2**30))
    assert done.returncode == 1
    assert b"256 MB" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        ("cbrfrfix long band-only.cbr", lines(logged("K1AAA"))),
        ("cbrfrfix long band-only.cbr", b""),
        ("cbr2adif long", cabrillo(qso("K1AAA"))),
    ],
)
def test_a_line_over_the_limit(naqp, arguments, start):
    (naqp / "long").write_bytes(start + b"x" * 20_000_000)
    done = run(naqp, arguments, **limit("RLIMIT_AS", 2**30))
    assert done.returncode == 1
    assert (
        b"long:%d: this line is over the limit of 64 KB" % (start.count(b"\n") + 1) in done.stderr
    )


def test_nothing_depends_on_the_locale_or_time_zone(naqp):
    (naqp / "mön log.dat").write_bytes((naqp / "LOG.DAT").read_bytes())
    command = [sys.executable, "-m", "rfix", "cbr2adif", "band-only.cbr", "--log", "mön log.dat"]
    odd = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "TZ": "Asia/Kathmandu"}
    plain, other = (
        subprocess.run(command, cwd=naqp, env=os.environ | env, capture_output=True, check=True)
        for env in ({}, odd)
    )
    assert plain.stdout == other.stdout
    assert b"<TIME_ON:4>1800 <BAND:3>20m <FREQ:9>14.255000" in other.stdout
