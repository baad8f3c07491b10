"""Whose frequency counts in an archive, in the batch and in the single commands."""

import zipfile
from pathlib import Path

import pytest
from archives.audit import records_in
from helpers import (
    ROOT,
    adif,
    cabrillo,
    convert,
    frequencies,
    lines,
    logged,
    merged,
    qso,
    record,
    said,
)

import rfix

CASES = ROOT / "fixtures/cases/archive"
KHZ = [14012, 14018, 14031, 14031, 14044, 14052, 14007, 14063]
MHZ = [f"{khz / 1000:.3f}" for khz in KHZ]
CALLS = [f"K{n}AB{chr(65 + n)}" for n in range(8)]
LOG = lines(*(logged(c, f"12:{n:02}", f".{KHZ[n] % 1000:03}") for n, c in enumerate(CALLS)))


def export(values, **fields):
    return adif(
        *(record(CALLS[n], TIME_ON=f"12{n:02}", FREQ=v, **fields) for n, v in enumerate(values))
    )


def entry(values, mode="CW"):
    return cabrillo(*(qso(CALLS[n], f"12{n:02}", khz, mode) for n, khz in enumerate(values)))


def column(data, name="FREQ"):
    return [each.get(name) for each in records_in(data)]


@pytest.mark.parametrize(
    ("folder", "source", "times"),
    [
        ("default-in-master", "LOG.DAT", 1),
        ("freq-rx", "LOG.DAT", 1),
        ("imported-twice", "LOG.DAT", 2),
        ("old-call", "LOG.DAT", 1),
        ("khz-entry", "entry.cbr", 1),
    ],
)
def test_the_logbook_is_mended_the_same_in_every_way(folder, source, times):
    given = CASES / folder / "in"
    mended = merged(given).files["master.adi"]
    assert column(mended)[: 8 * times] == [mhz for mhz in MHZ for _ in range(times)]
    assert rfix.fix_adif(given / source, given / "master.adi").data == mended
    assert rfix.fix_adif(given, given / "master.adi").data == mended


def test_freq_rx_follows_only_if_it_repeated_freq():
    result = merged(CASES / "freq-rx/in")
    assert column(result.files["master.adi"], "FREQ_RX") == MHZ
    assert column(result.files["logbook.adi"], "FREQ_RX") == MHZ
    split = rfix.fix_adif(LOG, export(["14.025"] * 8, FREQ_RX="14.027")).data
    assert (column(split), column(split, "FREQ_RX")) == (MHZ, ["14.027"] * 8)


def test_a_stock_value_is_no_source():
    given = CASES / "default-as-source/in"
    result = merged(given)
    assert "entry.cbr" not in result.files
    assert column(result.files["logbook.adi"]) == ["14.025"] * 8
    named = rfix.fix_cabrillo(given / "master.adi", given / "entry.cbr")
    assert (frequencies(named.data), "a program's default" in said(named)) == (["14000"] * 8, True)
    assert "14.025" not in column(rfix.fix_adif(entry([14025] * 8), export([None] * 8)).data)


def test_a_measured_frequency_replaces_a_stock_value_in_every_command():
    stock = entry([14025] * 8)
    assert frequencies(rfix.fix_cabrillo(LOG, stock).data) == list(map(str, KHZ))
    assert [each["FREQ"] for each in convert(stock, logs=LOG)] == MHZ
    options = {"format": "CQ-WW-CW", "call": "N0CALL", "sent": "4"}
    both = rfix.export_cabrillo([export(["14.025"] * 8), LOG.rpartition(b"\n 20")[0]], **options)
    assert frequencies(both.data) == [*map(str, KHZ[:7]), "14025"]


def test_a_value_typed_for_one_qso_stays():
    typed = export(["14.025"] * 7 + ["14.040"])
    result = merged({"a": typed, "log": LOG})
    assert column(result.files["a"]) == column(result.files["logbook.adi"]) == [*MHZ[:7], "14.040"]
    replaced = merged({"a": typed, "log": LOG}, overwrite=True)
    assert column(replaced.files["a"]) == column(replaced.files["logbook.adi"]) == MHZ


def test_a_log_beats_an_export_that_mangled_a_value():
    result = merged({"a": export([*MHZ[:7], "14.163"]), "log": LOG})
    assert column(result.files["logbook.adi"]) == MHZ
    assert 'another frequency for 1 QSO, such as "14.163"' in said(result)


@pytest.mark.parametrize(
    ("source", "mode", "khz"),
    [
        (export(["14.037"] * 8), "CW", "14037"),
        (export(["14.080"] * 8, MODE="FT4"), "DG", "14080"),
        (export(["14.080"] * 8, MODE="RTTY"), "RY", "14000"),
        (export(["14.025"] * 8, APP_N1MM_RADIOINTERFACED="1"), "CW", "14025"),
        (export(["14.037"] * 8, APP_N1MM_RADIOINTERFACED="0"), "CW", "14000"),
        (lines(*(logged(call, f"12:{n:02}") for n, call in enumerate(CALLS))), "CW", "14025"),
    ],
)
def test_which_runs_are_believed(source, mode, khz):
    assert frequencies(rfix.fix_cabrillo(source, entry([14000] * 8, mode)).data) == [khz] * 8


def test_what_is_left_of_stock_values_is_no_source_either():
    partly = export([*MHZ[:6], "14.025", "14.025"])
    result = merged({"a": partly, "b": entry([*KHZ[:6], 14000, 14000])})
    assert "b" not in result.files


def test_few_qsos_in_common_are_another_stations(case):
    run = case("archive/one-in-common", "cbrfrfix in/other.log in/entry.cbr")
    assert (run.exit_code, run.stdout) == (1, "")
    assert "only 1 of 16 QSOs are in both" in run.stderr


def test_one_station_worked_again_is_no_wrong_clock():
    everyday = adif(record(CALLS[2], QSO_DATE="20031127"), record("W9ZZZ", QSO_DATE="20050101"))
    result = merged({"a": everyday, "log": LOG}, time_offset="auto")
    assert "a" not in result.files
    assert column(result.files["logbook.adi"], "QSO_DATE").count("20031129") == 8


def test_a_zip_as_log(case, rfix_cli):
    case("archive/rerun", "--version")
    with zipfile.ZipFile("old.zip", "w") as archive:
        for path in Path("in").iterdir():
            archive.write(path)
    for log, stdin in (("old.zip", None), ("-", Path("old.zip").read_bytes()), ("in", None)):
        run = rfix_cli("cbrfrfix", log, "in/entry.cbr", stdin=stdin)
        assert frequencies(run.stdout_bytes) == list(map(str, KHZ))


def test_a_folder_with_no_log_for_the_file(case):
    run = case("archive/two-periods", "cbrfrfix in in/first.cbr")
    assert (run.exit_code, "no QSO in common with any log in in" in run.stderr) == (1, True)


def outings(values, **fields):
    """A file for each outing, a week apart; and a logbook that has them with no frequency."""
    days = [f"200311{1 + 7 * n:02}" for n in range(len(values))]
    calls = [[f"W{n}{call[2:]}" for call in CALLS] for n in range(len(values))]

    def records(n, **more):
        times = enumerate(calls[n])
        return [
            record(c, QSO_DATE=days[n], TIME_ON=f"12{m:02}", **fields, **more) for m, c in times
        ]

    files = {f"outing {n}": adif(*records(n, FREQ=value)) for n, value in enumerate(values)}
    everything = [each for n in range(len(values)) for each in records(n)]
    return files | {"mine": adif(*everything, record("W9ZZZ", QSO_DATE="20050101"))}


@pytest.mark.parametrize(
    ("values", "fields", "believed"),
    [
        ("14.060", {"MY_POTA_REF": "US-0001"}, "14.060"),
        ("14.060 14.060 14.045 14.025", {"MY_POTA_REF": "US-0001"}, "14.060 14.060 14.045 -"),
        ("14.050 14.050 14.050", {"MY_POTA_REF": "US-0001"}, "- - -"),
        ("14.060 14.045", {"MY_POTA_REF": "US-0001", "CONTEST_ID": "ARRL-FIELD-DAY"}, "- -"),
        ("14.060 14.045 14.035", {}, "14.060 14.045 14.035"),
        ("14.060 14.045", {}, "- -"),
        ("29.600 29.600", {"BAND": "10m", "MODE": "FM"}, "29.600 29.600"),
    ],
)
def test_which_outings_are_believed(values, fields, believed):
    files = outings(values.split(), **fields)
    mended = column(rfix.fix_batch(files).files.get("mine", files["mine"]))
    assert " ".join(value or "-" for value in mended[:-1:8]) == believed
