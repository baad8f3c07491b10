"""Both rewriters, held to what the radio was tuned to."""

import re
import shutil
from decimal import Decimal

import pytest
from cabrillo.parser import parse_log_text
from helpers import TRLOG, cabrillo, frequencies, kinds, lines, logged, qso, read_adif, truth

import rfix

LOGS = [("LOG.DAT",), ("LONGLOG.DAT",), ("LOG.DAT", "LONGLOG.DAT"), ("LONGLOG.DAT", "LOG.DAT")]


def copies(logs, folder, to):
    """Apart from the others, since a LONGLOG.DAT beside a log is read too."""
    return [shutil.copy(folder / log, to) for log in logs]


def sets_with(name):
    return pytest.mark.parametrize(
        "folder", sorted(path.parent for path in TRLOG.glob(f"*/{name}")), ids=lambda p: p.name
    )


def knowable(folder, logs):
    """The Hz that these logs hold. LOG.DAT has whole kHz, and .000 on 6 m or at a band's base."""
    if "LONGLOG.DAT" in logs:
        return truth(folder)
    if folder.name.endswith("-longlog"):
        return [0] * len(truth(folder))
    khz = [hz // 1000 for hz in truth(folder)]
    return [0 if k in (7000, 14000, 21000, 28000) or 50000 <= k < 54000 else k * 1000 for k in khz]


@sets_with("band-only.cbr")
@pytest.mark.parametrize("logs", LOGS, ids="+".join)
def test_cbrfrfix(folder, logs, rfix_cli, tmp_path):
    before = (folder / "band-only.cbr").read_bytes()
    run = rfix_cli("cbrfrfix", *copies(logs, folder, tmp_path), folder / "band-only.cbr")
    wanted = [
        str(hz // 1000) if 0 < hz < 30_000_000 else old
        for hz, old in zip(knowable(folder, logs), frequencies(before), strict=True)
    ]
    assert run.exit_code == 0
    assert frequencies(run.stdout_bytes) == wanted
    freq_field = re.compile(rb"(?m)^QSO: .{5}")
    assert freq_field.sub(b"", run.stdout_bytes) == freq_field.sub(b"", before)


@sets_with("no-freq.adi")
@pytest.mark.parametrize("logs", LOGS, ids="+".join)
def test_adifrfix(folder, logs, rfix_cli, tmp_path):
    run = rfix_cli("adifrfix", *copies(logs, folder, tmp_path), folder / "no-freq.adi")
    digits = 6 if "LONGLOG.DAT" in logs else 3
    wanted = [f"{Decimal(hz) / 10**6:.{digits}f}" if hz else None for hz in knowable(folder, logs)]
    assert run.exit_code == 0
    assert [each.get("FREQ") for each in read_adif(run.stdout_bytes)] == wanted
    added = re.compile(rb"<FREQ:\d+>[\d.]+")
    assert added.sub(b"", run.stdout_bytes) == (folder / "no-freq.adi").read_bytes()


@sets_with("no-freq.adi")
def test_reports_from_the_log_are_the_ones_post_exports(folder):
    exported = (folder / "no-freq.adi").read_bytes()
    result = rfix.fix_adif(folder / "LOG.DAT", re.sub(rb"<RST_\w+:\d>\d+", b"", exported))
    for ours, posts in zip(read_adif(result.data), read_adif(exported), strict=True):
        assert {name: value for name, value in ours.items() if name != "FREQ"} == posts


def test_posts_wrong_frequencies_give_way():
    folder = TRLOG / "arrl10-mixed"
    mended = rfix.fix_cabrillo(folder / "LOG.DAT", folder / "post-own.cbr")
    assert kinds(mended) == ["beside"]
    log = parse_log_text(mended.data.decode(), ignore_unknown_key=True, check_categories=False)
    assert [int(each.freq) for each in log.qso] == [hz // 1000 for hz in truth(folder)]


@sets_with("post-own.adi")
def test_overwrite_mends_posts_adif(folder):
    result = rfix.fix_adif(folder / "LONGLOG.DAT", folder / "post-own.adi", overwrite=True)
    assert [Decimal(each["FREQ"]) * 10**6 for each in read_adif(result.data)] == truth(folder)


def test_posts_impossible_1000_becomes_the_logs_band():
    folder = TRLOG / "arrldx-cw-norig"
    result = rfix.fix_cabrillo(folder / "LOG.DAT", folder / "post-own.cbr")
    assert frequencies(result.data) == ["1800"] * 3


@pytest.mark.parametrize(("figure", "posts"), [(".200", "200"), (".432", "432"), (".2520", "252")])
def test_posts_khz_on_2_metres_become_the_band(figure, posts):
    log = lines(logged("K1AAA", figure=figure, band="2"))
    assert frequencies(rfix.fix_cabrillo(log, cabrillo(qso("K1AAA", freq=posts))).data) == ["144"]


@pytest.mark.parametrize("contest", ["arrl10-mixed", "general-warc"])
def test_posts_adif_gets_the_true_frequencies_alone_and_in_a_batch(contest):
    folder = TRLOG / contest
    files = {name: (folder / name).read_bytes() for name in ("LOG.DAT", "post-own.adi")}
    alone = rfix.fix_adif(*files.values()).data
    batch = rfix.fix_batch(files, logbook="post-own.adi")
    found = [Decimal(each.get("FREQ", 0)) * 1000 for each in read_adif(alone)]
    assert [khz for khz in found if khz] == [
        hz // 1000 for hz in truth(folder) if hz // 10**6 != 50
    ]
    assert (batch.files["post-own.adi"], batch.questions) == (alone, ())


def test_another_value_than_posts_stays():
    log = lines(logged("K1AAA", figure=".1600", band="10"))
    assert rfix.fix_cabrillo(log, cabrillo(qso("K1AAA", freq=28170))).counts == {"differs": 1}
