"""Text in any script passes through a batch whole."""

from pathlib import Path

import adif_io
import pytest
from archives.audit import records_in
from helpers import ROOT, adif, cabrillo, merged, qso, record, said

import rfix

CASES = ROOT / "fixtures/cases/archive"
MINE = adif(record("W9ZZZ", QSO_DATE="20200101"))


def logbook(folder):
    return merged(CASES / folder / "in").files["logbook.adi"]


def with_name(name, codec, call="K1AAA"):
    value = name.encode(codec)
    return b"Log\n<EOH>\n<NAME:%d>%s" % (len(value), value) + record(call).encode()


def test_letters_whichever_way_their_length_counts():
    data = logbook("letters")
    by_bytes = records_in(data)
    assert [each.get("NAME") or each["QTH"] for each in by_bytes] == [
        "Иван",
        "ΝΙΚΟΣ",
        "Kadıköy",
        "José",
    ]
    assert by_bytes[3]["ADDRESS"] == "Box 1\r\nMadrid"
    by_characters = adif_io.read_from_string(data.decode())[0]
    assert [{n: v.strip() for n, v in each.items()} for each in by_characters] == by_bytes


def test_a_slashed_zero_in_a_call():
    assert [each["CALL"] for each in records_in(logbook("slashed-zero"))] == ["DJ0AAA", "US0BBB"]


def test_the_users_own_fields_stay_defined():
    assert b"<USERDEF1:7:N>SHOEBOX" in logbook("master-text").partition(b"<EOH>")[0]


def test_two_encodings_become_utf8():
    result = merged(CASES / "cyrillic/in")
    records = records_in(result.files["logbook.adi"])
    assert [(each["NAME"], each["QTH"]) for each in records] == [("Иван", "Тверь")] * 2
    assert "rfix guessed code page 1251" in said(result)


@pytest.mark.parametrize(
    ("name", "codec"),
    [
        ("Müller Göteborg", "cp1252"),
        ("Bjørn", "cp1252"),
        ("Jürgen Köln", "cp437"),
        ("Łukasz Kraków Paweł", "cp1250"),
        ("Jiří Plzeň", "cp1250"),
        ("Boštjan Petrović", "cp1250"),
        ("João Simões Boštjan", "cp1252"),
        ("Jānis Bērziņš", "cp1257"),
        ("Юрий", "cp1251"),
        ("Иван Тверь", "cp1251"),
        ("ΝΙΚΟΣ Αθήνα", "cp1253"),
        ("Kadıköy Şişli", "cp1254"),
        ("太郎 さいたま市 あ", "cp932"),
        ("北京 王小明", "gbk"),
    ],
)
def test_a_code_page_is_kept_or_guessed(name, codec):
    own = with_name(name, codec)
    alone = merged({"a": own, "b": with_name(name, codec, "K2BBB")})
    assert (
        alone.files["logbook.adi"].count(own.partition(b"<EOH>\n")[2].partition(b"<CALL")[0]) == 2
    )
    mixed = merged({"a": own, "b": with_name("é", "utf-8", "K2BBB")})
    assert {each["NAME"] for each in records_in(mixed.files["logbook.adi"])} == {name, "é"}


@pytest.mark.parametrize(
    ("value", "codec", "length"),
    [
        ("李大山", "gbk", 3),
        ("李大山", "gbk", 6),
        ("汉字 x", "gbk", 4),
        ("表示 <b> 能力", "cp932", 9),
        ("Wola nad Rzek\xc4\x85", "utf-8", 15),
        ("Nuova Citt\xc3\xa0", "utf-8", 12),
    ],
)
def test_no_value_loses_a_byte_however_its_length_counts(value, codec, length):
    data = value.encode(codec)
    outing = b"Log\n<EOH>\n<QTH:%d>%s " % (length, data) + record().encode()
    missing = rfix.fix_batch({"mine": MINE, "outing": outing}, logbook="mine").files["missing.adi"]
    assert b"<QTH:%d>%s " % (len(data), data) in missing


def test_lengths_count_characters_where_the_logbooks_program_does():
    mine = MINE.replace(b"<EOH>", b"<PROGRAMID:7>Wavelog<EOH>")
    files = {"mine": mine, "outing": with_name("Москва", "utf-8")}
    missing = rfix.fix_batch(files, logbook="mine").files["missing.adi"]
    assert "<NAME:6>Москва <CALL:5>".encode() in missing


@pytest.mark.parametrize("codec", ["utf-8", "gbk"])
def test_lengths_count_characters_where_the_logbooks_own_do(codec):
    mine = MINE.replace(b"<CALL", "<NOTES:9>公园里的一次通联好 <CALL".encode(codec))
    files = {"mine": mine, "outing": with_name("北京 王小明", codec)}
    missing = rfix.fix_batch(files, logbook="mine").files["missing.adi"]
    assert "<NAME:6>北京 王小明 <CALL:5>".encode(codec) in missing


def test_a_remark_after_a_value_is_no_part_of_it():
    data = "Log\n<EOH>\n<NAME:8>Иван // a friend\n<NOTES:4> a \n".encode() + record().encode()
    (joined,) = records_in(merged({"a": data}).files["logbook.adi"])
    assert (joined["NAME"], joined["NOTES"]) == ("Иван", " a \n")


def test_an_entrys_letters_stay():
    entry = cabrillo(qso("K1AAA", sent="PAT MN", got="JÖRG MA"), contest="NAQP-CW")
    (joined,) = records_in(merged({"a": entry}).files["logbook.adi"])
    assert (joined["NAME"], joined["STATE"]) == ("JÖRG", "MA")


def test_damaged_records_cost_no_other():
    cut = f"Log\n<EOH>\n{record()}\n<CALL:5>K2BBB<NOTES:900>cut off".encode()
    timeless = f"Log\n<EOH>\n{record('K3CCC', TIME_ON=None)}".encode()
    result = merged({"a": cut, "b": timeless, "c": timeless + b"\n"})
    calls = [each["CALL"] for each in records_in(result.files["logbook.adi"])]
    assert sorted(calls) == ["K1AAA", "K2BBB", "K3CCC"]
    assert "cut off" in said(result)


def test_zip_names_in_utf8_without_the_flag(case):
    assert case("archive/zip-names", "batch in.zip -o out").exit_code == 0
    assert Path("out/Tävling/in.cbr").is_file()
