"""Whatever an import has done to a contest, its QSOs are not offered, and a yes mends them."""

from collections import Counter

import pytest
from archives import harms, papers, shapes
from archives.audit import key_of_contact, key_of_record, records_in
from helpers import adif, cabrillo, kinds, lines, logged, qso, record

import rfix

MIXES = {"common": harms.COMMON, "any": list(harms.HARMS), "combined": harms.combined()}


@pytest.fixture(scope="module")
def invented(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a")
    return harms.Trial(harms.invented(1, folder, contests=16), folder)


@pytest.fixture
def real(corpus, tmp_path):
    return harms.Trial(harms.of_a_real_year(corpus / "year", tmp_path), tmp_path)


def assert_is_safe(found, restored, offered=0.99):
    assert (found["doubled"], found["wrong"]) == (0, 0)
    assert found["offered"] >= offered * found["absent"] > 50
    assert found["restored"] >= restored * found["restorable"]
    assert found["restorable"] > 500


@pytest.mark.parametrize("harm", harms.HARMS)
def test_one_harm_to_every_contest(invented, harm):
    assert_is_safe(invented.figures([harm]), restored=0.99)


@pytest.mark.parametrize("harm", harms.HARMS_FOR_GOOD)
def test_a_harm_that_no_answer_mends(invented, harm):
    assert_is_safe(invented.figures([harm]), restored=0)


@pytest.mark.parametrize("order", harms.ORDERS)
@pytest.mark.parametrize("mix", MIXES)
def test_many_harms_in_any_order(invented, mix, order):
    is_lost = order in ("mixed within minutes", "by call")
    assert_is_safe(invented.figures(MIXES[mix], order), restored=0.85 if is_lost else 0.99)


@pytest.mark.parametrize(("order", "restored"), [("by time", 0.99), ("mixed within minutes", 0.85)])
def test_a_real_year(real, order, restored):
    """One logbook lacks so few QSOs that a few which cannot be told apart make over a percent."""
    each = [real.figures(mix, order) for mix in MIXES.values()]
    for found in each:
        assert_is_safe(found, restored, offered=0.98)
    assert_is_safe(sum(each, Counter()), restored)


@pytest.mark.parametrize(
    ("harm", "seed"),
    [
        ("ten minutes", 3),
        ("time of import", 1),
        ("time of the start", 0),
        ("time of the start", 7),
        ("no valid date", 3),
    ],
)
def test_a_real_year_with_one_harm_and_the_order_lost(real, harm, seed):
    assert_is_safe(real.figures([harm], "mixed within minutes", seed), restored=0.85)


@pytest.mark.parametrize(
    "harm",
    [
        "time of import",
        "no hours",
        "another band + local time",
        "another band + time of typing",
        "another band + 1970",
        "no band + time of typing",
        "another own call + local time",
        "another own call + time of typing",
    ],
)
def test_a_real_years_small_contests_are_not_offered(real, harm):
    found = real.figures([harm], "mixed within minutes", seed=7)
    assert (found["doubled"], found["wrong"]) == (0, 0) and found["offered"] > 200


@pytest.mark.parametrize(("harm", "share"), [("no valid date", 0.99), ("1970", 0.95)])
def test_a_real_year_with_no_dates_gets_what_can_be_told_apart(real, harm, share):
    found = real.figures([harm], "mixed within minutes", seed=2)
    assert (found["doubled"], found["wrong"]) == (0, 0)
    assert found["restored"] >= share * (found["restorable"] - found["alike"]) > 2500


@pytest.mark.parametrize("seed", [5, 6])
def test_a_real_year_whose_contests_lie_on_each_other_in_wrong_modes(real, seed):
    found = real.figures(MIXES["combined"], "mixed within minutes", seed)
    assert (found["doubled"], found["wrong"]) == (0, 0)
    assert found["restored"] >= 0.85 * found["restorable"] > 2500


def test_a_mode_that_agrees_decides_nothing_where_the_modes_are_swapped():
    """K9ZZZ was worked in a CW and a phone contest, and both lie in 1970 in the other's mode."""
    cw, phone = ([f"{prefix}{n}ABC" for n in range(24)] + ["K9ZZZ"] for prefix in "KW")
    files = {
        "cw.cbr": cabrillo(*(qso(call, f"12{n:02}", 14031) for n, call in enumerate(cw))),
        "ph.cbr": cabrillo(
            *(qso(call, f"12{n:02}", 14251, "PH", "2003-10-25") for n, call in enumerate(phone))
        ),
    }
    swapped = [(call, "SSB") for call in cw] + [(call, "CW") for call in phone]
    swapped.sort(key=lambda each: each[0][::-1])
    dateless = {"QSO_DATE": "19700101", "TIME_ON": "0000"}
    files["book.adi"] = adif(*(record(call, MODE=mode, **dateless) for call, mode in swapped))
    asked = rfix.fix_batch(files, logbook="book.adi").questions
    answers = {question.id: "yes" for question in asked if question.kind in ("clock", "mode")}
    result = rfix.fix_batch(files, logbook="book.adi", answers=answers)
    mended = records_in(result.files["book.adi"])
    frequencies = {(each["CALL"], each["MODE"]): each.get("FREQ") for each in mended}
    assert (frequencies["K0ABC", "SSB"], frequencies["W0ABC", "CW"]) == ("14.031", "14.251")
    assert frequencies["K9ZZZ", "SSB"] in (None, "14.031")
    assert frequencies["K9ZZZ", "CW"] in (None, "14.251")


def test_records_alike_are_two_qsos_where_one_week_lies_on_the_next():
    """K9ZZZ was worked at 12:08 in both weeks, and the logbook has the first week's date wrong."""
    weeks = [[f"{prefix}{n}ABC" for n in range(8)] + ["K9ZZZ"] for prefix in "KW"]
    timed = [[(call, f"120{n}") for n, call in enumerate(calls)] for calls in weeks]
    files = {
        "1.cbr": cabrillo(*(qso(*each, 14031, date="2003-11-22") for each in timed[0])),
        "2.cbr": cabrillo(*(qso(*each, 14052) for each in timed[1])),
        "book.adi": adif(*(record(call, TIME_ON=time) for week in timed for call, time in week)),
    }
    result = rfix.fix_batch(files, logbook="book.adi", time_offset="auto")
    mended = [each.get("FREQ") for each in records_in(result.files["book.adi"])]
    assert mended[:8] + mended[9:17] == ["14.031"] * 8 + ["14.052"] * 8
    assert mended[8] in (None, "14.031") and mended[17] in (None, "14.052")
    assert not {"missing.adi", "duplicates.csv"} & set(result.files)


@pytest.mark.parametrize(
    ("harm", "order"),
    [("local time", "by time"), ("date of import", "by time"), ("no time", "mixed within minutes")],
)
def test_a_real_year_with_no_entries(corpus, tmp_path, harm, order):
    """One of his logs has the wrong band, and now no entry puts that right."""
    sound = harms.of_a_real_year(corpus / "year", tmp_path)
    for entry in list(tmp_path.glob("*.cbr")):
        entry.unlink()
    found = harms.Trial(sound, tmp_path).figures([harm], order, seed=4)
    assert (found["doubled"], found["wrong"]) == (0, 0)
    assert found["restored"] >= 0.98 * found["restorable"] > 3000


def test_a_dateless_record_is_of_the_week_that_has_its_very_minute():
    """The logbook lacks K9ZZZ of the first week. The second week's entry has too few to show it."""
    week = [(f"K{n}ABC", f"120{n}") for n in range(8)]
    first = cabrillo(*(qso(*each, 14031) for each in week), qso("K9ZZZ", "1209", 14031))
    second = cabrillo(qso("K9ZZZ", "1210", 14052, date="2003-12-06"))
    times = [*week, ("K9ZZZ", "1210")]
    book = adif(*(record(call, TIME_ON=time, QSO_DATE="19700101") for call, time in times))
    files = {"1.cbr": first, "2.cbr": second, "book.adi": book}
    result = rfix.fix_batch(files, logbook="book.adi", time_offset="auto")
    mended = {each["CALL"]: each.get("FREQ") for each in records_in(result.files["book.adi"])}
    assert mended["K0ABC"] == "14.031" and mended["K9ZZZ"] in (None, "14.052")


@pytest.mark.parametrize("lost", ["BAND", "MODE"])
def test_a_record_gets_no_band_or_mode_that_the_entry_has_corrected(lost):
    wrong = {"BAND": {"band": "15"}, "MODE": {"mode": "SSB"}}[lost]
    calls = [(f"K{n}ABC", f"12:0{n}") for n in range(8)]
    log = lines(logged(*calls[0], **wrong), *(logged(*each) for each in calls[1:]))
    calls = [(call, time.replace(":", "")) for call, time in calls]
    entry = cabrillo(*(qso(*each) for each in calls))
    book = adif(*(record(call, TIME_ON=time, **{lost: None}) for call, time in calls))
    result = rfix.fix_batch({"LOG.DAT": log, "in.cbr": entry, "book.adi": book}, logbook="book.adi")
    first, second, *_ = records_in(result.files["book.adi"])
    assert (first.get("FREQ"), first.get(lost)) == (None, None)
    assert (second["FREQ"], second[lost].upper()) == ("14.025", {"BAND": "20M", "MODE": "CW"}[lost])
    assert "conflict" in kinds(result) and "missing.adi" not in result.files


@pytest.mark.parametrize(("in_entry", "in_logbook"), [("RI", "I"), ("R", "IR")])
def test_a_call_that_the_other_file_has_too_is_no_miscopy(in_entry, in_logbook):
    """ED5R was worked at 12:10 and ED5I at 12:15. The logbook has the times cut or rounded."""
    others = [(f"K{n}ABC", f"120{n}") for n in range(8)]
    true = {"R": ("ED5R", "1210", 14040), "I": ("ED5I", "1215", 14050)}
    entry = cabrillo(
        *(qso(call, time, 14021 + n) for n, (call, time) in enumerate(others)),
        *(qso(*true[each]) for each in in_entry),
    )
    cut = [(true[each][0], {"I": "1210", "R": "1220"}[each]) for each in in_logbook]
    book = adif(*(record(call, TIME_ON=time) for call, time in others + cut))
    result = rfix.fix_batch({"in.cbr": entry, "book.adi": book}, logbook="book.adi")
    mended = {each["CALL"]: each.get("FREQ") for each in records_in(result.files["book.adi"])}
    assert mended["K0ABC"] == "14.021" and mended["ED5I"] in (None, "14.050")


@pytest.mark.parametrize("is_punctual", [False, True])
@pytest.mark.parametrize("weeks", [2, 3, 4, 30])
def test_a_weekly_net_stays_separate_qsos(weeks, is_punctual):
    archive = shapes.weekly_net(weeks, is_punctual)
    result = rfix.fix_batch(archive.files, logbook=papers.LOGBOOK, time_offset="auto")
    had = {contact for contact, _ in archive.records}
    lacking = [key_of_contact(each) for each in archive.contacts if each not in had]
    assert list(map(key_of_record, records_in(result.files.get("missing.adi", b"")))) == lacking
    assert {question.kind for question in result.questions} == {"add"}


def assert_is_true_again(found, share):
    assert (found["doubled"], found["wrong"]) == (0, 0)
    assert found["true again"] >= share * found["untrue"] > 400


@pytest.mark.parametrize("harm", [*harms.COMMON, "another band", "summer time", "no TIME_ON"])
def test_correct_undoes_one_harm(invented, harm):
    assert_is_true_again(invented.corrected([harm]), 0.99)


@pytest.mark.parametrize(("order", "share"), [("by time", 0.99), ("mixed within minutes", 0.85)])
@pytest.mark.parametrize("mix", ["common", "combined"])
def test_correct_on_a_real_year(real, mix, order, share):
    assert_is_true_again(real.corrected(MIXES[mix], order), share)
