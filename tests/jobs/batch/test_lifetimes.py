"""Properties that hold over invented archives of twenty years."""

import random
import re

import pytest
from archives import audit, papers
from archives.audit import records_in
from archives.papers import LOGBOOK
from helpers import LISTS, merged, said

import rfix
from rfix.model.words import field_in_words


@pytest.fixture(scope="module", params=[1, 2, 3])
def lifetime(request, tmp_path_factory):
    archive, folder = (
        papers.invent(request.param, contests=24, size=90),
        tmp_path_factory.mktemp("a"),
    )
    archive.write(folder)
    return archive, folder, merged([folder / "old", folder / LOGBOOK])


def test_nothing_is_wrong_lost_or_doubled(lifetime):
    archive, _, result = lifetime
    found = audit.audit(archive, result.files, LOGBOOK)
    assert found.faults == {}
    assert found.restored >= 0.995 * found.restorable > 1000


def test_adifrfix_mends_the_logbook_as_the_batch_does(lifetime):
    _, folder, result = lifetime
    assert rfix.fix_adif(folder / "old", folder / LOGBOOK).data == result.files[LOGBOOK]


def test_every_value_is_in_the_logbook_or_in_a_message(lifetime):
    archive, _, result = lifetime
    messages, by_minute = said(result), {}
    for each in records_in(result.files["logbook.adi"]):
        by_minute.setdefault((each["QSO_DATE"], each["TIME_ON"][:4]), []).append(each)
    disputes = {p.file: p.message for p in result.problems if p.kind == "disagrees"}
    edges = {"1.800", "3.500", "7.000", "14.000", "21.000", "28.000"}  # which only repeat BAND

    def is_there(file, name, value, records):
        if name in ("FREQ", "FREQ_RX"):
            is_named = re.search(
                rf"this file has [^;]*\b{round(float(value) * 1000)}\b[^;]* kHz", messages
            )
            kept = [float(each.get(name, 0)) for each in records]
            if value in edges or any(abs(float(value) - each) < 0.001 for each in kept) or is_named:
                return True
        wanted = value.removesuffix("00") if name == "TIME_ON" and len(value) == 6 else value
        is_kept = any(each.get(name, "").upper().startswith(wanted.upper()) for each in records)
        is_named = field_in_words(name) in disputes.get(file.removeprefix("old/"), "")
        return is_kept or is_named or f"{value} at " in messages

    for name, data in archive.files.items():
        for fields in _values(name, data):
            records = by_minute.get((fields["QSO_DATE"], fields["TIME_ON"][:4]), [])
            if f"{fields['CALL']} at " in messages and not records:
                continue
            if name.endswith("LONGLOG.DAT") and records:  # LOG.DAT has its later corrections
                fields = {n: v for n, v in fields.items() if n not in ("CALL", "SRX_STRING")}
            lost = [(n, v) for n, v in fields.items() if not is_there(name, n, v, records)]
            assert not lost or re.search(rf"{fields['CALL']} at .* was deleted", messages), (
                name,
                lost,
            )


def _values(name, data):
    """What a file says of each QSO, by ADIF's names."""
    if name.endswith("lotwreport.adi"):
        for each in records_in(data):
            yield {f"LOTW_{n}" if n.startswith("QSL") else n: value for n, value in each.items()}
        return
    if name.endswith(".adi"):
        yield from records_in(data)
        return
    months = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()
    for words in (line.split() for line in data.decode().splitlines()):
        if words[0] == "QSO:":
            _, khz, _, date, time, own, sent, number, call, rcvd, got = words
            fields = {
                "FREQ": f"{int(khz) / 1000:.3f}",
                "STATION_CALLSIGN": own,
                "STX_STRING": number,
            }
            date = date.replace("-", "")
        elif not words[0].endswith(":"):
            _, date, time, _, call, sent, rcvd, got = words[:8]
            day, month, year = date.split("-")
            date, time, fields = (
                f"20{year}{months.index(month) + 1:02}{day}",
                time.replace(":", ""),
                {},
            )
        else:
            continue
        fields |= {"CALL": call, "QSO_DATE": date, "TIME_ON": time, "SRX_STRING": got}
        yield fields | {"RST_SENT": sent, "RST_RCVD": rcvd}


def test_the_order_and_names_of_the_files_change_nothing(lifetime, tmp_path):
    archive, _, result = lifetime
    numbers = random.Random(1).sample(range(10_000), len(archive.files))
    names = {name: f"{n % 7}/{n}" for name, n in zip(archive.files, numbers, strict=True)}
    archive.write(tmp_path, names)
    renamed = merged(tmp_path).files
    for name, data in result.files.items():
        place = names.get(name) or names.get(f"old/{name}", name)
        assert name in LISTS or renamed[place] == data, name


def test_a_second_pass_changes_nothing(lifetime, tmp_path):
    archive, _, result = lifetime
    mended = papers.Archive(
        {
            name: result.files.get(name.removeprefix("old/"), data)
            for name, data in archive.files.items()
        }
    )
    mended.write(tmp_path)
    again = merged([tmp_path / "old", tmp_path / LOGBOOK])
    assert sum(row.fixed or 0 for row in again.rows) == 0
    for name, data in result.files.items():
        if name in ("logbook.adi", "missing.adi"):
            assert records_in(again.files[name]) == records_in(data)
        elif name not in (*LISTS, "changed.adi"):
            assert again.files.get(name, data) == data


def test_the_logbook_is_its_own_result(lifetime):
    _, folder, result = lifetime
    (folder / "logbook.adi").write_bytes(result.files["logbook.adi"])
    again = merged([folder / "old", folder / "logbook.adi"])
    assert again.files["logbook.adi"] == result.files["logbook.adi"]
    assert records_in(again.files.get("missing.adi", b"")) == []


@pytest.mark.parametrize("seed", [0, 35])
def test_lotws_few_everyday_qsos_amid_a_contest_are_the_logbooks(seed, tmp_path):
    archive = papers.invent(seed)
    archive.write(tmp_path)
    result = merged([tmp_path / "old", tmp_path / LOGBOOK])
    assert audit.audit(archive, result.files, LOGBOOK).faults == {}
