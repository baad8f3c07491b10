"""Whatever an import has done to a contest, its QSOs are not offered, and a yes mends them."""

import pytest
from archives import harms, papers, shapes
from archives.audit import key_of_contact, key_of_record, records_in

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
@pytest.mark.parametrize("mix", MIXES)
def test_a_real_year(real, mix, order, restored):
    """Where several weekly contests lie shuffled in 1970, nothing shows which one lacks a QSO."""
    assert_is_safe(real.figures(MIXES[mix], order), restored, offered=restored)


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
