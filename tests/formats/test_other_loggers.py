"""N1MM, N3FJP, WSJT-X, zLog, EDI and ADX: as sources, and as witnesses in a batch."""

import csv
import io
import random
import re
import shutil
import sqlite3
import time
import tracemalloc
import zipfile
from contextlib import closing
from decimal import Decimal

import pytest
from archives.audit import records_in
from formats.builders import change, contact, n3fjp, zlog
from helpers import ROOT, cabrillo, frequencies, merged, qso, qso_lines, read_adif, said

import rfix

FIXTURES = ROOT / "fixtures"
N1MM = FIXTURES / "n1mm"
WSJTX = FIXTURES / "wsjtx/wsjtx.log"
ZLOG = zlog(
    ("2003-11-29 21:00:07", "K1AAA", 0, 4, "14025.7"),
    ("2003-11-29 21:05:00", "K2BBB", 0, 2, "7.0125"),
    ("2003-11-30 08:59:59", "K3CCC", 0, 4, "21030.0"),
    zone=-540,
)
N3FJP = n3fjp(contact("K1AAA", "12:00:07"), contact("K2BBB", "12:05", "40", "7.0125"))
ENTRY = cabrillo(qso("K1AAA"), qso("K2BBB", "1205", 7000), qso("K3CCC", "2359"))
SAMPLES = {
    "ham.db": (N1MM / "ham.db").read_bytes(),
    "LogData.mdb": N3FJP,
    "test.zlox": ZLOG,
    "wsjtx.log": WSJTX.read_bytes(),
    "tucnak.edi": (FIXTURES / "edi/tucnak.edi").read_bytes(),
    "pyadif.adx": (FIXTURES / "adx/pyadif.adx").read_bytes(),
}


def logbook(files):
    return records_in(merged(files).files["logbook.adi"])


def hertz(record):
    return int(Decimal(record["FREQ"]) * 1_000_000)


@pytest.fixture
def database(tmp_path):
    (tmp_path / "in").mkdir()
    return shutil.copy(N1MM / "ham.db", tmp_path / "in")


@pytest.mark.parametrize("files", [{"ham.db": SAMPLES["ham.db"]}, N1MM], ids=["alone", "exports"])
def test_n1mm_gives_each_qso_once_with_what_the_radio_was_tuned_to(files):
    with (N1MM / "truth.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    truth = [(r["call"], re.sub(r"\D", "", r["date"] + r["time"]), int(r["hertz"])) for r in rows]
    found = [
        (r["CALL"], r["QSO_DATE"] + r["TIME_ON"].ljust(6, "0"), hertz(r)) for r in logbook(files)
    ]
    assert sorted(found) == sorted(truth)


@pytest.mark.parametrize("contest", ["CQ-WPX-CW", "NAQP-SSB", "CQ-WW-RTTY"])
def test_n1mm_exports_one_contest_with_the_loggers_own_exchange(contest):
    def words(data):
        return [[w.lstrip("0") for w in line.split()[2:]] for line in qso_lines(data)]

    result = rfix.export_cabrillo(N1MM / "ham.db", format=contest)
    assert words(result.data) == words((N1MM / f"{contest.lower()}.cbr").read_bytes())
    assert "other QSOs" in said(result)


def test_export_does_not_mix_the_contests_of_a_database():
    with pytest.raises(rfix.RfixError, match=r"several contests.*--date"):
        rfix.export_cabrillo(N1MM / "ham.db", format="CQ-WW-CW")
    result = rfix.export_cabrillo(N1MM / "ham.db", format="CQ-WW-CW", date="2025-09-27")
    assert len(qso_lines(result.data)) == 3


def test_export_says_when_an_adx_file_is_from_several_contests():
    assert "--date" in said(rfix.export_cabrillo(SAMPLES["pyadif.adx"], format="CQ-WPX-CW"))


def test_n1mm_with_no_radio_is_no_source(database):
    change(database, "UPDATE DXLOG SET RadioInterfaced = 0 WHERE Call = 'JA1AAA'")
    (record,) = (each for each in logbook(database) if each["CALL"] == "JA1AAA")
    assert "FREQ" not in record
    assert record["APP_N1MM_TYPED_FREQ"] == "21.03172"


def test_the_journal_of_a_running_logger_is_read_and_the_folder_is_not_touched(database, tmp_path):
    folder = tmp_path / "in"
    with closing(sqlite3.connect(database)) as logger:
        logger.execute("PRAGMA journal_mode = WAL")
        logger.execute("UPDATE DXLOG SET Call = 'JA9NEW' WHERE Call = 'JA1AAA'")
        logger.commit()
        shutil.copytree(folder, tmp_path / "copy")
    before = {file.name: file.read_bytes() for file in (tmp_path / "copy").iterdir()}
    zipped = io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        for name, data in before.items():
            archive.writestr(name, data)
    for files in (
        tmp_path / "copy",
        tmp_path / "copy/ham.db",
        before,
        {"a.zip": zipped.getvalue()},
    ):
        assert "JA9NEW" in {record["CALL"] for record in logbook(files)}
    assert {file.name: file.read_bytes() for file in (tmp_path / "copy").iterdir()} == before


def test_wsjtx_agrees_with_its_own_adif_despite_commas():
    names = "CALL GRIDSQUARE MODE SUBMODE RST_SENT RST_RCVD QSO_DATE_OFF TIME_OFF FREQ"
    own = read_adif(WSJTX.with_name("wsjtx_log.adi").read_bytes())
    for files in (WSJTX, WSJTX.parent):
        for found, wanted in zip(logbook(files), own, strict=True):
            assert found["TIME_ON"].ljust(6, "0") == wanted["TIME_ON"]
            for name in names.split():
                assert found.get(name, "") == wanted.get(name, "")


def test_wsjtx_is_matched_by_the_end_of_a_qso():
    entry = cabrillo(qso("DL1AAA", "1824", 21000, "DG", "EN34", "JO31", "2025-06-07"))
    assert frequencies(rfix.fix_cabrillo(WSJTX, entry, exact=True).data) == ["21076"]


def test_a_wsjtx_qso_outside_every_band_is_kept():
    result = merged({"wsjtx.log": SAMPLES["wsjtx.log"].replace(b"21.076215", b"10.000552")})
    records = records_in(result.files["logbook.adi"])
    assert (len(records), records[1]["FREQ"], records[1].get("BAND")) == (5, "10.000552", None)
    assert "no band" in said(result)


def test_zlog_is_in_japanese_time_and_its_band_wins():
    result = rfix.fix_cabrillo(ZLOG, ENTRY)
    assert frequencies(result.data) == ["14025", "7012", "14000"]
    first = logbook({"test.zlox": ZLOG})[0]
    assert (first["TIME_ON"], first["COMMENT"], first["RST_RCVD"]) == ("120007", "東京", "579")


def test_n3fjp_is_a_source_and_keeps_its_unconfirmed_columns_apart():
    assert frequencies(rfix.fix_cabrillo(N3FJP, ENTRY).data) == ["14025", "7012", "14000"]
    first = logbook({"LogData.mdb": N3FJP})[0]
    assert (first["FREQ"], first["STATE"], first["APP_N3FJP_QSLR"]) == ("14.02534", "MA", "Y")
    assert "QSL_RCVD" not in first


def test_an_access_table_whose_pages_form_a_circle_is_refused():
    circular = bytearray(N3FJP)
    circular[4 * 4096 + 4] = 4
    with pytest.raises(rfix.RfixError, match="damaged"):
        rfix.fix_cabrillo(bytes(circular), ENTRY)


def test_edi_converts_as_its_logger_does():
    own = read_adif((FIXTURES / "edi/tucnak.adi").read_bytes())
    ours = read_adif(rfix.cabrillo_to_adif(SAMPLES["tucnak.edi"]).data)
    names = "CALL QSO_DATE TIME_ON BAND MODE RST_SENT RST_RCVD STX SRX GRIDSQUARE".split()
    for found, wanted in zip(ours, own, strict=True):
        for name in names:
            assert found[name].upper().lstrip("0") == wanted[name].lstrip("0")


def test_edi_beside_its_exports_gives_each_qso_once():
    assert len(logbook(sorted((FIXTURES / "edi").glob("tucnak.*")))) == 5


def test_edi_with_no_band_says_so():
    result = rfix.cabrillo_to_adif(FIXTURES / "edi/not1mm.edi")
    assert 'PBand "ALL" names no band' in said(result)
    assert [each.get("BAND") for each in read_adif(result.data)] == [None] * 3


def test_adx_has_all_that_its_adi_has():
    own = read_adif(WSJTX.with_name("wsjtx_log.adi").read_bytes())
    for found, wanted in zip(logbook(FIXTURES / "adx/adifmt.adx"), own, strict=True):
        assert {name: value for name, value in wanted.items() if value}.items() <= found.items()


def test_international_text_of_adx_reaches_the_logbook():
    assert "Jörg" in [each.get("NAME_INTL") for each in logbook(FIXTURES / "adx/pyadif.adx")]


def test_adx_with_a_doctype_is_refused():
    with pytest.raises(rfix.RfixError, match="DOCTYPE"):
        rfix.fix_cabrillo(b'<!DOCTYPE ADX [<!ENTITY a "b">]>\n<ADX></ADX>', ENTRY)


def test_a_tr4w_log_may_start_with_a_qso_that_has_no_frequency():
    folder = FIXTURES / "cases/repair/tr4w-vhf"
    records = read_adif(rfix.cabrillo_to_adif(folder / "in.cbr", logs=folder / "LOG.TRW").data)
    assert [each["BAND"] for each in records if "FREQ" in each] == ["6m"] * 5


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("option", ["-o", "--report"])
def test_a_loggers_file_is_never_replaced(rfix_cli, naqp, name, option):
    (naqp / name).write_bytes(SAMPLES[name])
    done = rfix_cli("cbrfrfix", "LOG.DAT", "band-only.cbr", option, name)
    assert "would be lost" in done.stderr
    assert (naqp / name).read_bytes() == SAMPLES[name]


def damaged(data, chance):
    """Most of a binary file is padding, so the bytes that are changed lie among the others."""
    if chance.random() < 0.25:
        return data[: chance.randrange(len(data))]
    changed, used = bytearray(data), [found.start() for found in re.finditer(rb"[^\0]", data)]
    for at in chance.sample(used, chance.choice([1, 4, 30])):
        changed[at - chance.randrange(2)] = chance.choice([0, 255, chance.randrange(256)])
    return bytes(changed)


def assert_survives_damage(name, data, rounds):
    for seed in range(rounds):
        broken = damaged(data, random.Random(seed))
        tracemalloc.start()
        start = time.process_time()
        try:
            message = merged({name: broken}).summary
        except rfix.RfixError as error:
            message = str(error)
        finally:
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        assert message, seed
        assert time.process_time() - start < 10, seed
        assert peak < 50_000_000, seed
        try:
            rfix.fix_cabrillo(broken, ENTRY)
        except rfix.RfixError as error:
            assert len(str(error).splitlines()) == 1, seed


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_a_result_or_a_message(name):
    assert_survives_damage(name, SAMPLES[name], 120)


@pytest.mark.parametrize("path", ["n3fjp/LogData.mdb", "n1mm/ham_test.s3db", "zlog/wwtest.ZLOX"])
def test_a_damaged_real_file_gives_a_result_or_a_message(corpus, path):
    assert_survives_damage(path, (corpus / path).read_bytes(), 25)


def test_a_real_zlog_agrees_with_its_own_cabrillo(corpus):
    entry = (corpus / "zlog/ALLJA8_2022.CBR").read_bytes()
    result = rfix.fix_cabrillo(corpus / "zlog/ALLJA8_2022.ZLOx", entry, overwrite=True, exact=True)
    assert result.data == entry
    assert sum(bool(row.source_line) for row in result.outcomes()) == 205


def test_a_real_n3fjp_database_is_read_whole(corpus):
    assert len(logbook(corpus / "n3fjp/LogData.mdb")) == 127
