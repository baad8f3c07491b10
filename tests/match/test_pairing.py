"""How the matcher decides. Each case is a log, a Cabrillo file, and the frequencies after."""

import time

import pytest
from helpers import adif, cabrillo, frequencies, kinds, lines, logged, qso, read_adif, record, said

import rfix

ANCHOR = logged("W9ZZZ", "09:00", ".099"), qso("W9ZZZ", "0900")


def fix(entries, targets, contest="CQ-WW-CW", more_logs=(), **options):
    """One sure pair is added, since files with nothing in common are refused."""
    logs = [lines(ANCHOR[0], *entries), *(lines(*log) for log in more_logs)]
    result = rfix.fix_cabrillo(logs, cabrillo(*targets, ANCHOR[1], contest=contest), **options)
    outcomes = [each.outcome for each in result.outcomes()]
    return [f"{khz} {how}" for khz, how in zip(frequencies(result.data), outcomes, strict=True)][
        :-1
    ]


CASES = {
    "any letter case": ([logged("k1aaa")], [qso("K1aAa")], ["14025 fixed"]),
    "never to another band": ([logged("K1AAA", band="40")], [qso("K1AAA")], ["14000 not-in-log"]),
    "never to another day": (
        [logged("K1AAA", date="30-Nov-03")],
        [qso("K1AAA")],
        ["14000 not-in-log"],
    ),
    "the mode breaks a tie": (
        [logged("K1AAA", figure=".250", mode="SSB"), logged("K1AAA")],
        [qso("K1AAA"), qso("K1AAA", mode="PH")],
        ["14025 fixed", "14250 fixed"],
    ),
    "the mode picks one of two": (
        [logged("K1AAA", figure=".250", mode="SSB"), logged("K1AAA")],
        [qso("K1AAA")],
        ["14025 fixed"],
    ),
    "equal counts pair in order": (
        [logged("K1AAA", figure=".030"), logged("K1AAA")],
        [qso("K1AAA"), qso("K1AAA")],
        ["14030 fixed", "14025 fixed"],
    ),
    "candidates agree": ([logged("K1AAA")] * 2, [qso("K1AAA")], ["14025 fixed"]),
    "candidates disagree": (
        [logged("K1AAA"), logged("K1AAA", figure=".030")],
        [qso("K1AAA")],
        ["14000 ambiguous"],
    ),
    "an entry is used once": ([logged("K1AAA")], [qso("K1AAA")] * 2, ["14000 ambiguous"] * 2),
    "a zone is no serial": (
        [logged("K1AAA", hz=14025000, sent=3), logged("K1AAA", hz=14030000, sent=4)],
        [qso("K1AAA", sent="599 4")],
        ["14000 ambiguous"],
    ),
    "cut by TRLog": ([logged("VP2E/DL1AAA/")], [qso("VP2E/DL1AAA/QRP")], ["14025 fixed"]),
    "cut by POST": ([logged("VP2E/DL1AAA/")], [qso("VP2E/DL1AA")], ["14025 fixed"]),
    "two calls cut alike": (
        [logged("VP2E/DL1AAA/")],
        [qso("VP2E/DL1AAA/P"), qso("VP2E/DL1AAA/M")],
        ["14000 ambiguous"] * 2,
    ),
    "merely short": ([logged("K1A")], [qso("K1AAA")], ["14000 not-in-log"]),
    "two minutes off": ([logged("K1AAA", "12:02")], [qso("K1AAA")], ["14025 near"]),
    "across midnight": (
        [logged("K1AAA", "23:59")],
        [qso("K1AAA", "0001", date="2003-11-30")],
        ["14025 near"],
    ),
    "three minutes off": ([logged("K1AAA", "12:03")], [qso("K1AAA")], ["14000 not-in-log"]),
    "a letter changed": ([logged("K1AAB")], [qso("K1AAA")], ["14025 near"]),
    "a letter added": ([logged("1AAB")], [qso("K1AAB")], ["14025 near"]),
    "a letter dropped": ([logged("K1ABC")], [qso("K1AB")], ["14025 near"]),
    "both call and time off": ([logged("K1AAB", "12:01")], [qso("K1AAA")], ["14000 not-in-log"]),
    "near in another mode": (
        [logged("K1AAA", "12:01", mode="SSB")],
        [qso("K1AAA")],
        ["14000 not-in-log"],
    ),
    "two near entries": (
        [logged("K1AAB"), logged("K1AAA", "12:01", ".030")],
        [qso("K1AAA")],
        ["14000 ambiguous"],
    ),
    "two near targets": ([logged("K1AAB")], [qso("K1AAA"), qso("K1AAC")], ["14000 ambiguous"] * 2),
    "a used entry is not near": (
        [logged("K1AAB")],
        [qso("K1AAA"), qso("K1AAB")],
        ["14000 not-in-log", "14025 fixed"],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    entries, targets, wanted = CASES[name]
    assert fix(entries, targets) == wanted


def test_exact_and_tolerance():
    assert fix([logged("K1AAB")], [qso("K1AAA")], exact=True) == ["14000 not-in-log"]
    assert fix([logged("K1AAA", "12:05")], [qso("K1AAA")], tolerance=5) == ["14025 near"]


DELETED_TWIN = [logged("K1AAA", hz=14025000, sent=6), logged("K1AAA", hz=14030000, sent=7)]


def test_the_sent_serial_tells_a_deleted_qso_from_its_twin():
    assert fix(DELETED_TWIN, [qso("K1AAA", sent="599 7")], "CQ-WPX-CW") == ["14030 fixed"]


def test_serials_that_post_invented_are_not_trusted():
    entries = [*DELETED_TWIN, logged("K2BBB", "12:01", hz=14040000, sent=8)]
    targets = [qso("K1AAA", sent="599 6"), qso("K2BBB", "1201", sent="599 7")]
    assert fix(entries, targets, "CQ-WPX-CW") == ["14000 ambiguous", "14040 fixed"]


def test_log_dat_supplies_the_serial_that_the_file_lacks():
    found = fix(DELETED_TWIN, [qso("K1AAA")], more_logs=[[logged("K1AAA", figure="7")]])
    assert found == ["14030 fixed"]


def test_a_call_corrected_in_log_dat_finds_its_old_form_in_longlog():
    longlog = [logged("K1AAB", hz=14030000, sent=7)]
    assert fix([logged("K1AAA", figure="7")], [qso("K1AAA")], more_logs=[longlog]) == ["14030 near"]
    other = fix([logged("K1AAA", figure="9")], [qso("K1AAA")], more_logs=[longlog])
    assert other == ["14000 no-frequency"]


def test_each_computer_has_its_own_log():
    found = fix(
        [logged("K1AAA")],
        [qso("K1AAA"), qso("K2BBB")],
        more_logs=[[logged("K2BBB", figure=".030")]],
    )
    assert found == ["14025 fixed", "14030 fixed"]


def test_copies_that_disagree_are_a_conflict():
    found = fix([logged("K1AAA")], [qso("K1AAA")], more_logs=[[logged("K1AAA", hz=14026000)]])
    assert found == ["14000 conflict"]


def test_candidates_that_agree_on_the_khz_give_only_the_khz():
    log = lines(logged("K1AAA", hz=14025100), logged("K1AAA", hz=14025900))
    assert read_adif(rfix.fix_adif(log, adif(record())).data)[0]["FREQ"] == "14.025"


def test_seconds_order_twins_in_a_file_that_runs_backwards():
    log = lines(logged("K1AAA"), logged("K1AAA", figure=".030"))
    result = rfix.fix_adif(log, adif(record(TIME_ON="120050"), record(TIME_ON="120010")))
    assert [each["FREQ"] for each in read_adif(result.data)] == ["14.030", "14.025"]


def test_a_record_with_no_band_is_ambiguous_between_two():
    log = lines(logged("K1AAA"), logged("K1AAA", band="40"))
    assert rfix.fix_adif(log, adif(record(BAND=None))).counts == {"ambiguous": 1}
    result = rfix.fix_adif(log, adif(record(BAND=None), record()))
    assert [each["FREQ"] for each in read_adif(result.data)] == ["7.025", "14.025"]


LOCAL_TIME = [logged(f"K{n}AAA", f"07:0{n}", f".03{n}") for n in range(5)]
UTC = [qso(f"K{n}AAA", f"120{n}") for n in range(5)]


def test_a_clock_on_local_time_is_named():
    with pytest.raises(rfix.RfixError, match=r"--time-offset 300$"):
        rfix.fix_cabrillo(lines(*LOCAL_TIME), cabrillo(*UTC))
    result = rfix.fix_cabrillo(lines(*LOCAL_TIME), cabrillo(*UTC), time_offset=300)
    assert frequencies(result.data) == [f"1403{n}" for n in range(5)]


def test_with_the_clock_off_a_chance_match_is_not_made():
    log = lines(*LOCAL_TIME, logged("K0AAA", "12:00", ".077"), logged("K1AAB", "12:01"), ANCHOR[0])
    result = rfix.fix_cabrillo(log, cabrillo(*UTC, qso("K0AAA", "1700"), ANCHOR[1]))
    assert frequencies(result.data) == ["14000"] * 6 + ["14099"]
    assert "time-offset" in kinds(result)
    assert "--time-offset 300" in said(result)


def suffix(n):
    return "".join(chr(65 + n // 26**place % 26) for place in range(3))


CROWDS = {
    "one minute": lambda n: (logged(f"K1{suffix(n)}"), qso(f"K1{suffix(n)}")),
    "one minute, all near": lambda n: (logged(f"K1{suffix(n)}"), qso(f"K2{suffix(n)}")),
    "one call and minute": lambda n: (logged("K1AAA", hz=14025000, sent=n), qso("K1AAA")),
    "one call, all near": lambda n: (logged("K1AAA", "12:01"), qso("K1AAA")),
    "one call, far off": lambda n: (
        logged("K1AAA", date=f"01-Jan-{3000 + n % 6000}"),
        qso("K1AAA", date=f"{2000 + n % 999}-02-{1 + n // 999:02}"),
    ),
    "cut calls": lambda n: (logged(f"VP2E/DL1A{suffix(n)}"), qso(f"VP2E/DL1A{suffix(n)}/P")),
}


@pytest.mark.parametrize("name", CROWDS)
def test_crowds_take_linear_time(name):
    def seconds(size):
        entries, targets = zip(*map(CROWDS[name], range(size)), strict=True)
        files = lines(*entries, ANCHOR[0]), cabrillo(*targets[1:], ANCHOR[1])
        start = time.process_time()
        if name == "one minute, all near":  # too many to weigh, so only the anchor is in common
            with pytest.raises(rfix.RfixError, match=f"only 1 of {size} QSOs are in both"):
                rfix.fix_cabrillo(*files)
        else:
            assert sum(rfix.fix_cabrillo(*files).counts.values()) == size
        return time.process_time() - start

    # Sixteen times the QSOs: quadratic time would be 256 times as long.
    assert seconds(12_800) < 80 * max(seconds(800), 0.01)
