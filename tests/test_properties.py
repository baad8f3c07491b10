"""What must hold for any input. The examples are seeded; see conftest.py."""

import io
import zipfile
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import pytest
from helpers import (
    DATA,
    TLF,
    TRLOG,
    adif,
    cabrillo,
    convert,
    frequencies,
    lines,
    logged,
    qso,
    qso_lines,
    read_adif,
    record,
    tr4w_log,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import rfix
from rfix.contests import catalog

BANDS = {"160": (1800, 2000), "40": (7000, 7300), "20": (14000, 14350), "10": (28000, 29700)}
# Few calls and minutes, so that twins and near matches are common.
KEYS = st.tuples(
    st.sampled_from(["K1AAA", "K1AAB", "K1AA", "DL1BBB", "VP2E/DL1AAA/", "VP2E/DL1AAA/P"]),
    st.integers(0, 6),
    st.sampled_from(sorted(BANDS)),
)
OFFSETS = st.integers(-20, 400)  # kHz above the band's edge, so some lie outside it
SURE = ("W9ZZZ", 59, "20")


def files(entries, targets):
    log = lines(
        *(
            logged(call, f"12:{minute:02}", band=band, hz=(BANDS[band][0] + khz) * 1000 + 400)
            for (call, minute, band), khz in [*entries, (SURE, 50)]
        )
    )
    keys = [*targets, SURE]
    return (
        log,
        cabrillo(*(qso(call, f"12{m:02}", BANDS[band][0]) for call, m, band in keys)),
        adif(*(record(call, TIME_ON=f"12{m:02}", BAND=f"{band}m") for call, m, band in keys)),
    )


@given(st.lists(st.tuples(KEYS, OFFSETS)), st.lists(KEYS), st.booleans())
def test_a_second_run_changes_nothing(entries, targets, overwrite):
    log, cbr, adi = files(entries, targets)
    once = rfix.fix_cabrillo(log, cbr, overwrite=overwrite).data
    assert rfix.fix_cabrillo(log, once, overwrite=overwrite).data == once
    once = rfix.fix_adif(log, adi, power=5, overwrite=overwrite).data
    assert rfix.fix_adif(log, once, power=5, overwrite=overwrite).data == once


@given(st.lists(st.tuples(KEYS, OFFSETS)), st.lists(KEYS))
def test_a_log_gives_the_same_by_name_as_in_a_folder(entries, targets):
    log, cbr, adi = files(entries, targets)
    folder = io.BytesIO()
    with zipfile.ZipFile(folder, "w") as archive:
        archive.writestr("LONGLOG.DAT", log)

    def result(fix, *inputs):
        try:
            return (found := fix(*inputs)).data, found.counts
        except rfix.RfixError:
            return None

    for fix, file in ((rfix.fix_cabrillo, cbr), (rfix.fix_adif, adi)):
        assert result(fix, folder.getvalue(), file) == result(fix, log, file)


def station(key):
    """Order is evidence between look-alikes on one band, so those are not distinct QSOs."""
    call, _, band = key
    return call[:4], band


@given(
    st.lists(st.tuples(KEYS, OFFSETS), unique_by=lambda entry: station(entry[0])),
    st.lists(KEYS, unique_by=station),
    st.randoms(),
)
def test_shuffling_distinct_qsos_changes_no_result(entries, targets, random):
    def results(entries, targets):
        log, cbr, _ = files(entries, targets)
        rows = rfix.fix_cabrillo(log, cbr).outcomes()
        return {(row.call, row.utc, row.band, row.outcome, row.new_frequency) for row in rows}

    shuffled = random.sample(entries, len(entries)), random.sample(targets, len(targets))
    assert results(*shuffled) == results(entries, targets)


@given(st.lists(st.tuples(KEYS, OFFSETS)), st.lists(KEYS))
def test_no_frequency_leaves_its_band_and_no_entry_is_used_twice(entries, targets):
    log, cbr, adi = files(entries, targets)
    result = rfix.fix_cabrillo(log, cbr, overwrite=True)
    records = read_adif(rfix.fix_adif(log, adi).data)
    for (*_, band), khz, each in zip(
        [*targets, SURE], frequencies(result.data), records, strict=True
    ):
        low, high = BANDS[band]
        assert low <= int(khz) <= high
        assert "FREQ" not in each or low <= Decimal(each["FREQ"]) * 1000 <= high
    used = [row.source_line for row in result.outcomes() if row.source_line]
    assert len(used) == len(set(used))


NUMBERS = st.integers(1, 40).map(str)
WORDS = dict.fromkeys(("cq", "itu", "age", "prefecture", "member", "previous"), NUMBERS) | {
    kind: st.from_regex(shape, fullmatch=True)
    for kind, shape in {
        "nr": "[1-9][0-9]{0,3}",
        "sp": "MA|ON|DX|VE3",
        "loc": "MA|DAD|MIDMA",
        "sec": "EMA|ONS|DX",
        "name": "[A-Z]{2,12}",
        "grid": "[A-Q]{2}[0-9]{2}([A-X]{2})?",
        "grid4": "[A-Q]{2}[0-9]{2}",
        "dept": "0[1-9]|2A",
        "year4": "19[0-9]{2}",
        "iota": "EU-0[0-9][1-9]",
        "precedence": "[ABQ]",
        "check": "[0-9]{2}",
        "year": "[0-9]{2}",
        "class": "[1-9][0-9]?[A-F]",
        "power": "KW|[1-9][0-9]{0,2}",
        "dok": "[A-Z][0-9]{2}",
        "voivodeship": "[BCD]",
        "hhmm": "1[0-9][0-5][0-9]",
        "code": "[A-Z]{2,4}",
        "word": "[A-Z]{2}",
    }.items()
}
CALLS = st.from_regex("(VP2E/)?(K|DL|9A|JA)[0-9][A-Z]{1,3}(/P|/QRP)?", fullmatch=True)


@pytest.mark.parametrize("name", rfix.contest_names())
@settings(max_examples=settings.default.max_examples // 25 + 1)
@given(data=st.data())
def test_export_then_cbr2adif_keeps_call_time_khz_and_exchange(name, data):
    template = catalog.require(name, catalog.Clues())
    fields = template.received[0].fields
    items = [st.one_of(*map(WORDS.get, f.kinds)) for f in fields] or [WORDS["code"]]
    exchanges = st.tuples(*items).map(" ".join)
    sent = data.draw(exchanges)
    rows = data.draw(
        st.lists(st.tuples(CALLS, st.integers(14001, 14350), exchanges), min_size=1, max_size=8)
    )
    reports = {"RST_SENT": "599", "RST_RCVD": "579"}
    log = adif(
        *(
            record(call, TIME_ON=f"120{n}", FREQ=f"{khz / 1000:.3f}", SRX_STRING=got, **reports)
            for n, (call, khz, got) in enumerate(rows)
        )
    )
    entry = rfix.export_cabrillo(log, format=name, call="N0CALL", sent=sent).data
    back = convert(entry)
    names = ("CALL", "TIME_ON", "FREQ", "SRX_STRING", "STX_STRING")
    assert [[each.get(name) for name in names] for each in back] == [
        [call, f"120{n}", f"{khz / 1000:.3f}", got, sent] for n, (call, khz, got) in enumerate(rows)
    ]

    # The typed fields alone give the same lines again, unless their column was in doubt.
    result = rfix.cabrillo_to_adif(entry)
    if fields and not {"template", "column"} & {problem.kind for problem in result.problems}:
        typed = result.data.replace(b"<SRX_STRING:", b"<NOTES:")
        again = rfix.export_cabrillo(typed, format=name).data
        assert [[w.lstrip("0") for w in line.split()] for line in qso_lines(again)] == [
            [w.lstrip("0") for w in line.split()] for line in qso_lines(entry)
        ]


JUNK = st.one_of(
    st.binary(max_size=4),
    st.sampled_from(
        [*(bytes([byte]) for byte in b" \t\n\r<>:.-/;=,09{}[]*"), b"9" * 5000, b"QSO:", b"<eor>"]
    ),
    st.sampled_from("²ß٣\xa0ǆ").map(str.encode),
)
CHANGES = st.lists(
    st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 1, 5, 30, 9999]), JUNK),
    min_size=1,
    max_size=6,
)


def mutated(data, changes):
    for where, length, junk in changes:
        at = int(where * len(data))
        data = data[:at] + junk + data[at + length :]
    return data


WARC, WAE = TRLOG / "general-warc", TLF / "input/waedc.cbr"
WAE_LOG = TLF / "tlf-1.5git/export-waedc/waedc.log"
PARTY = cabrillo(qso("K1AAA", freq=7025, sent="599 1 HUR", got="599 1 ERI"))


def as_log(data):
    with suppress(rfix.RfixError):
        rfix.fix_adif([data, WARC / "LOG.DAT"], WARC / "no-freq.adi").outcomes()
    return rfix.export_cabrillo(data, format="CQ-WPX-CW", call="N0CALL", sent="#")


def as_cabrillo(data):
    for job in (rfix.check_cabrillo, convert, lambda file: rfix.import_cabrillo(file, to="xlog")):
        with suppress(rfix.RfixError):
            job(data)
    with suppress(rfix.RfixError):
        rfix.fix_cabrillo([WAE_LOG, TRLOG / "ss-cw-longlog/LONGLOG.DAT"], data).outcomes()
    return rfix.import_cabrillo(data, to="tlf")


def as_definition(data):
    with suppress(rfix.RfixError):
        convert(PARTY, definition=data)
        rfix.export_cabrillo(WAE_LOG, definition=data, call="N0CALL", sent="# HUR")
    return rfix.check_cabrillo(PARTY, definition=data, cty=DATA / "cty.dat")


def beside_the_log(name):
    def job(data):
        Path(name).write_bytes(data)
        Path("wae.log").write_bytes(WAE_LOG.read_bytes())
        format = "cwo" if name == "cabrillo.fmt" else "WAEDC"
        return rfix.export_cabrillo("wae.log", format=format, call="N0CALL", sent="#")

    return job


READERS = {
    "LOG.DAT": (WARC / "LOG.DAT", as_log),
    "LONGLOG.DAT": (WARC / "LONGLOG.DAT", as_log),
    "TLF": (WAE_LOG, as_log),
    "Xlog": (rfix.import_cabrillo(WAE, to="xlog").data, as_log),
    "TR4W": (tr4w_log("v1.7", {}, {"call": "K2BBB"}, {"hz": 0}), as_log),
    "ADIF source": (WAE_LOG.with_suffix(".adi"), as_log),
    "ADIF": (WARC / "post-own.adi", lambda d: rfix.fix_adif(WARC / "LOG.DAT", d, overwrite=True)),
    "Cabrillo": (WAE, as_cabrillo),
    "Sweepstakes": (TRLOG / "ss-cw-longlog/band-only.cbr", as_cabrillo),
    "definition": (DATA / "party.txt", as_definition),
    "CTY.DAT": (
        DATA / "cty.dat",
        lambda d: rfix.check_cabrillo(PARTY, definition=DATA / "party.txt", cty=d),
    ),
    "cabrillo.fmt": (DATA / "cabrillo.fmt", beside_the_log("cabrillo.fmt")),
    "QTC": (WAE_LOG.with_name("QTC_sent.log"), beside_the_log("QTC_sent.log")),
}


@pytest.mark.parametrize("name", READERS)
@given(changes=CHANGES)
def test_a_mutated_file_gives_a_result_or_our_own_error(name, changes, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    original, job = READERS[name]
    data = original if isinstance(original, bytes) else original.read_bytes()
    try:
        message = job(mutated(data, changes)).summary
    except rfix.RfixError as error:
        message = str(error)
    assert len(message.splitlines()) == 1
