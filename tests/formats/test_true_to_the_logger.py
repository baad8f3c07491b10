"""Files on which a reader can disagree with their logger. Each case stands for a kind of fault."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from helpers import (
    ROOT,
    adif,
    cabrillo,
    frequencies,
    kinds,
    lines,
    logged,
    merged,
    qso,
    read_adif,
    record,
)

import rfix

CASES = ROOT / "fixtures/cases"
WSJTX = "2025-06-17,08:00:15,2025-06-17,08:01:30,K1AAA,FN42,14.075500,FT8,-08,+05,100,,,"


def written(name="logbook.adi"):
    return {each["CALL"]: each for each in read_adif(Path("out", name).read_bytes())}


def logbook_of(data, name="file"):
    result = merged({name: data})
    return read_adif(result.files["logbook.adi"]), result


def received(entry, words):
    found = [line.split() for line in entry.splitlines() if line.startswith("QSO:")]
    return [" ".join(line[-words:]) for line in found]


def test_n1mms_qtcs_are_no_qsos(case):
    case("formats/wae-qtc", "batch in -o out --merge")
    assert list(written("missing.adi")) == ["F5NEW"]
    entry = case("formats/wae-qtc", "export in/ham.s3db --format DARC-WAEDC-CW")
    assert entry.stdout.count("\nQSO:") == 5 and "3 QTCs" in entry.stderr


@pytest.mark.parametrize(
    ("folder", "contest", "wanted"),
    [
        ("prefecture", "JIDX-CW", ["10", "40", "25"]),
        ("exchange-in-nr", "ARRL-DX-CW", ["100", "KW"]),
        ("check-00", "ARRL-SS-CW", ["12 A 00 EMA", "13 B 05 WNY"]),
    ],
)
def test_not1mms_exchange_is_that_of_its_own_entry(case, folder, contest, wanted):
    entry = case(f"formats/{folder}", f"export ham.db --format {contest}").stdout
    assert received(entry, len(wanted[0].split())) == wanted


def database(tmp_path, is_not1mm, contest, call, **cells):
    row = {"TS": "2024-04-13 08:00:10", "Call": call, "Freq": 14025.3, "Band": 14.0, "Mode": "CW"}
    row |= {"ContestName": contest, "ContestNR": 1, "NR": 0, "ZN": 14} | cells
    row |= {"Dirty": 1} if is_not1mm else {}
    with closing(sqlite3.connect(tmp_path / "ham.db")) as connection, connection:
        connection.execute(f"CREATE TABLE DXLOG ({', '.join(row)})")
        connection.execute(
            f"INSERT INTO DXLOG VALUES ({', '.join('?' * len(row))})", [*row.values()]
        )
    return (tmp_path / "ham.db").read_bytes()


@pytest.mark.parametrize(
    ("is_not1mm", "contest", "call", "cells", "exchange"),
    [
        (True, "IARU-HF", "DL1AAA", {"NR": 28, "ZN": 28}, "28"),
        (True, "IARU-HF", "DA0HQ", {"NR": "DARC", "ZN": "DARC"}, "DARC"),
        (True, "ARRL-VHF", "K1AAA", {"NR": "FN42"}, "FN42"),
        (True, "CW-OPS", "K1AAA", {"NR": "BOB 1234", "Name": "BOB"}, "BOB 1234"),
        (True, "CQ-160-CW", "DL1AAA", {"Exchange1": "15"}, "15"),
        (True, "CQ-WW-RTTY", "K1AAA", {"ZN": 5, "Exchange1": "MA"}, "5 MA"),
        (True, "EUHFC", "DL1AAA", {"NR": 0}, "00"),
        (True, "AADX-CW", "JA1AAA", {"NR": 45}, "45"),
        (True, "RSGB-IOTA", "G3AAA", {"NR": "012 EU-005"}, "012 EU-005"),
        (True, "DARC VHF", "DL1AAA", {"NR": 7, "Exchange1": "JO62QM"}, "7 JO62QM"),
        (True, "ICWC-MST", "K1AAA", {"NR": 7, "Name": "BOB"}, "BOB 7"),
        (False, "JIDX-CW", "JA1AAA", {"Sect": "10", "ZN": 25}, "10"),
        (False, "JIDX-CW", "JA1AAA", {"ZN": 25}, None),
        (False, "JIDX-CW", "DL1AAA", {}, "14"),
        (False, "CQ-160-CW", "K1AAA", {"ZN": 5}, None),
        (False, "IARU-HF", "DA0HQ", {"Exchange1": "DARC"}, "DARC"),
        (False, "IARU-HF", "DL1AAA", {}, None),
        (False, "RDXC", "UA3AAA", {"Sect": "MA"}, "MA"),
    ],
)
def test_only_what_was_copied_is_the_exchange(tmp_path, is_not1mm, contest, call, cells, exchange):
    (found,), _ = logbook_of(database(tmp_path, is_not1mm, contest, call, **cells))
    assert found.get("SRX_STRING") == exchange


def test_a_database_with_a_lost_page_is_called_damaged(case):
    assert "this database is damaged" in case("formats/lost-page", "batch in -o out --merge").stderr
    assert "damaged" not in case("formats/lost-page", "batch sound -o whole").stderr


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
def test_a_database_is_read_with_its_journal(tmp_path, mode):
    """With WAL even the table is only in the journal. The other mode's undoes half a change."""
    (tmp_path / "left").mkdir()
    with closing(sqlite3.connect(tmp_path / "ham.db", isolation_level=None)) as logger:
        logger.executescript(f"PRAGMA journal_mode = {mode}; PRAGMA cache_size = 1")
        logger.execute("CREATE TABLE DXLOG (TS, Call, Freq, Band, Mode, Comment)")
        rows = [(f"2024-04-13 {n // 60:02}:{n % 60:02}:00", "x" * 300) for n in range(300)]
        logger.execute("BEGIN")
        logger.executemany("INSERT INTO DXLOG VALUES (?, 'K1AAA', 14025.3, 14, 'CW', ?)", rows)
        logger.execute("COMMIT")
        if mode == "DELETE":
            logger.execute("BEGIN")
            logger.execute("UPDATE DXLOG SET Call = 'W9BAD'")
        for path in tmp_path.glob("ham.db*"):
            if not path.name.endswith("-shm"):
                shutil.copyfile(path, tmp_path / "left" / path.name)
    assert len(list((tmp_path / "left").iterdir())) == 2
    found = read_adif(merged(tmp_path / "left").files["logbook.adi"])
    assert [each["CALL"] for each in found] == ["K1AAA"] * 300


def test_an_edi_file_with_fewer_lines_than_it_announces(case):
    assert "may be cut off" in case("formats/edi-cut", "cbr2adif in.edi").stderr
    assert "cut off" not in case("formats/edi-cut", "cbr2adif whole/in.edi").stderr


def test_half_a_locator_of_a_cut_edi_file_is_not_used():
    entry = b"[REG1TEST;1]\r\nPBand=144 MHz\r\n[QSORecords;1]\r\n"
    entry += b"250906;1400;SP3AAA;1;59;001;59;004;;JO82"
    result = rfix.cabrillo_to_adif(entry)
    assert "GRIDSQUARE" not in read_adif(result.data)[0] and "cut-off" in kinds(result)


def test_an_edi_contests_name_is_shown_in_its_code_page():
    entry = "[REG1TEST;1]\nTName=Полевой день\nPBand=144 MHz\n[QSORecords;1]\n"
    entry += "250906;1400;UA3AAA;1;59;001;59;004;;KO85UR;25;;N;N;\n"
    assert logbook_of(entry.encode("cp1251"))[1].rows[0].contest == "ПОЛЕВОЙ ДЕНЬ"


def test_a_satellite_qso_stays_one(case):
    case("formats/satellite", "batch in -o out --merge")
    assert (written()["DL1AAA"]["PROP_MODE"], written()["DL1AAA"]["SAT_NAME"]) == ("SAT", "QO-100")
    assert {"PROP_MODE", "SAT_NAME"}.isdisjoint(written()["K2BBB"])


@pytest.mark.parametrize(
    ("rest", "wanted"),
    [
        ("1,5,tnx, 73,Bob,EME", {"PROP_MODE": "EME"}),
        (
            "5,,,SAT,RS-44,435.640000",
            {"PROP_MODE": "SAT", "SAT_NAME": "RS-44", "FREQ_RX": "435.640000"},
        ),
        ("5,ES,MS,,,,", {}),
    ],
)
def test_the_propagation_is_found_from_the_lines_end(rest, wanted):
    (found,), _ = logbook_of(lines(WSJTX.replace("100,,,", rest)))
    names = ("PROP_MODE", "SAT_NAME", "SAT_MODE", "FREQ_RX")
    assert {name: found[name] for name in names if name in found} == wanted


def test_the_lines_of_an_early_wsjtx(case):
    case("formats/wsjtx-2016", "batch in -o out --merge")
    assert ["FREQ" in each for each in written().values()] == [True] * 3


@pytest.mark.parametrize(
    "line",
    [
        "6/17/2025,8:00:15,6/17/2025,8:01:30,K1AAA,FN42,14.0755,FT8,-8,5,100,,,",
        "17/06/2025,08:00:15,17/06/2025,08:01:30,K1AAA,FN42,14.0755,FT8,-8,5,100,,,",
        "06/17/25,08:00:15 AM,06/17/25,08:01:30 AM,K1AAA,FN42,14.0755,FT8,-8,5,100,,,",
        "17.06.2025;08:00:15;17.06.2025;08:01:30;K1AAA;FN42;14,0755;FT8;-8;5;100;;;",
        "17.06.2025;08:00:15;17.06.2025;08:01:30;K1AAA;FN42;14.075.500;FT8;-8;5;100;;;",
        WSJTX.replace(",", "\t"),
        ",".join(f'"{cell}"' for cell in WSJTX.split(",")),
        f'"{WSJTX}"',
    ],
)
def test_a_wsjtx_log_that_a_spreadsheet_has_saved(line):
    (found,), _ = logbook_of(lines(line))
    values = [found[name] for name in ("QSO_DATE", "TIME_ON", "RST_SENT", "RST_RCVD")]
    assert (values, float(found["FREQ"])) == (["20250617", "080015", "-08", "+05"], 14.0755)


def test_day_and_month_are_not_guessed():
    with pytest.raises(rfix.RfixError, match="which is the day"):
        logbook_of(lines(WSJTX.replace("2025-06-17", "6/7/2025")))


@pytest.mark.parametrize(
    ("folder", "words"),
    [("spanish", ["Iñaki", "Logroño", "Mª Luisa"]), ("baltic", ["Kęstutis", "Šiauliai"])],
)
def test_code_pages(case, folder, words):
    case(f"formats/{folder}", "batch in -o out --merge")
    text = Path("out/logbook.adi").read_text("utf-8")
    assert [word for word in words if word not in text] == []


def test_a_zlo_has_its_frequencies_in_the_memo(case):
    result = case("formats/zlo", "cbrfrfix allja.ZLO in.cbr")
    assert frequencies(result.stdout_bytes) == ["7012", "7014", "7021"]


def test_zlogs_reports_in_decibels(case):
    case("formats/zlog-db", "batch in -o out --merge")
    reports = [(each["RST_SENT"], each["RST_RCVD"]) for each in written().values()]
    assert reports == [("-8", "-15"), ("-12", "-3")]


def test_tlf_on_bands_that_it_does_not_know(case):
    case("folders/unknown-band", "batch in -o out --merge")
    found = {
        call: (each["BAND"], float(each["FREQ"]))
        for call, each in written().items()
        if "FREQ" in each
    }
    assert found["K1AAA"] == ("6m", 50.1596) and found["N3CCC"] == ("2m", 144.026)
    assert found["DL1EEE"] == ("13cm", 2400.375) and len(written("missing.adi")) == 4


def test_joined_files(case):
    said = case("folders/joined-files", "batch in -o out --merge").stderr
    assert "all.log:1: from here on" in said


PARTS = {
    "ADIF": adif(*(record(f"K{n}AAA") for n in range(5))),
    "Cabrillo": cabrillo(*(qso(f"K{n}BBB") for n in range(5))),
    "TRLog": lines(*(logged(f"K{n}CCC") for n in range(5))),
    "WSJT-X": lines(*(WSJTX.replace("K1AAA", f"K{n}DDD") for n in range(5))),
    "EDI": (ROOT / "fixtures/edi/tucnak.edi").read_bytes(),
}


@pytest.mark.parametrize(("first", "second"), [(a, b) for a in PARTS for b in PARTS if a != b])
def test_the_qsos_of_any_two_joined_files_are_read_or_named(first, second):
    found, result = logbook_of(PARTS[first] + b"\r\n" + PARTS[second])
    wanted = sum(len(logbook_of(PARTS[name])[0]) for name in (first, second))
    is_named = any(p.kind.startswith("unreadable") and p.level != "note" for p in result.problems)
    assert len(found) == wanted or is_named


def test_a_bands_edge_in_khz_is_not_copied_as_mhz(case):
    case("folders/khz-run", "batch in -o out --merge")
    for name in ("logbook.adi", "missing.adi"):
        assert max(float(each.get("FREQ", 0)) for each in written(name).values()) < 30


def test_xlogs_columns_get_adifs_names(case):
    case("folders/xlog-columns", "batch in -o out --merge")
    names = ("TIME_ON", "TIME_OFF", "TX_PWR", "QSL_SENT", "QSL_RCVD")
    assert [written()["K1AAA"][name] for name in names] == ["140045", "140230", "30", "Y", "Y"]


@pytest.mark.parametrize("comment", ["Converted from <ADX> by hand", "<ADX>"])
def test_adx_in_a_comment_is_only_text(comment):
    data = f"Notes: {comment}\n".encode() + adif(record(COMMENT="<ADX><HEADER>"))
    assert logbook_of(data)[1].rows[0].what == "ADIF file"


def test_an_adx_fields_list_of_values_is_kept():
    data = b"""<ADX><HEADER><USERDEF FIELDID="1" TYPE="E" ENUM="{S,M,L}">SIZE</USERDEF>
    <USERDEF FIELDID="2" TYPE="N" RANGE="{5:20}">SHOE</USERDEF></HEADER><RECORDS><RECORD>
    <CALL>K1AAA</CALL><QSO_DATE>20210101</QSO_DATE><TIME_ON>1200</TIME_ON><BAND>20m</BAND>
    <USERDEF FIELDNAME="SIZE">M</USERDEF></RECORD></RECORDS></ADX>"""
    logbook = merged({"a": data}).files["logbook.adi"]
    assert b":12:E>SIZE,{S,M,L}" in logbook and b":11:N>SHOE,{5:20}" in logbook
